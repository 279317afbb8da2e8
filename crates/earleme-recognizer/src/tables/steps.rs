//! The operations on groups that build an Earley set.

use earleme_ahfa::{
    grammar::internal::{GrammarExt, SymbolSet},
    internal::AhfaExt,
};

use super::{Group, Tables};

impl Tables {
    /// The group that follows `group` after any of `symbols`, be they tokens or completions.
    #[inline(always)]
    pub(crate) fn advance(&mut self, group: Group, symbols: SymbolSet) -> Group {
        match self.advanced.get(group.index(), symbols.index()) {
            Some(advanced) => advanced,
            None => self.compute_advance(group, symbols),
        }
    }

    #[cold]
    fn compute_advance(&mut self, group: Group, symbols: SymbolSet) -> Group {
        let mut targets = Vec::new();
        for &state in self.groups.get(group.index()) {
            self.ahfa.goto_each(state, self.sets.members(symbols), &mut targets);
            self.unpaid_work += 1;
        }
        let advanced = self.group(targets);
        self.advanced.insert(group.index(), symbols.index(), advanced)
    }

    /// `group`, and all that its completions set off among the predictions at its origin.
    #[inline(always)]
    pub(crate) fn close(&mut self, predicted: Group, group: Group) -> Group {
        match self.closed.get(predicted.index(), group.index()) {
            Some(closed) => closed,
            None => self.compute_close(predicted, group),
        }
    }

    #[cold]
    fn compute_close(&mut self, predicted: Group, group: Group) -> Group {
        let grammar = self.grammar().clone();
        let (mut states, mut completed) = (self.states(group).to_vec(), Vec::new());
        let (mut next_state, mut next_symbol) = (0, 0);
        while let Some(&state) = states.get(next_state) {
            next_state += 1;
            for &rule in self.ahfa.complete_rules(state) {
                let lhs = grammar.inner().dotted(rule).lhs;
                if !std::mem::replace(&mut self.is_completed[lhs.index()], true) {
                    completed.push(lhs);
                }
            }
            for &symbol in &completed[next_symbol..] {
                let predictions = self.groups.get(predicted.index());
                states.extend(predictions.iter().filter_map(|&it| self.ahfa.goto(it, symbol)));
                self.unpaid_work += predictions.len();
            }
            next_symbol = completed.len();
        }
        for symbol in completed {
            self.is_completed[symbol.index()] = false;
        }
        let closed = self.group(states);
        self.closed.insert(predicted.index(), group.index(), closed)
    }

    #[inline(always)]
    pub(crate) fn union(&mut self, left: Group, right: Group) -> Group {
        if left == Group::EMPTY || right == Group::EMPTY || left == right {
            return left.max(right);
        }
        self.merge(left, right).0
    }

    /// The union of two groups, and whether they have just read the same slot. Their dotted rules may
    /// differ even so, in which of the rule's other symbols are nulled.
    #[inline(always)]
    pub(crate) fn merge(&mut self, left: Group, right: Group) -> (Group, bool) {
        match self.unions.get(left.index(), right.index()) {
            Some(merged) => merged,
            None => self.compute_merge(left, right),
        }
    }

    #[cold]
    fn compute_merge(&mut self, left: Group, right: Group) -> (Group, bool) {
        // Predictions are large, and it does not matter to anyone whether they overlap.
        let last_read = |group| {
            let kernels =
                self.states(group).iter().filter(|&&state| !self.ahfa.is_predicted(state));
            let rules = kernels.flat_map(|&state| self.ahfa.rules(state));
            rules.map(|&rule| self.inner().dotted(rule)).map(|it| (it.production, it.nulled.start))
        };
        let mut known: Vec<_> = last_read(left).collect();
        known.sort_unstable();
        let overlaps = last_read(right).any(|slot| known.binary_search(&slot).is_ok());
        let union = self.group([self.states(left), self.states(right)].concat());
        self.unions.insert(left.index(), right.index(), (union, overlaps))
    }
}
