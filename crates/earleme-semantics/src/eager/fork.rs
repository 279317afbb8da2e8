//! Goes from the stack to the graph where a parse forks, and back where one reading is left.

use earleme_bocage::recognizer::internal::{SymbolSet, TerminalSets};

use super::{
    EagerParser, Halt,
    automaton::{Automaton, FLOOR, State},
    choice::children_of,
    deeds::{self, Act, Ambiguity, Deed},
    graph::{Derivation, Graph, Mark},
    moves::{Landing, NONE},
    precedents::{Sequel, Sight},
    stack::{Stack, Top},
    table::{Head, Kind},
};

impl EagerParser {
    /// Reads a token of an undecided stretch, which is begun if need be.
    #[inline(always)]
    pub(super) fn read_undecided<const WRITES: bool>(
        &mut self,
        sets: &mut TerminalSets<'_>,
        tokens: SymbolSet,
        span: (u32, u32),
    ) -> Result<bool, Halt> {
        let EagerParser { graph, precedents, stack, moves, chooser, ambiguity, .. } = self;
        if !graph.is_in_use() {
            graph.begin(stack);
            precedents.begin(chooser.order, stack.top.head.phrase());
        }
        let known = graph.nodes.is_empty().then(|| precedents.follow(tokens, &stack.cells));
        let Some(Some(sequel)) = known else {
            return self.read_in_graph::<WRITES>(sets, tokens, span);
        };
        graph.unread.push(tokens);
        go_on::<WRITES>((graph, stack), (&mut moves.automaton, ambiguity), sequel, span);
        Ok(true)
    }

    #[inline(never)]
    fn read_in_graph<const WRITES: bool>(
        &mut self,
        sets: &mut TerminalSets<'_>,
        tokens: SymbolSet,
        span: (u32, u32),
    ) -> Result<bool, Halt> {
        let mark = self.open_graph(sets, tokens)?;
        if self.graph.shifts.is_empty() {
            self.retract(mark);
            return Ok(false);
        }
        let mut has_chosen = self.shift()?;
        let settled = self.sole_head();
        if let Some((node, ..)) = settled {
            has_chosen |= self.find_deeds(node)?;
        }
        let EagerParser { graph, precedents, stack, moves, chooser, deeds, ambiguity, .. } = self;
        let is_learning = precedents.is_learning(sets.meter().limits());
        let heads: Vec<State> =
            graph.heads.iter().filter(|_| is_learning).map(|it| it.state).collect();
        let sequel = settled.map_or(Sequel::Undecided(&heads), |it| Sequel::Settled(deeds, it.1));
        if is_learning {
            let states = graph.floor - graph.lowest;
            let sight = Sight { states, landings: if has_chosen && WRITES { states } else { 0 } };
            precedents.add(tokens, &stack.cells, sight, sequel);
        }
        go_on::<WRITES>((graph, stack), (&mut moves.automaton, ambiguity), sequel, span);
        if settled.is_some() {
            chooser.clear();
        }
        Ok(true)
    }

    /// Adds a column to the graph, after those that precedents have stood in for.
    pub(super) fn open_graph(
        &mut self,
        sets: &mut TerminalSets<'_>,
        tokens: SymbolSet,
    ) -> Result<Mark, Halt> {
        if !self.graph.is_in_use() {
            self.graph.begin(&self.stack);
        }
        for index in 0..self.graph.unread.len() {
            self.add_column(sets, self.graph.unread[index])?;
            self.shift()?;
        }
        self.graph.unread.clear();
        let mark = self.graph.mark();
        self.add_column(sets, tokens).map(|()| mark)
    }

    #[inline(never)]
    fn add_column(&mut self, sets: &mut TerminalSets<'_>, tokens: SymbolSet) -> Result<(), Halt> {
        let steps = self.graph.steps;
        self.graph.most_steps = self.most_steps();
        self.graph.reduce(&mut self.moves, sets, &self.stack.cells, tokens)?;
        Ok(sets.meter().spend(2 * (self.graph.steps - steps))?)
    }

    pub(super) fn retract(&mut self, mark: Mark) {
        if mark.nodes == 0 { self.graph.clear() } else { self.graph.truncate(mark) }
    }

    /// Moves on past the latest column, and says whether any stacks had to be compared.
    fn shift(&mut self) -> Result<bool, Halt> {
        let (EagerParser { graph, chooser, moves, stack, .. }, mut has_chosen) = (self, false);
        std::mem::swap(&mut graph.heads, &mut graph.shifts);
        graph.next_column += 1;
        for index in 0..graph.heads.len() {
            let node = graph.heads[index].below;
            if graph.next_edge(graph.first_edge(node)) != NONE {
                chooser.prune(graph, (moves, &stack.cells), node)?;
                has_chosen = true;
            }
            let edge = graph.first_edge(node);
            let is_linear = graph.next_edge(edge) == NONE
                && graph.node(graph.below(edge)).is_none_or(|it| it.is_linear);
            graph.nodes[(node - graph.floor) as usize].is_linear = is_linear;
        }
        Ok(has_chosen)
    }

    /// If one stack is left: its last node, and the token on top of that.
    fn sole_head(&self) -> Option<(u32, Head)> {
        let [token] = self.graph.heads[..] else { return None };
        let node = self.graph.node(token.below).filter(|it| it.is_linear)?;
        Some((token.below, Head::new(node.state, token.phrase, token.state)))
    }

    /// Lists what led to `node`, from which there is one way down. Says whether that took a choice.
    fn find_deeds(&mut self, mut node: u32) -> Result<bool, Halt> {
        let EagerParser { graph, chooser, moves, stack, pending, deeds, .. } = self;
        let (writes, mut has_chosen) = (chooser.order.is_some(), false);
        pending.clear();
        deeds.clear();
        while node >= graph.floor {
            pending.push(graph.first_edge(node));
            node = graph.below(graph.first_edge(node));
        }
        // Parents first and from right to left is the reverse of the order in which they are done.
        pending.reverse();
        while let Some(id) = pending.pop() {
            let is_ambiguous =
                writes && graph.edge(id).is_some_and(|it| it.derivation.rival != NONE);
            if is_ambiguous {
                chooser.choose(graph, (moves, &stack.cells), id)?;
                has_chosen = true;
            }
            let Some(&edge) = graph.edge(id) else { continue };
            let Derivation { landing, children, .. } = edge.derivation;
            let Landing { phrase, label, .. } = moves.landings[landing as usize];
            let act =
                match (children != NONE).then(|| moves.automaton.phrases.get(phrase).reduction()) {
                    None => Act::Push,
                    Some((Kind::Reduce, count)) => Act::Reduce(count),
                    Some(_) => Act::Arrange(phrase),
                };
            deeds::prepend(deeds, Deed { act, landing, label, state: edge.state, is_ambiguous });
            pending.extend(children_of(graph, moves, edge.derivation).iter().rev());
        }
        deeds.reverse();
        Ok(has_chosen)
    }
}

/// Takes in the token over `span`. If that settles the stretch, the graph is dropped.
#[inline(always)]
fn go_on<const WRITES: bool>(
    (graph, stack): (&mut Graph, &mut Stack),
    writer: (&mut Automaton, &mut Ambiguity),
    sequel: Sequel<'_>,
    (start, end): (u32, u32),
) {
    if let Sequel::Settled(deeds, head) = sequel {
        stack.settle::<WRITES>(writer, deeds, graph.span_by_span(), Top { head, start, end });
        graph.clear();
    } else {
        graph.spans.push((start, end));
        stack.top.head = stack.top.head.with_operand(FLOOR);
    }
}
