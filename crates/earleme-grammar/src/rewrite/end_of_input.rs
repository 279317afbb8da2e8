//! Lets `:end` be empty only where no token follows, without a token for the end.
//!
//! The root is at the end of the input. So is the last child that is not empty of a node that is,
//! and every child after that one. Only in that setting does `:end` have a production.

use std::{cmp::Ordering, iter};

use fixedbitset::FixedBitSet;

use super::variants::{Placed, Placements, Placer, specialize};
use crate::{
    LimitError, Limits, SymbolId,
    bnf::{Bnf, Draft, DraftSlot, InnerSymbol, Presence, Ranking, Role, Setting},
    lists::Lists,
};

/// Until [`apply`], `end` is taken to be empty anywhere.
pub(super) fn declare(bnf: &mut Bnf, end: Option<SymbolId>) {
    if let Some(end) = end {
        bnf.add_production(end.into(), Role::End, Ranking::default(), []);
    }
}

pub(super) fn apply(
    bnf: &mut Bnf,
    end: Option<SymbolId>,
    limits: &Limits,
) -> Result<(), LimitError> {
    let Some(end) = end else { return Ok(()) };
    let users = Users::of(bnf, end.into());
    let start = bnf.productions[bnf.productions.len() - 1].lhs;
    // Even a symbol that is not reached gets its variant, so that it is known to be productive.
    let wanted = users.0.ones().map(InnerSymbol::new).filter(|&symbol| symbol != start);
    specialize(bnf, wanted.map(|symbol| (symbol, true)), limits, &users)
}

/// The symbols whose productions lead to `:end`, and `:end` itself. Only they need a variant.
struct Users(FixedBitSet);

impl Users {
    fn of(bnf: &Bnf, end: InnerSymbol) -> Users {
        let uses =
            bnf.slots.iter().map(|slot| (slot.symbol.index(), bnf.production(slot.production).lhs));
        let parents = Lists::new(bnf.symbols.len(), uses);
        let mut users = FixedBitSet::with_capacity(bnf.symbols.len());
        let mut pending = vec![end];
        while let Some(symbol) = pending.pop() {
            if !users.put(symbol.index()) {
                pending.extend(parents.get(symbol.index()));
            }
        }
        Users(users)
    }

    fn contains(&self, slot: &DraftSlot) -> bool {
        self.0.contains(slot.symbol.index())
    }

    /// `slots`, with the one at `last` of the given presence and those after it empty.
    fn ended_at(&self, slots: &[DraftSlot], last: usize, presence: Presence) -> Placed<bool> {
        let mut placed = Vec::with_capacity(slots.len());
        for (at, &slot) in slots.iter().enumerate() {
            let is_at_end = at >= last && self.contains(&slot);
            let slot = match at.cmp(&last) {
                Ordering::Less => slot,
                Ordering::Equal => slot.with(presence),
                Ordering::Greater => slot.with(Presence::Empty),
            };
            placed.push((slot, is_at_end));
        }
        placed
    }
}

impl Placer for Users {
    /// Whether the node is at the end.
    type Context = bool;

    fn settle(&self, is_at_end: bool, setting: &mut Setting) {
        setting.at_end = is_at_end;
    }

    fn place<'d>(&'d self, draft: &'d Draft<'_>, is_at_end: bool) -> Option<Placements<'d, bool>> {
        if !is_at_end && draft.role != Role::Start {
            return match draft.role {
                Role::End => Some(Box::new(iter::empty())),
                _ => None,
            };
        }
        // The first child that may be at the end, and to which that matters.
        let slots = &draft.slots[..];
        let last_solid = slots.iter().rposition(|slot| slot.presence == Presence::Solid);
        let first = (last_solid.unwrap_or(0)..slots.len()).find(|&at| self.contains(&slots[at]))?;

        let with_nothing_later = self.ended_at(slots, first, slots[first].presence);
        let later = (first + 1..slots.len()).filter(|&at| slots[at].presence != Presence::Empty);
        let with_later = later.map(|last| self.ended_at(slots, last, Presence::Solid));
        Some(Box::new(iter::once(with_nothing_later).chain(with_later)))
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::{Rule, rewrite::check};

    #[test]
    fn only_the_last_line_may_lack_its_end() {
        check(
            |builder| {
                let [two, line] = ["two", "line"].map(|name| builder.symbol(name));
                let [word, newline] = ["word", "newline"].map(|name| builder.terminal(name));
                let end = builder.end_of_input();
                builder.rule(Rule::new(two, [line, line]));
                builder.rule(Rule::new(line, [word, newline]));
                builder.rule(Rule::new(line, [word, end]));
                two
            },
            expect![[r#"
                0: two ::= line line
                1: two[last] ::= line line[last]
                2: line ::= word newline
                3: line[last] ::= word newline
                4: line[last] ::= word :end[last][]
                5: two['] ::= two[last]
            "#]],
        );
    }
}
