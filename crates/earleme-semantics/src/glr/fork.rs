//! Goes from the stack to the GSS where a parse forks, and back where one reading is left.

use earleme_bocage::grammar::internal::{Context, SymbolSet};

use super::{
    action_table::Head,
    automaton::Automaton,
    gss::{Derivation, Gss, Mark, NodeId},
    halt::Halt,
    ids::{FLOOR, NONE},
    parser::GlrParser,
    precedents::{CellsSeen, Outcome},
    replay::{self, ReplayStep, StepKind},
    stack::{Stack, TopToken},
    steps::Settled,
    tables::UnitChain,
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
        let GlrParser { gss, precedents, stack, tables, chooser, .. } = self;
        if !gss.is_in_use() {
            gss.begin(stack);
            precedents.begin(chooser.order, stack.top.head.handle());
        }
        // Once a stretch has left the precedents, it has nodes.
        if gss.nodes.is_empty()
            && let Some(outcome) = precedents.follow(tokens, &stack.cells)
        {
            gss.unread.push(tokens);
            take_token::<WRITES>(gss, stack, &mut tables.automaton, outcome, span);
            return Ok(true);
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
        let sole_head = self.sole_head();
        if let Some((node, _)) = sole_head {
            has_chosen |= self.find_steps(node)?;
        }

        let GlrParser { gss, precedents, stack, tables, chooser, steps, .. } = self;
        let is_learning = precedents.is_learning(cx.meter.limits());
        let mut states = Vec::new();
        if is_learning && sole_head.is_none() {
            states.extend(gss.heads.iter().map(|head| head.state));
        }
        let outcome = match sole_head {
            Some((_, head)) => Outcome::Settled(steps, head),
            None => Outcome::Undecided(&states),
        };
        if is_learning {
            let count = gss.floor - gss.lowest;
            let chains = if has_chosen && WRITES { count } else { 0 };
            precedents.add(tokens, &stack.cells, CellsSeen { states: count, chains }, outcome);
        }
        take_token::<WRITES>(gss, stack, &mut tables.automaton, outcome, span);
        if sole_head.is_some() {
            chooser.clear();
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
            self.gss.begin(&self.stack);
        }
        for index in 0..self.gss.unread.len() {
            self.add_column(cx, self.gss.unread[index])?;
            self.shift()?;
        }
        self.gss.unread.clear();
        let mark = self.gss.mark();
        self.add_column(cx, tokens)?;
        Ok(mark)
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
        let GlrParser { gss, chooser, tables, stack, .. } = self;
        let mut has_chosen = false;
        std::mem::swap(&mut gss.heads, &mut gss.shifts);
        gss.next_column += 1;
        for index in 0..gss.heads.len() {
            let node = gss.heads[index].below;
            if gss.next_edge(gss.first_edge(node)) != NONE {
                chooser.prune(gss, Settled { tables, cells: &stack.cells }, node)?;
                has_chosen = true;
            }
            let edge = gss.first_edge(node);
            let is_linear = gss.next_edge(edge) == NONE
                && gss.node(gss.below(edge)).is_none_or(|below| below.is_linear);
            gss.node_mut(node).is_linear = is_linear;
        }
        Ok(has_chosen)
    }

    /// If one stack is left: its last node, and the token on top of that.
    fn sole_head(&self) -> Option<(NodeId, Head)> {
        let [token] = self.gss.heads[..] else { return None };
        let node = self.gss.node(token.below)?;
        if !node.is_linear {
            return None;
        }
        Some((token.below, Head::new(node.state, token.handle, token.state)))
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

/// Takes in the token over `span`. If that settles the stretch, the GSS is dropped.
#[inline(always)]
fn take_token<const WRITES: bool>(
    gss: &mut Gss,
    stack: &mut Stack,
    automaton: &mut Automaton,
    outcome: Outcome<'_>,
    span: Span,
) {
    match outcome {
        Outcome::Settled(steps, head) => {
            let mut spans = gss.spans.iter();
            let next_span = move || *spans.next().expect("each token has a span");
            stack.settle::<WRITES>(automaton, steps, next_span, TopToken { head, span });
            gss.clear();
        }
        Outcome::Undecided(_) => {
            gss.spans.push(span);
            stack.top.head = stack.top.head.with_operand(FLOOR);
        }
    }
}
