//! Finds the nullable, productive, cyclic and accessible symbols, each in linear time.

use fixedbitset::FixedBitSet;

use crate::{
    Rule, SymbolId,
    bnf::{Bnf, InnerSymbol, Presence, ProductionId, Slot},
    components::Components,
    lists::Lists,
};

/// By symbol, the production and the presence of each slot that it fills.
type Uses = Lists<(ProductionId, Presence)>;

/// Fills in the facts about symbols and productions, and narrows the presence of each slot.
pub(crate) fn analyse(bnf: &mut Bnf) {
    let slots = bnf.slots.iter().map(|it| (it.symbol.index(), (it.production, it.presence)));
    let uses = Uses::new(bnf.symbols.len(), slots);
    mark_nullable(bnf, &uses);
    mark_solid(bnf, &uses);
    narrow_slots(bnf);
    mark_cyclic(bnf);
}

fn may_be_empty(bnf: &Bnf, slot: &Slot) -> bool {
    slot.presence != Presence::Solid && bnf.is_nullable(slot.symbol)
}

fn mark_nullable(bnf: &mut Bnf, uses: &Uses) {
    let mut missing: Vec<u32> = bnf.productions.iter().map(|it| it.slots.len() as u32).collect();
    let mut ready: Vec<usize> = (0..missing.len()).filter(|&index| missing[index] == 0).collect();
    while let Some(index) = ready.pop() {
        bnf.productions[index].nullable = true;
        let lhs = bnf.productions[index].lhs.index();
        if std::mem::replace(&mut bnf.symbols[lhs].facts.nullable, true) {
            continue;
        }
        for (production, _) in uses.get(lhs).iter().filter(|it| it.1 != Presence::Solid) {
            missing[production.index()] -= 1;
            if missing[production.index()] == 0 {
                ready.push(production.index());
            }
        }
    }
}

/// A production is solid once a solid symbol fills one of its slots, and all that cannot be empty.
fn mark_solid(bnf: &mut Bnf, uses: &Uses) {
    let required = |id| bnf.slots(id).iter().filter(|slot| !may_be_empty(bnf, slot)).count();
    let mut missing: Vec<u32> = bnf.productions().map(|(id, _)| required(id) as u32).collect();
    let symbols = (0..bnf.symbols.len()).map(InnerSymbol::new);
    let mut ready: Vec<InnerSymbol> = symbols.filter(|&symbol| bnf.is_terminal(symbol)).collect();
    while let Some(symbol) = ready.pop() {
        if std::mem::replace(&mut bnf.symbols[symbol.index()].facts.solid, true) {
            continue;
        }
        let is_nullable = bnf.is_nullable(symbol);
        for &(production, presence) in uses.get(symbol.index()) {
            if presence == Presence::Empty {
                continue;
            }
            let index = production.index();
            missing[index] -= u32::from(presence == Presence::Solid || !is_nullable);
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
                pending.extend(rule.uses().filter(|it| !reached.contains(it.index())));
            }
        }
    }
    reached
}
