//! Parses an input of any size, a piece at a time.

use std::io::{self, Read};

use earleme_notation::{
    grammar::{Visibility, internal::LimitErrorExt},
    scanless::internal::{self, Interruption, StreamedTree},
    semantics::internal::Tally,
};

use crate::{Error, Grammar, Limits, Statistics, SyntaxError, Tree, origin::Origin};

/// The most bytes that one read asks for.
const CHUNK: usize = 64 << 10;

/// Parses an input that comes in chunks, and yields [each](Self::each) outermost node of some symbol
/// as a small tree, as soon as it is certain. Without a symbol it only recognizes.
///
/// Memory follows the nesting of the input and its longest undecided stretch, not its length. Chunks
/// may be cut anywhere, even within a character. Spans count from the start of the whole input.
///
/// ```
/// let grammar = earleme::Grammar::from_slif(r"
///     log   ::= entry*
///     entry ::= word ('=') word (/\n/)
///     word  ~ [a-z]+
/// ")?;
/// let mut file = "a=one\nb=two\n".as_bytes();
/// let (mut stream, mut entries) = (grammar.stream().each("entry")?, Vec::new());
/// while let Some(tree) = stream.read_tree(&mut file)? {
///     entries.push((tree.to_string(), tree.root().span()));
/// }
/// assert_eq!(entries[1], (r#"entry("b" "two")"#.to_owned(), 6..12));
/// # Ok::<(), earleme::Error>(())
/// ```
///
/// The trees are those of the input's first parse, in the grammar's [order](Grammar::order). One
/// [is ambiguous](Tree::is_ambiguous) if a symbol that ends within it has another reading.
///
/// A few inputs need a chart, such as those in which a symbol derives itself. If that shows within the
/// first megabyte, the input is held, and the remaining trees come when it has ended. Later it is an error.
#[derive(Debug)]
pub struct Stream<'g> {
    grammar: &'g Grammar,
    inner: internal::Stream,
    chunk: Vec<u8>,
}

impl Grammar {
    /// A stream at the start of an input in UTF-8.
    pub fn stream(&self) -> Stream<'_> {
        let mut inner =
            internal::Stream::new(self.definition().scanless(), self.engine().allowed());
        inner.ignores_mark = self.conventions().ignores_byte_order_mark;
        if self.keeps_discarded() {
            inner.keep_discarded();
        }
        Stream { grammar: self, inner, chunk: Vec::new() }
    }

    /// A stream of bytes, each of which is taken as the code point of the same number.
    pub fn byte_stream(&self) -> Stream<'_> {
        let mut stream = self.stream();
        stream.inner.take_bytes();
        stream
    }
}

impl<'g> Stream<'g> {
    /// Has it yield each node of `symbol` that covers some input and is within no other.
    ///
    /// # Errors
    ///
    /// If the grammar has no such symbol, it makes no nodes, or input has been given already.
    pub fn each(mut self, symbol: &str) -> Result<Stream<'g>, Error> {
        let id = self.grammar.symbol(symbol)?;
        if self.grammar.rules().symbols()[id.index()].visibility() == Visibility::Spliced {
            return Err(Error::usage(format!(
                "`{symbol}` makes no nodes, so none can be streamed"
            )));
        } else if !self.inner.is_fresh() {
            return Err(Error::usage("a stream's symbol must be chosen before it is given input"));
        }
        self.inner.symbol = Some(id);
        Ok(self)
    }

    /// Has it count the nodes of the whole input's tree; see [`statistics`](Self::statistics).
    ///
    /// # Errors
    ///
    /// If input has been given already, or [`each`](Self::each) has not been called: a stream that
    /// only recognizes has no nodes.
    pub fn counting(mut self) -> Result<Stream<'g>, Error> {
        if self.inner.symbol.is_none() {
            return Err(Error::usage("a stream's symbol must be chosen before it can count nodes"));
        }
        if !self.inner.is_fresh() {
            return Err(Error::usage("a stream must be told to count before it is given input"));
        }
        self.inner.tally = Some(Tally::default());
        Ok(self)
    }

    /// Has it repair errors and go on; see [`take_errors`](Self::take_errors). Unlike
    /// [`Grammar::recover`], it cannot change the tokens that were settled before an error.
    #[must_use]
    pub fn recovering(mut self) -> Stream<'g> {
        self.inner.recovers = true;
        self
    }

    /// Replaces [the grammar's limits](Grammar::limits) for this input, and restarts its clock. That
    /// on the input's length bounds only the text that is held at one time.
    pub fn set_limits(&mut self, limits: Limits) {
        self.inner.set_limits(limits);
    }

    /// Gives it the next part of the input.
    ///
    /// # Errors
    ///
    /// If it has been closed.
    pub fn push(&mut self, chunk: impl AsRef<[u8]>) -> Result<(), Error> {
        if self.inner.is_closed() {
            return Err(Error::usage("the stream has been closed"));
        }
        self.inner.push(chunk.as_ref());
        Ok(())
    }

    /// Says that the input has ended. [`next_tree`](Self::next_tree) then gives the last trees, and
    /// tells whether the input is in the language.
    pub fn close(&mut self) {
        self.inner.close();
    }

    /// The next tree, or `None` if what has been pushed makes no more of them certain.
    ///
    /// ```
    /// let grammar = earleme::Grammar::from_slif("all ::= word+  word ~ [a-z]+  :discard ~ ' '")?;
    /// let mut stream = grammar.stream().each("word")?;
    /// stream.push("cut any")?;
    /// assert_eq!(stream.next_tree()?.map(|it| it.root().text()), Some("cut"));
    /// assert!(stream.next_tree()?.is_none());
    /// stream.push("where")?;
    /// stream.close();
    /// assert_eq!(stream.next_tree()?.map(|it| it.root().text()), Some("anywhere"));
    /// # Ok::<(), earleme::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the input is not UTF-8 or not in the language, or a limit is reached. The trees before that
    /// place come first.
    pub fn next_tree(&mut self) -> Result<Option<Tree<'_>>, Error> {
        self.advance()?;
        let Some(StreamedTree { tree, discarded, input, start }) = self.inner.take_tree() else {
            return Ok(None);
        };
        let origin = Origin { start: Some(start), ..Origin::new(self.grammar, input) };
        Ok(Some(Tree { nodes: tree, origin, discarded, weight: 0.0 }))
    }

    /// The next tree, for which it reads as much of `source` as it takes. `None` means that the input
    /// has ended, and is in the language.
    ///
    /// # Errors
    ///
    /// Those of [`next_tree`](Self::next_tree), and of `source`.
    pub fn read_tree(&mut self, source: &mut impl Read) -> Result<Option<Tree<'_>>, Error> {
        while !self.advance()? && !self.inner.is_closed() {
            self.chunk.resize(CHUNK, 0);
            match source.read(&mut self.chunk) {
                Ok(0) => self.inner.close(),
                Ok(length) => self.inner.push(&self.chunk[..length]),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(Error::io(error)),
            }
        }
        self.next_tree()
    }

    /// The errors that have been repaired since the last call, in the order of the input.
    pub fn take_errors(&mut self) -> Vec<SyntaxError> {
        std::mem::take(&mut self.inner.errors)
    }

    /// The counts of the input's nodes, if it is [counting](Self::counting). They are complete once
    /// the input has ended and the last tree has been taken.
    ///
    /// ```
    /// let grammar = earleme::Grammar::from_slif("all ::= word+  word ~ [a-z]+  :discard ~ ' '")?;
    /// let mut stream = grammar.stream().each("word")?.counting()?;
    /// let mut file = "one two three".as_bytes();
    /// while stream.read_tree(&mut file)?.is_some() {}
    /// assert_eq!(stream.statistics().map(|counts| counts.tokens()), Some(3));
    /// assert!(!stream.is_ambiguous());
    /// # Ok::<(), earleme::Error>(())
    /// ```
    pub fn statistics(&mut self) -> Option<Statistics> {
        self.inner.tally.as_ref().map(Statistics::new)
    }

    /// Whether the input so far is known to have another parse, within the trees or between them.
    /// Only a stream of [each](Self::each) node of some symbol looks for one.
    pub fn is_ambiguous(&mut self) -> bool {
        self.inner.is_ambiguous()
    }

    fn advance(&mut self) -> Result<bool, Error> {
        self.inner.advance().map_err(|interruption| match interruption {
            Interruption::Syntax(error) => Error::from(*error),
            Interruption::Limit(error, None) => error.into(),
            Interruption::Limit(error, Some(symbol)) => {
                error.blaming_undecided(self.grammar.rules().name(symbol)).into()
            }
            Interruption::Malformed(position) => {
                let message = format!("it is not UTF-8 at {position} (offset {})", position.offset());
                Error::io(io::Error::new(io::ErrorKind::InvalidData, message))
            }
            Interruption::Unsuited => Error::usage(
                "this input cannot be streamed, and must be parsed whole: far into it, a symbol derives itself or ordered choice depends on what has been forgotten",
            ),
        })
    }
}
