//! What a grammar's text leaves open.

use std::{fmt, io, panic::AssertUnwindSafe, sync::Arc};

use earleme_scanless::{Hooks, bocage::Order, grammar::Limits};

/// What a grammar's text leaves open.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(crate) start: Option<String>,
    pub(crate) terminals: Vec<String>,
    pub(crate) limits: Limits,
    pub(crate) order: Option<Order>,
    files: Vec<(String, Arc<str>)>,
    loader: Option<Callback<Load>>,
    hook_finder: Option<Callback<FindHooks>>,
    pub(crate) requires_hooks: bool,
}

type Load = dyn Fn(&str) -> io::Result<String> + Send + Sync;

type FindHooks = dyn Fn(&str) -> Option<Hooks> + Send + Sync;

struct Callback<F: ?Sized>(Arc<AssertUnwindSafe<Box<F>>>);

impl<F: ?Sized> Callback<F> {
    fn new(function: Box<F>) -> Callback<F> {
        Callback(Arc::new(AssertUnwindSafe(function)))
    }
}

impl<F: ?Sized> Clone for Callback<F> {
    fn clone(&self) -> Self {
        Callback(Arc::clone(&self.0))
    }
}

impl<F: ?Sized> fmt::Debug for Callback<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Callback")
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
        Options { loader: Some(Callback::new(Box::new(load))), ..self }
    }

    /// Binds the grammar's predicates and lexer actions to `hooks`.
    #[must_use]
    pub fn with_hooks(self, hooks: Hooks) -> Options {
        self.with_hook_finder(move |_| Some(hooks.clone()))
    }

    /// Has `find` choose the hooks instead, if any. It is given the text of all the grammar's files.
    #[must_use]
    pub fn with_hook_finder(
        self,
        find: impl Fn(&str) -> Option<Hooks> + Send + Sync + 'static,
    ) -> Options {
        Options { hook_finder: Some(Callback::new(Box::new(find))), ..self }
    }

    /// Whether code that is bound to no hook is an error. By default it draws a warning.
    #[must_use]
    pub fn with_hooks_required(self, requires_hooks: bool) -> Options {
        Options { requires_hooks, ..self }
    }

    pub(crate) fn hooks_for(&self, text: &str) -> Option<Hooks> {
        (self.hook_finder.as_ref()?.0.0)(text)
    }

    pub(crate) fn file(&self, name: &str) -> io::Result<Arc<str>> {
        match (self.files.iter().rfind(|(given, _)| given == name), &self.loader) {
            (Some((_, text)), _) => Ok(Arc::clone(text)),
            (None, Some(Callback(load))) => (load.0)(name).map(Arc::from),
            (None, None) => Err(io::Error::other("give its text with `Options::with_file`")),
        }
    }
}
