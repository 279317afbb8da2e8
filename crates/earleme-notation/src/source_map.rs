//! What is kept of a grammar's text once it is lowered, so that messages can be in the author's words.

use std::sync::Arc;

use earleme_scanless::{
    Diagnostic, Locator, PatternId, Severity,
    grammar::{Grammar, GrammarError, RuleId, SymbolId},
    internal::{LocatorExt, refused_pattern},
};

use crate::{
    code::Code, dialect::Dialect, error::NotationError, excerpt, markup::Markup, report::Finding,
    span::Span,
};

/// How to write a comment that nests.
const NESTED_COMMENT: &str = "`comment ~ '/*' ('/'* comment | ('*'* | '/'+) [^*/])* '*'+ '/'`";

#[derive(Debug)]
pub(crate) struct SourceMap {
    pub(crate) text: String,
    /// Where each file after the first begins in the text, and its name.
    pub(crate) files: Vec<(usize, Arc<str>)>,
    pub(crate) dialect: &'static Dialect,
    pub(crate) symbols: Vec<SymbolSource>,
    /// By rule, unless it was supplied.
    pub(crate) rules: Vec<Option<Span>>,
    /// The name of each discard, and where it is defined.
    pub(crate) discards: Vec<(String, Span)>,
    /// Where each pattern is written that may be a whole lexeme or discard. The first place counts.
    pub(crate) patterns: Vec<(PatternId, Span)>,
    pub(crate) has_token_rules: bool,
    pub(crate) code: Vec<Code>,
    pub(crate) inaccessible: Inaccessible,
    /// Those that only the text shows.
    pub(crate) warnings: Vec<Finding>,
    pub(crate) shadowed: Vec<Shadowed>,
    pub(crate) markup: Option<Markup>,
}

/// Where a symbol comes from.
#[derive(Clone, Debug, Default)]
pub(crate) struct SymbolSource {
    pub(crate) kind: SymbolKind,
    /// The name in its first definition.
    pub(crate) span: Option<Span>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum SymbolKind {
    /// It has only been mentioned.
    #[default]
    Undefined,
    /// A terminal without rules, or the end of the input.
    Terminal,
    /// A left side.
    Rule,
    /// Its rules are branches that the author wrote, and perhaps an empty one.
    Group,
    /// Its rules only spell out a quantifier, a wildcard or the like.
    Machinery,
}

/// What to do about symbols that the start symbol does not lead to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Inaccessible {
    #[default]
    Ok,
    Warn,
    Fatal,
}

/// A core rule of ABNF whose meaning may have changed, since the grammar defines `culprit` itself.
#[derive(Clone, Debug)]
pub(crate) struct Shadowed {
    pub(crate) core_rule: &'static str,
    pub(crate) culprit: String,
}

impl SourceMap {
    pub(crate) fn locator(&self) -> Locator<'_> {
        Locator::new(self.text.as_str()).with_files(&self.files)
    }

    pub(crate) fn symbol_span(&self, symbol: SymbolId) -> Option<Span> {
        self.symbols.get(symbol.index())?.span.clone()
    }

    pub(crate) fn rule_span(&self, rule: RuleId) -> Option<Span> {
        self.rules.get(rule.index())?.clone()
    }

    pub(crate) fn discard_span(&self, name: &str) -> Option<Span> {
        self.discards.iter().find(|(discard, _)| discard == name).map(|(_, span)| span.clone())
    }

    pub(crate) fn kind(&self, symbol: SymbolId) -> SymbolKind {
        self.symbols[symbol.index()].kind
    }

    pub(crate) fn main_file(&self) -> &str {
        &self.text[..self.start_of_file(0)]
    }

    /// The name and the text of each file that the main one refers to.
    pub(crate) fn other_files(&self) -> impl Iterator<Item = (&str, &str)> {
        let files = self.files.iter().enumerate();
        files.map(|(index, (start, name))| {
            (&**name, &self.text[*start..self.start_of_file(index + 1)])
        })
    }

    /// Where the other file of this index begins, or else where the text ends.
    fn start_of_file(&self, index: usize) -> usize {
        self.files.get(index).map_or(self.text.len(), |&(start, _)| start)
    }

    /// The symbol of `grammar` that the text would mean by `name`.
    pub(crate) fn find(&self, grammar: &Grammar, name: &str) -> Option<SymbolId> {
        grammar.find(name).or_else(|| (self.dialect.find_loosely)(grammar, name))
    }

    pub(crate) fn explain(&self, error: &GrammarError) -> NotationError {
        if let Some(limit) = error.limit() {
            return limit.clone().into();
        }
        if let Some(refused) = refused_pattern(error)
            && let Some((_, span)) = self.patterns.iter().find(|(pattern, _)| *pattern == refused)
        {
            let name = excerpt::of_literal(&self.text[span.clone()]);
            return Diagnostic::new(Severity::Error, format!("`{name}` is refused: {error}"))
                .with_label(&mut self.locator(), span.clone(), "")
                .with_help(format!("keep its brackets out of its body, as in {NESTED_COMMENT}"))
                .into();
        }
        let diagnostic = Diagnostic::new(Severity::Error, error);
        match error.rule().and_then(|rule| self.rule_span(rule)) {
            Some(span) => diagnostic.with_label(&mut self.locator(), span, "").into(),
            None => diagnostic.into(),
        }
    }
}
