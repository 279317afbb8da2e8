//! What a grammar's text leaves open.

use std::{fmt, io, panic::AssertUnwindSafe, sync::Arc};

use earleme_scanless::{bocage::Order, grammar::Limits};

/// What a grammar's text leaves open.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(crate) start: Option<String>,
    pub(crate) terminals: Vec<String>,
    pub(crate) limits: Limits,
    pub(crate) order: Option<Order>,
    files: Vec<(String, Arc<str>)>,
    loader: Option<Loader>,
}

type Load = dyn Fn(&str) -> io::Result<String> + Send + Sync;

#[derive(Clone)]
struct Loader(Arc<AssertUnwindSafe<Box<Load>>>);

impl fmt::Debug for Loader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Loader")
    }
}

impl Options {
    /// The grammar's own start symbol, no extra terminals, and the default limits.
    pub fn new() -> Options {
        Options::default()
    }

    /// Parses inputs as `symbol` instead of the start symbol.
    #[must_use]
    pub fn with_start(self, symbol: &str) -> Options {
        Options { start: Some(symbol.into()), ..self }
    }

    /// Declares terminals that the caller will supply, so that they need no rules.
    #[must_use]
    pub fn with_terminals(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Options {
        self.terminals.extend(names.into_iter().map(Into::into));
        self
    }

    /// Sets the limits for reading the grammar, and for parsing with it.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Options {
        Options { limits, ..self }
    }

    /// Sets the order in which the parses of an ambiguous input come. By default it is ordered choice
    /// for ANTLR, and the local order for the other notations.
    #[must_use]
    pub fn with_order(self, order: Order) -> Options {
        Options { order: Some(order), ..self }
    }

    /// Gives the text of a file that the grammar refers to. `name` has no folder, as in `JavaLexer.g4`.
    #[must_use]
    pub fn with_file(mut self, name: &str, text: &str) -> Options {
        self.files.push((name.into(), text.into()));
        self
    }

    /// Has `load` called with the name of each file that is needed and was not [given](Self::with_file).
    /// A name never leads into another folder.
    ///
    /// ```
    /// let folder = std::path::PathBuf::from("grammars/java");
    /// let options = earleme_notation::Options::new()
    ///     .with_loader(move |name| std::fs::read_to_string(folder.join(name)));
    /// ```
    #[must_use]
    pub fn with_loader(
        self,
        load: impl Fn(&str) -> io::Result<String> + Send + Sync + 'static,
    ) -> Options {
        Options { loader: Some(Loader(Arc::new(AssertUnwindSafe(Box::new(load))))), ..self }
    }

    pub(crate) fn file(&self, name: &str) -> io::Result<Arc<str>> {
        match (self.files.iter().rfind(|(given, _)| given == name), &self.loader) {
            (Some((_, text)), _) => Ok(Arc::clone(text)),
            (None, Some(Loader(load))) => (load.0)(name).map(Arc::from),
            (None, None) => Err(io::Error::other("give its text with `Options::with_file`")),
        }
    }
}
