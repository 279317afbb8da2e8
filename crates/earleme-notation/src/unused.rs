//! Finds the alternatives that a set of inputs did not use, in the author's words.

use std::sync::Arc;

use earleme_scanless::{
    Diagnostic, Locator, Severity,
    grammar::{Rule, RuleId, Symbol, SymbolId},
};

use crate::{Definition, Notation, NotationError, draft::Span, error::place};

/// How much of a grammar some inputs used.
#[derive(Clone, Debug, Default)]
pub struct Usage {
    /// The alternatives that the start symbol leads to.
    pub alternative_count: usize,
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

impl Definition {
    /// The same grammar, with trees that show which rule was used for every symbol.
    #[doc(hidden)]
    pub fn unspliced(&self) -> Result<Definition, NotationError> {
        let scanless = self.scanless.unspliced();
        let scanless = scanless.map_err(|it| self.source.explain(&mut self.locator(), &it))?;
        Ok(Definition { scanless, source: Arc::clone(&self.source), ..*self })
    }

    /// What is left over by trees that have nodes of `rules`, and null nodes of `nulled`.
    #[doc(hidden)]
    pub fn usage(&self, rules: Vec<RuleId>, nulled: Vec<SymbolId>) -> Usage {
        let grammar = self.scanless.grammar();
        let mut rules_of = vec![Vec::new(); grammar.symbols().len()];
        for (index, rule) in grammar.rules().iter().enumerate() {
            rules_of[rule.lhs().index()].push(index);
        }
        let mut is_used = self.empty_derivations(nulled, &rules_of);
        rules.iter().for_each(|rule| is_used[rule.index()] = true);

        let (mut usage, mut locator) = (Usage::default(), self.locator());
        for symbol in grammar.symbols().iter().filter(|it| it.is_accessible()) {
            let own = &rules_of[symbol.id().index()];
            let alternatives = own.iter().filter_map(|&index| {
                let (rule, span) = (&grammar.rules()[index], self.source.rules[index].clone()?);
                Some(Alternative { rule, span, is_used: is_used[index] })
            });
            let alternatives = self.written_among(symbol, alternatives.collect());
            let unused = || alternatives.iter().filter(|it| !it.is_used);
            usage.alternative_count += alternatives.len();
            usage.unused_count += unused().count();
            if own.iter().any(|&index| is_used[index]) {
                usage.warnings.extend(unused().map(|it| self.unused(&mut locator, symbol, it)));
            } else if let Some(first) = unused().next().filter(|_| self.is_named(symbol)) {
                // An unused group is within an unused alternative, which has the warning.
                let span = self.source.symbol_span(symbol.id()).unwrap_or(first.span.clone());
                let message = format!("no input used `{}`", symbol.name());
                usage.warnings.push(warning(&mut locator, span, message));
            }
        }
        usage.warnings.sort_by(|left, right| place(left).cmp(&place(right)));
        usage
    }

    /// By rule, whether it is a way for one of `nulled` to be empty. A null node does not say which.
    fn empty_derivations(&self, mut nulled: Vec<SymbolId>, rules_of: &[Vec<usize>]) -> Vec<bool> {
        let grammar = self.scanless.grammar();
        let mut is_used = vec![false; grammar.rules().len()];
        let mut is_seen = vec![false; rules_of.len()];
        while let Some(symbol) = nulled.pop() {
            if std::mem::replace(&mut is_seen[symbol.index()], true) {
                continue;
            }
            for &index in &rules_of[symbol.index()] {
                let rule = &grammar.rules()[index];
                let needed = if rule.minimum() == Some(0) { &[] } else { rule.rhs() };
                if needed.iter().all(|it| grammar.symbols()[it.index()].is_nullable()) {
                    is_used[index] = true;
                    nulled.extend(needed);
                }
            }
        }
        is_used
    }

    /// Leaves out the rules that only spell out a quantifier, a wildcard or a mark.
    fn written_among<'g>(
        &self,
        lhs: &Symbol,
        mut all: Vec<Alternative<'g>>,
    ) -> Vec<Alternative<'g>> {
        if self.is_named(lhs) {
            // In Invisible XML, a symbol that is both shown and hidden has a twin with its rules.
            let name = |symbol| self.scanless.grammar().name(symbol);
            let is_twin = |it| it != lhs.id() && name(it) == lhs.name();
            all.retain(|it| !matches!(*it.rule.rhs(), [only] if is_twin(only)));
            return all;
        }
        all.retain(|it| !it.rule.rhs().is_empty());
        let is_group = match (&all[..], self.notation()) {
            ([] | [_], _) => false,
            ([_, _, ..], Notation::Slif) => true,
            ([first, ..], Notation::Antlr) => self.text()[first.span.clone()].starts_with('('),
            ([first, second, ..], Notation::Abnf | Notation::Ixml) => first.span != second.span,
        };
        if is_group { all } else { Vec::new() }
    }

    /// Whether `symbol` is a left side in the text, and not a group or a repetition.
    fn is_named(&self, symbol: &Symbol) -> bool {
        let grammar = self.scanless.grammar();
        grammar.find(symbol.name()).is_some()
            && (self.notation() != Notation::Slif || self.source.symbol_span(symbol.id()).is_some())
    }

    fn unused(&self, locator: &mut Locator<'_>, lhs: &Symbol, it: &Alternative<'_>) -> Diagnostic {
        let message = match self.notation() {
            _ if self.is_named(lhs) => {
                format!("no input used this alternative of `{}`", lhs.name())
            }
            Notation::Abnf | Notation::Ixml => "no input used this alternative".into(),
            // Here the place of an alternative is that of its whole group.
            Notation::Slif | Notation::Antlr => {
                let names = it.rule.rhs().iter().map(|&it| self.scanless.grammar().name(it));
                format!("no input used `{}` in this group", names.collect::<Vec<_>>().join(" "))
            }
        };
        warning(locator, it.span.clone(), message)
    }
}

fn warning(locator: &mut Locator<'_>, span: Span, message: String) -> Diagnostic {
    Diagnostic::new(Severity::Warning, message).with_label(locator, span, "")
}
