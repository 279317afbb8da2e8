//! A grammar that was read from text, and where in the text its parts are.

use std::{ops::Range, sync::Arc};

use earleme_scanless::{
    Diagnostic, Locator, Scanless, Severity,
    grammar::{Limit, Limits, RuleId, SymbolId, Visibility},
};

use crate::{
    Conventions, Notation, NotationError, Options, abnf, antlr,
    draft::{Draft, SourceMap, suggestion},
    ixml::{self, Markup},
    slif,
    written::WrittenRule,
};

/// A grammar that was read from text. It is immutable, `Send + Sync`, and cheap to clone.
#[derive(Clone, Debug)]
pub struct Definition {
    pub(crate) scanless: Scanless,
    pub(crate) source: Arc<SourceMap>,
    pub(crate) conventions: Conventions,
    /// Whether the caller chose the start symbol, which leaves the author's other symbols behind.
    pub(crate) is_restarted: bool,
}

impl Definition {
    /// Reads and compiles a grammar. A byte-order mark at its start is ignored, and offsets count
    /// from after it.
    ///
    /// # Errors
    ///
    /// All the mistakes in the text, or the limit that it exceeds.
    pub fn read(
        text: &str,
        notation: Notation,
        options: &Options,
    ) -> Result<Definition, NotationError> {
        let _span = tracing::debug_span!("read grammar", bytes = text.len()).entered();
        options.limits.check(Limit::GrammarSize, text.len() / 8)?;
        let conventions = Conventions::of(notation);
        let (mut text, mut files) = (normalized(text), antlr::Files::default());
        if notation == Notation::Antlr {
            files = antlr::gather(&mut text, options)?;
        }
        let mut draft = Draft::new(&text, notation, options).with_files(&files.names);
        let start = match notation {
            Notation::Slif => slif::read(&mut draft)?,
            Notation::Abnf => abnf::read(&mut draft)?,
            Notation::Antlr => antlr::read(&mut draft, &files),
            Notation::Ixml => ixml::read(&mut draft)?,
        };
        // Starting from the caller's symbol at once spares compiling the rules twice.
        let chosen = options
            .start
            .as_deref()
            .and_then(|it| draft.builder.find(it))
            .filter(|_| start.is_some());
        let (scanless, source) = draft.finish(chosen.or(start))?;
        let scanless = scanless.with_order(options.order.unwrap_or(conventions.default_order));
        let source = Arc::new(source);
        let definition =
            Definition { scanless, source, conventions, is_restarted: chosen.is_some() };
        match &options.start {
            Some(start) if chosen.is_none() => definition.with_start(start),
            _ => definition.checked(),
        }
    }

    /// The grammar and its lexer.
    #[inline]
    pub fn scanless(&self) -> &Scanless {
        &self.scanless
    }

    /// The same grammar, for parsing inputs as `symbol`.
    ///
    /// # Errors
    ///
    /// If there is no such symbol, or it has no sentences.
    pub fn with_start(&self, symbol: &str) -> Result<Definition, NotationError> {
        let Some(start) = self.find(symbol) else {
            let symbols = self.scanless.grammar().symbols().iter();
            let names =
                symbols.filter(|it| it.visibility() == Visibility::Named).map(|it| it.name());
            let error = Diagnostic::new(
                Severity::Error,
                format!("the grammar has no symbol `{symbol}` to start from"),
            );
            return Err(suggestion(symbol, names)
                .into_iter()
                .fold(error, Diagnostic::with_help)
                .into());
        };
        self.rebuilt(start, self.scanless.grammar().limits().clone(), true)?.checked()
    }

    /// The same grammar, with other limits for parsing.
    ///
    /// # Errors
    ///
    /// If the grammar itself exceeds them.
    pub fn with_limits(&self, limits: Limits) -> Result<Definition, NotationError> {
        self.rebuilt(self.scanless.grammar().start(), limits, self.is_restarted)
    }

    /// The symbol that the grammar's text would mean by `name`. ABNF names may be in any case, and
    /// SLIF names in angle brackets.
    pub fn find(&self, name: &str) -> Option<SymbolId> {
        let grammar = self.scanless.grammar();
        grammar.find(name).or_else(|| match self.source.notation {
            Notation::Slif => grammar.find(&slif::symbol_name(name)),
            Notation::Antlr | Notation::Ixml => None,
            Notation::Abnf => {
                let mut symbols = grammar.symbols().iter();
                symbols
                    .find(|it| it.name().eq_ignore_ascii_case(name))
                    .and_then(|it| grammar.find(it.name()))
            }
        })
    }

    /// The notation that it was written in.
    pub fn notation(&self) -> Notation {
        self.source.notation
    }

    /// How its inputs are to be read.
    #[inline]
    pub fn conventions(&self) -> Conventions {
        self.conventions
    }

    /// How its trees are serialized, if the grammar is in Invisible XML.
    #[doc(hidden)]
    #[inline]
    pub fn markup(&self) -> Option<&Markup> {
        self.source.markup.as_ref()
    }

    /// A locator for the [text](Self::text), which knows its files.
    #[doc(hidden)]
    pub fn locator(&self) -> Locator<'_> {
        self.source.locator()
    }

    /// The grammar's text, followed by that of each file that it refers to.
    pub fn text(&self) -> &str {
        &self.source.text
    }

    /// Where `rule` is in the text, unless it was supplied, like a core rule of ABNF.
    pub fn rule_span(&self, rule: RuleId) -> Option<Range<usize>> {
        self.source.rules.get(rule.index())?.clone()
    }

    /// Its rules as they were written, lexical ones included.
    #[doc(hidden)]
    pub fn written_rules(&self) -> Result<Vec<WrittenRule>, NotationError> {
        let options = Options::new().with_limits(self.scanless.grammar().limits().clone());
        let draft = &mut Draft::new(self.text(), self.notation(), &options);
        let rules = match self.notation() {
            Notation::Slif => slif::written_rules(draft),
            Notation::Abnf => abnf::written_rules(draft),
            Notation::Antlr => antlr::written_rules(draft, &self.source.files),
            Notation::Ixml => ixml::written_rules(draft),
        };
        Ok(rules?.all)
    }

    fn rebuilt(
        &self,
        start: SymbolId,
        limits: Limits,
        is_restarted: bool,
    ) -> Result<Definition, NotationError> {
        let scanless = self.scanless.rebuilt(start, limits);
        let scanless =
            scanless.map_err(|error| self.source.explain(&mut self.locator(), &error))?;
        Ok(Definition { scanless, source: Arc::clone(&self.source), is_restarted, ..*self })
    }

    fn checked(self) -> Result<Definition, NotationError> {
        let errors = self.fatal_findings();
        if errors.is_empty() { Ok(self) } else { Err(NotationError::new(errors)) }
    }
}

/// `text` without a byte-order mark, and with a line feed for each carriage return that ends a line alone.
pub(crate) fn normalized(text: &str) -> String {
    let mut lines = text.strip_prefix('\u{feff}').unwrap_or(text).split('\r');
    let first = lines.next().unwrap_or_default().to_owned();
    lines.fold(first, |all, line| all + if line.starts_with('\n') { "\r" } else { "\n" } + line)
}
