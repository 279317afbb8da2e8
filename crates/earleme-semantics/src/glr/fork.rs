//! Goes from the stack to the GSS where a parse forks, and back where one reading is left.

use earleme_bocage::grammar::internal::{Context, SymbolSet};

use super::{
    GlrParser, Halt,
    action_table::{ActionKind, Head},
    automaton::{Automaton, FLOOR, State},
    choice::children_of,
    gss::{Derivation, Gss, Mark},
    precedents::{CellsSeen, Outcome},
    replay::{self, Ambiguity, ReplayStep, StepKind},
    stack::{Stack, TopToken},
    tables::{NONE, UnitChain},
};

impl GlrParser {
    /// Reads a token of an undecided stretch, which is begun if need be.
    #[inline(always)]
    pub(super) fn read_undecided<const WRITES: bool>(
        &mut self,
        cx: &mut Context<'_>,
        tokens: SymbolSet,
        span: (u32, u32),
    ) -> Result<bool, Halt> {
        let GlrParser { gss, precedents, stack, tables, chooser, ambiguity, .. } = self;
        if !gss.is_in_use() {
            gss.begin(stack);
            precedents.begin(chooser.order, stack.top.head.handle());
        }
        let known = gss.nodes.is_empty().then(|| precedents.follow(tokens, &stack.cells));
        let Some(Some(outcome)) = known else {
            return self.read_in_gss::<WRITES>(cx, tokens, span);
        };
        gss.unread.push(tokens);
        go_on::<WRITES>((gss, stack), (&mut tables.automaton, ambiguity), outcome, span);
        Ok(true)
    }

    #[inline(never)]
    fn read_in_gss<const WRITES: bool>(
        &mut self,
        cx: &mut Context<'_>,
        tokens: SymbolSet,
        span: (u32, u32),
    ) -> Result<bool, Halt> {
        let mark = self.open_gss(cx, tokens)?;
        if self.gss.shifts.is_empty() {
            self.retract(mark);
            return Ok(false);
        }
        let mut has_chosen = self.shift()?;
        let settled = self.sole_head();
        if let Some((node, ..)) = settled {
            has_chosen |= self.find_steps(node)?;
        }
        let GlrParser { gss, precedents, stack, tables, chooser, steps, ambiguity, .. } = self;
        let is_learning = precedents.is_learning(cx.meter.limits());
        let heads: Vec<State> =
            gss.heads.iter().filter(|_| is_learning).map(|it| it.state).collect();
        let outcome =
            settled.map_or(Outcome::Undecided(&heads), |it| Outcome::Settled(steps, it.1));
        if is_learning {
            let states = gss.floor - gss.lowest;
            let sight = CellsSeen { states, chains: if has_chosen && WRITES { states } else { 0 } };
            precedents.add(tokens, &stack.cells, sight, outcome);
        }
        go_on::<WRITES>((gss, stack), (&mut tables.automaton, ambiguity), outcome, span);
        if settled.is_some() {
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
        self.add_column(cx, tokens).map(|()| mark)
    }

    #[inline(never)]
    fn add_column(&mut self, cx: &mut Context<'_>, tokens: SymbolSet) -> Result<(), Halt> {
        let steps = self.gss.steps;
        self.gss.most_steps = self.most_steps();
        self.gss.reduce(&mut self.tables, cx, &self.stack.cells, tokens)?;
        Ok(cx.meter.spend(2 * (self.gss.steps - steps))?)
    }

    pub(super) fn retract(&mut self, mark: Mark) {
        if mark.nodes == 0 { self.gss.clear() } else { self.gss.truncate(mark) }
    }

    /// Moves on past the latest column, and says whether any stacks had to be compared.
    fn shift(&mut self) -> Result<bool, Halt> {
        let (GlrParser { gss, chooser, tables, stack, .. }, mut has_chosen) = (self, false);
        std::mem::swap(&mut gss.heads, &mut gss.shifts);
        gss.next_column += 1;
        for index in 0..gss.heads.len() {
            let node = gss.heads[index].below;
            if gss.next_edge(gss.first_edge(node)) != NONE {
                chooser.prune(gss, (tables, &stack.cells), node)?;
                has_chosen = true;
            }
            let edge = gss.first_edge(node);
            let is_linear = gss.next_edge(edge) == NONE
                && gss.node(gss.below(edge)).is_none_or(|it| it.is_linear);
            gss.nodes[(node - gss.floor) as usize].is_linear = is_linear;
        }
        Ok(has_chosen)
    }

    /// If one stack is left: its last node, and the token on top of that.
    fn sole_head(&self) -> Option<(u32, Head)> {
        let [token] = self.gss.heads[..] else { return None };
        let node = self.gss.node(token.below).filter(|it| it.is_linear)?;
        Some((token.below, Head::new(node.state, token.handle, token.state)))
    }

    /// Lists what led to `node`, from which there is one way down. Says whether that took a choice.
    fn find_steps(&mut self, mut node: u32) -> Result<bool, Halt> {
        let GlrParser { gss, chooser, tables, stack, pending, steps, .. } = self;
        let (writes, mut has_chosen) = (chooser.order.is_some(), false);
        pending.clear();
        steps.clear();
        while node >= gss.floor {
            pending.push(gss.first_edge(node));
            node = gss.below(gss.first_edge(node));
        }
        // Parents first and from right to left is the reverse of the order in which they are done.
        pending.reverse();
        while let Some(id) = pending.pop() {
            let is_ambiguous =
                writes && gss.edge(id).is_some_and(|it| it.derivation.next_packed != NONE);
            if is_ambiguous {
                chooser.choose(gss, (tables, &stack.cells), id)?;
                has_chosen = true;
            }
            let Some(&edge) = gss.edge(id) else { continue };
            let Derivation { chain, children, .. } = edge.derivation;
            let UnitChain { handle, label, .. } = tables.chains[chain as usize];
            let kind = match (children != NONE)
                .then(|| tables.automaton.handles.get(handle).reduction())
            {
                None => StepKind::Push,
                Some((ActionKind::Reduce, count)) => StepKind::Reduce(count),
                Some(_) => StepKind::ReduceEditing(handle),
            };
            replay::prepend(
                steps,
                ReplayStep { kind, chain, label, state: edge.state, is_ambiguous },
            );
            pending.extend(children_of(gss, tables, edge.derivation).iter().rev());
        }
        steps.reverse();
        Ok(has_chosen)
    }
}

/// Takes in the token over `span`. If that settles the stretch, the GSS is dropped.
#[inline(always)]
fn go_on<const WRITES: bool>(
    (gss, stack): (&mut Gss, &mut Stack),
    writer: (&mut Automaton, &mut Ambiguity),
    outcome: Outcome<'_>,
    (start, end): (u32, u32),
) {
    if let Outcome::Settled(steps, head) = outcome {
        stack.settle::<WRITES>(writer, steps, gss.span_by_span(), TopToken { head, start, end });
        gss.clear();
    } else {
        gss.spans.push((start, end));
        stack.top.head = stack.top.head.with_operand(FLOOR);
    }
}
