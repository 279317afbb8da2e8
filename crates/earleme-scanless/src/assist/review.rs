//! What the warnings about a grammar need from its lexicon.

use earleme_semantics::grammar::{
    LimitError, SymbolId,
    internal::{GrammarExt, InnerSymbol},
};

use crate::{lexing::Hazard, reading::Scanless};

/// The most tokens that one symbol may take in an example.
const LONGEST_EXAMPLE: u64 = 40;

#[doc(hidden)]
impl Scanless {
    /// What in the lexicon can lose text without an error.
    pub fn hazards(&self) -> Result<Vec<Hazard>, LimitError> {
        self.compiled.hazards(self.grammar())
    }

    /// A short text for `symbols`, each of which is not empty if it can help it. It is for showing,
    /// and the lexer may not read it back.
    pub fn example(&self, symbols: &[SymbolId]) -> String {
        let (inner, lexicon, rules) =
            (self.grammar().inner(), &self.compiled.lexicon, self.shortest());
        let mut tokens = Vec::new();
        for &symbol in symbols {
            let mut instances = [symbol.into()].into_iter().chain(inner.variants(symbol));
            let is_short =
                |it: &InnerSymbol| rules.length(it.index()).is_some_and(|it| it <= LONGEST_EXAMPLE);
            instances
                .find(is_short)
                .into_iter()
                .for_each(|it| rules.expand(it.index(), &mut tokens));
        }
        let patterns = lexicon.patterns.shortest();
        let spelling = |token: usize| {
            let terminal = inner.bnf.source(InnerSymbol::new(token));
            let mut lexemes = self.compiled.lexemes_of(terminal).iter();
            let text = lexemes
                .find_map(|&root| lexicon.patterns.example(&patterns, lexicon.pattern_of(root)));
            text.unwrap_or_else(|| self.grammar().name(terminal).into())
        };
        let gap = if self.compiled.discards.is_empty() { "" } else { " " };
        tokens.into_iter().map(spelling).collect::<Vec<_>>().join(gap)
    }
}
