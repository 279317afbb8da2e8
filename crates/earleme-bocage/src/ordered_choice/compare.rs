//! Compares two derivations.

use std::cmp::Ordering;

use earleme_recognizer::{
    grammar::internal::{Bnf, InnerSymbol, ProductionId, SlotId},
    internal::Earleme,
};
use hashbrown::HashMap;

use super::rules::{NullOrder, NullProductions, child_symbol, relative_orders};
use crate::nodes::{Step, StepId, Steps};

/// The work of opening a pair of derivations, and of stepping over a child on each side.
const PAIR_WORK: usize = 20;
const CHILD_WORK: usize = 6;

#[derive(Debug)]
pub struct OrderedChoice {
    null_productions: NullProductions,
    /// Made when an opaque derivation is first compared.
    relative_orders: Option<Vec<Option<Ordering>>>,
    /// Without this, comparing two long left-recursive lists would walk both every time.
    known: HashMap<(StepId, StepId), Ordering>,
    /// The pairs being compared, the innermost last.
    path: Vec<Pair>,
    /// On each side, their children that are still to be compared, last first.
    lefts: Vec<Child>,
    rights: Vec<Child>,
    /// That of the comparison under way.
    work: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Comparison {
    /// The lesser comes first.
    pub order: Ordering,
    /// Whether it is only that the children of one go on after those of the other.
    pub is_by_length: bool,
    /// In units of [`Comparison::STEPS_PER_UNIT`].
    pub work: usize,
    /// How many more pairs of steps are known.
    pub remembered: usize,
}

impl Comparison {
    /// The steps of a meter that one unit of a comparison's work takes.
    pub const STEPS_PER_UNIT: usize = 2;
}

/// Children that begin at one earleme, in one place of a rule, are equal if these are.
#[derive(Clone, Copy, Debug)]
struct Child {
    /// The production that it is a child of, and its slot in that.
    production: ProductionId,
    slot: SlotId,
    symbol: InnerSymbol,
    cause: Option<StepId>,
    length: Earleme,
}

/// Walks the children of a derivation from right to left, and on through those of its beginning.
#[derive(Clone, Copy, PartialEq)]
struct Cursor(Option<Step>);

/// Two derivations that are being compared.
#[derive(Clone, Copy, Debug)]
struct Pair {
    /// `None` for the outermost.
    steps: Option<(StepId, StepId)>,
    /// Where their children begin in [`OrderedChoice::lefts`] and [`OrderedChoice::rights`].
    lefts: usize,
    rights: usize,
}

impl OrderedChoice {
    pub fn new(bnf: &Bnf) -> OrderedChoice {
        OrderedChoice {
            null_productions: NullProductions::new(bnf),
            relative_orders: None,
            known: HashMap::new(),
            path: Vec::new(),
            lefts: Vec::new(),
            rights: Vec::new(),
            work: 0,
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
        self.lefts.clear();
        self.rights.clear();
        self.work = 0;
        self.open(bnf, steps, None, left, right);
        let mut order = Ordering::Equal;
        let mut is_by_length = false;
        while order.is_eq()
            && let Some(&pair) = self.path.last()
        {
            let lefts = &self.lefts[pair.lefts..];
            let rights = &self.rights[pair.rights..];
            if let (Some(&left), Some(&right)) = (lefts.last(), rights.last()) {
                self.lefts.pop();
                self.rights.pop();
                order = self.compare_children(bnf, steps, left, right)?;
                continue;
            }
            order = rights.len().cmp(&lefts.len());
            is_by_length = pair.steps.is_none();
            // Variants of a symbol derive equal trees by different steps.
            if order.is_eq() {
                self.path.pop();
            }
        }
        for pair in &self.path {
            if let Some(steps) = pair.steps {
                self.known.insert(steps, order);
            }
        }
        Some(Comparison { order, is_by_length, work: self.work, remembered: self.path.len() })
    }

    /// Where their own children have to decide, this opens them as a pair and calls them equal.
    #[inline]
    fn compare_children(
        &mut self,
        bnf: &Bnf,
        steps: &mut impl Steps,
        left: Child,
        right: Child,
    ) -> Option<Ordering> {
        let parent = |child: Child| {
            self.null_productions.parent_of(bnf, bnf.slot(child.slot), child.length == 0)
        };
        let by_rule = parent(left).compare(parent(right), bnf);
        if by_rule.is_ne() {
            return Some(by_rule);
        }
        let (left_cause, right_cause) = match (left.cause, right.cause) {
            (Some(left), Some(right)) if left != right => (left, right),
            (Some(_), None) => return self.compare_with_null(bnf, steps, left, right.symbol),
            (None, Some(_)) => {
                return self
                    .compare_with_null(bnf, steps, right, left.symbol)
                    .map(Ordering::reverse);
            }
            _ => return Some(right.length.cmp(&left.length)),
        };
        if let Some(&known) = self.known.get(&(left_cause, right_cause)) {
            Some(known)
        } else if right_cause == StepId::OPAQUE {
            self.compare_with_opaque(bnf, steps, left, right)
        } else if left_cause == StepId::OPAQUE {
            self.compare_with_opaque(bnf, steps, right, left).map(Ordering::reverse)
        } else {
            let left = steps.step(left_cause);
            let right = steps.step(right_cause);
            self.open(bnf, steps, Some((left_cause, right_cause)), left, right);
            Some(Ordering::Equal)
        }
    }

    /// Adds a pair, given by its last steps, less the beginning that its derivations share.
    fn open(
        &mut self,
        bnf: &Bnf,
        steps: &mut impl Steps,
        ids: Option<(StepId, StepId)>,
        left: Step,
        right: Step,
    ) {
        self.path.push(Pair { steps: ids, lefts: self.lefts.len(), rights: self.rights.len() });
        self.work += PAIR_WORK;
        let mut left = Cursor(Some(left));
        let mut right = Cursor(Some(right));
        while left != right {
            // Only the one that is further right moves, so that they meet where they begin to agree.
            let order = left.end().cmp(&right.end());
            if order.is_ge()
                && let Some(child) = left.step_back(bnf, steps)
            {
                self.lefts.push(child);
            }
            if order.is_le()
                && let Some(child) = right.step_back(bnf, steps)
            {
                self.rights.push(child);
            }
            self.work += CHILD_WORK;
        }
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
        mut child: Child,
        opaque: Child,
    ) -> Option<Ordering> {
        if child.production != opaque.production {
            return None;
        }
        let relative_orders = self.relative_orders.get_or_insert_with(|| relative_orders(bnf));
        let mut order = Ordering::Equal;
        while child.cause != opaque.cause {
            let relative = relative_orders[child.production.index()]?;
            if relative.is_ne() && order == relative.reverse() {
                return None;
            }
            order = order.then(relative);

            let parent_symbol = child.symbol;
            let mut cursor = Cursor(Some(steps.step(child.cause?)));
            while cursor.0.is_some() {
                child = cursor.step_back(bnf, steps)?;
                self.work += CHILD_WORK;
            }
            if bnf.production(child.production).lhs != parent_symbol {
                return None;
            }
        }
        if child.production == opaque.production && order.is_ne() { Some(order) } else { None }
    }

    /// Compares a child that is not empty with the null node of `symbol`.
    fn compare_with_null(
        &mut self,
        bnf: &Bnf,
        steps: &mut impl Steps,
        mut child: Child,
        mut symbol: InnerSymbol,
    ) -> Option<Ordering> {
        while let Some(cause) = child.cause {
            if cause == StepId::OPAQUE {
                return None;
            }
            let step = steps.step(cause);
            let production = bnf.slot(step.slot).production;
            let null = match self.null_productions.compare(bnf, symbol, production) {
                NullOrder::Known(order) => return Some(order.reverse()),
                NullOrder::ByChildrenOf(null) => null,
            };
            // They first differ in the first of its children that is not empty.
            let mut cursor = Cursor(Some(step));
            for slot in bnf.slots(null).iter().rev() {
                if let Some(earlier) = cursor.step_back(bnf, steps)
                    && earlier.length > 0
                {
                    child = earlier;
                    symbol = slot.symbol;
                }
                self.work += CHILD_WORK;
            }
        }
        Some(Ordering::Less)
    }
}

impl Cursor {
    /// Where the children before it end; `None` if there are none.
    #[inline(always)]
    fn end(&self) -> Option<Earleme> {
        self.0.map(|step| step.end)
    }

    /// Moves over one child, or into the beginning.
    #[inline(always)]
    fn step_back(&mut self, bnf: &Bnf, steps: &mut impl Steps) -> Option<Child> {
        let Step { slot: id, middle, end, predecessor, cause } = self.0?;
        let slot = bnf.slot(id);
        if let Some(beginning) = cause
            && beginning != StepId::OPAQUE
            && bnf.is_beginning(slot)
        {
            self.0 = Some(steps.step(beginning));
            return None;
        }
        self.0 = predecessor.map(|predecessor| steps.step(predecessor));
        let symbol = child_symbol(bnf, slot);
        Some(Child { production: slot.production, slot: id, symbol, cause, length: end - middle })
    }
}
