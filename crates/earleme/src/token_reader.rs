//! Reads the tokens of the caller's own lexer.

use earleme_notation::{
    bocage::Criteria,
    grammar::{
        SymbolId,
        internal::{GrammarExt, UniqueId},
    },
    recognizer::{Activity, ReadError, ReadErrorKind, Recognizer},
    scanless::internal::ReaderExt,
};

use crate::{Error, Forest, Grammar, forest::Chart, pool::Loan, reading::chart_methods};

/// A terminal that has been [looked up](Grammar::terminal) once, for speed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Terminal {
    pub(crate) symbol: SymbolId,
    pub(crate) family: UniqueId,
}

/// A [`Terminal`], or the name of one.
pub trait AsTerminal: sealed::Sealed {}

impl AsTerminal for Terminal {}
impl<T: AsRef<str> + ?Sized> AsTerminal for &T {}

mod sealed {
    use crate::{Error, Grammar, Terminal};

    pub trait Sealed {
        fn look_up(self, grammar: &Grammar) -> Result<Terminal, Error>;
    }

    impl Sealed for Terminal {
        #[inline]
        fn look_up(self, _: &Grammar) -> Result<Terminal, Error> {
            Ok(self)
        }
    }

    impl<T: AsRef<str> + ?Sized> Sealed for &T {
        fn look_up(self, grammar: &Grammar) -> Result<Terminal, Error> {
            let name = self.as_ref();
            grammar.terminal(name).ok_or_else(|| {
                let literal = format!("'{name}'");
                let hint = grammar.terminal(&literal).map(|_| format!(", but has `{literal}`"));
                Error::usage(format!(
                    "the grammar has no terminal `{name}`{}",
                    hint.unwrap_or_default()
                ))
            })
        }
    }
}

#[inline]
pub(crate) fn resolve(grammar: &Grammar, terminal: impl AsTerminal) -> Result<SymbolId, Error> {
    let Terminal { symbol, family } = terminal.look_up(grammar)?;
    if family == grammar.family() {
        Ok(symbol)
    } else {
        Err(Error::usage("the terminal belongs to another grammar"))
    }
}

#[cold]
pub(crate) fn refusal(
    grammar: &Grammar,
    recognizer: &mut Recognizer,
    terminal: SymbolId,
    error: ReadError,
) -> Error {
    match error.kind() {
        ReadErrorKind::Unexpected => rejection(grammar, recognizer, grammar.rules().name(terminal)),
        _ => Error::of_read(error),
    }
}

fn rejection(grammar: &Grammar, recognizer: &mut Recognizer, found: &str) -> Error {
    let expected = grammar.rules().distinct_names(recognizer.expected());
    let end = recognizer.is_accepted().then_some("the end of the input");
    let wanted: Vec<&str> = expected.iter().copied().chain(end).collect();
    let wanted = if wanted.is_empty() { "no token".into() } else { wanted.join(" or ") };
    let earleme = recognizer.earleme();
    let message = format!("earleme {earleme}: expected {wanted}, found {found}");
    Error::rejected(message, earleme, expected.into_iter().map(String::from).collect())
}

/// Reads the tokens of your own lexer, and says after each which terminals can follow.
///
/// Positions are counted in *earlemes*. If every token is [read](Self::read), each is one earleme
/// long, and a node's span is a range of indices into your tokens. An ambiguous lexer can
/// [offer](Self::offer) several tokens at one position, of any lengths.
///
/// ```
/// use earleme::{Grammar, Notation, Options};
///
/// let options = Options::new().with_terminals(["NUMBER", "PLUS"]);
/// let grammar = Grammar::new("sum ::= NUMBER+ separator => PLUS proper => 1", Notation::Slif, &options)?;
///
/// let mut reader = grammar.token_reader();
/// reader.read("NUMBER")?;
/// assert_eq!(reader.read("NUMBER").unwrap_err().expected(), ["PLUS"]);
/// reader.read("PLUS")?;
/// reader.read("NUMBER")?;
/// assert_eq!(reader.finish()?.only_tree()?.to_string(), "sum(NUMBER NUMBER)");
/// # Ok::<(), earleme::Error>(())
/// ```
///
/// # Errors
///
/// A call that fails changes nothing, so reading can go on. Any call that reads fails if it reaches
/// a limit.
#[derive(Debug)]
pub struct TokenReader<'g> {
    grammar: &'g Grammar,
    inner: Loan<'g, 'static>,
}

impl<'g> TokenReader<'g> {
    pub(crate) fn new(grammar: &'g Grammar) -> TokenReader<'g> {
        TokenReader { grammar, inner: grammar.lend("".into()) }
    }

    chart_methods!(grammar: 'g, input: 'static, has_text: false);

    /// Reads a token of one earleme, along with any tokens offered here.
    ///
    /// # Errors
    ///
    /// If no sentence continues with `terminal`.
    #[inline]
    pub fn read(&mut self, terminal: impl AsTerminal) -> Result<(), Error> {
        let terminal = resolve(self.grammar, terminal)?;
        let recognizer = self.inner.recognizer();
        recognizer
            .read(terminal)
            .map_err(|error| refusal(self.grammar, recognizer, terminal, error))
    }

    /// Offers a token that starts here and is `length` earlemes long. Offer all the alternatives,
    /// then [`advance`](Self::advance).
    ///
    /// # Errors
    ///
    /// If no sentence continues with `terminal`, the same token has been offered already, or the
    /// length is zero.
    pub fn offer(&mut self, terminal: impl AsTerminal, length: usize) -> Result<(), Error> {
        let terminal = resolve(self.grammar, terminal)?;
        let recognizer = self.inner.recognizer();
        recognizer
            .offer(terminal, length)
            .map_err(|error| refusal(self.grammar, recognizer, terminal, error))
    }

    /// Moves on by one earleme. If no token ends there, nothing is expected there either.
    ///
    /// # Errors
    ///
    /// If no token reaches beyond the current earleme.
    pub fn advance(&mut self) -> Result<(), Error> {
        let recognizer = self.inner.recognizer();
        recognizer.advance().map_err(|error| match error.kind() {
            ReadErrorKind::NothingOffered => {
                rejection(self.grammar, recognizer, "nothing on offer")
            }
            _ => Error::of_read(error),
        })
    }

    /// Whether some sentence continues with `terminal`.
    pub fn expects(&mut self, terminal: impl AsTerminal) -> bool {
        resolve(self.grammar, terminal)
            .is_ok_and(|terminal| self.inner.recognizer().expects(terminal))
    }

    /// The symbols that end here and are not empty.
    pub fn completed(&mut self) -> Vec<&'g str> {
        self.active_symbols(Activity::Completed)
    }

    /// The symbols that are empty here.
    pub fn nulled(&mut self) -> Vec<&'g str> {
        self.active_symbols(Activity::Nulled)
    }

    /// The symbols that may begin here.
    pub fn predicted(&mut self) -> Vec<&'g str> {
        self.active_symbols(Activity::Predicted)
    }

    fn active_symbols(&mut self, activity: Activity) -> Vec<&'g str> {
        self.grammar.rules().distinct_names(self.inner.recognizer().active_symbols(activity))
    }

    /// Advances to the end of the longest token offered, and returns the parses.
    ///
    /// # Errors
    ///
    /// If the input is not a sentence.
    pub fn finish(mut self) -> Result<Forest<'g, 'static>, Error> {
        while self.earleme() < self.inner.recognizer().furthest_earleme() {
            self.advance()?;
        }
        if !self.is_accepted() {
            return Err(rejection(self.grammar, self.inner.recognizer(), "the end of the input"));
        }
        Ok(Forest::new(self.grammar, Chart::Finished(self.inner), Criteria::new(), false))
    }
}
