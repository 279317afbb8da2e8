//! Makes a terminal for each character of a literal, and for each set.
//!
//! The specification has line ends turned into line feeds before an input is parsed. Here a terminal
//! that takes a line feed takes any line end as one token instead, so the input is not copied, and
//! spans stay true to it.

use earleme_scanless::{
    CharClass, Lexeme, Lexicon, PatternId,
    grammar::{Limit, LimitError, SymbolId, Visibility},
    semantics::Node,
};
use hashbrown::{HashMap, HashSet};

use super::{Markup, Role, characters};
use crate::{
    draft::{Draft, Span},
    excerpt,
    syntax::kind_of,
};

#[derive(Default)]
pub(super) struct Terminals<'t> {
    /// By what was written.
    known: HashMap<&'t str, Vec<SymbolId>>,
    /// Those that no input can hold. They are symbols without rules, so they are never expected.
    impossible: HashSet<SymbolId>,
    /// The ranges of all sets. A few letters can name hundreds.
    ranges: usize,
}

impl<'t> Terminals<'t> {
    /// The terminals that a literal or a set stands for, each named after the whole of it.
    pub(super) fn of(
        &mut self,
        draft: &mut Draft<'t>,
        markup: &mut Markup,
        node: Node<'_>,
    ) -> Result<Vec<SymbolId>, LimitError> {
        let (written, mistakes) = (&draft.text[node.span()], draft.errors.len());
        if let Some(known) = self.known.get(written) {
            return Ok(known.clone());
        }
        let name = excerpt::of_literal(written);
        let mut add = |draft: &mut Draft<'_>, class: CharClass| {
            let symbol = draft.builder.fresh_symbol(&name, Visibility::Named);
            markup.set_role(symbol, Role::Text);
            if !add_lexeme(draft, symbol, &class, node.span()) {
                self.impossible.insert(symbol);
            }
            symbol
        };
        let symbols = if matches!(kind_of(&node), "inclusion" | "exclusion") {
            let class = characters::of_set(draft, node);
            self.ranges += class.ranges().len();
            draft.options.limits.check(Limit::GrammarSize, self.ranges)?;
            vec![add(draft, class)]
        } else {
            let (text, mut made) = (characters::of_literal(draft, node), HashMap::new());
            let terminal = |it| *made.entry(it).or_insert_with(|| add(draft, CharClass::of(it)));
            text.chars().map(terminal).collect()
        };
        // A mistake is reported wherever it is made.
        if draft.errors.len() == mistakes {
            self.known.insert(written, symbols.clone());
        }
        Ok(symbols)
    }

    pub(super) fn is_impossible(&self, symbol: SymbolId) -> bool {
        self.impossible.contains(&symbol)
    }
}

/// Has `symbol` match one character of `class`, if an input can hold any.
fn add_lexeme(draft: &mut Draft<'_>, symbol: SymbolId, class: &CharClass, span: Span) -> bool {
    match class.ranges() {
        [] => draft.warn(span, "this set has no characters, so it matches nothing"),
        [only] if *only == ('\r'..='\r') => {
            draft.warn(span, "this matches nothing, since every line end is read as `#a`");
        }
        _ => {
            let pattern = pattern_of(&mut draft.lexicon, class);
            draft.builder.mark_terminal(symbol);
            draft.lexicon.add_lexeme(Lexeme::new(symbol, pattern));
            return true;
        }
    }
    false
}

fn pattern_of(lexicon: &mut Lexicon, class: &CharClass) -> PatternId {
    let with_return =
        |it: &CharClass| CharClass::new(it.ranges().iter().cloned().chain(['\r'..='\r']));
    if class.contains('\n') {
        let (one, pair) = (lexicon.class(with_return(class)), lexicon.literal("\r\n", false));
        let either = lexicon.pattern();
        lexicon.add_alternative(either, [one]);
        lexicon.add_alternative(either, [pair]);
        either
    } else if class.contains('\r') {
        lexicon.class(with_return(&class.negated()).negated())
    } else {
        lexicon.class(class.clone())
    }
}
