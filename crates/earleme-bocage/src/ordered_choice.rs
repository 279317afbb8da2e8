//! Compares derivations as ordered choice does: by their rules, and if those are the same, by their
//! children from left to right.
//!
//! A null node counts as the first rule by which its symbol is empty, with null nodes as children.
//! Where rules do not decide, the longer token or sequence comes first.

use std::cmp::Ordering;

use earleme_recognizer::{
    grammar::{
        LimitError,
        internal::{Bnf, InnerSymbol, ProductionId, Role},
    },
    internal::Earleme,
};
use hashbrown::HashMap;

use crate::{
    Bocage,
    nodes::{Step, StepId},
};

pub(crate) struct OrderedChoice {
    /// By symbol, the production that its null node counts as.
    null_productions: Vec<Option<ProductionId>>,
    /// Without this, comparing two long left-recursive lists would walk both every time.
    known: HashMap<(StepId, StepId), Ordering>,
}

/// Children that begin at one earleme, in one place of a rule, are equal if these are.
#[derive(Clone, Copy)]
struct Child {
    symbol: InnerSymbol,
    cause: Option<StepId>,
    length: Earleme,
}

/// Walks the children of a derivation from right to left, through the items of a sequence.
#[derive(Clone, Copy, PartialEq)]
struct Cursor(Option<Step>);

impl OrderedChoice {
    pub(crate) fn new(bnf: &Bnf) -> OrderedChoice {
        let mut null_productions = vec![None; bnf.symbol_count()];
        let nullable: Vec<_> =
            bnf.productions().filter(|(_, production)| production.nullable).collect();
        // Backwards, so that each precedence level is settled before the production that loosens it.
        for &(id, production) in nullable.iter().rev() {
            let offered = match production.role {
                Role::Loosen => null_productions[bnf.slots(id)[0].symbol.index()],
                _ => Some(id),
            };
            let best = &mut null_productions[production.lhs.index()];
            *best = best.iter().copied().chain(offered).min_by_key(|&it| bnf.preference(it));
        }
        OrderedChoice { null_productions, known: HashMap::new() }
    }

    /// Compares two derivations that begin at one earleme. The lesser comes first.
    pub(crate) fn compare(
        &mut self,
        bocage: &mut Bocage<'_>,
        steps: &[Step],
        mut left: Step,
        mut right: Step,
    ) -> Result<Ordering, LimitError> {
        let bnf = &bocage.grammar().inner().bnf;
        let (mut descent, mut work) = (Vec::new(), 0);
        // Equal derivations have equal ids, so the first children that differ decide the matter.
        let order = loop {
            let order =
                compare_rules(bnf, bnf.slot(left.slot).production, bnf.slot(right.slot).production);
            if order.is_ne() {
                break order;
            }
            let (lefts, rights) = diverging_children(bnf, steps, left, right);
            work += 20 + 4 * (lefts.len() + rights.len());
            let mut pairs = lefts.iter().rev().zip(rights.iter().rev());
            let Some((&first, &second)) =
                pairs.find(|(a, b)| (a.cause, a.length) != (b.cause, b.length))
            else {
                break rights.len().cmp(&lefts.len());
            };
            match (first.cause, second.cause) {
                (Some(first), Some(second)) => match self.known.get(&(first, second)) {
                    Some(&order) => break order,
                    None => {
                        descent.push((first, second));
                        (left, right) = (steps[first.index()], steps[second.index()]);
                    }
                },
                (Some(_), None) => break self.compare_with_null(bnf, steps, first),
                (None, Some(_)) => break self.compare_with_null(bnf, steps, second).reverse(),
                (None, None) => break second.length.cmp(&first.length),
            }
        };
        bocage.extra_memory += descent.len() * 32;
        self.known.extend(descent.into_iter().map(|pair| (pair, order)));
        bocage.spend(work).map(|()| order)
    }

    /// Compares a child that is not empty with the null node of its symbol.
    fn compare_with_null(&self, bnf: &Bnf, steps: &[Step], mut child: Child) -> Ordering {
        while let (Some(cause), Some(null)) =
            (child.cause, self.null_productions[child.symbol.index()])
        {
            let step = steps[cause.index()];
            let production = bnf.slot(step.slot).production;
            let order = compare_rules(bnf, production, null);
            if order.is_ne() {
                return order;
            } else if bnf.is_items(bnf.slots(production)[0].symbol) {
                break;
            }
            let mut cursor = Cursor(Some(step));
            while cursor.0.is_some() {
                child = cursor.step_back(bnf, steps).filter(|it| it.length > 0).unwrap_or(child);
            }
        }
        Ordering::Less
    }
}

fn compare_rules(bnf: &Bnf, left: ProductionId, right: ProductionId) -> Ordering {
    if bnf.production(left).rule() == bnf.production(right).rule() {
        return Ordering::Equal;
    }
    bnf.preference(left).cmp(&bnf.preference(right))
}

/// The children of two derivations, last first, without the beginning that they share.
fn diverging_children(
    bnf: &Bnf,
    steps: &[Step],
    left: Step,
    right: Step,
) -> (Vec<Child>, Vec<Child>) {
    let (mut left, mut right) = (Cursor(Some(left)), Cursor(Some(right)));
    let (mut lefts, mut rights) = (Vec::new(), Vec::new());
    while left != right {
        let [left_end, right_end] = [left, right].map(|cursor| cursor.0.map(|step| step.end));
        if left_end >= right_end {
            lefts.extend(left.step_back(bnf, steps));
        }
        if right_end >= left_end {
            rights.extend(right.step_back(bnf, steps));
        }
    }
    (lefts, rights)
}

impl Cursor {
    /// Moves over one child, or into the earlier items of a sequence.
    fn step_back(&mut self, bnf: &Bnf, steps: &[Step]) -> Option<Child> {
        let Step { slot, middle, end, predecessor, cause } = self.0?;
        let mut symbol = bnf.slot(slot).symbol;
        if bnf.is_items(symbol) {
            if let Some(items) = cause {
                self.0 = Some(steps[items.index()]);
                return None;
            }
            symbol = bnf.source(symbol).into();
        }
        self.0 = predecessor.map(|predecessor| steps[predecessor.index()]);
        Some(Child { symbol, cause, length: end - middle })
    }
}
