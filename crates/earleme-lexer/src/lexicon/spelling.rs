//! Finds the lexemes that match just one text.

use earleme_semantics::grammar::SymbolId;

use hashbrown::HashMap;

use super::{CharClass, Lexicon, ModeChange, PatternId, Product, RootPatternId};

/// A pattern with more parts than this is taken to be recursive.
const MOST_PARTS: usize = 1 << 10;

impl Lexicon {
    /// Each terminal that always has the same text, but for its case, with that text.
    pub(crate) fn spellings(&self) -> impl Iterator<Item = (SymbolId, String)> {
        let (mut spellings, is_continued) = (HashMap::new(), self.continuations());
        for (root, lexeme) in self.lexemes() {
            let spelling = self.spelling(lexeme.pattern).filter(|_| !is_continued(root));
            let known = spellings.entry(lexeme.terminal).or_insert_with(|| spelling.clone());
            known.take_if(|known| Some(&*known) != spelling.as_ref());
        }
        spellings.into_iter().filter_map(|(terminal, spelling)| Some((terminal, spelling?)))
    }

    /// Tells which token rules may end a token that another rule has begun.
    fn continuations(&self) -> impl Fn(RootPatternId) -> bool {
        let rules = self.token_rules.iter().flat_map(|all| self.roles().map(|it| all.rule(it.0)));
        // `None` stands for any mode.
        let modes: Vec<Option<u32>> = rules
            .filter(|rule| rule.product == Product::Beginning)
            .map(|rule| match rule.changes.last() {
                None => Some(rule.mode),
                Some(&(ModeChange::Push(mode) | ModeChange::Replace(mode))) => Some(mode),
                Some(ModeChange::Pop) => None,
            })
            .collect();
        move |root| {
            let Some(rules) = &self.token_rules else { return false };
            modes.iter().any(|mode| mode.is_none_or(|it| it == rules.rule(root).mode))
        }
    }

    fn spelling(&self, pattern: PatternId) -> Option<String> {
        let (mut text, mut pending) = (String::new(), vec![pattern]);
        for _ in 0..MOST_PARTS {
            let Some(part) = pending.pop() else { return Some(text) };
            match (self.patterns.class(part), self.patterns.only_alternative(part)) {
                (Some(class), _) => text.push(only_letter(class)?),
                (None, Some(only)) => pending.extend(only.iter().rev()),
                (None, None) => return None,
            }
        }
        None
    }
}

/// The first character of `class`, if the others are that in another case.
fn only_letter(class: &CharClass) -> Option<char> {
    let mut characters = class.ranges().iter().cloned().flatten();
    let first = characters.next()?;
    let is_first = |it: char| {
        it.eq_ignore_ascii_case(&first) || CharClass::of(first).in_any_case().contains(it)
    };
    characters.all(is_first).then_some(first)
}
