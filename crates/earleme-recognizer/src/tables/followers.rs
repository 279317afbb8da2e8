//! What the next token says about a set's completions.

use earleme_ahfa::grammar::internal::{Follow, GrammarExt, SymbolSet};

use super::{Group, Tables};

impl Tables {
    /// Those of `completed` that the next tokens can follow, if those are known.
    #[inline(always)]
    pub(crate) fn needed(&mut self, completed: SymbolSet) -> SymbolSet {
        let Some(next) = self.next_tokens else { return completed };
        self.followed
            .get(completed.index(), next.index())
            .unwrap_or_else(|| self.compute_needed(completed, next))
    }

    #[cold]
    fn compute_needed(&mut self, completed: SymbolSet, next: SymbolSet) -> SymbolSet {
        let follow = self.follow.get_or_insert_with(|| Follow::new(self.ahfa.grammar().inner()));
        let terminals = self.sets.members(next);
        let is_needed = |&symbol: &_| match terminals {
            [] => follow.allows(symbol, None),
            _ => terminals.iter().any(|&it| follow.allows(symbol, Some(it))),
        };
        let needed = self.sets.members(completed).iter().copied().filter(is_needed).collect();
        let needed = self.sets.intern(needed);
        self.followed.insert(completed.index(), next.index(), needed)
    }

    /// The terminals that `group` or its predictions await, or that can follow what it completes.
    pub(crate) fn wanted_by(&mut self, group: Group) -> SymbolSet {
        self.wanted.get(group.index(), 0).unwrap_or_else(|| {
            let summary = self.summary(group);
            let follow =
                self.follow.get_or_insert_with(|| Follow::new(self.ahfa.grammar().inner()));
            let completed = self.sets.members(summary.completed);
            let follows =
                |&terminal: &_| completed.iter().any(|&it| follow.allows(it, Some(terminal)));
            let followers = follow.terminals.iter().copied().filter(follows).collect();
            self.unpaid_work += follow.terminals.len();
            let (followers, awaited) = (
                self.sets.intern(followers),
                self.expected_by([group, summary.predicted].into_iter()),
            );
            let wanted = self.sets.union(followers, awaited);
            self.wanted.insert(group.index(), 0, wanted)
        })
    }
}
