//! Takes finished nodes out of a parse that goes on, and forgets what lies before them.

use std::ops::Range;

use earleme_bocage::{
    ahfa::internal::AhfaExt,
    grammar::{
        SymbolId, Visibility,
        internal::{GrammarExt, InnerSymbol},
    },
};
use hashbrown::HashSet;

use super::{
    GlrParser,
    automaton::{State, kernel},
    handles::HandleId,
    stack::{Extent, Stack},
    tables::SPLICED,
};
use crate::{Tree, cut};

impl GlrParser {
    /// The number of symbols on the stack.
    pub fn depth(&self) -> usize {
        self.stack.cells.len()
    }

    /// Appends to `trees` each outermost node of `symbol` that is certain and ends after `taken`.
    /// Returns the offset before which no later node of it begins. The records before that are dropped.
    pub fn harvest(&mut self, symbol: SymbolId, taken: u32, trees: &mut Vec<Tree>) -> u32 {
        let written = self.stack.records.len();
        let last_token = Extent {
            start: self.stack.top.start,
            end: self.stack.top.end,
            first_record: written as u32,
        };
        if self.stack.top.head.handle() == HandleId::NOTHING {
            // This is before the first token, or after the end.
            self.collect(symbol, written, taken, trees);
            self.drop_records(written as u32);
            return 0;
        }
        let (below, state, extent) = self.reduce_by_force(last_token);
        let (certain, kept) = match self.outermost_under_way(symbol, below, state) {
            Some(cell) if cell < below => {
                (self.stack.cells[cell].extent.first_record as usize, self.stack.cells[cell].extent)
            }
            Some(_) => (extent.first_record as usize, extent),
            // What was reduced by force is still in the cells, whose records must stay.
            None => (self.stack.records.len(), extent),
        };
        self.collect(symbol, certain, taken, trees);
        self.stack.undo(below, written);
        self.drop_records(kept.first_record);
        kept.start
    }

    fn drop_records(&mut self, count: u32) {
        let Stack { cells, records, .. } = &mut self.stack;
        if let Some(tally) = &mut self.tally {
            return tally.replace(&self.tables.automaton.labels.labels, cells, records, count);
        }
        records.drain(..count as usize);
        cells
            .iter_mut()
            .for_each(|it| it.extent.first_record = it.extent.first_record.saturating_sub(count));
    }

    /// Makes the reductions that no token could avoid, without changing the cells. Returns how many
    /// of those are left, and the state and the extent on top of them.
    fn reduce_by_force(&mut self, mut extent: Extent) -> (usize, State, Extent) {
        let GlrParser { stack, tables, .. } = self;
        let (automaton, mut depth, mut handle) =
            (&mut tables.automaton, stack.cells.len(), stack.top.head.handle());
        loop {
            stack.write(automaton.label(handle).unwrap_or(SPLICED), extent);
            let state =
                automaton.goto(stack.cells[depth - 1].state, automaton.handles.get(handle).symbol);
            let inner = automaton.grammar.inner();
            let is_forced = |rule| {
                let dotted = inner.dotted(rule);
                dotted.awaited.is_none()
                    && dotted.lhs != inner.start
                    && !inner.bnf.is_cyclic(dotted.lhs)
            };
            match *automaton.ahfa.rules(kernel(state)) {
                [rule] if is_forced(rule) => {
                    handle =
                        automaton.handles.of_rule(&automaton.grammar, &mut automaton.labels, rule)
                }
                _ => return (depth, state, extent),
            }
            (depth, extent) = stack.reduce::<true>(automaton, handle, depth, extent);
        }
    }

    /// The lowest place at which a node of `symbol` may have begun that is not complete, if `state`
    /// is on top of `depth` cells.
    fn outermost_under_way(
        &mut self,
        symbol: SymbolId,
        depth: usize,
        state: State,
    ) -> Option<usize> {
        let (automaton, mut outermost) = (&mut self.tables.automaton, None);
        let (mut pending, mut seen) = (vec![(depth, state)], HashSet::new());
        let (grammar, mut begun) = (automaton.grammar.clone(), Vec::new());
        let inner = grammar.inner();
        while let Some((place, state)) = pending.pop() {
            let rules = automaton.ahfa.rules(kernel(state)).iter();
            begun.extend(
                rules.map(|&rule| {
                    (place + 1 - inner.earlier_dots(rule).len(), inner.dotted(rule).lhs)
                }),
            );
            for (first, lhs) in begun.drain(..).filter(|&it| it.1 != inner.start && seen.insert(it))
            {
                if inner.bnf.instance_of(lhs) == Some(symbol) {
                    outermost = outermost.into_iter().chain([first]).min();
                }
                pending.push((first, automaton.goto(self.stack.cells[first - 1].state, lhs)));
            }
        }
        outermost
    }

    /// Appends the outermost nodes of `symbol` among the first `count` records.
    fn collect(&self, symbol: SymbolId, count: usize, taken: u32, trees: &mut Vec<Tree>) {
        let (labels, records) =
            (&self.tables.automaton.labels.labels, &self.stack.records[..count]);
        let ends = self.ambiguity.ends.as_deref().unwrap_or_default();
        for mut tree in cut::outermost(labels, records, symbol, taken) {
            let span = tree.root().span();
            let next = ends.get(ends.partition_point(|&it| it as usize <= span.start));
            tree.is_ambiguous = next.is_some_and(|&it| it as usize <= span.end);
            trees.push(tree);
        }
    }

    /// Says that offsets count from `bytes` further on. Those of what was dropped become zero.
    pub fn rebase(&mut self, bytes: u32) {
        let GlrParser { stack, gss, ambiguity, .. } = self;
        if let Some(ends) = &mut ambiguity.ends {
            ends.retain(|&it| it > bytes);
            ends.iter_mut().for_each(|it| *it -= bytes);
        }
        let cells = stack.cells.iter_mut().map(|it| [&mut it.extent.start, &mut it.extent.end]);
        let records = stack.records.iter_mut().map(|it| [&mut it.start, &mut it.end]);
        let tokens = gss.spans.iter_mut().map(|it| [&mut it.0, &mut it.1]);
        for offset in cells
            .chain(records)
            .chain(tokens)
            .chain([[&mut stack.top.start, &mut stack.top.end]])
            .flatten()
        {
            *offset = offset.saturating_sub(bytes);
        }
    }

    /// The symbols that are settled, with their spans: those on the stack, and the token on top of it.
    pub fn settled(&self) -> impl Iterator<Item = (InnerSymbol, Range<u32>)> {
        let (tables, top) = (&self.tables, self.stack.top);
        let cells =
            self.stack.cells.iter().skip(2).map(|it| {
                (tables.chains[it.chain as usize].symbol, it.extent.start..it.extent.end)
            });
        cells.chain(
            (top.head.handle() != HandleId::NOTHING).then(|| {
                (tables.automaton.handles.get(top.head.handle()).symbol, top.start..top.end)
            }),
        )
    }

    /// The span of the last token that is settled, and how many are.
    pub fn last_settled(&self) -> (Range<u32>, usize) {
        (
            self.stack.top.start..self.stack.top.end,
            self.tokens_read() - self.gss.spans.len().saturating_sub(1),
        )
    }

    /// Forgets the tokens that are undecided.
    pub fn drop_undecided(&mut self) {
        (self.tokens_read, self.plain_until) = (self.last_settled().1, 0);
        self.gss.clear();
        self.chooser.clear();
        let (automaton, head) = (&mut self.tables.automaton, self.stack.top.head);
        let state = automaton.goto(head.state(), automaton.handles.get(head.handle()).symbol);
        self.stack.top.head = head.with_operand(state);
    }

    /// The symbol whose reading has been open for longest, if there are several readings.
    pub fn undecided_symbol(&self) -> Option<SymbolId> {
        let (gss, automaton) = (&self.gss, &self.tables.automaton);
        let (grammar, mut states) = (&automaton.grammar, Vec::new());
        let mut node = gss.heads.first()?.below;
        while let Some(it) = gss.node(node) {
            states.push(it.state);
            node = gss.below(it.first_edge);
        }
        let rules = states.iter().rev().flat_map(|&state| automaton.ahfa.rules(kernel(state)));
        let rules = rules.filter_map(|&it| {
            grammar.inner().bnf.production(grammar.inner().dotted(it).production).rule()
        });
        let symbols = rules.map(|it| grammar.rules()[it.index()].lhs());
        symbols.min_by_key(|it| grammar.symbols()[it.index()].visibility() == Visibility::Spliced)
    }
}
