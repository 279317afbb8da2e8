//! Finds the nullable, productive, cyclic and accessible symbols, each in linear time.

use std::mem;

use fixedbitset::FixedBitSet;

use crate::{
    Rule, SymbolId,
    bnf::{Bnf, InnerSymbol, Presence, ProductionId, Slot},
    components::Components,
    lists::Lists,
};

/// A slot that a symbol fills.
#[derive(Clone, Copy)]
struct Use {
    production: ProductionId,
    presence: Presence,
}

/// Fills in the facts about symbols and productions, and narrows the presence of each slot.
pub(crate) fn analyse(bnf: &mut Bnf) {
    let uses = bnf.slots.iter().map(|slot| {
        (slot.symbol.index(), Use { production: slot.production, presence: slot.presence })
    });
    let uses = Lists::new(bnf.symbols.len(), uses);
    mark_nullable(bnf, &uses);
    mark_solid(bnf, &uses);
    narrow_slots(bnf);
    mark_cyclic(bnf);
}

fn may_be_empty(bnf: &Bnf, slot: &Slot) -> bool {
    slot.presence != Presence::Solid && bnf.is_nullable(slot.symbol)
}

/// A production is nullable once all its slots can be empty.
fn mark_nullable(bnf: &mut Bnf, uses: &Lists<Use>) {
    let mut missing: Vec<u32> =
        bnf.productions.iter().map(|production| production.slots.len() as u32).collect();
    let mut ready: Vec<usize> = (0..missing.len()).filter(|&index| missing[index] == 0).collect();
    while let Some(index) = ready.pop() {
        bnf.productions[index].nullable = true;
        let lhs = bnf.productions[index].lhs.index();
        let was_nullable = mem::replace(&mut bnf.symbols[lhs].facts.nullable, true);
        if was_nullable {
            continue;
        }
        for &Use { production, presence } in uses.get(lhs) {
            if presence == Presence::Solid {
                continue;
            }
            missing[production.index()] -= 1;
            if missing[production.index()] == 0 {
                ready.push(production.index());
            }
        }
    }
}

/// A production is solid once a solid symbol fills one of its slots, and all that cannot be empty.
fn mark_solid(bnf: &mut Bnf, uses: &Lists<Use>) {
    let required = |id| bnf.slots(id).iter().filter(|slot| !may_be_empty(bnf, slot)).count();
    let mut missing: Vec<u32> = bnf.productions().map(|(id, _)| required(id) as u32).collect();
    let mut ready: Vec<InnerSymbol> =
        bnf.symbol_ids().filter(|&symbol| bnf.is_terminal(symbol)).collect();
    while let Some(symbol) = ready.pop() {
        let was_solid = mem::replace(&mut bnf.symbols[symbol.index()].facts.solid, true);
        if was_solid {
            continue;
        }
        let is_nullable = bnf.is_nullable(symbol);
        for &Use { production, presence } in uses.get(symbol.index()) {
            if presence == Presence::Empty {
                continue;
            }
            let index = production.index();
            if presence == Presence::Solid || !is_nullable {
                missing[index] -= 1;
            }
            if missing[index] == 0 {
                bnf.productions[index].solid = true;
                ready.push(bnf.productions[index].lhs);
            }
        }
    }
}

fn narrow_slots(bnf: &mut Bnf) {
    let mut may_lead = true;
    for index in 0..bnf.slots.len() {
        let slot = bnf.slots[index];
        let symbol = &bnf.symbols[slot.symbol.index()];
        let presence = if !may_be_empty(bnf, &slot) {
            Presence::Solid
        } else if symbol.facts.solid {
            slot.presence
        } else {
            Presence::Empty
        };
        may_lead |= slot.first;
        bnf.slots[index] = Slot { presence, may_lead, terminal: symbol.terminal, ..slot };
        may_lead &= presence != Presence::Solid;
    }
}

fn mark_cyclic(bnf: &mut Bnf) {
    let mut edges = Vec::new();
    for (id, production) in bnf.productions().filter(|(_, production)| production.solid) {
        let slots = bnf.slots(id);
        // A child can span its parent only if all the others are empty.
        let alone = match slots.iter().filter(|slot| slot.presence == Presence::Solid).count() {
            0 => Presence::Optional,
            1 => Presence::Solid,
            _ => continue,
        };
        let spanning = slots.iter().filter(|slot| slot.presence == alone && !slot.terminal);
        edges.extend(spanning.map(|slot| (production.lhs.index(), slot.symbol.index())));
    }
    let components = Components::new(bnf.symbols.len(), edges);
    for (index, symbol) in bnf.symbols.iter_mut().enumerate() {
        symbol.facts.cyclic = components.cycle_of(index).is_some();
    }
}

/// The symbols that the author's rules, productive or not, lead to from `start`.
pub(crate) fn accessible(symbol_count: usize, rules: &[Rule], start: SymbolId) -> FixedBitSet {
    let rules_of = Lists::new(symbol_count, rules.iter().map(|rule| (rule.lhs.index(), rule)));
    let mut reached = FixedBitSet::with_capacity(symbol_count);
    let mut pending = vec![start];
    while let Some(symbol) = pending.pop() {
        if !reached.put(symbol.index()) {
            for rule in rules_of.get(symbol.index()) {
                pending.extend(rule.uses().filter(|used| !reached.contains(used.index())));
            }
        }
    }
    reached
}
