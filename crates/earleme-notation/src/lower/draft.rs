//! A grammar while it is being lowered: the builders, and where their symbols and rules come from.

use earleme_scanless::{
    Lexicon, PatternId, Severity,
    grammar::{GrammarBuilder, Rule, SymbolId, Visibility, internal::GrammarBuilderExt},
    internal::LexiconExt,
};

use crate::{
    error::NotationError,
    form::{Form, Lexing},
    markup::{Markup, Role},
    report::Report,
    source_map::{SourceMap, SymbolKind, SymbolSource},
    span::Span,
};

pub(super) struct Draft<'f> {
    pub(super) form: &'f Form<'f>,
    pub(super) report: Report<'f>,
    /// Symbols are added through the draft, and rules only when it is finished.
    pub(super) builder: GrammarBuilder,
    pub(super) lexicon: Lexicon,
    symbols: Vec<SymbolSource>,
    pub(super) rules: Vec<Rule>,
    /// By rule.
    pub(super) spans: Vec<Option<Span>>,
    /// The name of each discard, and where it is defined.
    pub(super) discards: Vec<(String, Span)>,
    /// Where each pattern is written that may be a whole lexeme or discard. The first place counts.
    pub(super) patterns: Vec<(PatternId, Span)>,
    pub(super) markup: Option<Markup>,
    /// Whether the rule in hand comes with the notation, so that its spans are not of the text.
    pub(super) is_supplied: bool,
}

/// A grammar without mistakes, which has yet to be analysed.
pub(crate) struct Lowered {
    pub(crate) builder: GrammarBuilder,
    pub(crate) lexicon: Lexicon,
    pub(crate) start: SymbolId,
    pub(crate) source: SourceMap,
}

impl<'f> Draft<'f> {
    pub(super) fn new(form: &'f Form<'f>, report: Report<'f>) -> Draft<'f> {
        let mut builder = GrammarBuilder::new();
        builder.set_limits(report.limits().clone());
        // Helpers about double both the symbols and the rules.
        let symbol_count = 2 * form.rules.len();
        let rule_count: usize =
            form.structural_rules().map(|rule| 2 * rule.alternatives.len()).sum();
        builder.reserve(symbol_count, 0);
        Draft {
            form,
            report,
            builder,
            lexicon: Lexicon::new(),
            symbols: Vec::with_capacity(symbol_count),
            rules: Vec::with_capacity(rule_count),
            spans: Vec::with_capacity(rule_count),
            discards: Vec::new(),
            patterns: Vec::new(),
            markup: form.marks.as_ref().map(Markup::new),
            is_supplied: false,
        }
    }

    pub(super) fn symbol_count(&self) -> usize {
        self.symbols.len()
    }

    /// The symbol called `name`, which is undefined at its first mention.
    pub(super) fn symbol(&mut self, name: &str) -> SymbolId {
        let symbol = self.builder.symbol(name);
        if symbol.index() == self.symbols.len() {
            self.symbols.push(SymbolSource::default());
        }
        symbol
    }

    /// A symbol that cannot be found by its name.
    pub(super) fn fresh_symbol(
        &mut self,
        name: &str,
        visibility: Visibility,
        kind: SymbolKind,
    ) -> SymbolId {
        let symbol = self.builder.fresh_symbol(name, visibility);
        debug_assert_eq!(symbol.index(), self.symbols.len());
        self.symbols.push(SymbolSource { kind, span: None });
        symbol
    }

    pub(super) fn kind(&self, symbol: SymbolId) -> SymbolKind {
        self.symbols[symbol.index()].kind
    }

    pub(super) fn set_kind(&mut self, symbol: SymbolId, kind: SymbolKind) {
        self.symbols[symbol.index()].kind = kind;
    }

    /// Lets the input supply `symbol`, which may have rules as well.
    pub(super) fn mark_terminal(&mut self, symbol: SymbolId) {
        self.builder.mark_terminal(symbol);
        if self.kind(symbol) == SymbolKind::Undefined {
            self.set_kind(symbol, SymbolKind::Terminal);
        }
    }

    /// Notes where `symbol` is defined, unless it has been before.
    pub(super) fn place(&mut self, symbol: SymbolId, span: &Span) {
        if !self.is_supplied {
            self.symbols[symbol.index()].span.get_or_insert(span.clone());
        }
    }

    /// Says what `symbol` is to a serializer, if the grammar has one.
    pub(super) fn set_role(&mut self, symbol: SymbolId, role: Role) {
        if let Some(markup) = &mut self.markup {
            markup.set_role(symbol, role);
        }
    }

    pub(super) fn add_rule(&mut self, rule: Rule, span: &Span) {
        self.rules.push(rule);
        self.spans.push(if self.is_supplied { None } else { Some(span.clone()) });
    }

    /// Adds a rule that belongs to no one place in the text.
    pub(super) fn add_unplaced_rule(&mut self, rule: Rule) {
        self.rules.push(rule);
        self.spans.push(None);
    }

    pub(super) fn finish(mut self, start: Option<SymbolId>) -> Result<Lowered, NotationError> {
        let form = self.form;
        let mut report = self.report;
        if !report.errors.is_empty() {
            return Err(NotationError::new(report.errors));
        }
        let Some(start) = start else {
            let end = report.text.trim_end().len();
            let error = report.diagnostic(
                Severity::Error,
                end..end,
                "the grammar has no rule to start from",
            );
            let example = report.dialect.example_rule;
            return Err(error.with_help(format!("add one, such as `{example}`")).into());
        };
        if let Some(binder) = &report.binder {
            self.lexicon.set_hooks(binder);
        }
        self.builder.reserve(0, self.rules.len());
        for rule in self.rules {
            self.builder.rule(rule);
        }
        let source = SourceMap {
            text: report.text.into(),
            files: report.files.to_vec(),
            dialect: report.dialect,
            symbols: self.symbols,
            rules: self.spans,
            discards: self.discards,
            patterns: self.patterns,
            has_token_rules: matches!(form.lexing, Lexing::TokenRules(_)),
            code: report.code,
            inaccessible: form.inaccessible,
            warnings: report.warnings,
            shadowed: form.shadowed.clone(),
            markup: self.markup,
        };
        Ok(Lowered { builder: self.builder, lexicon: self.lexicon, start, source })
    }
}
