//! Finds the nullable, productive, cyclic and accessible symbols, each in linear time.

use fixedbitset::FixedBitSet;

use crate::{
    Rule, SymbolId,
    bnf::{Bnf, InnerSymbol, Presence, Slot},
    components::Components,
};

/// Fills in the facts about symbols and productions, and narrows the presence of each slot.
pub(crate) fn analyse(bnf: &mut Bnf) {
    let mut uses = vec![Vec::new(); bnf.symbols.len()];
    for &slot in &bnf.slots {
        uses[slot.symbol.index()].push(slot);
    }
    mark_nullable(bnf, &uses);
    mark_solid(bnf, &uses);
    narrow_slots(bnf);
    mark_cyclic(bnf);
}

fn may_be_empty(bnf: &Bnf, slot: &Slot) -> bool {
    slot.presence != Presence::Solid && bnf.is_nullable(slot.symbol)
}

fn mark_nullable(bnf: &mut Bnf, uses: &[Vec<Slot>]) {
    let mut missing: Vec<usize> = bnf.productions.iter().map(|it| it.slots.len()).collect();
    let mut ready: Vec<usize> = (0..missing.len()).filter(|&index| missing[index] == 0).collect();
    while let Some(index) = ready.pop() {
        bnf.productions[index].nullable = true;
        let lhs = bnf.productions[index].lhs.index();
        if std::mem::replace(&mut bnf.symbols[lhs].facts.nullable, true) {
            continue;
        }
        for slot in uses[lhs].iter().filter(|slot| slot.presence != Presence::Solid) {
            missing[slot.production.index()] -= 1;
            if missing[slot.production.index()] == 0 {
                ready.push(slot.production.index());
            }
        }
    }
}

/// A production is solid once a solid symbol fills one of its slots, and all that cannot be empty.
fn mark_solid(bnf: &mut Bnf, uses: &[Vec<Slot>]) {
    let required = |id| bnf.slots(id).iter().filter(|slot| !may_be_empty(bnf, slot)).count();
    let mut missing: Vec<usize> = bnf.productions().map(|(id, _)| required(id)).collect();
    let symbols = (0..bnf.symbols.len()).map(InnerSymbol::new);
    let mut ready: Vec<InnerSymbol> = symbols.filter(|&symbol| bnf.is_terminal(symbol)).collect();
    while let Some(symbol) = ready.pop() {
        if std::mem::replace(&mut bnf.symbols[symbol.index()].facts.solid, true) {
            continue;
        }
        for slot in uses[symbol.index()].iter().filter(|slot| slot.presence != Presence::Empty) {
            let index = slot.production.index();
            missing[index] -= usize::from(!may_be_empty(bnf, slot));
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
        let alone = match slots.iter().filter(|slot| slot.presence == Presence::Solid).count() {
            0 => Presence::Optional,
            1 => Presence::Solid,
            _ => continue,
        };
        let spanning = slots.iter().filter(|slot| slot.presence == alone);
        edges.extend(spanning.map(|slot| (production.lhs.index(), slot.symbol.index())));
    }
    let components = Components::new(bnf.symbols.len(), edges);
    for (index, symbol) in bnf.symbols.iter_mut().enumerate() {
        symbol.facts.cyclic = components.cycle_of(index).is_some();
    }
}

/// The symbols that the author's rules, productive or not, lead to from `start`.
pub(crate) fn accessible(symbol_count: usize, rules: &[Rule], start: SymbolId) -> FixedBitSet {
    let mut uses = vec![Vec::new(); symbol_count];
    for rule in rules {
        uses[rule.lhs.index()].extend(rule.uses());
    }
    let mut reached = FixedBitSet::with_capacity(symbol_count);
    let mut pending = vec![start];
    while let Some(symbol) = pending.pop() {
        if !reached.put(symbol.index()) {
            pending.append(&mut uses[symbol.index()]);
        }
    }
    reached
}
