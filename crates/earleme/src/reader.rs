//! Reads a text, and lets the caller step in.

use std::{fmt::Display, ops::Range};

use earleme_notation::{
    bocage::Criteria,
    grammar::internal::GrammarExt,
    scanless::{Input, SupplyError},
};

use crate::{
    AsTerminal, Checkpoint, Error, Event, Forest, Grammar, Limits, Progress, Stop, SyntaxError,
    Tree,
    forest::Chart,
    ixml,
    origin::Origin,
    pool::Loan,
    token_reader::{refusal, resolve},
};

/// Reads one text with the grammar's lexer. It stops at events and at errors, where the caller can
/// see what is expected, supply tokens, skip text or go back, and then resume.
///
/// Supplying what the parser wishes for is known as the *Ruby Slippers*:
///
/// ```
/// use earleme::{Grammar, Stop};
///
/// let grammar = Grammar::from_slif("nest ::= '(' nest* ')'")?;
/// let mut reader = grammar.reader("(()(");
/// while reader.resume()? == Stop::Rejected {
///     reader.supply("')'", 0)?;
/// }
/// let tree = reader.finish()?.only_tree()?;
/// assert_eq!(tree.root().descendants().filter(|node| node.is_invented()).count(), 2);
/// # Ok::<(), earleme::Error>(())
/// ```
///
/// # Errors
///
/// Any method that reads fails if it reaches a limit.
#[derive(Debug)]
pub struct Reader<'g, 'i> {
    pub(crate) grammar: &'g Grammar,
    pub(crate) inner: Loan<'g, 'i>,
}

impl<'g, 'i> Reader<'g, 'i> {
    #[inline]
    pub(crate) fn new(grammar: &'g Grammar, input: Input<'i>) -> Reader<'g, 'i> {
        let mut inner = grammar.lend(input);
        if grammar.conventions().ignores_byte_order_mark {
            // Only an input that is too long is refused, and reading it will say so.
            _ = inner.skip(ixml::ignored_prefix(input));
        }
        Reader { grammar, inner }
    }

    /// Replaces [the grammar's limits](Grammar::limits) for this parse, and restarts its clock.
    pub fn set_limits(&mut self, limits: Limits) {
        self.inner.set_limits(limits);
    }

    /// Has discarded text recorded from here on, for [`Tree::discarded`].
    pub fn keep_discarded(&mut self) {
        self.inner.keep_discarded();
    }

    /// Reads on to the next events, an error or the end.
    pub fn resume(&mut self) -> Result<Stop, Error> {
        Ok(self.inner.resume()?)
    }

    /// The events that the last [`resume`](Self::resume) stopped for.
    pub fn events(&self) -> &[Event] {
        self.inner.events()
    }

    /// Switches the events called `name` on or off.
    ///
    /// # Errors
    ///
    /// If the grammar has none of that name.
    pub fn switch_event(&mut self, name: &str, is_on: bool) -> Result<(), Error> {
        let is_known = self.inner.switch_event(name, is_on);
        is_known
            .then_some(())
            .ok_or_else(|| Error::usage(format!("the grammar has no event `{name}`")))
    }

    /// The byte at which reading goes on. After a rejection, it is that of the error.
    pub fn offset(&self) -> usize {
        self.inner.offset()
    }

    /// The number of tokens read so far.
    pub fn earleme(&self) -> usize {
        self.inner.earleme()
    }

    /// The names of the terminals with which some sentence continues.
    pub fn expected(&mut self) -> Vec<&'g str> {
        self.grammar.rules().distinct_names(self.inner.expected())
    }

    /// Whether some sentence continues with `terminal`.
    pub fn expects(&mut self, terminal: impl AsTerminal) -> bool {
        resolve(self.grammar, terminal)
            .is_ok_and(|terminal| self.inner.expected().contains(&terminal))
    }

    /// Whether the tokens read so far are a sentence.
    pub fn is_accepted(&mut self) -> bool {
        self.inner.recognizer().is_accepted()
    }

    /// Whether no more tokens are possible.
    pub fn is_exhausted(&mut self) -> bool {
        self.inner.recognizer().is_exhausted()
    }

    /// The rules that are predicted, under way or complete at `earleme`.
    pub fn progress(&mut self, earleme: usize) -> Vec<Progress<'g>> {
        Progress::report(self.grammar, self.inner.recognizer(), earleme)
    }

    /// Reads the next `length` bytes as a token of `terminal`, whatever they are. With a length of
    /// zero, this invents a token.
    ///
    /// # Errors
    ///
    /// If `terminal` is not expected, or the length does not fit the input. Nothing changes then.
    pub fn supply(&mut self, terminal: impl AsTerminal, length: usize) -> Result<(), Error> {
        let terminal = resolve(self.grammar, terminal)?;
        self.inner.supply(terminal, length).map_err(|error| match error {
            SupplyError::Read(error) => {
                refusal(self.grammar, self.inner.recognizer(), terminal, error)
            }
            other => Error::usage(other),
        })
    }

    /// Passes over the next `length` bytes.
    ///
    /// # Errors
    ///
    /// If the length does not fit the input.
    pub fn skip(&mut self, length: usize) -> Result<(), Error> {
        self.inner.skip(length).map_err(Error::usage)
    }

    /// Marks the current point, at a cost that does not depend on how much has been read.
    pub fn checkpoint(&mut self) -> Checkpoint {
        self.inner.checkpoint()
    }

    /// Forgets all that was read since `checkpoint`, which can be used again.
    ///
    /// # Errors
    ///
    /// If the checkpoint is of another reader, or an earlier rollback went back past it.
    pub fn rollback(&mut self, checkpoint: &Checkpoint) -> Result<(), Error> {
        self.inner.rollback(checkpoint).map_err(Error::of_read)
    }

    /// The parses of the tokens in `earlemes` as `symbol`, which must have been expected where they
    /// start. The range counts [tokens](Self::earleme), not bytes. Reading can go on afterwards.
    ///
    /// # Errors
    ///
    /// If there are none.
    pub fn forest_of(
        &mut self,
        symbol: &str,
        earlemes: Range<usize>,
    ) -> Result<Forest<'_, 'i>, Error> {
        Forest::of_part(self.grammar, &mut self.inner, (symbol, earlemes), true)
    }

    /// Reads to the end, heedless of events, and returns the parses.
    ///
    /// # Errors
    ///
    /// If the input is not in the language.
    pub fn finish(mut self) -> Result<Forest<'g, 'i>, Error> {
        match self.inner.read_for_parses()? {
            Stop::End => {
                Ok(Forest::new(self.grammar, Chart::Finished(self.inner), Criteria::new(), true))
            }
            _ => Err(self.inner.syntax_error()?.into()),
        }
    }

    /// Reads to the end, heedless of events, and returns the first tree, as [`Grammar::parse_first`]
    /// does. If nothing has been read yet, that is much faster than [`finish`](Self::finish).
    ///
    /// # Errors
    ///
    /// If the input is not in the language.
    pub fn parse_first(mut self) -> Result<Tree<'i>, Error> {
        self.tree_by_glr()?.map_or_else(|| self.finish()?.first_tree(), Ok)
    }

    /// Reads to the end, heedless of events, as [`Grammar::recognize`] does.
    ///
    /// # Errors
    ///
    /// If the input is not in the language.
    pub fn recognize(mut self) -> Result<(), Error> {
        if self.inner.recognize_by_glr()? { Ok(()) } else { self.finish().map(drop) }
    }

    pub(crate) fn parse(mut self) -> Result<Tree<'i>, Error> {
        let first_is_meant = self.grammar.conventions().order_settles_ambiguity;
        match self.tree_by_glr()? {
            Some(tree) if first_is_meant || !tree.is_ambiguous() => Ok(tree),
            _ => self.finish()?.chosen_tree(),
        }
    }

    fn tree_by_glr(&mut self) -> Result<Option<Tree<'i>>, Error> {
        let origin = Origin::new(self.grammar, self.inner.input());
        Ok(self.inner.parse_by_glr()?.map(|(nodes, discarded)| Tree {
            nodes,
            origin,
            discarded,
            weight: 0.0,
        }))
    }

    /// Reads to the end, heedless of events, and repairs every error on the way.
    ///
    /// At each error it looks for the cheapest way to insert, delete or replace tokens, there or a
    /// little earlier, that lets reading go furthest. Failing that, it skips input and closes open
    /// rules. The search has a fixed budget, so time is linear in the input and the errors.
    ///
    /// # Errors
    ///
    /// If the grammar has no sentences.
    pub fn recover(mut self) -> Result<Recovery<'i>, Error> {
        if let Some(tree) = self.tree_by_glr()? {
            return Ok(Recovery { errors: Vec::new(), tree });
        }
        let (mut errors, nodes) = self.inner.recover()?;
        let Some(nodes) = nodes else { return Err(errors.swap_remove(0).into()) };
        let origin = Origin::new(self.grammar, self.inner.input());
        Ok(Recovery {
            errors,
            tree: Tree { nodes, origin, discarded: self.inner.discarded().to_vec(), weight: 0.0 },
        })
    }

    /// Reads to the end, heedless of events, and lists the terminals that may follow the input or
    /// finish its last lexeme.
    ///
    /// # Errors
    ///
    /// If no sentence begins with the input.
    pub fn complete(mut self) -> Result<Vec<Completion<'g>>, Error> {
        let Some(found) = self.inner.completions()? else {
            return Err(self.inner.syntax_error()?.into());
        };
        let completions = found.iter().map(|it| Completion {
            terminal: self.grammar.rules().name(it.terminal()),
            start: it.start(),
        });
        let mut seen = std::collections::HashSet::new();
        Ok(completions.filter(|completion| seen.insert(*completion)).collect())
    }

    /// Lists the Earley sets so far, with the source choices of each item.
    pub fn show_sets(&mut self) -> impl Display {
        let recognizer = &*self.inner.recognizer();
        recognizer.show_sets()
    }
}

/// The errors in a text, and the tree of that text as repaired.
#[derive(Clone, Debug)]
pub struct Recovery<'i> {
    errors: Vec<SyntaxError>,
    tree: Tree<'i>,
}

impl<'i> Recovery<'i> {
    /// Each error with its repair, in the order of the text; none if the text is in the language.
    pub fn errors(&self) -> &[SyntaxError] {
        &self.errors
    }

    /// The first tree, which [knows](Tree::is_ambiguous) whether there are others. Tokens that were
    /// put in are [invented](crate::Node::is_invented), and input that was left out is in hidden nodes
    /// of kind [`Skipped`](crate::NodeKind::Skipped).
    pub fn tree(&self) -> &Tree<'i> {
        &self.tree
    }

    /// The tree and the errors.
    pub fn into_parts(self) -> (Tree<'i>, Vec<SyntaxError>) {
        (self.tree, self.errors)
    }
}

/// A terminal that may come at the end of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Completion<'g> {
    terminal: &'g str,
    start: usize,
}

impl<'g> Completion<'g> {
    /// The name of the terminal.
    pub fn terminal(&self) -> &'g str {
        self.terminal
    }

    /// Where its token would start: at the end of the text, or earlier if it is half typed.
    pub fn start(&self) -> usize {
        self.start
    }
}
