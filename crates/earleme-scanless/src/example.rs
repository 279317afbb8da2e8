//! Makes up a short text for some symbols, to show in a warning.

use earleme_lexer::grammar::{
    SymbolId,
    internal::{GrammarExt, InnerSymbol},
};

use crate::Scanless;

/// The most tokens that one symbol may take in an example.
const LONGEST_EXAMPLE: u64 = 40;

pub(crate) fn example(scanless: &Scanless, symbols: &[SymbolId]) -> String {
    let grammar = scanless.grammar();
    let rules = scanless.shortest();
    let is_short = |symbol: &InnerSymbol| {
        rules.length(symbol.index()).is_some_and(|length| length <= LONGEST_EXAMPLE)
    };
    let mut tokens = Vec::new();
    for &symbol in symbols {
        let mut instances = [symbol.into()].into_iter().chain(grammar.inner().variants(symbol));
        if let Some(instance) = instances.find(is_short) {
            rules.expand(instance.index(), &mut tokens);
        }
    }

    let compiled = &scanless.compiled;
    let patterns = compiled.shortest();
    let mut words = Vec::new();
    for token in tokens {
        let terminal = grammar.inner().bnf.source(InnerSymbol::new(token));
        let mut lexemes = compiled.lexemes_of(terminal).iter();
        let text = lexemes.find_map(|&root| compiled.example(&patterns, root));
        words.push(text.unwrap_or_else(|| grammar.name(terminal).into()));
    }
    words.join(if compiled.has_discards() { " " } else { "" })
}
