//! Takes finished nodes out of a parse that goes on, and forgets what lies before them.

use earleme_bocage::{
    ahfa::internal::AhfaExt,
    grammar::{
        SymbolId, Visibility,
        internal::{DottedRule, GrammarExt},
    },
};

use super::{
    automaton::Automaton,
    handles::HandleId,
    ids::{State, kernel},
    parser::GlrParser,
    stack::{Extent, Stack},
};
use crate::tree::{self, Tally, Tree};

/// What is left on top after the reductions that no token could avoid.
struct Forced {
    /// The number of cells under it.
    depth: usize,
    state: State,
    extent: Extent,
}

impl GlrParser {
    /// The number of symbols on the stack.
    pub fn depth(&self) -> usize {
        self.stack.cells.len()
    }

    /// Has it count the nodes that harvests drop from now on.
    pub fn keep_tally(&mut self) {
        self.census.get_or_insert_default();
    }

    /// The count so far, if one is kept.
    pub fn tally(&self) -> Option<Tally> {
        Some(self.census.as_ref()?.tally)
    }

    /// Appends to `trees` each outermost node of `symbol` that is certain and ends after `taken`.
    /// Returns the offset before which no later node of it begins, which is `u32::MAX` if none begins
    /// among the tokens so far. The records before that are dropped.
    pub fn harvest(&mut self, symbol: SymbolId, taken: u32, trees: &mut Vec<Tree>) -> u32 {
        let written = self.stack.written();
        if self.stack.top.head.handle() == HandleId::NOTHING {
            // This is before the first token, or after the end.
            self.collect(symbol, written.count, taken, trees);
            self.drop_records(written.count as u32);
            return self.first_undecided_offset();
        }
        let last_token = self.stack.top_extent();
        let forced = self.reduce_by_force();
        let under_way = self.outermost_under_way(symbol, &forced);
        let (certain, kept) = match under_way {
            None => (self.stack.records.len(), last_token),
            Some(depth) => {
                let is_in_cell = depth < forced.depth;
                let begun = if is_in_cell { self.stack.cells[depth].extent } else { forced.extent };
                (begun.first_record as usize, begun)
            }
        };
        self.collect(symbol, certain, taken, trees);
        self.stack.unwrite(forced.depth, written);
        self.drop_records(kept.first_record);
        if under_way.is_some() { kept.span.start } else { self.first_undecided_offset() }
    }

    fn first_undecided_offset(&self) -> u32 {
        self.gss.undecided().next().map_or(u32::MAX, |(_, span)| span.start)
    }

    fn drop_records(&mut self, count: u32) {
        let Stack { cells, records, old_records, .. } = &mut self.stack;
        old_records.forget_all();
        if let Some(census) = &mut self.census {
            census.replace(&self.tables.automaton.labels.labels, cells, records, count);
            return;
        }
        records.drain(..count as usize);
        for cell in cells {
            cell.extent.first_record = cell.extent.first_record.saturating_sub(count);
        }
    }

    /// Makes the reductions that no token could avoid, without changing the cells.
    fn reduce_by_force(&mut self) -> Forced {
        let stack = &mut self.stack;
        let automaton = &mut self.tables.automaton;
        let mut depth = stack.cells.len();
        let mut handle = stack.top.head.handle();
        let mut extent = stack.top_extent();
        loop {
            stack.write(automaton.label(handle), extent);
            let state = automaton.goto_over(stack.cells[depth - 1].state, handle);
            let Some(rule) = forced_rule(automaton, state) else {
                return Forced { depth, state, extent };
            };
            handle = automaton.handle_of(rule);
            (depth, extent) = stack.reduce::<true>(automaton, handle, depth, extent);
        }
    }

    /// The lowest depth at which a node of `symbol` may have begun that is not complete.
    fn outermost_under_way(&mut self, symbol: SymbolId, top: &Forced) -> Option<usize> {
        let automaton = &mut self.tables.automaton;
        let grammar = automaton.grammar.clone();
        let inner = grammar.inner();
        let mut outermost: Option<usize> = None;
        // The highest is taken first. No rule leads upwards, so what is above that cannot recur.
        let mut pending = vec![(top.depth, top.state)];
        let mut seen = Vec::new();
        while let Some((depth, state)) = pending.pop() {
            seen.retain(|&(first, _)| first <= depth);
            for index in 0..automaton.ahfa.rules(kernel(state)).len() {
                let rule = automaton.ahfa.rules(kernel(state))[index];
                let first = depth + 1 - inner.earlier_dots(rule).len();
                let lhs = inner.dotted(rule).lhs;
                if lhs == inner.start || seen.contains(&(first, lhs)) {
                    continue;
                }
                seen.push((first, lhs));
                if inner.bnf.instance_of(lhs) == Some(symbol) {
                    outermost = Some(outermost.map_or(first, |other| other.min(first)));
                }
                let state = automaton.goto(self.stack.cells[first - 1].state, lhs);
                pending
                    .insert(pending.partition_point(|&(other, _)| other <= first), (first, state));
            }
        }
        outermost
    }

    /// Appends the outermost nodes of `symbol` among the first `count` records.
    fn collect(&self, symbol: SymbolId, count: usize, taken: u32, trees: &mut Vec<Tree>) {
        let labels = &self.tables.automaton.labels.labels;
        let ends = self.stack.ambiguity.ends.as_deref().unwrap_or_default();
        for mut tree in tree::outermost(labels, &self.stack.records[..count], symbol, taken) {
            let span = tree.root().span();
            let later = &ends[ends.partition_point(|&end| end as usize <= span.start)..];
            tree.is_ambiguous = later.first().is_some_and(|&end| end as usize <= span.end);
            trees.push(tree);
        }
    }

    /// Says that offsets count from `bytes` further on. Those of what was dropped become zero.
    pub fn rebase(&mut self, bytes: u32) {
        let stack = &mut self.stack;
        if let Some(ends) = &mut stack.ambiguity.ends {
            ends.retain(|&end| end > bytes);
            for end in ends {
                *end -= bytes;
            }
        }
        for cell in stack.cells.iter_mut().chain(stack.old_cells.values_mut()) {
            cell.extent.span.rebase(bytes);
        }
        for record in &mut stack.records {
            record.start = record.start.saturating_sub(bytes);
            record.end = record.end.saturating_sub(bytes);
        }
        stack.top.span.rebase(bytes);
        for span in &mut self.gss.spans {
            span.rebase(bytes);
        }
    }

    /// The symbol whose reading has been open for longest, if there are several readings.
    pub fn undecided_symbol(&self) -> Option<SymbolId> {
        let Automaton { grammar, ahfa, .. } = &self.tables.automaton;
        let inner = grammar.inner();
        let mut states = Vec::new();
        let mut next = self.gss.heads.first()?.below;
        while let Some(node) = self.gss.node(next) {
            states.push(node.state);
            next = self.gss.below(node.first_edge);
        }
        let mut first_spliced = None;
        for &dotted in states.iter().rev().flat_map(|&state| ahfa.rules(kernel(state))) {
            let production = inner.bnf.production(inner.dotted(dotted).production);
            let Some(rule) = production.rule() else { continue };
            let lhs = grammar.rules()[rule.index()].lhs();
            if grammar.symbols()[lhs.index()].visibility() != Visibility::Spliced {
                return Some(lhs);
            }
            first_spliced.get_or_insert(lhs);
        }
        first_spliced
    }
}

/// The rule that `state` must complete, whatever comes next.
fn forced_rule(automaton: &Automaton, state: State) -> Option<DottedRule> {
    let [rule] = *automaton.ahfa.rules(kernel(state)) else { return None };
    let inner = automaton.grammar.inner();
    let dotted = inner.dotted(rule);
    let is_forced =
        dotted.awaited.is_none() && dotted.lhs != inner.start && !inner.bnf.is_cyclic(dotted.lhs);
    is_forced.then_some(rule)
}
