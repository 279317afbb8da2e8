//! Compares two derivations.

use std::cmp::Ordering;

use earleme_recognizer::{
    grammar::internal::{Bnf, InnerSymbol, ProductionId},
    internal::Earleme,
};
use hashbrown::HashMap;

use super::rules::{NullProductions, compare_rules};
use crate::nodes::{Step, StepId, Steps};

#[derive(Debug)]
pub struct OrderedChoice {
    null_productions: NullProductions,
    /// Without this, comparing two long left-recursive lists would walk both every time.
    known: HashMap<(StepId, StepId), Ordering>,
}

#[derive(Clone, Copy, Debug)]
pub struct Comparison {
    /// The lesser comes first.
    pub order: Ordering,
    /// Whether it is only that the children of one go on after those of the other.
    pub is_by_length: bool,
    pub work: usize,
    /// How many more pairs of steps are known.
    pub remembered: usize,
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
    pub fn new(bnf: &Bnf) -> OrderedChoice {
        OrderedChoice { null_productions: NullProductions::new(bnf), known: HashMap::new() }
    }

    /// Must be called when the ids of steps lose their meanings.
    pub fn forget_steps(&mut self) {
        if !self.known.is_empty() {
            self.known = HashMap::new();
        }
    }

    /// Compares two derivations that begin at one earleme. Returns `None` if that depends on the
    /// children of an [opaque](StepId::OPAQUE) one.
    pub fn compare(
        &mut self,
        bnf: &Bnf,
        steps: &mut impl Steps,
        left: Step,
        right: Step,
    ) -> Option<Comparison> {
        let mut path = vec![Pair::new(bnf, steps, None, left, right)];
        let mut found = Comparison {
            order: Ordering::Equal,
            is_by_length: false,
            work: path[0].work(),
            remembered: 0,
        };
        while let Some(pair) = path.last_mut().filter(|_| found.order.is_eq()) {
            let (Some(&first), Some(&second)) = (pair.lefts.last(), pair.rights.last()) else {
                found.order = pair.rights.len().cmp(&pair.lefts.len());
                found.is_by_length = pair.steps.is_none();
                // Variants of a symbol derive equal trees by different steps.
                path.pop_if(|_| found.order.is_eq());
                continue;
            };
            _ = (pair.lefts.pop(), pair.rights.pop());
            found.order = match (
                compare_rules(bnf, first.production, second.production),
                first.cause,
                second.cause,
            ) {
                (order, ..) if order.is_ne() => order,
                (_, Some(left), Some(right)) if left != right => {
                    match self.known.get(&(left, right)) {
                        Some(&order) => order,
                        None if left.max(right) == StepId::OPAQUE => return None,
                        None => {
                            let [left_step, right_step] = [left, right].map(|it| steps.step(it));
                            let pair =
                                Pair::new(bnf, steps, Some((left, right)), left_step, right_step);
                            found.work += pair.work();
                            path.push(pair);
                            Ordering::Equal
                        }
                    }
                }
                (_, Some(_), None) => self.compare_with_null(bnf, steps, first, second.symbol)?,
                (_, None, Some(_)) => {
                    self.compare_with_null(bnf, steps, second, first.symbol)?.reverse()
                }
                _ => second.length.cmp(&first.length),
            };
        }
        found.remembered = path.len();
        self.known.extend(path.into_iter().filter_map(|pair| Some((pair.steps?, found.order))));
        Some(found)
    }

    /// Compares a child that is not empty with the null node of `symbol`.
    fn compare_with_null(
        &self,
        bnf: &Bnf,
        steps: &mut impl Steps,
        mut child: Child,
        mut symbol: InnerSymbol,
    ) -> Option<Ordering> {
        while let Some(cause) = child.cause {
            let step = (cause != StepId::OPAQUE).then(|| steps.step(cause))?;
            let null =
                match self.null_productions.compare(bnf, symbol, bnf.slot(step.slot).production) {
                    Ok(order) => return Some(order.reverse()),
                    Err(null) => null,
                };
            let mut cursor = Cursor(Some(step));
            for slot in bnf.slots(null).iter().rev() {
                if let Some(earlier) = cursor.step_back(bnf, steps).filter(|it| it.length > 0) {
                    (child, symbol) = (earlier, slot.symbol);
                }
            }
        }
        Some(Ordering::Less)
    }
}

impl Pair {
    /// It leaves out the beginning that the derivations share.
    fn new(
        bnf: &Bnf,
        steps: &mut impl Steps,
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

    fn work(&self) -> usize {
        20 + 4 * (self.lefts.len() + self.rights.len())
    }
}

impl Cursor {
    /// Moves over one child, or into the beginning.
    fn step_back(&mut self, bnf: &Bnf, steps: &mut impl Steps) -> Option<Child> {
        let Step { slot, middle, end, predecessor, cause } = self.0?;
        let slot = bnf.slot(slot);
        if let Some(beginning) = cause.filter(|&it| it != StepId::OPAQUE && bnf.is_beginning(slot))
        {
            self.0 = Some(steps.step(beginning));
            return None;
        }
        self.0 = predecessor.map(|predecessor| steps.step(predecessor));
        let symbol = if bnf.is_items(slot.symbol) { slot.source.into() } else { slot.symbol };
        Some(Child { production: slot.production, symbol, cause, length: end - middle })
    }
}
