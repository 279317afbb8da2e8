//! The terminals of each character, for a lexicon in which nearly every character is a token.

use earleme_semantics::grammar::{LimitError, internal::SymbolSet};
use hashbrown::HashMap;

use super::Scanner;
use crate::automata::Search;

/// The empty set stands for a character that may begin a longer token.
#[derive(Debug)]
pub(crate) struct CharacterTokens {
    /// It is empty too for what has not been met, and for all that is not ASCII.
    pub(crate) by_byte: [SymbolSet; 256],
    by_character: HashMap<char, SymbolSet>,
}

impl CharacterTokens {
    pub(crate) fn new() -> CharacterTokens {
        CharacterTokens { by_byte: [SymbolSet::EMPTY; 256], by_character: HashMap::new() }
    }

    pub(crate) fn get(
        &mut self,
        scanner: &mut Scanner<'_>,
        character: char,
    ) -> Result<SymbolSet, LimitError> {
        if let Some(&known) = self.by_character.get(&character) {
            return Ok(known);
        }
        let tokens = tokens_of(scanner, character)?;
        self.by_character.insert(character, tokens);
        if character.is_ascii() {
            self.by_byte[character as usize] = tokens;
        }
        Ok(tokens)
    }
}

fn tokens_of(scanner: &mut Scanner<'_>, character: char) -> Result<SymbolSet, LimitError> {
    let Scanner { compiled, matcher, sets, meter, .. } = scanner;
    let text = character.to_string();
    let all = matcher.list(compiled.lexicon.lexemes().map(|(root, _)| root).collect());
    matcher.forget_input();
    let search = Search::new(all, text.as_str().into(), 0).bounded(Some(text.len()));
    let searched = matcher.find(compiled.source(), search, meter)?;
    if searched.reach > text.len() {
        return Ok(SymbolSet::EMPTY);
    }
    let mut tokens = Vec::new();
    for &root in matcher.roots(searched.found.roots) {
        if let Some(terminal) = compiled.terminal_of(root) {
            tokens.extend(sets.inner().token_symbols(terminal));
        }
    }
    Ok(sets.intern(tokens))
}
