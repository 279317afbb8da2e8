//! A grammar that is being checked, and the ways to point into its text.

use std::fmt::Display;

use earleme_scanless::{
    Diagnostic, Locator, Scanless, Severity,
    grammar::{Grammar, SymbolId},
};

use crate::{source_map::SourceMap, span::Span};

pub(super) struct Suspect<'g> {
    pub(super) scanless: &'g Scanless,
    pub(super) grammar: &'g Grammar,
    pub(super) source: &'g SourceMap,
    pub(super) locator: Locator<'g>,
}

impl<'g> Suspect<'g> {
    pub(super) fn new(scanless: &'g Scanless, source: &'g SourceMap) -> Suspect<'g> {
        Suspect { scanless, grammar: scanless.grammar(), source, locator: source.locator() }
    }

    pub(super) fn warning(&mut self, span: Span, message: impl Display) -> Diagnostic {
        Diagnostic::new(Severity::Warning, message).with_label(&mut self.locator, span, "")
    }

    /// A warning at the definition of `symbol`, if it has one. `predicate` follows the symbol's name.
    pub(super) fn warning_about(
        &mut self,
        symbol: SymbolId,
        predicate: &str,
    ) -> Option<Diagnostic> {
        let span = self.source.symbol_span(symbol)?;
        Some(self.warning(span, format!("`{}` {predicate}", self.grammar.name(symbol))))
    }
}
