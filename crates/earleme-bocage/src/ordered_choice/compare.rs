//! Compares two derivations, for listing all the parses in order.

use std::cmp::Ordering;

use earleme_recognizer::{
    grammar::{
        LimitError,
        internal::{Bnf, InnerSymbol, ProductionId},
    },
    internal::Earleme,
};
use hashbrown::HashMap;

use super::rules::{NullProductions, compare_rules};
use crate::{
    Bocage,
    nodes::{Step, StepId},
};

pub(crate) struct OrderedChoice {
    null_productions: NullProductions,
    /// Without this, comparing two long left-recursive lists would walk both every time.
    known: HashMap<(StepId, StepId), Ordering>,
}

/// Children that begin at one earleme, in one place of a rule, are equal if these are.
#[derive(Clone, Copy)]
struct Child {
    /// The production that it is a child of, which comes before it in the order.
    production: ProductionId,
    symbol: InnerSymbol,
    cause: Option<StepId>,
    length: Earleme,
}

/// Walks the children of a derivation from right to left, and on through those of its beginning.
#[derive(Clone, Copy, PartialEq)]
struct Cursor(Option<Step>);

/// Two derivations, with the children of each that are still to be compared, last first.
struct Pair {
    steps: Option<(StepId, StepId)>,
    lefts: Vec<Child>,
    rights: Vec<Child>,
}

impl OrderedChoice {
    pub(crate) fn new(bnf: &Bnf) -> OrderedChoice {
        OrderedChoice { null_productions: NullProductions::new(bnf), known: HashMap::new() }
    }

    /// Compares two derivations that begin at one earleme. The lesser comes first.
    pub(crate) fn compare(
        &mut self,
        bocage: &mut Bocage<'_>,
        steps: &[Step],
        left: Step,
        right: Step,
    ) -> Result<Ordering, LimitError> {
        let bnf = &bocage.grammar().inner().bnf;
        let (mut path, mut work) = (vec![Pair::new(bnf, steps, None, left, right)], 0);
        let mut order = Ordering::Equal;
        while let Some(pair) = path.last_mut().filter(|_| order.is_eq()) {
            let (Some(&first), Some(&second)) = (pair.lefts.last(), pair.rights.last()) else {
                order = pair.rights.len().cmp(&pair.lefts.len());
                // Variants of a symbol derive equal trees by different steps.
                path.pop_if(|_| order.is_eq());
                continue;
            };
            _ = (pair.lefts.pop(), pair.rights.pop());
            order = compare_rules(bnf, first.production, second.production).then_with(|| {
                match (first.cause, second.cause) {
                    (Some(left), Some(right)) if left != right => {
                        self.known.get(&(left, right)).copied().unwrap_or_else(|| {
                            let pair = Pair::new(
                                bnf,
                                steps,
                                Some((left, right)),
                                steps[left.index()],
                                steps[right.index()],
                            );
                            work += 20 + 4 * (pair.lefts.len() + pair.rights.len());
                            path.push(pair);
                            Ordering::Equal
                        })
                    }
                    (Some(_), None) => self.compare_with_null(bnf, steps, first, second.symbol),
                    (None, Some(_)) => {
                        self.compare_with_null(bnf, steps, second, first.symbol).reverse()
                    }
                    _ => second.length.cmp(&first.length),
                }
            });
        }
        bocage.extra_memory += path.len() * 32;
        self.known.extend(path.into_iter().filter_map(|pair| Some((pair.steps?, order))));
        bocage.spend(20 + work).map(|()| order)
    }

    /// Compares a child that is not empty with the null node of `symbol`.
    fn compare_with_null(
        &self,
        bnf: &Bnf,
        steps: &[Step],
        mut child: Child,
        mut symbol: InnerSymbol,
    ) -> Ordering {
        while let Some(cause) = child.cause {
            let step = steps[cause.index()];
            let null =
                match self.null_productions.compare(bnf, symbol, bnf.slot(step.slot).production) {
                    Ok(order) => return order.reverse(),
                    Err(null) => null,
                };
            let mut cursor = Cursor(Some(step));
            for slot in bnf.slots(null).iter().rev() {
                if let Some(earlier) = cursor.step_back(bnf, steps).filter(|it| it.length > 0) {
                    (child, symbol) = (earlier, slot.symbol);
                }
            }
        }
        Ordering::Less
    }
}

impl Pair {
    /// It leaves out the beginning that the derivations share.
    fn new(
        bnf: &Bnf,
        steps: &[Step],
        ids: Option<(StepId, StepId)>,
        left: Step,
        right: Step,
    ) -> Pair {
        let (mut left, mut right) = (Cursor(Some(left)), Cursor(Some(right)));
        let mut pair = Pair { steps: ids, lefts: Vec::new(), rights: Vec::new() };
        while left != right {
            let [left_end, right_end] = [left, right].map(|cursor| cursor.0.map(|step| step.end));
            if left_end >= right_end {
                pair.lefts.extend(left.step_back(bnf, steps));
            }
            if right_end >= left_end {
                pair.rights.extend(right.step_back(bnf, steps));
            }
        }
        pair
    }
}

impl Cursor {
    /// Moves over one child, or into the beginning.
    fn step_back(&mut self, bnf: &Bnf, steps: &[Step]) -> Option<Child> {
        let Step { slot, middle, end, predecessor, cause } = self.0?;
        let slot = bnf.slot(slot);
        if let Some(beginning) = cause.filter(|_| bnf.is_beginning(slot)) {
            self.0 = Some(steps[beginning.index()]);
            return None;
        }
        self.0 = predecessor.map(|predecessor| steps[predecessor.index()]);
        let symbol = if bnf.is_items(slot.symbol) { slot.source.into() } else { slot.symbol };
        Some(Child { production: slot.production, symbol, cause, length: end - middle })
    }
}
