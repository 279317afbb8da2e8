//! The local order: at each node from the root down, the preferred production, then the shortest last
//! child, the shortest child before that, and so on. Only then do the children count, from left to right.
//!
//! A bocage sorts its and-nodes by these keys, the first tree takes the least of each straight from the
//! chart, and a parser that holds two derivations [compares](compare) them.

use std::cmp::Ordering;

use earleme_recognizer::{
    grammar::internal::{Bnf, ProductionId, Slot},
    internal::Earleme,
};

use crate::nodes::{Step, StepId, Steps};

/// Sorts the productions by which a symbol derives one span.
pub fn production_key(bnf: &Bnf, production: ProductionId) -> impl Ord + use<> {
    bnf.preference(production)
}

/// Sorts the ways to fill `slot` with a child that ends at `end`, by where it begins.
#[inline(always)]
pub fn split_key(slot: &Slot, middle: Earleme, end: Earleme) -> impl Ord + use<> {
    let is_null = middle == end;
    if is_null && slot.null_last { Earleme::MAX } else { end - middle }
}

/// Compares two derivations of one span by their productions and splits alone, and not by their
/// children. Returns `None` if one is [opaque](StepId::OPAQUE) and its splits matter.
pub fn compare_outermost(
    bnf: &Bnf,
    steps: &mut impl Steps,
    mut left: Step,
    mut right: Step,
) -> Option<Ordering> {
    loop {
        let order = compare_last_slots(bnf, left, right)?;
        match (left.predecessor, right.predecessor) {
            (Some(before_left), Some(before_right)) if order.is_eq() => {
                left = steps.step(before_left);
                right = steps.step(before_right);
            }
            _ => return Some(order),
        }
    }
}

#[inline(always)]
fn compare_last_slots(bnf: &Bnf, left: Step, right: Step) -> Option<Ordering> {
    let production = |step: Step| production_key(bnf, bnf.slot(step.slot).production);
    let split = |step: Step| split_key(bnf.slot(step.slot), step.middle, step.end);
    let by_production = production(left).cmp(&production(right));
    if by_production.is_ne() {
        return Some(by_production);
    }
    if left.cause == Some(StepId::OPAQUE) || right.cause == Some(StepId::OPAQUE) {
        return None;
    }
    Some(split(left).cmp(&split(right)))
}

/// Compares two derivations of one span. Returns `None` if that depends on the children of an
/// [opaque](StepId::OPAQUE) one.
///
/// If they divide the span alike, they must share all their children but one, as the packed
/// alternatives of one node do.
pub fn compare(
    bnf: &Bnf,
    steps: &mut impl Steps,
    mut left: Step,
    mut right: Step,
) -> Option<Ordering> {
    let mut differing_children = None;
    loop {
        let order = compare_last_slots(bnf, left, right)?;
        if order.is_ne() {
            return Some(order);
        }
        if differing_children.is_none() && left.cause != right.cause {
            differing_children = left.cause.zip(right.cause);
        }
        let predecessors = left.predecessor.zip(right.predecessor);
        let Some((next_left, next_right)) = predecessors.or_else(|| differing_children.take())
        else {
            return Some(Ordering::Equal);
        };
        left = steps.step(next_left);
        right = steps.step(next_right);
    }
}
