//! A grammar that was read from text, and where in the text its parts are.

use std::{ops::Range, sync::Arc};

use earleme_scanless::{
    Diagnostic, Scanless, Severity, SyntaxError,
    grammar::{Limits, RuleId, SymbolId, Visibility},
};

use crate::{
    code::Code,
    compile::{Compiled, compile},
    diagram,
    error::NotationError,
    front_end::Texts,
    notation::{Conventions, Notation},
    options::Options,
    report::suggestion,
    source_map::SourceMap,
    warnings::Checker,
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
        let Compiled { scanless, source, is_restarted } = compile(text, notation, options)?;
        let conventions = source.dialect.conventions;
        let definition =
            Definition { scanless, source: Arc::new(source), conventions, is_restarted };
        match &options.start {
            Some(start) if !is_restarted => definition.with_start(start),
            _ => definition.checked(),
        }
    }

    /// Its predicates and actions, in the order of the text.
    pub fn code(&self) -> &[Code] {
        &self.source.code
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
        let grammar = self.scanless.grammar();
        if let Some(start) = self.find(symbol) {
            return self.rebuilt(start, grammar.limits().clone(), true)?.checked();
        }
        let message = format!("the grammar has no symbol `{symbol}` to start from");
        let mut error = Diagnostic::new(Severity::Error, message);
        let named =
            grammar.symbols().iter().filter(|other| other.visibility() == Visibility::Named);
        if let Some(help) = suggestion(symbol, named.map(|other| other.name())) {
            error = error.with_help(help);
        }
        Err(error.into())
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
        self.source.find(self.scanless.grammar(), name)
    }

    /// The notation that it was written in.
    pub fn notation(&self) -> Notation {
        self.source.dialect.notation
    }

    /// How its inputs are to be read.
    #[inline]
    pub fn conventions(&self) -> Conventions {
        self.conventions
    }

    /// The grammar's text, followed by that of each file that it refers to.
    pub fn text(&self) -> &str {
        &self.source.text
    }

    /// Where `rule` is in the text, unless it was supplied, like a core rule of ABNF.
    pub fn rule_span(&self, rule: RuleId) -> Option<Range<usize>> {
        self.source.rule_span(rule)
    }

    /// What is legal in the grammar but probably not meant, in the order of the text.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.checker().warnings()
    }

    /// Those of the [warnings](Self::warnings) that may explain why an input was rejected.
    pub fn warnings_about(&self, error: &SyntaxError) -> Vec<Diagnostic> {
        self.checker().warnings_about(error)
    }

    /// A web page called `title`, with a railroad diagram of each rule as it was written.
    ///
    /// # Errors
    ///
    /// If the text exceeds the grammar's limits, as it may after [`with_limits`](Self::with_limits).
    pub fn railroad_diagrams(&self, title: &str) -> Result<String, NotationError> {
        // The form is not kept, since that would cost memory to those who only parse.
        let mut options = Options::new().with_limits(self.scanless.grammar().limits().clone());
        for (name, text) in self.source.other_files() {
            options = options.with_file(name, text);
        }
        let texts = Texts::gather(self.source.main_file(), self.notation(), &options)?;
        let (form, _) = texts.read()?;
        Ok(diagram::page(&form, title))
    }

    fn checker(&self) -> Checker<'_> {
        Checker::new(&self.scanless, &self.source, self.is_restarted)
    }

    fn rebuilt(
        &self,
        start: SymbolId,
        limits: Limits,
        is_restarted: bool,
    ) -> Result<Definition, NotationError> {
        let scanless = self.scanless.rebuilt(start, limits);
        let scanless = scanless.map_err(|error| self.source.explain(&error))?;
        Ok(Definition { scanless, source: Arc::clone(&self.source), is_restarted, ..*self })
    }

    fn checked(self) -> Result<Definition, NotationError> {
        let errors = self.checker().errors();
        if errors.is_empty() { Ok(self) } else { Err(NotationError::new(errors)) }
    }
}
