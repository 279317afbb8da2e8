//! What ordered choice makes of rules, whatever the input.

use std::cmp::Ordering;

use earleme_recognizer::grammar::{
    RuleId,
    internal::{Bnf, InnerSymbol, ProductionId, Role, Slot},
};
use hashbrown::HashSet;

/// By symbol, the production that its null node counts as.
#[derive(Debug)]
pub struct NullProductions(Vec<Option<ProductionId>>);

/// How a null node compares with a node that is not empty.
pub(super) enum NullOrder {
    Known(Ordering),
    /// They are of the same rule, so their children decide. This is the null node's production.
    ByChildrenOf(ProductionId),
}

/// The production that a child is of, which comes before the child in the order. For an empty left
/// operand, it is the one by which that is empty.
#[derive(Clone, Copy, Debug)]
pub(super) struct Parent {
    pub(super) production: ProductionId,
    is_empty_operand: bool,
}

impl Parent {
    /// Of two operands of one rule, the empty one comes last.
    #[inline]
    pub(super) fn compare(self, other: Parent, bnf: &Bnf) -> Ordering {
        compare_rules(bnf, self.production, other.production)
            .then(self.is_empty_operand.cmp(&other.is_empty_operand))
    }
}

impl NullProductions {
    pub fn new(bnf: &Bnf) -> NullProductions {
        let mut chosen = vec![None; bnf.symbol_count()];
        let nullable: Vec<_> =
            bnf.productions().filter(|(_, production)| production.nullable).collect();
        // Backwards, so that each precedence level is settled before the production that loosens it.
        for &(id, production) in nullable.iter().rev() {
            let offered = match production.role {
                Role::Loosen => chosen[bnf.slots(id)[0].symbol.index()],
                _ => Some(id),
            };
            let best = &mut chosen[production.lhs.index()];
            if let Some(offered) = offered
                && best.is_none_or(|best| bnf.preference(offered) < bnf.preference(best))
            {
                *best = Some(offered);
            }
        }
        NullProductions(chosen)
    }

    /// What counts before the child in `slot`, which may be empty.
    #[inline]
    pub(super) fn parent_of(&self, bnf: &Bnf, slot: &Slot, is_null: bool) -> Parent {
        // An operator comes after its first operand, even if that is empty.
        if is_null
            && slot.first
            && bnf.production(slot.production).operands.is_some_and(|operands| operands.left)
            && let Some(production) = self.0[slot.symbol.index()]
        {
            return Parent { production, is_empty_operand: true };
        }
        Parent { production: slot.production, is_empty_operand: false }
    }

    /// Compares the null node of `symbol` with a node of `production` that is not empty.
    pub(super) fn compare(
        &self,
        bnf: &Bnf,
        symbol: InnerSymbol,
        production: ProductionId,
    ) -> NullOrder {
        let null = match self.0[symbol.index()] {
            Some(null) if bnf.production(production).operands.is_none() => null,
            _ => return NullOrder::Known(Ordering::Greater),
        };
        let is_sequence = bnf.is_items(bnf.slots(production)[0].symbol);
        match compare_rules(bnf, null, production) {
            Ordering::Equal if is_sequence => NullOrder::Known(Ordering::Greater),
            Ordering::Equal => NullOrder::ByChildrenOf(null),
            order => NullOrder::Known(order),
        }
    }
}

/// The symbol of the child in `slot`. Empty items are one empty item.
#[inline]
pub(super) fn child_symbol(bnf: &Bnf, slot: &Slot) -> InnerSymbol {
    if bnf.is_items(slot.symbol) { slot.source.into() } else { slot.symbol }
}

/// By production, how it compares with every other of its symbol, if it does so with all alike and
/// they are plain rules. It is equal if there is no other.
pub(super) fn relative_orders(bnf: &Bnf) -> Vec<Option<Ordering>> {
    let lhs = |id: ProductionId| bnf.production(id).lhs;
    let mut all: Vec<_> = bnf.productions().map(|(id, _)| id).collect();
    all.sort_by_key(|&id| (lhs(id), bnf.preference(id)));
    let mut relative_orders = vec![None; all.len()];
    for alternatives in all.chunk_by(|&left, &right| lhs(left) == lhs(right)) {
        let rules: HashSet<_> = alternatives.iter().filter_map(|&id| plain_rule(bnf, id)).collect();
        if rules.len() < alternatives.len() {
            continue;
        }
        if let [first, .., last] = *alternatives {
            relative_orders[first.index()] = Some(Ordering::Less);
            relative_orders[last.index()] = Some(Ordering::Greater);
        } else {
            relative_orders[alternatives[0].index()] = Some(Ordering::Equal);
        }
    }
    relative_orders
}

/// The author's rule that a production is, unless it is of a sequence or an operator table.
fn plain_rule(bnf: &Bnf, id: ProductionId) -> Option<RuleId> {
    let production = bnf.production(id);
    let has_beginning = bnf.slots(id).first().is_some_and(|slot| bnf.is_beginning(slot));
    match production.role {
        Role::Rule(rule) if production.operands.is_none() && !has_beginning => Some(rule),
        _ => None,
    }
}

pub(super) fn compare_rules(bnf: &Bnf, left: ProductionId, right: ProductionId) -> Ordering {
    if bnf.production(left).rule() == bnf.production(right).rule() {
        return Ordering::Equal;
    }
    bnf.preference(left).cmp(&bnf.preference(right))
}
