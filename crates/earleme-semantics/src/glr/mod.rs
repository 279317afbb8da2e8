//! Parses in one pass, for a caller who wants the first tree or none.
//!
//! A rule is completed only if the next token can follow it. While that leaves one thing to do, this
//! is an LR parser, which writes each node as it completes it and keeps nothing but its `stack`. Where
//! it leaves several, they go on side by side in a `gss` until one is left, which is then written
//! too (McPeak and Necula, 2004). An input that the GSS is slow on is left to the chart.
//!
//! | What is learnt of the grammar | Settled input | Undecided input |
//! |---|---|---|
//! | `automaton`, `handles`, `tables`, `action_table` | `stack`, `writing`, `runs`, `harvest`, `tally` | `fork`, `gss`, `choice`, `steps`, `replay`, `precedents` |

mod action_table;
mod automaton;
mod choice;
mod fork;
mod gss;
mod handles;
mod harvest;
mod precedents;
mod replay;
mod runs;
mod stack;
mod steps;
mod tables;
mod tally;
mod writing;

use std::sync::Arc;

use earleme_bocage::{
    Order,
    grammar::{
        Grammar, Limit, LimitError, Limits, SymbolId,
        internal::{Context, Meter, SymbolSet},
    },
};

use self::{
    automaton::{ANYTHING, END},
    choice::Chooser,
    gss::Gss,
    handles::HandleId,
    precedents::{Outcome, Precedents},
    replay::{Ambiguity, ReplayStep},
    stack::{Cell, Stack, Stall},
    tables::Tables,
};
use crate::{Tree, TreeBuilder, records::Record};

pub use self::tally::Tally;
/// The most tokens between two checks of the limits. The first checks come sooner.
const AUDIT_INTERVAL: usize = 1 << 12;

/// The steps that a GSS may take for each token, and in all beyond that. At this rate it is about
/// as fast as the chart.
const STEPS_A_TOKEN: usize = 100;
const SPARE_STEPS: usize = 20_000;

/// Why a GLR parse cannot go on.
#[derive(Clone, Debug)]
pub enum Halt {
    /// A symbol derives itself, the input is too ambiguous, or a choice depends on what has been
    /// written. A chart can parse it.
    Unsuited,
    Limit(LimitError),
}

impl Halt {
    /// The error, unless a chart may succeed. It can take less work or memory, and if it does not, it
    /// names the symbol at fault.
    pub fn into_final(self) -> Option<LimitError> {
        let Halt::Limit(error) = self else { return None };
        (!matches!(error.limit(), Some(Limit::Work | Limit::Memory))).then_some(error)
    }
}

impl From<LimitError> for Halt {
    fn from(error: LimitError) -> Halt {
        Halt::Limit(error)
    }
}

/// It learns its grammar as it goes. Its sets of terminals are those of one recognizer.
#[derive(Debug)]
pub struct GlrParser {
    tables: Tables,
    stack: Stack,
    gss: Gss,
    chooser: Chooser,
    precedents: Precedents,
    ambiguity: Ambiguity,
    /// Whether it goes on however slow the GSS is.
    is_persistent: bool,
    tokens_read: usize,
    audit_due: usize,
    /// Up to this many tokens are tried on the stack at once. It is zero while a stretch is undecided.
    plain_until: usize,
    /// What settles the GSS, and the edges that are still to be looked at for that.
    steps: Vec<ReplayStep>,
    pending: Vec<u32>,
    /// If it is given, it counts the records that a harvest drops.
    pub tally: Option<Tally>,
}

impl GlrParser {
    pub fn new(grammar: &Grammar) -> GlrParser {
        GlrParser {
            tables: Tables::new(grammar),
            stack: Stack::default(),
            gss: Gss::default(),
            chooser: Chooser::default(),
            precedents: Precedents::default(),
            ambiguity: Ambiguity::default(),
            is_persistent: false,
            tokens_read: 0,
            audit_due: 0,
            plain_until: 0,
            steps: Vec::new(),
            pending: Vec::new(),
            tally: None,
        }
    }

    /// Begins an input of about `tokens` tokens. Without an `order`, it writes no tree.
    pub fn restart(&mut self, order: Option<Order>, tokens: usize) {
        self.stack.restart(self.tables.automaton.first_state());
        self.stack.records.reserve(if order.is_some() {
            (tokens * 3 / 2 + 8).min(1 << 22)
        } else {
            0
        });
        self.gss.clear();
        self.chooser.clear();
        (self.chooser.order, self.gss.steps) = (order, 0);
        self.ambiguity = Ambiguity::default();
        (self.is_persistent, self.tokens_read, self.audit_due, self.plain_until) = (false, 0, 0, 0);
    }

    /// Frees what it holds of this input, and gives the memory of its records to `heir`.
    pub fn abandon(&mut self, heir: &mut TreeBuilder) {
        heir.spare = std::mem::take(&mut self.stack.records);
        (self.stack, self.gss) = Default::default();
    }

    /// Says that a lexer has passed over `bytes` in vain, since it did not know what is expected.
    pub fn note_waste(&mut self, bytes: usize) {
        self.gss.steps += bytes / 8;
    }

    /// Has this input parsed however long it takes, since it cannot be read again.
    pub fn persist(&mut self) {
        (self.is_persistent, self.ambiguity.ends) = (true, Some(Vec::new()));
    }

    /// Whether what is settled has any other reading.
    pub fn is_ambiguous(&self) -> bool {
        self.ambiguity.is_found
    }

    pub fn tokens_read(&self) -> usize {
        self.tokens_read
    }

    /// Whether it holds more than should be kept for the next input.
    pub fn is_overgrown(&self, limits: &Limits) -> bool {
        let buffers = (self.stack.cells.capacity() + self.stack.records.capacity())
            * size_of::<Cell>()
            + self.gss.edges.capacity() * 64;
        (self.tables.memory_usage() + buffers) as u64 > limits.get(Limit::Cache)
    }

    pub fn memory_usage(&self) -> usize {
        self.tables.memory_usage()
            + self.stack.memory_usage()
            + self.gss.memory_usage()
            + self.chooser.memory_usage()
            + self.precedents.memory_usage()
    }

    /// A small number that decides [`Self::wanted`], or 0 if none does.
    #[inline(always)]
    pub fn top_state(&self) -> usize {
        self.stack.top.head.operand() as usize
    }

    /// The terminals that may be expected next. All that are expected are among them.
    pub fn wanted(&mut self, cx: &mut Context<'_>) -> SymbolSet {
        if !self.gss.is_in_use() {
            return self.tables.automaton.terminals(cx, self.stack.top.head.operand(), true);
        }
        let add = |all, state| {
            let more = self.tables.automaton.terminals(cx, state, true);
            cx.sets.union(all, more)
        };
        match self.precedents.outcome().filter(|_| !self.gss.unread.is_empty()) {
            Some(Outcome::Undecided(heads)) => heads.iter().copied().fold(SymbolSet::EMPTY, add),
            _ => self.gss.heads.iter().map(|it| it.state).fold(SymbolSet::EMPTY, add),
        }
    }

    /// Exactly the terminals with which some sentence continues, and whether the input may end.
    pub fn expected(&mut self, cx: &mut Context<'_>) -> Result<(SymbolSet, bool), Halt> {
        let mark = self.open_gss(cx, ANYTHING)?;
        let (automaton, mut expected, mut may_end) =
            (&mut self.tables.automaton, SymbolSet::EMPTY, false);
        for node in &self.gss.nodes[mark.nodes..] {
            let shifted = automaton.terminals(cx, node.state, false);
            expected = cx.sets.union(expected, shifted);
            may_end |= automaton.accepts(node.state);
        }
        self.retract(mark);
        Ok((expected, may_end))
    }

    /// Reads a token of any of `tokens` over `span`. Returns false, having changed nothing, if none
    /// is expected. `WRITES` must say whether there is an order.
    #[inline(always)]
    pub fn read<const WRITES: bool>(
        &mut self,
        cx: &mut Context<'_>,
        tokens: SymbolSet,
        span: (u32, u32),
    ) -> Result<bool, Halt> {
        let mut stall = None;
        if self.tokens_read < self.plain_until {
            stall = self.stack.read::<WRITES>(&mut self.tables, tokens, span).err();
            if stall.is_none() {
                self.tokens_read += 1;
                return Ok(true);
            }
        }
        self.read_slowly::<WRITES>(cx, (tokens, span), stall)
    }

    /// Reads the end of the input, if the tokens so far are a sentence that is not empty.
    pub fn finish(&mut self, cx: &mut Context<'_>) -> Result<bool, Halt> {
        if self.chooser.order.is_none() {
            return self.read_slowly::<false>(cx, (END, (0, 0)), None);
        }
        let is_sentence = self.read_slowly::<true>(cx, (END, (0, 0)), None)?;
        if let Some(&Cell { chain, extent, .. }) = self.stack.cells.last().filter(|_| is_sentence)
            && let Some(label) = self.tables.missing_root(chain)
        {
            self.stack.write(label, extent);
        }
        Ok(is_sentence)
    }

    /// The tree of an input that has been finished.
    pub fn tree(&mut self) -> Tree {
        let records = std::mem::take(&mut self.stack.records);
        Tree::new(
            Arc::clone(&self.tables.automaton.labels.labels),
            records,
            self.ambiguity.is_found,
        )
    }

    pub(crate) fn recycle(&mut self, records: Vec<Record>) {
        self.stack.records = records;
    }

    /// Whether `terminals`, with spans in earlemes, are a sentence that is not empty.
    #[inline(never)]
    pub(crate) fn read_all<const WRITES: bool>(
        &mut self,
        cx: &mut Context<'_>,
        terminals: &[SymbolId],
    ) -> Result<bool, Halt> {
        for (earleme, &terminal) in (0..).zip(terminals) {
            let tokens = cx.sets.of_terminal(terminal);
            if tokens == END || !self.read::<WRITES>(cx, tokens, (earleme, earleme + 1))? {
                return Ok(false);
            }
        }
        self.finish(cx)
    }

    #[inline(never)]
    fn read_slowly<const WRITES: bool>(
        &mut self,
        cx: &mut Context<'_>,
        (tokens, span): (SymbolSet, (u32, u32)),
        mut stall: Option<Stall>,
    ) -> Result<bool, Halt> {
        if !self.gss.is_in_use() && matches!(stall, None | Some(Stall::Unknown(..))) {
            stall = self.read_learning::<WRITES>(cx, (tokens, span), stall)?;
        }
        let is_read = match stall {
            None if !self.gss.is_in_use() => true,
            Some(Stall::Rejected) => false,
            _ => self.read_undecided::<WRITES>(cx, tokens, span)?,
        };
        self.tokens_read += usize::from(is_read && tokens != END);
        let waste = std::mem::take(&mut self.stack.waste);
        self.gss.steps += waste;
        cx.meter.spend(4 * waste)?;
        if self.gss.steps > self.most_steps() {
            return Err(Halt::Unsuited);
        } else if self.tokens_read >= self.audit_due {
            self.audit(cx.meter)?;
        }
        self.plain_until = if self.gss.is_in_use() { 0 } else { self.audit_due };
        Ok(is_read)
    }

    /// Tries the stack until no action is unknown, and returns the stall that is left.
    #[inline(never)]
    fn read_learning<const WRITES: bool>(
        &mut self,
        cx: &mut Context<'_>,
        (tokens, span): (SymbolSet, (u32, u32)),
        mut stall: Option<Stall>,
    ) -> Result<Option<Stall>, Halt> {
        loop {
            if let Some(Stall::Unknown(depth, handle)) = stall {
                self.learn_reductions(cx, (depth, handle), tokens)?;
            }
            stall = self.stack.read::<WRITES>(&mut self.tables, tokens, span).err();
            if !matches!(stall, Some(Stall::Unknown(..))) {
                return Ok(stall);
            }
        }
    }

    /// Learns all the actions before `tokens` at once, so that the stack need not be undone for each.
    fn learn_reductions(
        &mut self,
        cx: &mut Context<'_>,
        (mut depth, mut handle): (usize, HandleId),
        tokens: SymbolSet,
    ) -> Result<(), Halt> {
        loop {
            let found = self.tables.get(cx, self.stack.cells[depth - 1].state, handle, tokens)?;
            if !found.reduces() {
                return Ok(());
            }
            (depth, handle) = (depth - found.head.operand() as usize, found.head.handle());
        }
    }

    fn most_steps(&self) -> usize {
        if self.is_persistent { usize::MAX } else { SPARE_STEPS + STEPS_A_TOKEN * self.tokens_read }
    }

    #[cold]
    fn audit(&mut self, meter: &mut Meter) -> Result<(), LimitError> {
        meter.earlemes_read = self.tokens_read;
        self.audit_due = self.tokens_read + (self.tokens_read / 4 + 32).min(AUDIT_INTERVAL);
        Meter::reserve(&mut self.stack.records, 4 * AUDIT_INTERVAL);
        Meter::reserve(&mut self.stack.cells, AUDIT_INTERVAL);
        meter.limits().check(Limit::Memory, self.memory_usage() + self.gss.memory_usage())?;
        meter.audit()
    }
}
