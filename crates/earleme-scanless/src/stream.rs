//! Parses an input that comes in chunks, and keeps only what is still undecided.
//!
//! The driver reads a stride of the window at a time. After each, the trees that have become certain
//! are harvested, and the window moves on. Offsets here count from its start.

use std::collections::VecDeque;

use earleme_lexer::{
    Discarded, Input, Locator, Position,
    grammar::{Limit, LimitError, Limits, SymbolId},
    internal::{LocatorExt, Window},
    recognizer::internal::RecognizerExt,
    semantics::{
        Tree,
        internal::{Halt, Tally, TreeExt},
    },
};

use crate::{
    Scanless, Scratch, SyntaxError,
    chart::ChartReader,
    driver::{Ending, OnError, Progress, Strategy, Task},
    reader::Engines,
};

/// The bytes that are read between two harvests, if the stack is not deep.
const STRIDE: usize = 32 << 10;

/// The bytes that are kept before anything that a message may point at, for its excerpt.
const CONTEXT: usize = 128;

/// A lexeme that is cut short is looked at again after each chunk until it is this long. From then on
/// it has to grow by some part of its length first, and so does a deep stack before a harvest.
const SHORT: usize = 4 << 10;

const BYTE_ORDER_MARK: &str = "\u{feff}";

/// Why a stream cannot go on.
#[derive(Clone, Debug)]
pub enum Interruption {
    /// The input is not in the language.
    Syntax(Box<SyntaxError>),
    /// With the symbol that is undecided, if that may be the cause.
    Limit(LimitError, Option<SymbolId>),
    /// The bytes here are not UTF-8.
    Malformed(Position),
    /// Only a chart could parse the input, and its start has been forgotten.
    Unsuited,
}

/// A tree that a stream gives out, with the text that it is part of.
#[derive(Debug)]
pub struct StreamedTree<'s> {
    /// Its spans count from the start of the whole input.
    pub tree: Tree,
    /// What was discarded within it.
    pub discarded: Vec<Discarded>,
    /// The text that is still held.
    pub input: Input<'s>,
    /// Where that begins.
    pub start: Position,
}

/// Gives out the outermost nodes of one symbol as trees. Its settings must be made before any input
/// is pushed, except for whether it recovers.
#[derive(Debug)]
pub struct Stream {
    scratch: Box<Scratch>,
    window: Window,
    engines: Engines,
    /// Without one, it only recognizes.
    pub symbol: Option<SymbolId>,
    /// Whether it repairs errors and goes on.
    pub recovers: bool,
    /// Whether a byte-order mark is passed over.
    pub ignores_mark: bool,
    /// The count of all nodes, if one is wanted. It is whole at the end.
    pub tally: Option<Tally>,
    is_ambiguous: bool,
    has_begun: bool,
    is_closed: bool,
    /// `None` until the input has ended or cannot be read.
    outcome: Option<Result<(), Interruption>>,
    /// How much of the window has been tried, and how much must be there before it is tried again.
    tried: usize,
    awaited: usize,
    /// The end of the last tree, and where the next can begin at the earliest.
    taken: usize,
    needed_from: usize,
    trees: VecDeque<(Tree, Vec<Discarded>)>,
    /// Those that have been repaired.
    pub errors: Vec<SyntaxError>,
    /// If the chart takes over, it finds the errors up to this one again.
    last_error: Option<Position>,
}

impl Stream {
    /// A stream at the start of a text in UTF-8.
    pub fn new(scanless: &Scanless, engines: Engines) -> Stream {
        Stream {
            scratch: Scratch::new(scanless),
            window: Window::new(true),
            engines,
            symbol: None,
            recovers: false,
            ignores_mark: false,
            tally: None,
            is_ambiguous: false,
            has_begun: false,
            is_closed: false,
            outcome: None,
            tried: 0,
            awaited: 1,
            taken: 0,
            needed_from: 0,
            trees: VecDeque::new(),
            errors: Vec::new(),
            last_error: None,
        }
    }

    /// Whether nothing has been pushed yet, so that the settings may be changed.
    pub fn is_fresh(&self) -> bool {
        self.window.whole().is_empty() && self.window.start.offset() == 0
    }

    /// Has it take each byte as the code point of the same number.
    pub fn take_bytes(&mut self) {
        self.window = Window::new(false);
    }

    /// Has each tree come with its discarded text.
    pub fn keep_discarded(&mut self) {
        self.scratch.lexer.discarded.get_or_insert_default();
    }

    /// Replaces the limits, and restarts the clock.
    pub fn set_limits(&mut self, limits: Limits) {
        self.scratch.chart.recognizer.set_limits(limits);
    }

    /// Whether the input so far is known to have another parse.
    pub fn is_ambiguous(&self) -> bool {
        self.is_ambiguous
    }

    /// The steps that have been charged to the limit on work.
    pub fn work(&mut self) -> u64 {
        self.scratch.chart.recognizer.meter().work()
    }

    /// Gives it the next part of the input.
    pub fn push(&mut self, chunk: &[u8]) {
        if self.outcome.is_none() {
            self.window.push(chunk);
        }
    }

    /// Says that the input has ended.
    pub fn close(&mut self) {
        self.window.close();
        self.is_closed = true;
    }

    /// Whether it has been told that the input has ended.
    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    /// Reads on until there is a tree, and says whether there is.
    ///
    /// # Errors
    ///
    /// If there are no more trees before the place at which the input cannot be read.
    pub fn advance(&mut self) -> Result<bool, Interruption> {
        while self.trees.is_empty() {
            if let Some(outcome) = &self.outcome {
                return outcome.clone().map(|()| false);
            }
            let may_grow = !self.is_closed && !self.window.is_malformed;
            if may_grow && self.window.whole().len() < self.awaited {
                return Ok(false);
            }
            self.outcome = match self.read_stride() {
                Ok(outcome) => outcome,
                Err(Halt::Unsuited) => Some(Err(Interruption::Unsuited)),
                Err(Halt::Limit(error)) => Some(Err(self.blame(error))),
            };
        }
        Ok(true)
    }

    /// The next tree that [`Self::advance`] has found.
    pub fn take_tree(&mut self) -> Option<StreamedTree<'_>> {
        let (tree, discarded) = self.trees.pop_front()?;
        Some(StreamedTree { tree, discarded, input: self.window.whole(), start: self.window.start })
    }

    fn blame(&mut self, error: LimitError) -> Interruption {
        if !matches!(error.limit(), Some(Limit::Memory | Limit::Work | Limit::InputLength)) {
            return Interruption::Limit(error, None);
        }
        let undecided = self.scratch.driver.parser().and_then(|parser| parser.undecided_symbol());
        Interruption::Limit(error, undecided.or(self.symbol))
    }

    fn begin(&mut self) {
        self.has_begun = true;
        let Scratch { scanless, lexer, chart, driver, .. } = &mut *self.scratch;
        let input = self.window.whole();
        if self.ignores_mark && input.code_points(0..BYTE_ORDER_MARK.len()) == BYTE_ORDER_MARK {
            lexer.skip_to(BYTE_ORDER_MARK.len());
        }
        let task = Task {
            strategy: match self.engines {
                Engines::Both => Strategy::GlrOnTrial,
                Engines::Chart => Strategy::Chart,
            },
            order: self.symbol.map(|_| scanless.order()),
            on_error: OnError::Stop,
        };
        driver.begin(task, &mut ChartReader { chart, source: lexer.source(input) }, 0);
        if let Some(parser) = driver.parser()
            && self.tally.is_some()
        {
            parser.keep_tally();
        }
    }

    /// Returns the outcome of the whole input, if that is known now.
    fn read_stride(&mut self) -> Result<Option<Result<(), Interruption>>, Halt> {
        if !self.has_begun {
            self.begin();
        }
        self.move_window();
        let length = self.next_length()?;
        let ending = match (self.is_closed, self.window.is_malformed) {
            _ if length < self.window.whole().len() => Ending::Open,
            (_, true) => Ending::CutOff,
            (true, false) => Ending::Complete,
            (false, false) => Ending::Open,
        };

        let Scratch { scanless, lexer, chart, driver, .. } = &mut *self.scratch;
        let input = self.window.input(length);
        lexer.forget_input();
        let source = lexer.source(input).with_partial_input(ending != Ending::Complete);
        let locator = || Locator::new(input).starting_at(self.window.start);
        driver.task.on_error = if self.recovers { OnError::Repair } else { OnError::Stop };
        let progress =
            driver.read_text(scanless, &mut ChartReader { chart, source }, locator, ending);
        self.tried = length;
        self.collect_errors();

        let progress = progress?;
        self.harvest(matches!(progress, Progress::Accepted))?;
        let pending = length.saturating_sub(self.scratch.lexer.state().offset) + self.depth();
        self.awaited = length + if pending > SHORT { pending / 4 } else { 1 };
        Ok(match progress {
            Progress::Accepted => Some(Ok(())),
            Progress::Failed(error) => Some(Err(Interruption::Syntax(error))),
            _ if ending == Ending::CutOff => Some(Err(Interruption::Malformed(self.window.end()))),
            Progress::Awaits(length) => {
                self.awaited = length;
                None
            }
            Progress::Starved | Progress::Listed => None,
        })
    }

    /// How much of the window is read next. Fails if that is more than may be held.
    fn next_length(&mut self) -> Result<usize, LimitError> {
        let length = if self.scratch.driver.is_on_chart() {
            self.window.whole().len()
        } else {
            let unread = self.tried.saturating_sub(self.scratch.lexer.state().offset);
            let stride = STRIDE.max(self.depth()).max(unread);
            self.window.input(self.awaited.max(self.tried + stride)).len()
        };
        let in_parser = self.scratch.driver.parser().map_or(0, |parser| parser.memory_usage());
        let held = 2 * length + in_parser + self.errors.len() * SyntaxError::USUAL_SIZE;
        let limits = self.scratch.chart.recognizer.limits();
        limits.check(Limit::InputLength, length)?;
        limits.check(Limit::Memory, held)?;
        Ok(length)
    }

    fn depth(&mut self) -> usize {
        self.scratch.driver.parser().map_or(0, |parser| parser.depth())
    }

    fn collect_errors(&mut self) {
        let is_second_reading = self.scratch.driver.is_on_chart();
        for error in self.scratch.driver.errors.drain(..) {
            if !is_second_reading {
                self.last_error = Some(error.position());
            } else if Some(error.position()) <= self.last_error {
                continue;
            }
            self.errors.push(error);
        }
    }

    /// Queues the trees that have become certain. The chart has none until it `is_accepted`.
    fn harvest(&mut self, is_accepted: bool) -> Result<(), LimitError> {
        let Scratch { chart, driver, .. } = &mut *self.scratch;
        let taken = self.taken as u32;
        let mut trees = Vec::new();
        if let Some(parser) = driver.parser() {
            self.needed_from = match self.symbol {
                Some(symbol) => parser.harvest(symbol, taken, &mut trees),
                None => u32::MAX,
            } as usize;
            self.is_ambiguous = parser.is_ambiguous();
            self.tally = parser.tally();
        } else if is_accepted
            && let Some(symbol) = self.symbol
            && let Some(whole) = driver.tree(chart)?
        {
            trees = whole.outermost(symbol, taken);
            self.is_ambiguous = whole.is_ambiguous();
            if let Some(tally) = &mut self.tally {
                *tally = Tally::of(&whole);
            }
        }
        for tree in trees {
            self.queue(tree);
        }
        Ok(())
    }

    /// Queues `tree`, with the text that was skipped and discarded within it.
    fn queue(&mut self, mut tree: Tree) {
        self.taken = tree.root().span().end;
        tree.trim_layout();
        let span = tree.root().span();
        let base = self.window.start.offset();
        let all = &self.scratch.driver.skipped;
        let later = &all[all.partition_point(|skipped| (skipped.start as usize) < span.start)..];
        let count = later.partition_point(|skipped| skipped.end as usize <= span.end);
        tree.insert_skipped(&later[..count]);
        tree.set_base(base);
        self.trees.push_back((tree, self.scratch.lexer.discarded_within(span, base)));
    }

    /// Forgets the text before what is needed.
    fn move_window(&mut self) {
        debug_assert!(self.trees.is_empty(), "a tree that waits needs its text");
        let Scratch { lexer, chart, driver, .. } = &mut *self.scratch;
        let length = self.window.whole().len().min(self.awaited.max(self.tried + STRIDE));
        let needed_from = self.needed_from.min(driver.keep_from(length, chart.recognizer.limits()));
        let bytes = self.window.advance(needed_from.saturating_sub(CONTEXT));
        if bytes == 0 {
            return;
        }
        lexer.rebase(bytes);
        driver.rebase(chart, bytes);
        for offset in [&mut self.tried, &mut self.awaited, &mut self.taken, &mut self.needed_from] {
            *offset = offset.saturating_sub(bytes);
        }
    }
}
