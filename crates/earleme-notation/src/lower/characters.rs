//! Makes the terminals for text of which each character is a token.
//!
//! Where a notation has line ends turned into line feeds, a terminal that takes a line feed takes any
//! line end as one token instead. So the input is not copied, and spans stay true to it.

use earleme_scanless::{
    CharClass, Lexeme, Lexicon, PatternId,
    grammar::{SymbolId, Visibility},
};
use hashbrown::HashMap;

use super::{
    draft::Draft,
    items::{Item, Value},
};
use crate::{form::CharactersId, markup::Role, source_map::SymbolKind};

pub(super) struct Terminals<'f> {
    known: HashMap<(&'f str, CharClass), SymbolId>,
    /// By the id of the text, its value if it has been used.
    values: Vec<Option<Value<'f>>>,
}

impl<'f> Terminals<'f> {
    pub(super) fn new(draft: &Draft<'f>) -> Terminals<'f> {
        let values = vec![None; draft.form.literals.characters_count()];
        Terminals { known: HashMap::new(), values }
    }

    /// A terminal for each character of a text, all named after the whole of it.
    pub(super) fn of_text(&mut self, draft: &mut Draft<'f>, id: CharactersId) -> Value<'f> {
        if let Some(known) = &self.values[id.index()] {
            return known.clone();
        }
        let text = &draft.form.literals[id];
        let mut item =
            |class: &CharClass| Item::from(self.of_class(draft, &text.name, class.clone()));
        let value = match &text.classes[..] {
            [only] => Value::Item(item(only)),
            classes => Value::run(classes.iter().map(item).collect()),
        };
        self.values[id.index()].insert(value).clone()
    }

    /// If `class` is empty, the symbol is no terminal and has no rules, so it is never expected.
    pub(super) fn of_class(
        &mut self,
        draft: &mut Draft<'f>,
        name: &'f str,
        class: CharClass,
    ) -> SymbolId {
        *self.known.entry((name, class)).or_insert_with_key(|(name, class)| {
            let symbol = draft.fresh_symbol(name, Visibility::Named, SymbolKind::Terminal);
            draft.set_role(symbol, Role::Text);
            if !class.ranges().is_empty() {
                let pattern = if draft.report.dialect.conventions.normalizes_line_ends {
                    with_line_ends(&mut draft.lexicon, class)
                } else {
                    draft.lexicon.class(class.clone())
                };
                draft.mark_terminal(symbol);
                draft.lexicon.add_lexeme(Lexeme::new(symbol, pattern));
            }
            symbol
        })
    }
}

/// The pattern for what is in `class` once each line end is a line feed.
fn with_line_ends(lexicon: &mut Lexicon, class: &CharClass) -> PatternId {
    if class.contains('\n') {
        let single = lexicon.class(with_return(class));
        let pair = lexicon.literal("\r\n", false);
        let either = lexicon.pattern();
        lexicon.add_alternative(either, [single]);
        lexicon.add_alternative(either, [pair]);
        either
    } else if class.contains('\r') {
        lexicon.class(with_return(&class.negated()).negated())
    } else {
        lexicon.class(class.clone())
    }
}

fn with_return(class: &CharClass) -> CharClass {
    CharClass::new(class.ranges().iter().cloned().chain(['\r'..='\r']))
}
