//! Bounds on the resources that a grammar or an input can drive.

use std::{fmt, ops::ControlFlow, sync::Arc};

/// A resource with an adjustable bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// Symbols, rules and places on right sides, with counted repetitions written out; also the
    /// bytes of a grammar's text, at eight for each of those.
    GrammarSize,
    /// How deep groups may nest in a grammar's text.
    Nesting,
    /// States of the lexer's nondeterministic automaton. Lexemes that do not fit are matched by a
    /// slower method, so reaching this limit is no error.
    LexerSize,
    /// Bytes of memo tables kept from one parse to the next, and of the lexer's tables at any
    /// time. Tables that grow larger are dropped, so reaching this limit is no error.
    Cache,
    /// States of the automaton when all of it is asked for. A parse builds only those it needs.
    States,
    /// Bytes of text, or earlemes, in one input.
    InputLength,
    /// Bytes held by the chart, the tables, the forest and the tree of one parse.
    Memory,
    /// Steps beyond the 500 that each token may take. A step is a nanosecond or two. Reading, and
    /// each later operation on the forest, has the whole allowance.
    Work,
    /// Milliseconds from the start of a parse.
    Time,
}

struct Description {
    name: &'static str,
    unit: &'static str,
    default: u64,
    /// The most that the engine's 32-bit indices allow.
    ceiling: u64,
}

impl Limit {
    /// Every limit.
    pub const ALL: &'static [Limit] = &[
        Limit::GrammarSize,
        Limit::Nesting,
        Limit::LexerSize,
        Limit::Cache,
        Limit::States,
        Limit::InputLength,
        Limit::Memory,
        Limit::Work,
        Limit::Time,
    ];

    /// The limit's name in messages, such as `grammar-size`.
    pub fn name(self) -> &'static str {
        self.description().name
    }

    fn description(self) -> Description {
        let (name, unit, default, ceiling) = match self {
            Limit::GrammarSize => ("grammar-size", "symbols", 2_000_000, 1 << 26),
            Limit::Nesting => ("nesting", "levels", 1_000, 1 << 26),
            Limit::LexerSize => ("lexer-size", "states", 4_000_000, 1 << 28),
            Limit::Cache => ("cache", "bytes", 64 << 20, 1 << 31),
            Limit::States => ("states", "states", 100_000, 1 << 28),
            Limit::InputLength => ("input-length", "bytes or earlemes", 1 << 31, (1 << 32) - 2),
            Limit::Memory => ("memory", "bytes", 3 << 30, 15 << 30),
            Limit::Work => ("work", "steps", 5_000_000_000, u64::MAX),
            Limit::Time => ("time", "milliseconds", u64::MAX, u64::MAX),
        };
        Description { name, unit, default, ceiling }
    }
}

type Monitor = dyn Fn(usize) -> ControlFlow<()> + Send + Sync;

/// A value for each [`Limit`], and a way to cancel a parse.
///
/// ```
/// use earleme_grammar::{Limit, Limits};
///
/// let limits = Limits::new().with(Limit::Memory, 256 << 20).with(Limit::Time, 500);
/// assert_eq!(limits.get(Limit::Time), 500);
/// ```
#[derive(Clone)]
pub struct Limits {
    values: [u64; Limit::ALL.len()],
    pub(crate) monitor: Option<Arc<Monitor>>,
}

impl Limits {
    /// The defaults, which are well above what real grammars and inputs need.
    pub fn new() -> Limits {
        let values = std::array::from_fn(|index| Limit::ALL[index].description().default);
        Limits { values, monitor: None }
    }

    /// Sets one limit. A value above what the engine can index is lowered to that.
    #[must_use]
    pub fn with(mut self, limit: Limit, value: u64) -> Limits {
        self.values[limit as usize] = value.min(limit.description().ceiling);
        self
    }

    /// Has `monitor` called about once a millisecond, with the number of earlemes read so far.
    /// It cancels the parse by returning [`ControlFlow::Break`].
    #[must_use]
    pub fn with_monitor(
        self,
        monitor: impl Fn(usize) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Limits {
        Limits { monitor: Some(Arc::new(monitor)), ..self }
    }

    /// The value of one limit.
    pub fn get(&self, limit: Limit) -> u64 {
        self.values[limit as usize]
    }

    /// Checks an amount against one limit.
    ///
    /// # Errors
    ///
    /// If `amount` is above the limit.
    pub fn check(&self, limit: Limit, amount: usize) -> Result<(), LimitError> {
        if amount as u64 > self.get(limit) { Err(self.reached(limit)) } else { Ok(()) }
    }

    pub(crate) fn reached(&self, limit: Limit) -> LimitError {
        let limit = Some((limit, self.get(limit)));
        LimitError(Box::new(Reached { limit, culprit: None, is_undecided: false }))
    }
}

impl Default for Limits {
    fn default() -> Limits {
        Limits::new()
    }
}

impl fmt::Debug for Limits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(Limit::ALL.iter().zip(self.values)).finish()
    }
}

/// A [`Limit`] was reached, or the monitor cancelled the parse.
///
/// Its message says how to raise the limit; the alternate form, `{:#}`, leaves that out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LimitError(Box<Reached>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Reached {
    /// With its value; `None` if the parse was cancelled.
    limit: Option<(Limit, u64)>,
    culprit: Option<Box<str>>,
    is_undecided: bool,
}

impl LimitError {
    pub(crate) fn cancelled() -> LimitError {
        LimitError(Box::new(Reached { limit: None, culprit: None, is_undecided: false }))
    }

    /// The limit that was reached, or `None` if the parse was cancelled.
    pub fn limit(&self) -> Option<Limit> {
        self.0.limit.map(|(limit, _)| limit)
    }

    /// The symbol whose ambiguity made the parse so costly, if one did.
    pub fn ambiguous_symbol(&self) -> Option<&str> {
        self.0.culprit.as_deref()
    }

    pub(crate) fn with_culprit(mut self, symbol: &str, is_undecided: bool) -> LimitError {
        self.0.culprit = Some(symbol.into());
        self.0.is_undecided |= is_undecided;
        self
    }
}

impl fmt::Display for LimitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((limit, value)) = self.0.limit else {
            return f.write_str("the parse was cancelled");
        };
        let Description { name, unit, ceiling, .. } = limit.description();
        write!(f, "the {name} limit of {value} {unit} was reached")?;
        if let Some(symbol) = &self.0.culprit {
            let symbol = symbol.replace(char::is_control, "\u{fffd}");
            let reason = if self.0.is_undecided {
                "is still undecided"
            } else {
                "is ambiguous here or has many beginnings"
            };
            write!(f, " while reading `{symbol}`, which {reason}")?;
        }
        if value < ceiling && !f.alternate() {
            write!(f, "; `Limits::with(Limit::{limit:?}, _)` raises it")?;
        }
        Ok(())
    }
}

impl std::error::Error for LimitError {}
