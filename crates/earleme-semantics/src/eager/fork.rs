//! Goes from the stack to the graph where a parse forks, and back where one reading is left.

use earleme_bocage::recognizer::internal::{SymbolSet, TerminalSets};

use super::{
    EagerParser, Halt,
    automaton::FLOOR,
    choice::children_of,
    graph::Mark,
    moves::NONE,
    stack::{Cell, Extent, Top},
};

impl EagerParser {
    /// Adds a column to the graph, which is begun if need be.
    pub(super) fn open_graph(
        &mut self,
        sets: &mut TerminalSets<'_>,
        tokens: SymbolSet,
    ) -> Result<Mark, Halt> {
        if !self.graph.is_in_use() {
            self.graph.begin(&self.stack);
        }
        let (mark, steps) = (self.graph.mark(), self.graph.steps);
        self.graph.most_steps = self.most_steps();
        self.graph.reduce(&mut self.moves, sets, &self.stack.cells, tokens)?;
        sets.meter().spend(2 * (self.graph.steps - steps))?;
        Ok(mark)
    }

    pub(super) fn retract(&mut self, mark: Mark) {
        if mark.nodes == 0 { self.graph.clear() } else { self.graph.truncate(mark) }
    }

    pub(super) fn read_in_graph(
        &mut self,
        sets: &mut TerminalSets<'_>,
        tokens: SymbolSet,
        span: (u32, u32),
    ) -> Result<bool, Halt> {
        let mark = self.open_graph(sets, tokens)?;
        let EagerParser { graph, chooser, moves, stack, .. } = self;
        if graph.shifts.is_empty() {
            self.retract(mark);
            return Ok(false);
        }
        std::mem::swap(&mut graph.heads, &mut graph.shifts);
        for index in 0..graph.heads.len() {
            let node = graph.heads[index].below;
            if graph.next_edge(graph.first_edge(node)) != NONE {
                chooser.prune(graph, (moves, &stack.cells), node)?;
            }
            let edge = graph.first_edge(node);
            let is_linear = graph.next_edge(edge) == NONE
                && graph.node(graph.below(edge)).is_none_or(|it| it.is_linear);
            graph.nodes[(node - graph.floor) as usize].is_linear = is_linear;
        }
        match graph.heads[..] {
            [head] if graph.node(head.below).is_some_and(|it| it.is_linear) => {
                self.settle(head.below)?;
                self.stack.top =
                    Top { phrase: head.phrase, state: head.state, start: span.0, end: span.1 };
            }
            _ => {
                graph.spans.push(span);
                stack.top.state = FLOOR;
            }
        }
        Ok(true)
    }

    /// Does to the stack what led to `node`, from which there is one way down, and drops the graph.
    fn settle(&mut self, mut node: u32) -> Result<(), Halt> {
        let EagerParser { graph, chooser, moves, stack, pending, .. } = self;
        let writes = chooser.order.is_some();
        pending.clear();
        while node >= graph.floor {
            let edge = graph.first_edge(node);

            pending.push((edge, false));
            node = graph.below(edge);
        }
        while let Some((id, has_been_opened)) = pending.pop() {
            // The cells that a choice looks at are the first leaves, so none has been popped yet.
            if writes
                && !has_been_opened
                && graph.edge(id).is_some_and(|it| it.derivation.rival != NONE)
            {
                self.is_ambiguous = true;
                chooser.choose(graph, (moves, &stack.cells), id)?;
            }
            let Some(edge) = graph.edge(id) else { continue };
            if !has_been_opened && edge.derivation.children != NONE {
                pending.push((id, true));
                pending.extend(
                    children_of(graph, moves, edge.derivation).iter().map(|&it| (it, false)),
                );
                continue;
            }
            let landing = &moves.landings[edge.derivation.landing as usize];
            let extent = if has_been_opened {
                let (last, rule) = (stack.cells.len() - 1, landing.phrase);
                let (depth, extent) = stack.reduce(
                    (&mut moves.automaton, writes),
                    rule,
                    last,
                    stack.cells[last].extent,
                );
                stack.cells.truncate(depth);
                extent
            } else {
                let (start, end) = graph.spans[(edge.column - graph.floor) as usize];
                Extent { start, end, first_record: stack.records.len() as u32 }
            };
            if writes {
                stack.write(landing.label, extent);
                if self.is_persistent && edge.derivation.rival != NONE {
                    self.ambiguous_ends.push(extent.end);
                }
            }
            stack.cells.push(Cell {
                state: landing.state,
                landing: edge.derivation.landing,
                extent,
            });
        }
        stack.marked.clear();
        graph.clear();
        chooser.clear();
        Ok(())
    }
}
