//! Finds the lexemes that match just one text.

use earleme_semantics::grammar::SymbolId;
use hashbrown::HashMap;

use super::{CharClass, Lexicon, PatternId, Product, RootPatternId};
use crate::hooks::ModeChange;

/// A pattern with more parts than this is taken to be recursive.
const MOST_PARTS: usize = 1 << 10;

/// The modes in which a token rule may end a token that another rule has begun.
#[derive(Default)]
struct Continuations {
    modes: Vec<u32>,
    /// A rule that pops a mode may go on in any.
    are_anywhere: bool,
}

impl Continuations {
    fn includes(&self, mode: u32) -> bool {
        self.are_anywhere || self.modes.contains(&mode)
    }
}

impl Lexicon {
    /// Each terminal that always has the same text, but for its case, with that text.
    pub(crate) fn spellings(&self) -> impl Iterator<Item = (SymbolId, String)> {
        let continuations = self.continuations();
        // A terminal may have several lexemes, and has no spelling unless they agree.
        let mut spellings = HashMap::new();
        for (root, lexeme) in self.lexemes() {
            let may_continue = self.mode_of(root).is_some_and(|mode| continuations.includes(mode));
            let spelling = if may_continue { None } else { self.spelling(lexeme.pattern) };
            let known = spellings.entry(lexeme.terminal).or_insert_with(|| spelling.clone());
            if *known != spelling {
                *known = None;
            }
        }
        spellings.into_iter().filter_map(|(terminal, spelling)| Some((terminal, spelling?)))
    }

    fn mode_of(&self, root: RootPatternId) -> Option<u32> {
        Some(self.token_rules.as_ref()?.rule(root).mode)
    }

    fn continuations(&self) -> Continuations {
        let mut continuations = Continuations::default();
        let Some(rules) = &self.token_rules else { return continuations };
        for (root, _) in self.roles() {
            let rule = rules.rule(root);
            if rule.product != Product::Beginning {
                continue;
            }
            match rule.changes.last() {
                None => continuations.modes.push(rule.mode),
                Some(&(ModeChange::Push(mode) | ModeChange::Replace(mode))) => {
                    continuations.modes.push(mode);
                }
                Some(ModeChange::Pop) => continuations.are_anywhere = true,
            }
        }
        continuations
    }

    fn spelling(&self, pattern: PatternId) -> Option<String> {
        let mut text = String::new();
        let mut pending = vec![pattern];
        for _ in 0..MOST_PARTS {
            let Some(part) = pending.pop() else { return Some(text) };
            match self.patterns.class(part) {
                Some(class) => text.push(only_character(class)?),
                None => pending.extend(self.patterns.only_alternative(part)?.iter().rev()),
            }
        }
        None
    }
}

/// The first character of `class`, if the others are that in another case.
fn only_character(class: &CharClass) -> Option<char> {
    let mut characters = class.ranges().iter().cloned().flatten();
    let first = characters.next()?;
    let is_first = |other: char| {
        other.eq_ignore_ascii_case(&first) || CharClass::of(first).in_any_case().contains(other)
    };
    characters.all(is_first).then_some(first)
}
