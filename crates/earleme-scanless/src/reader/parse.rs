//! Has the driver read the rest of an input, for all the calls that take a whole one.

use earleme_lexer::{
    Locator,
    grammar::LimitError,
    internal::{GivenToken, GivenTokens, TokenSource},
    semantics::{
        Tree,
        internal::{Halt, TreeExt},
    },
};

use super::Reader;
use crate::{
    Scanless, Scratch, SyntaxError,
    chart::ChartReader,
    driver::{Abridgement, Driver, Ending, OnError, Progress, Status, Strategy, Task},
    report::{self, MOST_QUOTED, Unexpected},
};

/// A guess that sizes the tree before it is written.
const BYTES_A_TOKEN: usize = 4;

/// What a caller wants of a whole input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// Only whether it is a sentence.
    Recognition,
    /// Its first tree.
    FirstTree,
    /// Its first tree. If that is ambiguous, the chart holds the input or an abridgement of it.
    OnlyTree,
    /// No tree, but that the chart holds all of it.
    Forest,
    /// Its first tree as repaired, with the errors.
    Recovery,
}

/// The engines that a parse may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engines {
    /// The GLR parser for as long as it can, and then the chart.
    Both,
    /// The chart alone.
    Chart,
}

/// What has come of a whole input.
#[derive(Debug, Default)]
pub struct Parsed {
    /// If one was wanted.
    pub tree: Option<Tree>,
    /// What the chart holds, if that is not the input itself.
    pub abridgement: Option<Abridgement>,
    /// The errors that were repaired.
    pub repaired: Vec<SyntaxError>,
    /// The error at which reading stopped, if it did.
    pub rejection: Option<Box<SyntaxError>>,
}

impl Reader<'_> {
    /// Reads to the end, repairing errors on the way and heedless of events. Returns the errors and
    /// the first tree, in which invented tokens are empty and skipped input has nodes of its own.
    /// There is no tree only if the grammar has no sentence.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn recover(&mut self) -> Result<(Vec<SyntaxError>, Option<Tree>), LimitError> {
        // The caller may go on to ask the chart.
        let parsed = self.parse_text(self.task(Goal::Recovery, Engines::Chart), Goal::Recovery)?;
        let mut errors = parsed.repaired;
        errors.extend(parsed.rejection.map(|error| *error));
        Ok((errors, parsed.tree))
    }

    /// Reads on past errors, and returns at most `most` of them, without their repairs.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn first_errors(&mut self, most: usize) -> Result<Vec<SyntaxError>, LimitError> {
        let task = Task { strategy: Strategy::Chart, order: None, on_error: OnError::List(most) };
        let parsed = self.parse_text(task, Goal::Forest)?;
        let mut errors = parsed.repaired;
        errors.extend(parsed.rejection.map(|error| *error));
        Ok(errors)
    }

    pub(crate) fn task(&self, goal: Goal, engines: Engines) -> Task {
        let is_for_chart = engines == Engines::Chart || goal == Goal::Forest;
        let has_tree = !matches!(goal, Goal::Recognition | Goal::Forest);
        Task {
            strategy: if is_for_chart { Strategy::Chart } else { Strategy::GlrFirst },
            order: has_tree.then_some(self.scanless().order()),
            on_error: if goal == Goal::Recovery { OnError::Repair } else { OnError::Stop },
        }
    }

    pub(crate) fn parse_text(&mut self, task: Task, goal: Goal) -> Result<Parsed, LimitError> {
        let input = self.input;
        let _span = tracing::debug_span!("parse", bytes = input.len()).entered();
        self.check_length()?;
        let Scratch { scanless, lexer, chart, driver, .. } = &mut *self.scratch;
        let reader = &mut ChartReader { chart, source: lexer.source(input) };
        driver.begin(task, reader, input.len() / BYTES_A_TOKEN);
        let locator = || Locator::new(input);
        let progress =
            driver.read_text(scanless, reader, locator, Ending::Complete).map_err(limit)?;
        let mut parsed =
            Parsed { repaired: std::mem::take(&mut driver.errors), ..Parsed::default() };
        match progress {
            Progress::Failed(error) => parsed.rejection = Some(error),
            Progress::Accepted => conclude(scanless, driver, reader, goal, &mut parsed)?,
            Progress::Listed => {}
            Progress::Starved | Progress::Awaits(_) => unreachable!("the text is complete"),
        }
        Ok(parsed)
    }

    /// Reads `tokens` as the rest of the text, and gives them back. Their errors are not repaired.
    pub(crate) fn parse_given<'s>(
        &mut self,
        task: Task,
        goal: Goal,
        tokens: GivenTokens<'s>,
    ) -> Result<(Parsed, GivenTokens<'s>), LimitError> {
        debug_assert_eq!(task.on_error, OnError::Stop);
        let input = self.input;
        let _span = tracing::debug_span!("parse tokens", bytes = input.len()).entered();
        self.check_length()?;
        let Scratch { scanless, chart, driver, .. } = &mut *self.scratch;
        let count = tokens.capacity();
        let mut reader = ChartReader { chart, source: tokens };
        driver.begin(task, &mut reader, count);
        let mut parsed = Parsed::default();
        if driver.read(&mut reader, true).map_err(limit)? == Status::Accepted {
            conclude(scanless, driver, &mut reader, goal, &mut parsed)?;
            return Ok((parsed, reader.source));
        }

        driver.chart_error(&mut reader)?;
        let expected = reader.chart.recognizer.expected();
        let stuck = match reader.source.current() {
            None => Unexpected { span: input.len()..input.len(), found: None, expected },
            Some(GivenToken { terminal, span }) => {
                let found = if span.is_empty() {
                    scanless.grammar().name(terminal).into()
                } else {
                    input.excerpt(span.range(), MOST_QUOTED)
                };
                Unexpected { span: span.range(), found: Some(found), expected }
            }
        };
        let error = report::unexpected(scanless, reader.chart, &mut Locator::new(input), stuck)?;
        parsed.rejection = Some(Box::new(error));
        Ok((parsed, reader.source))
    }
}

/// Adds to `parsed` what `goal` asks for, once the input has been accepted.
fn conclude<S: TokenSource>(
    scanless: &Scanless,
    driver: &mut Driver,
    reader: &mut ChartReader<'_, S>,
    goal: Goal,
    parsed: &mut Parsed,
) -> Result<(), LimitError> {
    parsed.tree = driver.tree(reader.chart)?;
    if let Some(tree) = &mut parsed.tree {
        tree.insert_skipped(&driver.skipped);
    }
    if goal == Goal::OnlyTree
        && let Some(parser) = driver.parser()
        && let Some(ambiguous) = parser.first_ambiguity()
    {
        let abridgement = driver.abridge(reader, scanless.shortest(), ambiguous);
        parsed.abridgement = Some(abridgement.map_err(limit)?);
    }
    Ok(())
}

fn limit(halt: Halt) -> LimitError {
    match halt {
        Halt::Limit(error) => error,
        Halt::Unsuited => unreachable!("the chart takes over any whole input"),
    }
}
