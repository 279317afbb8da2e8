//! Finds the alternatives that a set of inputs did not use, in the author's words.

use earleme_scanless::{
    Diagnostic, Locator, Severity,
    grammar::{Grammar, Rule, RuleId, SymbolId},
};

use crate::{
    dialect::Places,
    error::sort_by_place,
    source_map::{SourceMap, SymbolKind},
    span::Span,
};

/// How much of a grammar some inputs used.
#[derive(Clone, Debug, Default)]
pub struct Usage {
    /// The alternatives that the start symbol leads to.
    pub alternative_count: usize,
    /// How many of those no input used.
    pub unused_count: usize,
    /// In the order of the text. A symbol that was never used has one for all its alternatives.
    pub warnings: Vec<Diagnostic>,
}

/// A rule that stands for something which the author wrote.
struct Alternative<'g> {
    rule: &'g Rule,
    span: Span,
    is_used: bool,
}

struct Survey<'g> {
    grammar: &'g Grammar,
    source: &'g SourceMap,
    locator: Locator<'g>,
    /// By symbol, the indices of its rules.
    rules_of: Vec<Vec<usize>>,
    /// By rule.
    is_used: Vec<bool>,
    usage: Usage,
}

/// What is left over by trees that have nodes of `rules`, and null nodes of `nulled`.
pub(crate) fn find(
    grammar: &Grammar,
    source: &SourceMap,
    rules: &[RuleId],
    nulled: &[SymbolId],
) -> Usage {
    let mut survey = Survey {
        grammar,
        source,
        locator: source.locator(),
        rules_of: vec![Vec::new(); grammar.symbols().len()],
        is_used: vec![false; grammar.rules().len()],
        usage: Usage::default(),
    };
    for (index, rule) in grammar.rules().iter().enumerate() {
        survey.rules_of[rule.lhs().index()].push(index);
    }
    for rule in rules {
        survey.is_used[rule.index()] = true;
    }
    survey.use_empty_derivations(nulled);
    for symbol in grammar.symbols().iter().filter(|symbol| symbol.is_accessible()) {
        survey.report_on(symbol.id());
    }
    sort_by_place(&mut survey.usage.warnings);
    survey.usage
}

impl<'g> Survey<'g> {
    /// A null node does not say in which way its symbol is empty, so every way counts as used.
    fn use_empty_derivations(&mut self, nulled: &[SymbolId]) {
        let mut pending = nulled.to_vec();
        let mut is_seen = vec![false; self.rules_of.len()];
        while let Some(symbol) = pending.pop() {
            if std::mem::replace(&mut is_seen[symbol.index()], true) {
                continue;
            }
            for &index in &self.rules_of[symbol.index()] {
                let rule = &self.grammar.rules()[index];
                let needed = if rule.minimum() == Some(0) { &[] } else { rule.rhs() };
                if needed.iter().all(|part| self.grammar.symbols()[part.index()].is_nullable()) {
                    self.is_used[index] = true;
                    pending.extend(needed);
                }
            }
        }
    }

    fn report_on(&mut self, symbol: SymbolId) {
        let mut alternatives = self.alternatives(symbol);
        self.usage.alternative_count += alternatives.len();
        alternatives.retain(|alternative| !alternative.is_used);
        self.usage.unused_count += alternatives.len();

        if self.rules_of[symbol.index()].iter().any(|&index| self.is_used[index]) {
            for Alternative { rule, span, .. } in alternatives {
                self.warn(span, self.message_about(rule));
            }
        // A group that was never used is within an unused alternative, which has the warning.
        } else if self.source.kind(symbol) == SymbolKind::Rule
            && let Some(first) = alternatives.first()
        {
            let span = self.source.symbol_span(symbol).unwrap_or(first.span.clone());
            self.warn(span, format!("no input used `{}`", self.grammar.name(symbol)));
        }
    }

    /// The rules of `lhs`, without those that only spell out a quantifier, a wildcard or a mark.
    fn alternatives(&self, lhs: SymbolId) -> Vec<Alternative<'g>> {
        let mut alternatives = Vec::new();
        for &index in &self.rules_of[lhs.index()] {
            let rule = &self.grammar.rules()[index];
            if let Some(span) = self.source.rules[index].clone()
                && self.is_written(rule)
            {
                alternatives.push(Alternative { rule, span, is_used: self.is_used[index] });
            }
        }
        if self.source.kind(lhs) == SymbolKind::Group && alternatives.len() == 1 {
            alternatives.clear();
        }
        alternatives
    }

    fn is_written(&self, rule: &Rule) -> bool {
        let lhs = rule.lhs();
        match (self.source.kind(lhs), rule.rhs()) {
            // A symbol that is both shown and spliced derives a twin, which has its alternatives.
            (SymbolKind::Rule, &[only]) => {
                only == lhs || self.grammar.name(only) != self.grammar.name(lhs)
            }
            (SymbolKind::Rule, _) => true,
            (SymbolKind::Group, rhs) => !rhs.is_empty(),
            _ => false,
        }
    }

    fn message_about(&self, rule: &Rule) -> String {
        if self.source.kind(rule.lhs()) == SymbolKind::Rule {
            return format!(
                "no input used this alternative of `{}`",
                self.grammar.name(rule.lhs())
            );
        }
        match self.source.dialect.places {
            Places::Branch => "no input used this alternative".into(),
            Places::Group => {
                let names = Vec::from_iter(rule.rhs().iter().map(|&part| self.grammar.name(part)));
                format!("no input used `{}` in this group", names.join(" "))
            }
        }
    }

    fn warn(&mut self, span: Span, message: String) {
        let warning = Diagnostic::new(Severity::Warning, message);
        self.usage.warnings.push(warning.with_label(&mut self.locator, span, ""));
    }
}
