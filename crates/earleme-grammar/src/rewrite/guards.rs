//! Moves each guard onto the token after it, so that the lexer can rule out that variant of the terminal.
//!
//! A guard at the end of a rule is about a token of some other rule. So a variant says both what its
//! first token must meet, and what it *leaves* for the token after its last. An empty node has no
//! variants: its parent takes over the condition on which it is empty.

use std::cell::RefCell;

use hashbrown::HashMap;

use super::variants::{Placed, Placements, Placer, specialize};
use crate::{
    Limit, LimitError, Limits, SymbolId,
    bnf::{Bnf, Draft, DraftSlot, InnerSymbol, Presence, ProductionId, Ranking, Role, Setting},
    guard::{Condition, ConditionId, Guard},
    lists::Lists,
};

const ALWAYS: ConditionId = ConditionId::ALWAYS;
const NEVER: ConditionId = ConditionId::NEVER;

/// The root leaves this: any condition that holds where no token follows.
const AT_END: ConditionId = ConditionId::new(u32::MAX as usize);

/// Until [`apply`], a guard is taken to hold anywhere.
pub(super) fn declare(bnf: &mut Bnf, guards: &[(SymbolId, Guard)]) {
    for &(symbol, _) in guards {
        bnf.add_production(symbol.into(), Role::Guard, Ranking::default(), []);
    }
}

pub(super) fn apply(
    bnf: &mut Bnf,
    guards: &[(SymbolId, Guard)],
    limits: &Limits,
) -> Result<(), LimitError> {
    if guards.iter().all(|&(_, guard)| guard == Guard::Constant(true)) {
        return Ok(());
    }
    let mut placer = Guards {
        conditions: RefCell::new(Conditions::new(limits.get(Limit::GrammarSize))),
        when_empty: vec![NEVER; bnf.symbol_count()],
        leaves: vec![Vec::new(); bnf.symbol_count()],
    };
    placer.analyse(bnf, &guards.iter().copied().collect());
    specialize(bnf, [], limits, &placer)?;
    let conditions = placer.conditions.into_inner();
    if conditions.is_exhausted() {
        return Err(limits.reached(Limit::GrammarSize));
    }
    bnf.conditions = conditions.all;
    Ok(())
}

/// The conditions around a node that is not empty.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Around {
    meets: ConditionId,
    leaves: ConditionId,
}

/// Interns conditions. Both they and the ways to place them can be exponentially many, so it has an
/// allowance of work, beyond which all fail.
struct Conditions {
    all: Vec<Condition>,
    ids: HashMap<Condition, ConditionId>,
    allowance: u64,
}

struct Guards {
    conditions: RefCell<Conditions>,
    /// By symbol, the condition on which it is empty.
    when_empty: Vec<ConditionId>,
    /// By symbol, what its nodes can leave.
    leaves: Vec<Vec<ConditionId>>,
}

/// The beginning of a right side, and the condition that is pending after it.
struct Beginning {
    placed: Placed<Around>,
    pending: ConditionId,
}

impl Conditions {
    fn new(allowance: u64) -> Conditions {
        let mut conditions = Conditions { all: Vec::new(), ids: HashMap::new(), allowance };
        for (constant, id) in [(true, ALWAYS), (false, NEVER)] {
            let interned = conditions.intern(Condition::of(Guard::Constant(constant)));
            debug_assert_eq!(interned, id);
        }
        conditions
    }

    fn intern(&mut self, condition: Condition) -> ConditionId {
        *self.ids.entry(condition).or_insert_with_key(|condition| {
            self.all.push(condition.clone());
            ConditionId::new(self.all.len() - 1)
        })
    }

    fn is_exhausted(&self) -> bool {
        self.allowance == 0
    }

    /// Says whether any allowance is left.
    fn spend(&mut self, work: usize) -> bool {
        self.allowance = self.allowance.saturating_sub(work as u64);
        !self.is_exhausted()
    }

    fn combine(
        &mut self,
        [left, right]: [ConditionId; 2],
        operation: fn(&Condition, &Condition) -> Condition,
    ) -> ConditionId {
        let clauses = |id: ConditionId| 1 + self.all[id.index()].clauses().len();
        if !self.spend((clauses(left) * clauses(right)).saturating_pow(2) / 16) {
            return NEVER;
        }
        self.intern(operation(&self.all[left.index()], &self.all[right.index()]))
    }

    fn and(&mut self, left: ConditionId, right: ConditionId) -> ConditionId {
        match (left, right) {
            (ALWAYS, other) | (other, ALWAYS) => other,
            _ => self.combine([left, right], Condition::and),
        }
    }

    fn or(&mut self, left: ConditionId, right: ConditionId) -> ConditionId {
        match (left, right) {
            (NEVER, other) | (other, NEVER) => other,
            (ALWAYS, _) | (_, ALWAYS) => ALWAYS,
            _ => self.combine([left, right], Condition::or),
        }
    }
}

impl Guards {
    /// Finds when each symbol is empty, and then what each can leave.
    fn analyse(&mut self, bnf: &Bnf, guards: &HashMap<SymbolId, Guard>) {
        let uses = bnf.slots.iter().map(|slot| (slot.symbol.index(), slot.production));
        let users = Lists::new(bnf.symbol_count(), uses);
        let all = || Vec::from_iter(bnf.productions().map(|(id, _)| id));

        let mut pending = all();
        while let Some(id) = pending.pop() {
            let lhs = bnf.production(id).lhs;
            let own = match bnf.production(id).role {
                Role::Guard => {
                    self.conditions.get_mut().intern(Condition::of(guards[&bnf.source(lhs)]))
                }
                _ => self.when_all_empty(bnf.slots(id).iter().map(DraftSlot::from)),
            };
            let known = self.when_empty[lhs.index()];
            let widened = self.conditions.get_mut().or(known, own);
            if widened != known && !self.conditions.get_mut().is_exhausted() {
                self.when_empty[lhs.index()] = widened;
                pending.extend(users.get(lhs.index()));
            }
        }

        for terminal in bnf.symbol_ids().filter(|&symbol| bnf.is_terminal(symbol)) {
            self.leaves[terminal.index()].push(ALWAYS);
        }
        let mut pending = all();
        while let Some(id) = pending.pop() {
            let lhs = bnf.production(id).lhs;
            if self.add_leaves(bnf, id, lhs) {
                pending.extend(users.get(lhs.index()));
            }
        }
    }

    fn when_all_empty(&self, slots: impl Iterator<Item = DraftSlot>) -> ConditionId {
        let mut conditions = self.conditions.borrow_mut();
        slots.fold(ALWAYS, |all, slot| conditions.and(all, self.when_slot_is_empty(slot)))
    }

    fn when_slot_is_empty(&self, slot: DraftSlot) -> ConditionId {
        if slot.presence == Presence::Solid { NEVER } else { self.when_empty[slot.symbol.index()] }
    }

    /// What the child in `slot` can leave, if it is not empty.
    fn leaves_of(&self, slot: DraftSlot) -> &[ConditionId] {
        if slot.presence == Presence::Empty { &[] } else { &self.leaves[slot.symbol.index()] }
    }

    /// Says whether any of those of a production were new to its `lhs`.
    fn add_leaves(&mut self, bnf: &Bnf, production: ProductionId, lhs: InnerSymbol) -> bool {
        let mut found = Vec::new();
        let mut after = ALWAYS;
        for slot in bnf.slots(production).iter().rev().map(DraftSlot::from) {
            let mut conditions = self.conditions.borrow_mut();
            found.extend(self.leaves_of(slot).iter().map(|&own| conditions.and(own, after)));
            after = conditions.and(after, self.when_slot_is_empty(slot));
            if after == NEVER {
                break;
            }
        }
        let known = &mut self.leaves[lhs.index()];
        let count = known.len();
        for condition in found {
            let may_add = known.is_empty() || self.conditions.get_mut().spend(known.len() / 8);
            if may_add && condition != NEVER && !known.contains(&condition) {
                known.push(condition);
            }
        }
        known.len() > count
    }

    /// Whether the child in `slot` adds no condition, and can be whatever the slot allows.
    fn is_plain(&self, slot: DraftSlot) -> bool {
        self.leaves_of(slot).iter().all(|&condition| condition == ALWAYS)
            && (slot.presence == Presence::Solid || self.when_slot_is_empty(slot) == ALWAYS)
    }

    /// Each way to fill `slots` after `meets`.
    fn right_sides(&self, slots: &[DraftSlot], meets: ConditionId) -> Vec<Beginning> {
        let mut conditions = self.conditions.borrow_mut();
        let mut beginnings = vec![Beginning { placed: Vec::new(), pending: meets }];
        for &slot in slots {
            let (mut emptied, mut filled) = (Vec::new(), Vec::new());
            if !conditions.spend(beginnings.len().saturating_sub(1) * slots.len()) {
                return Vec::new();
            }
            for mut beginning in beginnings {
                let meets = beginning.pending;
                if meets == ALWAYS && self.is_plain(slot) {
                    beginning.placed.push((slot, Around::default()));
                    filled.push(beginning);
                    continue;
                }
                for &leaves in self.leaves_of(slot) {
                    let child = (slot.with(Presence::Solid), Around { meets, leaves });
                    let placed = [&beginning.placed[..], &[child]].concat();
                    filled.push(Beginning { placed, pending: leaves });
                }
                beginning.pending = conditions.and(meets, self.when_slot_is_empty(slot));
                if beginning.pending != NEVER {
                    beginning.placed.push((slot.with(Presence::Empty), Around::default()));
                    emptied.push(beginning);
                }
            }
            // As in the local order, an empty last child comes first.
            beginnings = emptied;
            beginnings.append(&mut filled);
        }
        beginnings
    }
}

impl Placer for Guards {
    type Context = Around;

    fn place<'d>(&'d self, draft: &'d Draft<'_>, around: Around) -> Option<Placements<'d, Around>> {
        let slots = &draft.slots[..];
        let is_default = around == Around::default();
        if is_default && slots.iter().all(|&slot| self.is_plain(slot)) {
            return None;
        }
        if draft.role == Role::Start {
            let root = (slots[0], Around { meets: ALWAYS, leaves: AT_END });
            return Some(Box::new(std::iter::once(vec![root])));
        }

        let mut placements = Vec::new();
        for Beginning { placed, pending } in self.right_sides(slots, around.meets) {
            let is_empty = placed.iter().all(|(slot, _)| slot.presence == Presence::Empty);
            let fits = match around.leaves {
                AT_END => self.conditions.borrow().all[pending.index()].holds_at_end(),
                leaves => pending == leaves && !is_empty,
            };
            if fits {
                placements.push(placed);
            }
        }
        // The default variant is the one that an empty slot has.
        let has_no_solid = |placed: &Placed<Around>| {
            placed.iter().all(|(slot, _)| slot.presence != Presence::Solid)
        };
        if is_default
            && self.when_all_empty(slots.iter().copied()) != NEVER
            && !placements.iter().any(has_no_solid)
        {
            let empty = slots.iter().map(|slot| (slot.with(Presence::Empty), Around::default()));
            placements.push(empty.collect());
        }
        Some(Box::new(placements.into_iter()))
    }

    fn settle(&self, around: Around, setting: &mut Setting) {
        setting.meets = around.meets;
        setting.leaves = around.leaves;
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::{
        Rule,
        internal::{GrammarBuilderExt, Guard},
        rewrite::check,
    };

    #[test]
    fn a_guard_at_the_end_of_a_rule_goes_to_the_next_one() {
        check(
            |builder| {
                let [two, line] = ["two", "line"].map(|name| builder.symbol(name));
                let [word, stop] = ["word", "stop"].map(|name| builder.terminal(name));
                let guard = builder.guard(":next-line", Guard::NextLine);
                builder.rule(Rule::new(two, [line, line]));
                builder.rule(Rule::new(line, [word, stop]));
                builder.rule(Rule::new(line, [word, guard]));
                two
            },
            expect![[r#"
                0: two ::= line[then C2] line[if C2]
                1: two ::= line line
                2: two[root] ::= line[then C2] line[if C2][then C2]
                3: two[root] ::= line[then C2] line[if C2]
                4: two[root] ::= line line[then C2]
                5: two[root] ::= line line
                6: line ::= word stop
                7: line[if C2] ::= word[if C2] stop
                8: line[then C2] ::= word :next-line[]
                9: line[if C2][then C2] ::= word[if C2] :next-line[]
                10: two['] ::= two[root]
            "#]],
        );
    }
}
