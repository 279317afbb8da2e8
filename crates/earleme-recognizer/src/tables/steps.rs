//! The operations on groups that build an Earley set.

use std::mem;

use earleme_ahfa::{
    grammar::internal::{GrammarExt, ProductionId, SymbolSet},
    internal::AhfaExt,
};

use super::{Group, Merged, Tables};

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
        let predictions = self.groups.get(predicted.index());
        let mut states = self.groups.get(group.index()).to_vec();
        let mut completed = Vec::new();
        let mut next_state = 0;
        while let Some(&state) = states.get(next_state) {
            next_state += 1;
            let known = completed.len();
            for &rule in self.ahfa.complete_rules(state) {
                let lhs = grammar.inner().dotted(rule).lhs;
                let was_completed = mem::replace(&mut self.is_completed[lhs.index()], true);
                if !was_completed {
                    completed.push(lhs);
                }
            }
            for &symbol in &completed[known..] {
                for &prediction in predictions {
                    if let Some(target) = self.ahfa.goto(prediction, symbol) {
                        states.push(target);
                    }
                }
                self.unpaid_work += predictions.len();
            }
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
            // The empty group has the lowest id.
            return left.max(right);
        }
        self.merge(left, right).union
    }

    #[inline(always)]
    pub(crate) fn merge(&mut self, left: Group, right: Group) -> Merged {
        match self.unions.get(left.index(), right.index()) {
            Some(merged) => merged,
            None => self.compute_merge(left, right),
        }
    }

    #[cold]
    fn compute_merge(&mut self, left: Group, right: Group) -> Merged {
        let mut read_by_left: Vec<_> = self.last_read(left).collect();
        read_by_left.sort_unstable();
        let mut work = read_by_left.len();
        let overlaps = self.last_read(right).any(|slot| {
            work += 1;
            read_by_left.binary_search(&slot).is_ok()
        });
        self.owe(work);
        let union = self.group([self.states(left), self.states(right)].concat());
        self.unions.insert(left.index(), right.index(), Merged { union, overlaps })
    }

    /// For each rule of `group` that has read something, its production and the position after that.
    fn last_read(&self, group: Group) -> impl Iterator<Item = (ProductionId, u32)> {
        self.states(group)
            .iter()
            .filter(|&&state| !self.ahfa.is_predicted(state))
            .flat_map(|&state| self.ahfa.rules(state))
            .map(|&rule| self.inner().dotted(rule))
            .map(|dotted| (dotted.production, dotted.nulled.start))
    }
}
