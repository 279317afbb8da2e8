//! Parses an input that comes in chunks, and keeps only what is still undecided.
//!
//! Offsets here count from the start of the window, which moves on after each harvest.

mod errors;
mod whole;

use std::{collections::VecDeque, ops::Range};

use earleme_semantics::{
    GlrParser, Halt, Tally, Tree,
    grammar::{Limit, LimitError, Limits, SymbolId},
    recognizer::internal::RecognizerExt,
};

use self::{errors::Repaired, whole::Phase};
use super::SyntaxError;
use crate::{
    reading::{Cursor, Discarded, Scanless, Scratch, Standstill},
    text::{Input, Position, Window},
};

/// The bytes that are read between two harvests, if the stack is not deep.
const STRIDE: usize = 32 << 10;

/// The bytes that are kept before anything that a message may point at, for its excerpt.
const CONTEXT: usize = 128;

/// A lexeme that is cut short is looked at again after each chunk until it is this long. From then on
/// it has to grow by some part of its length first, and so does a deep stack before a harvest.
const SHORT: usize = 4 << 10;

/// Why a stream cannot go on.
#[derive(Clone, Debug)]
pub enum Interruption {
    Syntax(Box<SyntaxError>),
    /// With the symbol that is undecided, if that may be the cause.
    Limit(LimitError, Option<SymbolId>),
    /// The bytes here are not UTF-8.
    Malformed(Position),
    /// Only a chart could parse the input, and its start has been forgotten.
    Unsuited,
}

impl From<Halt> for Interruption {
    fn from(halt: Halt) -> Interruption {
        match halt {
            Halt::Unsuited => Interruption::Unsuited,
            Halt::Limit(error) => error.into(),
        }
    }
}

impl From<LimitError> for Interruption {
    fn from(error: LimitError) -> Interruption {
        Interruption::Limit(error, None)
    }
}

#[derive(Debug)]
pub struct Stream {
    scratch: Box<Scratch>,
    window: Window,
    cursor: Cursor,
    symbol: Option<SymbolId>,
    pub recovers: bool,
    /// Whether a byte-order mark is passed over.
    pub ignores_mark: bool,
    phase: Phase,
    /// Whether the chart has found the input ambiguous.
    is_ambiguous: bool,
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
    last_error: Option<Position>,
    skipped: Vec<Range<u32>>,
    repaired: Option<Repaired>,
}

impl Stream {
    pub fn new(scanless: &Scanless) -> Stream {
        let mut stream = Stream {
            scratch: Scratch::new(scanless),
            window: Window::new(true),
            cursor: Cursor::default(),
            symbol: None,
            recovers: false,
            ignores_mark: false,
            phase: Phase::Trial,
            is_ambiguous: false,
            is_closed: false,
            outcome: None,
            tried: 0,
            awaited: 1,
            taken: 0,
            needed_from: 0,
            trees: VecDeque::new(),
            errors: Vec::new(),
            last_error: None,
            skipped: Vec::new(),
            repaired: None,
        };
        stream.set_symbol(None);
        stream
    }

    /// Whether nothing has been pushed yet, so that the settings may be changed.
    pub fn is_fresh(&self) -> bool {
        self.window.len() == 0 && self.window.start.offset() == 0
    }

    pub fn set_symbol(&mut self, symbol: Option<SymbolId>) {
        let order = symbol.map(|_| self.scratch.scanless.order());
        self.symbol = symbol;
        self.parser().restart(order, 0);
        self.parser().persist();
    }

    pub fn take_bytes(&mut self) {
        self.window = Window::new(false);
    }

    pub fn keep_discarded(&mut self) {
        self.scratch.discarded.get_or_insert_default();
    }

    pub fn set_limits(&mut self, limits: Limits) {
        self.scratch.recognizer.set_limits(limits);
    }

    /// The count of all nodes. It is kept from the first call on, and is whole at the end.
    pub fn tally(&mut self) -> &Tally {
        self.parser().tally.get_or_insert_default()
    }

    pub fn is_ambiguous(&mut self) -> bool {
        self.is_ambiguous || self.parser().is_ambiguous()
    }

    /// The steps that have been charged to the limit on work.
    pub fn work(&mut self) -> u64 {
        self.scratch.recognizer.meter().work()
    }

    pub fn push(&mut self, chunk: &[u8]) {
        if self.outcome.is_none() {
            self.window.push(chunk);
        }
    }

    pub fn close(&mut self) {
        self.window.close();
        self.is_closed = true;
    }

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
            match &self.outcome {
                Some(outcome) => return outcome.clone().map(|()| false),
                None if self.window.len() < self.awaited
                    && !self.is_closed
                    && !self.window.is_malformed =>
                {
                    return Ok(false);
                }
                None => {
                    self.outcome = self
                        .read_or_hold()
                        .map(|is_done| is_done.then_some(()))
                        .map_err(|it| self.explained(it))
                        .transpose()
                }
            }
        }
        Ok(true)
    }

    /// The next tree, with the text that it is part of and where that begins.
    pub fn take_tree(&mut self) -> Option<((Tree, Vec<Discarded>), Input<'_>, Position)> {
        Some((self.trees.pop_front()?, self.window.input(usize::MAX), self.window.start))
    }

    fn parser(&mut self) -> &mut GlrParser {
        &mut self.scratch.glr().parser
    }

    fn explained(&mut self, interruption: Interruption) -> Interruption {
        match interruption {
            Interruption::Limit(error, _)
                if matches!(
                    error.limit(),
                    Some(Limit::Memory | Limit::Work | Limit::InputLength)
                ) =>
            {
                Interruption::Limit(error, self.parser().undecided_symbol().or(self.symbol))
            }
            other => other,
        }
    }

    /// Reads one stride, and says whether the input has ended.
    fn read(&mut self) -> Result<bool, Interruption> {
        let stride = STRIDE.max(self.parser().depth()).max(self.tried - self.cursor.position);
        let length = self.window.input(self.awaited.max(self.tried + stride)).len();
        let is_all = length == self.window.len();
        let is_final = is_all && self.is_closed && !self.window.is_malformed;
        // An error with its excerpts and expected terminals takes about two kilobytes.
        let held = 2 * length + self.parser().memory_usage() + (self.errors.len() << 11);
        self.scratch.recognizer.limits().check(Limit::InputLength, length)?;
        self.scratch.recognizer.limits().check(Limit::Memory, held)?;

        let start = self.ignored_prefix();
        if self.cursor.position < start {
            (self.cursor.position, self.cursor.joined_at) = (start, start);
        }
        self.scratch.lexer.forget_input();
        let mut pass = self.scratch.pass(self.window.input(length), !is_final, self.cursor);
        let standstill =
            if self.symbol.is_some() { pass.read::<true>() } else { pass.read::<false>() }?;
        let is_done = is_final && standstill == Standstill::Drained && pass.finish()?;
        (self.cursor, self.tried) = (pass.cursor, length);
        self.harvest();
        let pending = length - self.cursor.position + self.parser().depth();
        self.awaited = length + if pending > SHORT { pending / 4 } else { 1 };
        if standstill == Standstill::Rejected || (is_final && !is_done) {
            return self.meet_error(length, is_final, is_all && self.window.is_malformed);
        } else if is_all && self.window.is_malformed {
            return Err(self.malformed());
        }
        Ok(is_done)
    }

    /// The bytes at the start of the window that the grammar does not see.
    fn ignored_prefix(&self) -> usize {
        const MARK: &str = "\u{feff}";
        let is_ignored = self.ignores_mark
            && self.window.start.offset() == 0
            && self.window.input(MARK.len()).code_points(0..MARK.len()) == MARK;
        if is_ignored { MARK.len() } else { 0 }
    }

    fn malformed(&self) -> Interruption {
        let text = self.window.input(usize::MAX);
        Interruption::Malformed(self.window.start.after(text, 0..text.len()))
    }

    fn harvest(&mut self) {
        let (mut trees, taken) = (Vec::new(), self.taken as u32);
        self.needed_from = match self.symbol {
            Some(symbol) => self.parser().harvest(symbol, taken, &mut trees),
            None => self.parser().last_settled().0.start,
        } as usize;
        self.offer(trees);
    }

    /// Queues `trees`, each with the text that was skipped and discarded within it.
    fn offer(&mut self, trees: Vec<Tree>) {
        let base = self.window.start.offset();
        for mut tree in trees {
            let Range { start, end } = tree.root().span();
            let later =
                &self.skipped[self.skipped.partition_point(|it| (it.start as usize) < start)..];
            tree.insert_skipped(&later[..later.partition_point(|it| it.end as usize <= end)]);
            tree.set_base(base);
            let discarded = self.scratch.discarded.as_deref().unwrap_or_default();
            let own = discarded[discarded.partition_point(|it| it.span.start < start)..]
                .iter()
                .take_while(|it| it.span.end <= end);
            let moved = |it: &Discarded| it.at(base + it.span.start..base + it.span.end);
            self.trees.push_back((tree, own.map(moved).collect()));
            self.taken = end;
        }
    }

    /// Forgets the text before what is needed. No tree may be waiting.
    fn move_window(&mut self) {
        let bytes = self.window.advance(self.needed_from.saturating_sub(CONTEXT));
        if bytes == 0 {
            return;
        }
        self.parser().rebase(bytes as u32);
        self.repaired.iter_mut().for_each(|it| it.rebase(bytes));
        let Stream { cursor, tried, awaited, taken, needed_from, .. } = self;
        for offset in
            [&mut cursor.position, &mut cursor.joined_at, tried, awaited, taken, needed_from]
        {
            *offset = offset.saturating_sub(bytes);
        }
        self.skipped.retain(|it| it.start as usize >= bytes);
        self.skipped.iter_mut().for_each(|it| *it = it.start - bytes as u32..it.end - bytes as u32);
        if let Some(discarded) = &mut self.scratch.discarded {
            discarded.retain(|it| it.span.start >= bytes);
            discarded
                .iter_mut()
                .for_each(|it| it.span = it.span.start - bytes..it.span.end - bytes);
        }
    }
}
