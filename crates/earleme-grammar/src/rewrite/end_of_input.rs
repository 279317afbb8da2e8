//! Lets `:end` be empty only where no token follows, without a token for the end.
//!
//! The root is at the end of the input. So is the last child that is not empty of a node that is,
//! and every child after that one. Only in that setting does `:end` have a production.

use fixedbitset::FixedBitSet;

use super::variants::{Placed, specialize};
use crate::{
    LimitError, Limits, SymbolId,
    bnf::{Bnf, DraftSlot, InnerSymbol, Presence, Ranking, Role, Setting},
    lists::Lists,
};

const AT_END: Setting = Setting { at_end: true, is_verbatim: false, is_joined: false };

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
    let users = std::rc::Rc::new(users_of(bnf, end.into()));
    let start = bnf.productions[bnf.productions.len() - 1].lhs;
    // Even a symbol that is not reached gets its variant, so that it is known to be productive.
    let wanted =
        users.ones().map(InnerSymbol::new).filter(|&it| it != start).map(|it| (it, AT_END));
    specialize(bnf, wanted, limits, |draft, setting| {
        let (slots, users) = (&draft.slots[..], users.clone());
        let last_solid = slots.iter().rposition(|slot| slot.presence == Presence::Solid);
        let first_user = (last_solid.unwrap_or(0)..slots.len())
            .find(|&at| users.contains(slots[at].symbol.index()))
            .filter(|_| setting.at_end || draft.role == Role::Start);
        let Some(first_user) = first_user else {
            let is_dropped = draft.role == Role::End && !setting.at_end;
            return is_dropped.then(|| Box::new(std::iter::empty()) as _);
        };
        let later =
            (first_user + 1..slots.len()).filter(|&at| slots[at].presence != Presence::Empty);
        let endings = [(first_user, slots[first_user].presence)]
            .into_iter()
            .chain(later.map(|at| (at, Presence::Solid)));
        Some(Box::new(endings.map(move |ending| ended_at(slots, ending, &users))))
    })
}

/// `slots`, with the one at `last` of the given presence and those after it empty.
fn ended_at(
    slots: &[DraftSlot],
    (last, presence): (usize, Presence),
    users: &FixedBitSet,
) -> Placed {
    let place = |(at, &slot): (usize, &DraftSlot)| {
        let is_at_end = at >= last && users.contains(slot.symbol.index());
        let slot = match at.cmp(&last) {
            std::cmp::Ordering::Less => slot,
            std::cmp::Ordering::Equal => slot.with(presence),
            std::cmp::Ordering::Greater => slot.with(Presence::Empty),
        };
        (slot, if is_at_end { AT_END } else { Setting::default() })
    };
    slots.iter().enumerate().map(place).collect()
}

/// The symbols whose productions lead to `end`, and `end` itself.
fn users_of(bnf: &Bnf, end: InnerSymbol) -> FixedBitSet {
    let uses = bnf.slots.iter().map(|it| (it.symbol.index(), bnf.production(it.production).lhs));
    let parents = Lists::new(bnf.symbols.len(), uses);
    let (mut users, mut pending) = (FixedBitSet::with_capacity(bnf.symbols.len()), vec![end]);
    while let Some(symbol) = pending.pop() {
        if !users.put(symbol.index()) {
            pending.extend(parents.get(symbol.index()));
        }
    }
    users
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
