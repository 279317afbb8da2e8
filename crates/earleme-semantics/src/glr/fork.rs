//! Goes from the stack to the GSS where a parse forks, and back where one reading is left.

use std::mem::take;

use earleme_bocage::{
    grammar::internal::{Context, SymbolSet},
    internal::Comparison,
};

use super::{
    action_table::Head,
    automaton::Automaton,
    gss::{Derivation, Gss, Mark, NodeId},
    halt::Halt,
    ids::{END, FLOOR, NONE},
    parser::GlrParser,
    precedents::{CellsSeen, Outcome},
    replay::{self, ReplayStep, StepKind},
    stack::{Stack, TopToken},
    steps::Settled,
    tables::UnitChain,
    trunk::Trunk,
};
use crate::tree::Span;

impl GlrParser {
    /// Reads a token of an undecided stretch, which is begun if need be.
    #[inline(always)]
    pub(super) fn read_undecided<const WRITES: bool>(
        &mut self,
        cx: &mut Context<'_>,
        tokens: SymbolSet,
        span: Span,
    ) -> Result<bool, Halt> {
        let GlrParser { gss, precedents, pruning, stack, tables, chooser, tokens_read, .. } = self;
        if !gss.is_in_use() {
            gss.begin(stack, pruning.begins_eagerly(stack.top.head.state(), *tokens_read));
            precedents.begin(chooser.order, gss.is_eager, stack.top.head.handle());
        }
        // Once a stretch has left the precedents, it has nodes.
        if gss.nodes.is_empty()
            && let Some(outcome) = precedents.follow(tokens, &stack.cells)
        {
            gss.unread.push(tokens);
            return match take_token::<WRITES>(
                gss,
                stack,
                &mut tables.automaton,
                outcome,
                tokens,
                span,
            ) {
                0 => Ok(true),
                later => self.read_again::<WRITES>(cx, later),
            };
        }
        self.read_in_gss::<WRITES>(cx, tokens, span)
    }

    #[inline(never)]
    fn read_in_gss<const WRITES: bool>(
        &mut self,
        cx: &mut Context<'_>,
        tokens: SymbolSet,
        span: Span,
    ) -> Result<bool, Halt> {
        let mark = self.open_gss(cx, tokens)?;
        if self.gss.shifts.is_empty() {
            self.gss.retract(mark);
            return Ok(false);
        }
        let mut has_chosen = self.shift()?;
        let mut trunk = None;
        if self.deferral.is_none() && (self.gss.length() >= self.gss.held_until || tokens == END) {
            trunk = self.sole_head();
            if trunk.is_none() && self.gss.length() >= self.gss.trunk_due && tokens != END {
                cx.meter.spend(4 * self.gss.edges.len())?;
                trunk = self.find_trunk();
                has_chosen = true;
            }
        }
        if let Some(Trunk { node, .. }) = trunk {
            has_chosen |= self.find_steps(node)?;
            if self.gss.is_eager {
                self.pruning.be_eager_from(self.stack.top.head.state(), self.tokens_read);
            }
        }
        if has_chosen {
            let comparing = take(&mut self.chooser.work) * Comparison::STEPS_PER_UNIT;
            cx.meter.spend(comparing + take(&mut self.pruning.work))?;
        }

        let GlrParser { gss, precedents, stack, tables, chooser, steps, .. } = self;
        // A comparison that has run out of steps may come out otherwise next time.
        let is_learning = precedents.is_learning(cx.meter.limits()) && gss.steps <= gss.most_steps;
        let mut states = Vec::new();
        if is_learning && trunk.is_none() {
            states.extend(gss.heads.iter().map(|head| head.state));
        }
        let outcome = match trunk {
            Some(Trunk { head, later, .. }) => Outcome::Settled { steps, head, later },
            None => Outcome::Undecided(&states),
        };
        if is_learning {
            let count = gss.floor - gss.lowest;
            let chains = if has_chosen && WRITES { count } else { 0 };
            precedents.add(tokens, &stack.cells, CellsSeen { states: count, chains }, outcome);
        }
        let later = take_token::<WRITES>(gss, stack, &mut tables.automaton, outcome, tokens, span);
        if trunk.is_some() {
            chooser.clear();
        }
        if later > 0 { self.read_again::<WRITES>(cx, later) } else { Ok(true) }
    }

    /// Drops the GSS, whose trunk has been settled, and reads its last `count` tokens again. They are at
    /// most half of its tokens, which bounds the recursion.
    #[cold]
    fn read_again<const WRITES: bool>(
        &mut self,
        cx: &mut Context<'_>,
        count: u32,
    ) -> Result<bool, Halt> {
        let undecided = self.gss.undecided();
        let settled = undecided.len() - count as usize;
        let later: Vec<_> = undecided.skip(settled).collect();
        self.gss.clear();
        for (tokens, span) in later {
            let is_read = self.read_by_any_means::<WRITES>(cx, tokens, span, None)?;
            debug_assert!(is_read, "every stack that was alive descends from the trunk");
        }
        Ok(true)
    }

    /// Adds a column to the GSS, after those that precedents have stood in for.
    pub(super) fn open_gss(
        &mut self,
        cx: &mut Context<'_>,
        tokens: SymbolSet,
    ) -> Result<Mark, Halt> {
        if !self.gss.is_in_use() {
            self.gss.begin(&self.stack, false);
        }
        self.catch_up(cx)?;
        let mark = self.gss.mark();
        self.add_column(cx, tokens)?;
        if self.gss.cuts.is_empty() && self.deferral.is_none() {
            return Ok(mark);
        }
        self.follow_cuts(cx, tokens, mark)
    }

    /// Gives the unread tokens their columns, in which nothing is cut short.
    #[inline(always)]
    fn catch_up(&mut self, cx: &mut Context<'_>) -> Result<(), Halt> {
        if self.gss.unread.is_empty() {
            return Ok(());
        }
        let may_cut = take(&mut self.gss.may_cut);
        for index in 0..self.gss.unread.len() {
            self.add_column(cx, self.gss.unread[index])?;
            self.shift()?;
            if self.gss.steps > self.gss.most_steps {
                return Err(Halt::Unsuited);
            }
        }
        self.gss.unread.clear();
        self.gss.may_cut = may_cut;
        self.gss.postpone_trunk();
        Ok(())
    }

    #[inline(never)]
    fn add_column(&mut self, cx: &mut Context<'_>, tokens: SymbolSet) -> Result<(), Halt> {
        let earlier_steps = self.gss.steps;
        self.gss.most_steps = self.most_steps();
        self.gss.reduce(&mut self.tables, cx, &self.stack.cells, tokens)?;
        Ok(cx.meter.spend(2 * (self.gss.steps - earlier_steps))?)
    }

    /// Moves on past the latest column, and says whether any stacks had to be compared.
    fn shift(&mut self) -> Result<bool, Halt> {
        std::mem::swap(&mut self.gss.heads, &mut self.gss.shifts);
        self.gss.next_column += 1;
        let mut has_chosen = false;
        for index in 0..self.gss.heads.len() {
            let node = self.gss.heads[index].below;
            if self.gss.is_fork(node) {
                let settled = Settled { tables: &self.tables, cells: &self.stack.cells };
                self.chooser.prune(&mut self.gss, settled, node)?;
                has_chosen = true;
            }
            self.gss.update_is_linear(node);
        }
        if self.is_pruning_due() && self.sole_head().is_none() {
            self.prune();
            has_chosen = true;
        }
        Ok(has_chosen)
    }

    /// The stack that is left, if it is just one.
    fn sole_head(&self) -> Option<Trunk> {
        let [token] = self.gss.heads[..] else { return None };
        let node = self.gss.node(token.below)?;
        if !node.is_linear {
            return None;
        }
        let head = Head::new(node.state, token.handle, token.state);
        Some(Trunk { node: token.below, head, later: 0 })
    }

    /// Lists what led to `node`, from which there is one way down. Says whether that took a choice.
    fn find_steps(&mut self, mut node: NodeId) -> Result<bool, Halt> {
        let GlrParser { gss, chooser, tables, stack, pending, steps, .. } = self;
        let writes = chooser.order.is_some();
        let mut has_chosen = false;
        pending.clear();
        steps.clear();
        while node >= gss.floor {
            let edge = gss.first_edge(node);
            debug_assert_eq!(gss.next_edge(edge), NONE);
            pending.push(edge);
            node = gss.below(edge);
        }
        // Parents first and from right to left is the reverse of the order in which they are done.
        pending.reverse();
        while let Some(id) = pending.pop() {
            let is_ambiguous =
                writes && gss.edge(id).is_some_and(|edge| edge.derivation.next_packed != NONE);
            if is_ambiguous {
                chooser.choose(gss, Settled { tables, cells: &stack.cells }, id)?;
                has_chosen = true;
            }
            let Some(&edge) = gss.edge(id) else { continue };
            let Derivation { chain, children, .. } = edge.derivation;
            let UnitChain { handle, label, .. } = *tables.chain(chain);
            let kind = if children == NONE {
                StepKind::Push
            } else if tables.automaton.handles.get(handle).has_edits() {
                StepKind::ReduceEditing(handle)
            } else {
                StepKind::Reduce(tables.automaton.handles.get(handle).popped())
            };
            let step = ReplayStep { kind, chain, label, state: edge.state, is_ambiguous };
            replay::prepend(steps, step);
            pending.extend(gss.children_of(tables, edge.derivation).iter().rev());
        }
        steps.reverse();
        Ok(has_chosen)
    }
}

/// Takes in the token over `span`. If that settles the whole stretch, the GSS is dropped. Returns how
/// many tokens are to be read again.
#[inline(always)]
fn take_token<const WRITES: bool>(
    gss: &mut Gss,
    stack: &mut Stack,
    automaton: &mut Automaton,
    outcome: Outcome<'_>,
    tokens: SymbolSet,
    span: Span,
) -> u32 {
    let Outcome::Settled { steps, head, later } = outcome else {
        gss.push_token(tokens, span);
        stack.top.head = stack.top.head.with_operand(FLOOR);
        return 0;
    };
    let mut top = TopToken { head, span };
    if later > 0 {
        top.span = gss.spans[gss.spans.len() - later as usize];
        gss.push_token(tokens, span);
    }
    let mut spans = gss.spans.iter();
    let next_span = move || *spans.next().expect("each token has a span");
    stack.settle::<WRITES>(automaton, steps, next_span, top);
    if later == 0 {
        gss.clear();
    }
    later
}
