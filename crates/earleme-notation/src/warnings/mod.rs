//! Puts what the analysis found into the author's words.

mod core_rules;
mod lexical;
mod structural;

use earleme_scanless::{
    Diagnostic, Locator, Severity, SyntaxError,
    grammar::{RuleId, Symbol, SymbolId, Visibility, WarningKind},
};

use crate::{
    Definition, Notation,
    draft::{Finding, Inaccessible, Subject},
    error::place,
};

const MOST_RULES_SEARCHED: usize = 5_000;

impl Definition {
    /// What is legal in the grammar but probably not meant, in the order of the text.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.findings().into_iter().map(|finding| finding.diagnostic).collect()
    }

    /// Those of the [warnings](Self::warnings) that may explain why an input was rejected.
    pub fn warnings_about(&self, error: &SyntaxError) -> Vec<Diagnostic> {
        let grammar = self.scanless.grammar();
        // A symbol that derives nothing is never under way, but would have been.
        let mut dropped = vec![Vec::new(); grammar.symbols().len()];
        for rule in grammar.rules() {
            let is_unproductive = |it: &&SymbolId| !grammar.symbols()[it.index()].is_productive();
            dropped[rule.lhs().index()].extend(rule.rhs().iter().filter(is_unproductive));
        }
        let mut is_involved = vec![false; dropped.len()];
        let mut pending = error.involved().to_vec();
        while let Some(symbol) = pending.pop() {
            if is_involved.get_mut(symbol.index()).is_some_and(|it| !std::mem::replace(it, true)) {
                pending.append(&mut dropped[symbol.index()]);
            }
        }
        let explains = |finding: &Finding| match &finding.subject {
            Subject::Nothing => false,
            Subject::Symbol(symbol) => is_involved[symbol.index()],
            Subject::Named(name) => self.find(name).is_some_and(|it| is_involved[it.index()]),
            Subject::Everything => true,
        };
        self.findings().into_iter().filter(explains).map(|finding| finding.diagnostic).collect()
    }

    fn findings(&self) -> Vec<Finding> {
        let (grammar, mut locator) = (self.scanless.grammar(), self.locator());
        let mut warnings = self.source.warnings.clone();
        for warning in grammar.warnings() {
            let symbol = &grammar.symbols()[warning.symbol().index()];
            let rejects = warning.kind() == WarningKind::Unproductive;
            let subject = if rejects { Subject::Symbol(symbol.id()) } else { Subject::Nothing };
            let diagnostic = match (warning.kind(), warning.rule()) {
                (WarningKind::Duplicate(first), Some(rule)) => {
                    self.duplicate(&mut locator, symbol, first, rule)
                }
                (WarningKind::Unproductive, _) => {
                    self.unproductive(&mut locator, Severity::Warning, symbol)
                }
                (WarningKind::Inaccessible, _) if self.policy() == Inaccessible::Warn => {
                    self.inaccessible(&mut locator, Severity::Warning, symbol)
                }
                (WarningKind::Cyclic, _) => {
                    let message =
                        "derives itself, so an input that uses it has infinitely many parses";
                    self.about(&mut locator, Severity::Warning, symbol.id(), message)
                }
                _ => None,
            };
            warnings.extend(diagnostic.map(|diagnostic| Finding { diagnostic, subject }));
        }
        // These are about the longest acceptable match, and their advice is in SLIF.
        if self.source.notation != Notation::Antlr {
            warnings.extend(self.empty_lexemes(&mut locator));
            warnings.extend(self.hazards(&mut locator));
        }
        warnings.extend(self.strict_inner_operands(&mut locator));
        warnings.extend(self.ambiguous_last_separators(&mut locator));
        warnings.extend(self.changed_core_rules(&mut locator));
        warnings.sort_by(|left, right| place(&left.diagnostic).cmp(&place(&right.diagnostic)));
        warnings
    }

    /// The findings that make the grammar useless, or that its author asked to be fatal.
    pub(crate) fn fatal_findings(&self) -> Vec<Diagnostic> {
        let (grammar, mut locator) = (self.scanless.grammar(), self.locator());
        let start = &grammar.symbols()[grammar.start().index()];
        let mut errors = Vec::new();
        // An ABNF grammar has no start symbol of its own, and its first rule may rest on prose.
        if !start.is_productive() && self.source.notation == Notation::Slif {
            errors.extend(self.unproductive(&mut locator, Severity::Error, start));
        }
        if self.policy() == Inaccessible::Fatal {
            let inaccessible = grammar.symbols().iter().filter(|symbol| !symbol.is_accessible());
            errors.extend(
                inaccessible.filter_map(|it| self.inaccessible(&mut locator, Severity::Error, it)),
            );
        }
        errors
    }

    fn policy(&self) -> Inaccessible {
        if self.is_restarted { Inaccessible::Ok } else { self.source.inaccessible }
    }

    /// A diagnostic at the definition of `symbol`, if it has one.
    fn about(
        &self,
        locator: &mut Locator<'_>,
        severity: Severity,
        symbol: SymbolId,
        message: &str,
    ) -> Option<Diagnostic> {
        let span = self.source.symbol_span(symbol)?;
        let message = format!("`{}` {message}", self.scanless.grammar().name(symbol));
        Some(Diagnostic::new(severity, message).with_label(locator, span, ""))
    }

    fn unproductive(
        &self,
        locator: &mut Locator<'_>,
        severity: Severity,
        symbol: &Symbol,
    ) -> Option<Diagnostic> {
        let (name, rules) = (symbol.name(), self.scanless.grammar().rules());
        // Looking through all rules for each of very many symbols would be quadratic.
        let mut own = rules.iter().filter(|rule| rule.lhs() == symbol.id());
        let needs_itself =
            rules.len() <= MOST_RULES_SEARCHED && own.all(|rule| rule.rhs().contains(&symbol.id()));
        let (need, help) = match needs_itself {
            true => (format!("another `{name}`"), "add a rule that ends the recursion"),
            false => (
                "something that cannot".into(),
                "give one of the symbols that it uses a way to finish",
            ),
        };
        let message = format!("can never finish, because each of its rules needs {need}");
        let diagnostic = self.about(locator, severity, symbol.id(), &message)?;
        Some(
            diagnostic
                .with_help(format!("{help}; until then, every rule that uses `{name}` is dropped")),
        )
    }

    fn inaccessible(
        &self,
        locator: &mut Locator<'_>,
        severity: Severity,
        symbol: &Symbol,
    ) -> Option<Diagnostic> {
        let grammar = self.scanless.grammar();
        // A terminal or a group is inaccessible only because the rules around it are.
        (symbol.visibility() == Visibility::Named && !symbol.is_terminal()).then_some(())?;
        let message =
            format!("cannot be reached from the start symbol `{}`", grammar.name(grammar.start()));
        let diagnostic = self.about(locator, severity, symbol.id(), &message)?;
        Some(diagnostic.with_help("use it, remove it, or add `inaccessible is ok by default`"))
    }

    fn duplicate(
        &self,
        locator: &mut Locator<'_>,
        lhs: &Symbol,
        first: RuleId,
        rule: RuleId,
    ) -> Option<Diagnostic> {
        let (first, again) = (self.rule_span(first)?, self.rule_span(rule)?);
        let message = format!(
            "this rule of `{}` is a duplicate, so an input that uses it is ambiguous",
            lhs.name()
        );
        let diagnostic = Diagnostic::new(Severity::Warning, message).with_label(locator, again, "");
        Some(diagnostic.with_label(locator, first, "first given here"))
    }
}
