//! Compares two derivations.

use std::cmp::Ordering;

use earleme_recognizer::{
    grammar::internal::{Bnf, InnerSymbol, ProductionId},
    internal::Earleme,
};
use hashbrown::HashMap;

use super::rules::{NullProductions, compare_rules, relative_orders};
use crate::nodes::{Step, StepId, Steps};

#[derive(Debug)]
pub struct OrderedChoice {
    null_productions: NullProductions,
    /// Made when an opaque derivation is first compared.
    relative_orders: Option<Vec<Option<Ordering>>>,
    /// Without this, comparing two long left-recursive lists would walk both every time.
    known: HashMap<(StepId, StepId), Ordering>,
    /// The pairs being compared, and on each side their children that are still to be, last first.
    path: Vec<Pair>,
    children: [Vec<Child>; 2],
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
#[derive(Clone, Copy, Debug)]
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

/// Two derivations, and where the children of each begin.
#[derive(Clone, Copy, Debug)]
struct Pair {
    steps: Option<(StepId, StepId)>,
    firsts: [usize; 2],
}

impl OrderedChoice {
    pub fn new(bnf: &Bnf) -> OrderedChoice {
        let (relative_orders, known, path, children) = Default::default();
        OrderedChoice {
            null_productions: NullProductions::new(bnf),
            relative_orders,
            known,
            path,
            children,
        }
    }

    /// Must be called when the ids of steps lose their meanings.
    pub fn forget_steps(&mut self) {
        if !self.known.is_empty() {
            self.known.clear();
            self.known.shrink_to(32);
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
        self.path.clear();
        self.children.iter_mut().for_each(Vec::clear);
        let work = self.open(bnf, steps, None, [left, right]);
        let mut found =
            Comparison { order: Ordering::Equal, is_by_length: false, work, remembered: 0 };
        while let Some(&pair) = self.path.last().filter(|_| found.order.is_eq()) {
            let [lefts, rights] = [0, 1].map(|side| &self.children[side][pair.firsts[side]..]);
            let (Some(&first), Some(&second)) = (lefts.last(), rights.last()) else {
                (found.order, found.is_by_length) =
                    (rights.len().cmp(&lefts.len()), pair.steps.is_none());
                // Variants of a symbol derive equal trees by different steps.
                self.path.pop_if(|_| found.order.is_eq());
                continue;
            };
            self.children.iter_mut().for_each(|it| _ = it.pop());
            found.order = match (
                compare_rules(bnf, first.production, second.production),
                first.cause,
                second.cause,
            ) {
                (order, ..) if order.is_ne() => order,
                (_, Some(left), Some(right)) if left != right => {
                    match self.known.get(&(left, right)) {
                        Some(&order) => order,
                        None if right == StepId::OPAQUE => {
                            self.compare_with_opaque(bnf, steps, [first, second], &mut found.work)?
                        }
                        None if left == StepId::OPAQUE => self
                            .compare_with_opaque(bnf, steps, [second, first], &mut found.work)?
                            .reverse(),
                        None => {
                            let lasts = [steps.step(left), steps.step(right)];
                            found.work += self.open(bnf, steps, Some((left, right)), lasts);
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
        found.remembered = self.path.len();
        self.known.extend(self.path.iter().filter_map(|pair| Some((pair.steps?, found.order))));
        Some(found)
    }

    /// Adds a pair, less the beginning that its derivations share. Returns the work that it took.
    fn open(
        &mut self,
        bnf: &Bnf,
        steps: &mut impl Steps,
        ids: Option<(StepId, StepId)>,
        lasts: [Step; 2],
    ) -> usize {
        let ([mut left, mut right], [lefts, rights]) =
            (lasts.map(|it| Cursor(Some(it))), &mut self.children);
        let (firsts, mut work) = ([lefts.len(), rights.len()], 20);
        self.path.push(Pair { steps: ids, firsts });
        while left != right {
            let (left_end, right_end) = (left.0.map(|it| it.end), right.0.map(|it| it.end));
            if left_end >= right_end
                && let Some(child) = left.step_back(bnf, steps)
            {
                lefts.push(child);
            }
            if right_end >= left_end
                && let Some(child) = right.step_back(bnf, steps)
            {
                rights.push(child);
            }
            work += 6;
        }
        work
    }

    /// Compares the first child of a left-recursive derivation with the children of an opaque one of
    /// the same rule, from which it has grown.
    ///
    /// Going down their first children, the larger repeats the rules that lead to the opaque one, and
    /// the opaque one is first to take another. Which that is does not matter if all compare alike.
    fn compare_with_opaque(
        &mut self,
        bnf: &Bnf,
        steps: &mut impl Steps,
        [mut child, opaque]: [Child; 2],
        work: &mut usize,
    ) -> Option<Ordering> {
        let relative_orders = self.relative_orders.get_or_insert_with(|| relative_orders(bnf));
        let mut order = (child.production == opaque.production).then_some(Ordering::Equal)?;
        while child.cause != opaque.cause {
            let relative = relative_orders[child.production.index()]?;
            order =
                (relative.is_eq() || order != relative.reverse()).then(|| order.then(relative))?;
            let (mut cursor, symbol) = (Cursor(Some(steps.step(child.cause?))), child.symbol);
            while cursor.0.is_some() {
                child = cursor.step_back(bnf, steps)?;
                *work += 6;
            }
            if bnf.production(child.production).lhs != symbol {
                return None;
            }
        }
        (child.production == opaque.production && order.is_ne()).then_some(order)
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

impl Cursor {
    /// Moves over one child, or into the beginning.
    #[inline(always)]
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
