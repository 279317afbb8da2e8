//! The parser, and the calls that read one token at a time.

use std::sync::Arc;

use earleme_bocage::{
    Order,
    grammar::{
        Grammar, Limit, LimitError, Limits, SymbolId,
        internal::{Context, Meter, SymbolSet},
    },
};

use super::{
    census::Census,
    choice::Chooser,
    deferral::Deferral,
    gss::{EdgeId, Gss},
    halt::Halt,
    handles::HandleId,
    ids::{ANYTHING, END},
    precedents::{Outcome, Precedents},
    pruning::Pruning,
    replay::ReplayStep,
    stack::{Stack, Stall},
    suffixes::Suffixes,
    tables::Tables,
};
use crate::tree::{Record, Span, Tree};

/// The most tokens between two checks of the limits. The first checks come sooner.
const AUDIT_INTERVAL: usize = 1 << 12;

/// The steps that a GSS may take for each token, and in all beyond that. At this rate it is about
/// as fast as the chart.
const STEPS_A_TOKEN: usize = 100;
const SPARE_STEPS: usize = 20_000;

/// It may take so many more for a token at which it has dropped what a chart would have to keep. The
/// chart is likely to take quadratic time on such an input.
const GRANTED_STEPS: usize = 1_000;

/// It pauses only while at most so many tokens are undecided.
const FEW_TOKENS: usize = 64;

/// The most records that room is made for before any is written.
const MOST_RESERVED: usize = 1 << 22;

/// It learns its grammar as it goes, so it must always be given the same sets of symbols.
///
/// Methods with the parameter `WRITES` must be told whether it was restarted with an order.
#[derive(Debug)]
pub struct GlrParser {
    pub(super) tables: Tables,
    pub(super) stack: Stack,
    pub(super) gss: Gss,
    pub(super) chooser: Chooser,
    pub(super) precedents: Precedents,
    pub(super) pruning: Pruning,
    pub(super) deferral: Option<Deferral>,
    /// Made when a reduction is first cut short.
    pub(super) suffixes: Option<Box<Suffixes>>,
    /// The steps that the GSS may take beyond those for each token.
    spare_steps: usize,
    pub(super) tokens_read: usize,
    audit_due: usize,
    /// From so many tokens on, it reads none while few are undecided. `None` if no snapshots are taken.
    pause_due: Option<usize>,
    /// Up to this many tokens are tried on the stack at once. It is zero while a stretch is undecided.
    pub(super) plain_until: usize,
    /// What settles the GSS, and the edges that are still to be looked at for that.
    pub(super) steps: Vec<ReplayStep>,
    pub(super) pending: Vec<EdgeId>,
    /// If it is given, it counts the records that a harvest drops.
    pub(super) census: Option<Census>,
}

impl GlrParser {
    /// A parser that has learnt nothing yet, and must be [restarted](Self::restart) before it reads.
    pub fn new(grammar: &Grammar) -> GlrParser {
        GlrParser {
            tables: Tables::new(grammar),
            stack: Stack::default(),
            gss: Gss::default(),
            chooser: Chooser::default(),
            precedents: Precedents::default(),
            pruning: Pruning::default(),
            deferral: None,
            suffixes: None,
            spare_steps: SPARE_STEPS,
            tokens_read: 0,
            audit_due: 0,
            pause_due: None,
            plain_until: 0,
            steps: Vec::new(),
            pending: Vec::new(),
            census: None,
        }
    }

    /// Begins an input of about `tokens` tokens. Without an `order`, it writes no tree.
    pub fn restart(&mut self, order: Option<Order>, tokens: usize) {
        self.stack.restart(self.tables.automaton.first_state());
        if order.is_some() {
            // Most trees have about three records for every two tokens.
            self.stack.records.reserve((tokens * 3 / 2 + 8).min(MOST_RESERVED));
        }
        self.gss.clear();
        self.gss.steps = 0;
        self.deferral = None;
        self.pruning.eager_until = 0;
        self.chooser.clear();
        self.chooser.order = order;
        self.gss.is_persistent = false;
        self.spare_steps = SPARE_STEPS;
        self.tokens_read = 0;
        self.audit_due = 0;
        self.pause_due = None;
        self.plain_until = 0;
    }

    /// Frees what it holds of this input.
    pub fn release(&mut self) {
        self.abandon();
    }

    /// Frees what it holds of this input, and returns the memory of its records.
    pub(crate) fn abandon(&mut self) -> Vec<Record> {
        self.gss = Gss::default();
        std::mem::take(&mut self.stack).records
    }

    /// Has the next tree written into `records`, if that has more room.
    #[inline]
    pub(crate) fn recycle(&mut self, records: Vec<Record>) {
        if records.capacity() > self.stack.records.capacity() {
            self.stack.records = records;
        }
    }

    /// Says that a lexer has passed over `bytes` in vain, since it did not know what is expected.
    pub fn note_waste(&mut self, bytes: usize) {
        self.gss.steps += bytes / 8;
    }

    /// Has this input parsed however long it takes, since it cannot be read again.
    pub fn persist(&mut self) {
        self.gss.is_persistent = true;
        self.stack.ambiguity.ends = Some(Vec::new());
    }

    /// Has it read so many more tokens, and then [pause](Self::is_paused) as soon as it may.
    pub fn pause_after(&mut self, tokens: usize) {
        self.pause_due = Some(self.tokens_read.saturating_add(tokens));
        self.update_plain_until();
    }

    /// Whether it refuses every token until [`Self::pause_after`] is called again.
    #[inline]
    pub fn is_paused(&self) -> bool {
        self.pause_due.is_some_and(|due| self.tokens_read >= due) && self.is_nearly_settled()
    }

    /// Whether few tokens are undecided, if any.
    #[inline]
    pub fn is_nearly_settled(&self) -> bool {
        self.gss.spans.len() <= FEW_TOKENS
    }

    /// The terminals and spans of the tokens that have several readings.
    pub fn undecided(&self) -> impl Iterator<Item = (SymbolSet, Span)> {
        self.gss.undecided()
    }

    #[inline]
    fn is_settled(&self) -> bool {
        !self.gss.is_in_use()
    }

    /// Whether what is settled has any other reading.
    pub fn is_ambiguous(&self) -> bool {
        self.stack.ambiguity.first.is_some()
    }

    /// The first settled symbol that has another reading, or borders on one that has.
    pub fn first_ambiguity(&self) -> Option<Span> {
        self.stack.ambiguity.first
    }

    /// How many tokens it has read, settled or not.
    #[inline]
    pub fn tokens_read(&self) -> usize {
        self.tokens_read
    }

    /// Whether it holds more than should be kept for the next input.
    pub fn is_overgrown(&self, limits: &Limits) -> bool {
        let buffers = self.stack.allocation_size() + self.gss.allocation_size();
        (self.tables.memory_usage() + buffers) as u64 > limits.get(Limit::Cache)
    }

    /// The bytes that it takes up.
    pub fn memory_usage(&self) -> usize {
        self.tables.memory_usage()
            + self.stack.memory_usage()
            + self.gss.memory_usage()
            + self.chooser.memory_usage()
            + self.precedents.memory_usage()
            + self.suffixes.as_deref().map_or(0, Suffixes::memory_usage)
    }

    /// A small number that decides [`Self::wanted`], or 0 if none does.
    #[inline(always)]
    pub fn top_state(&self) -> usize {
        self.stack.top.head.operand() as usize
    }

    /// The terminals that may be expected next. All that are expected are among them.
    pub fn wanted(&mut self, cx: &mut Context<'_>) -> SymbolSet {
        let automaton = &mut self.tables.automaton;
        if !self.gss.is_in_use() {
            return automaton.wanted(cx, self.stack.top.head.operand());
        }
        let mut wanted = SymbolSet::EMPTY;
        if let (Some(deferral), Some(suffixes)) = (&self.deferral, &self.suffixes) {
            wanted = suffixes.wanted(deferral.suffix);
        }
        let mut add = |state| {
            let more = automaton.wanted(cx, state);
            wanted = cx.sets.union(wanted, more);
        };
        if !self.gss.unread.is_empty()
            && let Some(Outcome::Undecided(states)) = self.precedents.outcome()
        {
            for &state in states {
                add(state);
            }
        } else {
            for head in &self.gss.heads {
                add(head.state);
            }
        }
        wanted
    }

    /// Exactly the terminals with which some sentence continues, and whether the input may end.
    pub fn expected(&mut self, cx: &mut Context<'_>) -> Result<(SymbolSet, bool), Halt> {
        let mark = self.open_gss(cx, ANYTHING)?;
        let automaton = &mut self.tables.automaton;
        let mut expected = SymbolSet::EMPTY;
        let mut may_end = false;
        for node in self.gss.nodes_since(mark) {
            let shifted = automaton.shifted(cx, node.state);
            expected = cx.sets.union(expected, shifted);
            may_end |= automaton.accepts(node.state);
        }
        self.gss.retract(mark);
        Ok((expected, may_end))
    }

    /// Reads a token of any of `tokens` over `span`. Returns false, having changed nothing, if none
    /// is expected or it is paused.
    #[inline(always)]
    pub fn read<const WRITES: bool>(
        &mut self,
        cx: &mut Context<'_>,
        tokens: SymbolSet,
        span: Span,
    ) -> Result<bool, Halt> {
        debug_assert_ne!(tokens, END);
        let mut stall = None;
        if self.tokens_read < self.plain_until {
            stall = self.stack.read::<WRITES>(&mut self.tables, tokens, span).err();
            if stall.is_none() {
                self.tokens_read += 1;
                return Ok(true);
            }
        }
        self.read_slowly::<WRITES>(cx, tokens, span, stall)
    }

    /// Reads the end of the input, if the tokens so far are a sentence that is not empty. No
    /// snapshot may be used after that.
    pub fn finish(&mut self, cx: &mut Context<'_>) -> Result<bool, Halt> {
        // A failure changes no cell, and after a success none is wanted back.
        let shared = std::mem::take(&mut self.stack.shared);
        let writes = self.chooser.order.is_some();
        let is_sentence = if writes {
            self.read_slowly::<true>(cx, END, Span::default(), None)?
        } else {
            self.read_slowly::<false>(cx, END, Span::default(), None)?
        };
        if !is_sentence {
            self.stack.shared = shared;
            return Ok(false);
        }
        let root = self.stack.cells[self.stack.cells.len() - 1];
        if writes && let Some(label) = self.tables.missing_root(root.chain) {
            self.stack.write(label, root.extent);
        }
        Ok(true)
    }

    /// The tree of an input that has been finished.
    pub fn tree(&mut self) -> Tree {
        let labels = Arc::clone(&self.tables.automaton.labels.labels);
        Tree::whole(labels, std::mem::take(&mut self.stack.records), self.is_ambiguous())
    }

    /// Whether `terminals`, with spans in earlemes, are a sentence that is not empty.
    #[inline(never)]
    pub(crate) fn read_all<const WRITES: bool>(
        &mut self,
        cx: &mut Context<'_>,
        terminals: &[SymbolId],
    ) -> Result<bool, Halt> {
        for (start, &terminal) in (0..).zip(terminals) {
            let tokens = cx.sets.of_terminal(terminal);
            if tokens == END || !self.read::<WRITES>(cx, tokens, Span { start, end: start + 1 })? {
                return Ok(false);
            }
        }
        self.finish(cx)
    }

    /// `stall` is why the stack could not read the token, if that has been tried.
    #[inline(never)]
    fn read_slowly<const WRITES: bool>(
        &mut self,
        cx: &mut Context<'_>,
        tokens: SymbolSet,
        span: Span,
        stall: Option<Stall>,
    ) -> Result<bool, Halt> {
        debug_assert_eq!(WRITES, self.chooser.order.is_some());
        if self.is_paused() && tokens != END {
            return Ok(false);
        }
        let is_read = self.read_by_any_means::<WRITES>(cx, tokens, span, stall)?;
        self.tokens_read += usize::from(is_read && tokens != END);

        let waste = std::mem::take(&mut self.stack.waste);
        self.gss.steps += waste;
        cx.meter.spend(4 * waste)?;
        if self.gss.steps > self.most_steps() {
            return Err(Halt::Unsuited);
        }
        if self.tokens_read >= self.audit_due {
            self.audit(cx.meter)?;
        }
        self.update_plain_until();
        Ok(is_read)
    }

    /// Tries the stack, and then the GSS. The token is not counted.
    #[inline(always)]
    pub(super) fn read_by_any_means<const WRITES: bool>(
        &mut self,
        cx: &mut Context<'_>,
        tokens: SymbolSet,
        span: Span,
        mut stall: Option<Stall>,
    ) -> Result<bool, Halt> {
        if self.is_settled() && matches!(stall, None | Some(Stall::Unknown { .. })) {
            stall = self.read_learning::<WRITES>(cx, tokens, span, stall)?;
        }
        match stall {
            None if self.is_settled() => Ok(true),
            Some(Stall::Rejected) => Ok(false),
            _ => self.read_undecided::<WRITES>(cx, tokens, span),
        }
    }

    #[inline(always)]
    pub(super) fn update_plain_until(&mut self) {
        self.plain_until = match self.pause_due {
            _ if self.gss.is_in_use() => 0,
            Some(due) => self.audit_due.min(due),
            None => self.audit_due,
        };
    }

    /// Tries the stack until no action is unknown, and returns the stall that is left.
    #[inline(never)]
    fn read_learning<const WRITES: bool>(
        &mut self,
        cx: &mut Context<'_>,
        tokens: SymbolSet,
        span: Span,
        mut stall: Option<Stall>,
    ) -> Result<Option<Stall>, Halt> {
        loop {
            if let Some(Stall::Unknown { depth, handle }) = stall {
                self.learn_reductions(cx, depth, handle, tokens)?;
            }
            stall = self.stack.read::<WRITES>(&mut self.tables, tokens, span).err();
            if !matches!(stall, Some(Stall::Unknown { .. })) {
                return Ok(stall);
            }
        }
    }

    /// Learns all the actions before `tokens` at once, so that the stack need not be undone for each.
    fn learn_reductions(
        &mut self,
        cx: &mut Context<'_>,
        mut depth: usize,
        mut handle: HandleId,
        tokens: SymbolSet,
    ) -> Result<(), Halt> {
        loop {
            let below = self.stack.cells[depth - 1].state;
            let action = self.tables.action(cx, below, handle, tokens)?;
            if !action.reduces() {
                return Ok(());
            }
            depth -= action.head.operand() as usize;
            handle = action.head.handle();
        }
    }

    pub(super) fn most_steps(&self) -> usize {
        if self.gss.is_persistent { usize::MAX } else { self.fair_steps() }
    }

    pub(super) fn fair_steps(&self) -> usize {
        self.spare_steps + STEPS_A_TOKEN * self.tokens_read
    }

    /// Whether it has been slower than the chart would be, which it is only if it has to persist.
    pub fn is_slow(&self) -> bool {
        self.gss.steps > self.fair_steps()
    }

    pub(super) fn grant_steps(&mut self, tokens: usize) {
        if self.gss.steps > self.gss.most_steps {
            // A comparison has run out of steps, and may come out otherwise next time.
            self.precedents.stop_learning();
        }
        self.spare_steps += tokens * GRANTED_STEPS;
        self.gss.most_steps = self.most_steps();
    }

    #[cold]
    fn audit(&mut self, meter: &mut Meter) -> Result<(), LimitError> {
        meter.earlemes_read = self.tokens_read;
        self.audit_due = self.tokens_read + (self.tokens_read / 4 + 32).min(AUDIT_INTERVAL);
        if self.pause_due.is_none() {
            self.stack.old_records.forget_all();
        }
        Meter::reserve(&mut self.stack.records, 4 * AUDIT_INTERVAL);
        Meter::reserve(&mut self.stack.cells, AUDIT_INTERVAL);
        // The vectors of a GSS grow by doubling, so it counts twice.
        meter.limits().check(Limit::Memory, self.memory_usage() + self.gss.memory_usage())?;
        meter.audit()
    }
}
