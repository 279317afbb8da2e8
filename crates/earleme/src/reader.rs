//! Reads a text, and lets the caller step in.

use earleme_notation::{
    bocage::Criteria,
    grammar::internal::GrammarExt,
    scanless::{
        Input, SupplyError,
        internal::{Goal, Parsed, ReaderExt},
    },
};

use crate::{
    AsTerminal, Error, Event, Forest, Grammar, Stop, SyntaxError, Tree,
    forest::Chart,
    ixml,
    origin::Origin,
    pool::Loan,
    reading::chart_methods,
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

    chart_methods!(grammar: 'g, input: 'i, has_text: true);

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
        if !self.inner.switch_event(name, is_on) {
            return Err(Error::usage(format!("the grammar has no event `{name}`")));
        }
        Ok(())
    }

    /// The byte at which reading goes on. After a rejection, it is that of the error.
    pub fn offset(&self) -> usize {
        self.inner.offset()
    }

    /// Whether some sentence continues with `terminal`.
    pub fn expects(&mut self, terminal: impl AsTerminal) -> bool {
        resolve(self.grammar, terminal)
            .is_ok_and(|terminal| self.inner.expected().contains(&terminal))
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

    /// Reads to the end, heedless of events, and returns the parses.
    ///
    /// # Errors
    ///
    /// If the input is not in the language.
    pub fn finish(mut self) -> Result<Forest<'g, 'i>, Error> {
        self.read_text(Goal::Forest)?;
        Ok(self.into_forest())
    }

    /// Reads to the end, heedless of events, and returns the first tree, as [`Grammar::parse_first`]
    /// does. If nothing has been read yet, that is much faster than [`finish`](Self::finish).
    ///
    /// # Errors
    ///
    /// If the input is not in the language.
    pub fn parse_first(mut self) -> Result<Tree<'i>, Error> {
        let parsed = self.read_text(Goal::FirstTree)?;
        Ok(self.tree(parsed))
    }

    /// Reads to the end, heedless of events, as [`Grammar::recognize`] does.
    ///
    /// # Errors
    ///
    /// If the input is not in the language.
    pub fn recognize(mut self) -> Result<(), Error> {
        self.read_text(Goal::Recognition)?;
        Ok(())
    }

    /// Reads to the end, heedless of events, and returns the one tree, as [`Grammar::parse`] does.
    ///
    /// # Errors
    ///
    /// If the input is not in the language, or has more than one parse.
    pub fn parse(mut self) -> Result<Tree<'i>, Error> {
        let parsed = self.read_text(self.goal_of_parse())?;
        self.into_only_tree(parsed)
    }

    /// The one tree, or the first if the notation says that it is meant.
    pub(crate) fn goal_of_parse(&self) -> Goal {
        if self.grammar.conventions().order_settles_ambiguity {
            Goal::FirstTree
        } else {
            Goal::OnlyTree
        }
    }

    fn read_text(&mut self, goal: Goal) -> Result<Parsed, Error> {
        let mut parsed = self.inner.parse(goal, self.grammar.engine().allowed())?;
        match parsed.rejection.take() {
            Some(error) => Err((*error).into()),
            None => Ok(parsed),
        }
    }

    /// `parsed` must have a tree.
    pub(crate) fn tree(&mut self, parsed: Parsed) -> Tree<'i> {
        let nodes = parsed.tree.expect("a sentence has a tree");
        let origin = Origin::new(self.grammar, self.inner.input());
        Tree { nodes, origin, discarded: self.inner.take_discarded(), weight: 0.0 }
    }

    /// The tree that was parsed for the [goal of a parse](Self::goal_of_parse), or its ambiguity.
    pub(crate) fn into_only_tree(mut self, parsed: Parsed) -> Result<Tree<'i>, Error> {
        let abridgement = parsed.abridgement;
        let tree = self.tree(parsed);
        if !tree.is_ambiguous() || self.goal_of_parse() == Goal::FirstTree {
            return Ok(tree);
        }
        Err(Error::ambiguous(self.into_forest().explain_first(&tree, abridgement)?))
    }

    /// The chart must hold a sentence.
    pub(crate) fn into_forest(self) -> Forest<'g, 'i> {
        Forest::new(self.grammar, Chart::Finished(self.inner), Criteria::new(), true)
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
        let mut parsed = self.read_text(Goal::Recovery)?;
        let errors = std::mem::take(&mut parsed.repaired);
        Ok(Recovery { errors, tree: self.tree(parsed) })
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
        let mut completions = Vec::new();
        let mut seen = std::collections::HashSet::new();
        for found in found {
            let terminal = self.grammar.rules().name(found.terminal());
            let completion = Completion { terminal, start: found.start() };
            if seen.insert(completion) {
                completions.push(completion);
            }
        }
        Ok(completions)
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
