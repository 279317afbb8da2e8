//! Puts what the analysis of a grammar found into the author's words.

mod analysis;
mod core_rules;
mod lexical;
mod structural;
mod suspect;

use earleme_scanless::{
    Diagnostic, Scanless, Severity, SyntaxError, grammar::SymbolId, internal::SyntaxErrorExt,
};

use self::suspect::Suspect;
use crate::{
    error::place,
    report::{Finding, Subject},
    source_map::{Inaccessible, SourceMap},
};

pub(crate) struct Checker<'g> {
    suspect: Suspect<'g>,
    inaccessible: Inaccessible,
}

impl<'g> Checker<'g> {
    /// If the caller has chosen the start symbol, it is no fault that others are left behind.
    pub(crate) fn new(scanless: &'g Scanless, source: &'g SourceMap, is_restarted: bool) -> Self {
        let inaccessible = if is_restarted { Inaccessible::Ok } else { source.inaccessible };
        Checker { suspect: Suspect::new(scanless, source), inaccessible }
    }

    /// The findings that make the grammar useless, or that its author asked to be fatal.
    pub(crate) fn errors(mut self) -> Vec<Diagnostic> {
        let suspect = &mut self.suspect;
        let symbols = suspect.grammar.symbols();
        let start = &symbols[suspect.grammar.start().index()];
        let mut errors = Vec::new();
        if !start.is_productive() && suspect.source.dialect.start_must_finish {
            errors.extend(analysis::unproductive(suspect, start));
        }
        if self.inaccessible == Inaccessible::Fatal {
            for symbol in symbols.iter().filter(|symbol| !symbol.is_accessible()) {
                errors.extend(analysis::inaccessible(suspect, symbol));
            }
        }
        errors.into_iter().map(|warning| warning.with_severity(Severity::Error)).collect()
    }

    /// In the order of the text.
    pub(crate) fn warnings(mut self) -> Vec<Diagnostic> {
        self.findings().into_iter().map(|finding| finding.diagnostic).collect()
    }

    pub(crate) fn warnings_about(mut self, error: &SyntaxError) -> Vec<Diagnostic> {
        let Suspect { grammar, source, .. } = self.suspect;
        let is_involved = self.involved_in(error);
        let explains = |finding: &Finding| match &finding.subject {
            Subject::Nothing => false,
            Subject::Symbol(symbol) => is_involved[symbol.index()],
            Subject::Named(name) => {
                source.find(grammar, name).is_some_and(|symbol| is_involved[symbol.index()])
            }
            Subject::Everything => true,
        };
        self.findings().into_iter().filter(explains).map(|finding| finding.diagnostic).collect()
    }

    /// By symbol, whether it was under way at `error`, or would have been if it derived anything.
    fn involved_in(&self, error: &SyntaxError) -> Vec<bool> {
        let symbols = self.suspect.grammar.symbols();
        let mut dropped_parts: Vec<Vec<SymbolId>> = vec![Vec::new(); symbols.len()];
        for rule in self.suspect.grammar.rules() {
            let dropped = rule.rhs().iter().filter(|part| !symbols[part.index()].is_productive());
            dropped_parts[rule.lhs().index()].extend(dropped);
        }
        // The error may be that of another grammar.
        let mut pending = error.involved().to_vec();
        pending.retain(|symbol| symbol.index() < symbols.len());
        let mut is_involved = vec![false; symbols.len()];
        while let Some(symbol) = pending.pop() {
            is_involved[symbol.index()] = true;
            pending.append(&mut dropped_parts[symbol.index()]);
        }
        is_involved
    }

    fn findings(&mut self) -> Vec<Finding> {
        let suspect = &mut self.suspect;
        let mut findings = suspect.source.warnings.clone();
        findings.extend(analysis::findings(suspect, self.inaccessible));
        // These are about the longest acceptable match, which token rules do not look for.
        if !suspect.source.has_token_rules {
            findings.extend(lexical::empty_lexemes(suspect));
            findings.extend(lexical::hazards(suspect));
        }
        findings.extend(structural::strict_inner_operands(suspect));
        if suspect.source.dialect.has_trailing_separators {
            findings.extend(structural::ambiguous_last_separators(suspect));
        }
        findings.extend(core_rules::changed(suspect));
        findings.sort_by(|left, right| place(&left.diagnostic).cmp(&place(&right.diagnostic)));
        findings
    }
}
