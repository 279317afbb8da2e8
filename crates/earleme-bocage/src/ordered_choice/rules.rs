//! What ordered choice makes of rules, whatever the input.

use std::cmp::Ordering;

use earleme_recognizer::grammar::internal::{Bnf, InnerSymbol, Production, ProductionId, Role};
use hashbrown::HashSet;

/// By symbol, the production that its null node counts as.
#[derive(Debug)]
pub struct NullProductions(Vec<Option<ProductionId>>);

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
            *best = best.iter().copied().chain(offered).min_by_key(|&it| bnf.preference(it));
        }
        NullProductions(chosen)
    }

    /// How the null node of `symbol` compares with a node of `production` that is not empty. If the
    /// children have to decide, this gives the production of the null node.
    pub(super) fn compare(
        &self,
        bnf: &Bnf,
        symbol: InnerSymbol,
        production: ProductionId,
    ) -> Result<Ordering, ProductionId> {
        let null = self.0[symbol.index()].filter(|_| bnf.production(production).operands.is_none());
        let Some(null) = null else { return Ok(Ordering::Greater) };
        match compare_rules(bnf, null, production) {
            Ordering::Equal if bnf.is_items(bnf.slots(production)[0].symbol) => {
                Ok(Ordering::Greater)
            }
            Ordering::Equal => Err(null),
            order => Ok(order),
        }
    }
}

/// By production, how it compares with every other of its symbol, if it does so with all alike and
/// they are plain rules. It is equal if there is no other.
pub(super) fn relative_orders(bnf: &Bnf) -> Vec<Option<Ordering>> {
    let mut all: Vec<_> = bnf.productions().map(|(id, _)| id).collect();
    let (mut relative_orders, lhs) = (vec![None; all.len()], |id| bnf.production(id).lhs);
    all.sort_by_key(|&it| (lhs(it), bnf.preference(it)));
    for alternatives in all.chunk_by(|&left, &right| lhs(left) == lhs(right)) {
        let rule_if_plain = |&id| match bnf.production(id) {
            Production { role: Role::Rule(rule), operands: None, .. } => {
                (!bnf.slots(id).first().is_some_and(|it| bnf.is_beginning(it))).then_some(*rule)
            }
            _ => None,
        };
        let rules: HashSet<_> = alternatives.iter().filter_map(rule_if_plain).collect();
        match *alternatives {
            _ if rules.len() < alternatives.len() => {}
            [first, .., last] => {
                relative_orders[first.index()] = Some(Ordering::Less);
                relative_orders[last.index()] = Some(Ordering::Greater);
            }
            _ => relative_orders[alternatives[0].index()] = Some(Ordering::Equal),
        }
    }
    relative_orders
}

pub(super) fn compare_rules(bnf: &Bnf, left: ProductionId, right: ProductionId) -> Ordering {
    if bnf.production(left).rule() == bnf.production(right).rule() {
        return Ordering::Equal;
    }
    bnf.preference(left).cmp(&bnf.preference(right))
}
