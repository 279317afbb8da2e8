//! Keeps cycles out of the bocage.
//!
//! In a parse, no symbol repeats over one span on a path from the root. So an or-node carries a
//! *guard*: the cyclic symbols above it that have its span. An alternative is dropped if it repeats one
//! of them, or could only end by doing so. That leaves a graph with no cycle and no dead end.

use std::mem;

use earleme_recognizer::grammar::{
    LimitError,
    internal::{Bnf, GrammarExt, InnerSymbol, Role},
};
use hashbrown::HashSet;

use crate::{
    Bocage,
    bocage::Alternative,
    nodes::{Goal, OrKey},
};

/// The work of looking at one alternative for a way out of a cycle.
const ALTERNATIVE_WORK: usize = 40;

impl Bocage<'_> {
    /// Drops the alternatives of `key` that go round a cycle, and guards the children of the others.
    /// Returns those dropped.
    pub(crate) fn break_cycles(
        &mut self,
        key: OrKey,
        alternatives: &mut Vec<Alternative>,
    ) -> Result<Vec<Alternative>, LimitError> {
        let bnf = &self.grammar().inner().bnf;
        let is_acyclic = |alternative| guarded_symbol(bnf, key, alternative).is_none();
        if key.guard == 0 && alternatives.iter().all(is_acyclic) {
            return Ok(Vec::new());
        }
        let grammar = self.grammar().clone();
        let mut dropped = Vec::new();
        for mut alternative in mem::take(alternatives) {
            if self.pass_guard_on(&grammar.inner().bnf, key, &mut alternative)? {
                alternatives.push(alternative);
            } else {
                dropped.push(alternative);
            }
        }
        debug_assert!(!alternatives.is_empty(), "no node is a dead end");
        Ok(dropped)
    }

    /// Guards the child of `alternative` that has the span of `key`, if there is one. Returns whether
    /// the alternative has a derivation that does not go round a cycle.
    fn pass_guard_on(
        &mut self,
        bnf: &Bnf,
        key: OrKey,
        alternative: &mut Alternative,
    ) -> Result<bool, LimitError> {
        let mut guard = self.guards.get_or_insert_default().get(key.guard as usize).to_vec();
        self.spend(ALTERNATIVE_WORK + guard.len())?;
        if let Some(symbol) = guarded_symbol(bnf, key, alternative) {
            match guard.binary_search(&symbol) {
                Ok(_) => return Ok(false),
                Err(at) => guard.insert(at, symbol),
            }
        }
        let Some(child) = spanning_child(bnf, key, alternative) else { return Ok(true) };
        let has_exit = self.has_exit(bnf, *child, &guard)?;
        let (number, _) = self.guards.get_or_insert_default().intern(&guard);
        child.guard = number as u32;
        self.extra_memory += size_of_val(&guard[..]);
        Ok(has_exit)
    }

    /// Whether `start` has a derivation that leaves its span's cycles without meeting `guard`.
    fn has_exit(
        &mut self,
        bnf: &Bnf,
        start: OrKey,
        guard: &[InnerSymbol],
    ) -> Result<bool, LimitError> {
        let mut pending = vec![start];
        let mut seen = HashSet::new();
        let mut alternatives = Vec::new();
        while let Some(key) = pending.pop() {
            self.alternatives(key, &mut alternatives);
            self.spend(alternatives.len() * ALTERNATIVE_WORK)?;
            for alternative in &mut alternatives {
                if let Some(symbol) = guarded_symbol(bnf, key, alternative)
                    && guard.binary_search(&symbol).is_ok()
                {
                    continue;
                }
                let Some(&mut child) = spanning_child(bnf, key, alternative) else {
                    return Ok(true);
                };
                if seen.insert(child) {
                    pending.push(child);
                }
            }
        }
        Ok(false)
    }
}

/// The cyclic symbol whose node `alternative` makes, if it makes one. Symbols of the rewrites may
/// repeat, since the author does not see them.
fn guarded_symbol(bnf: &Bnf, key: OrKey, alternative: &Alternative) -> Option<InnerSymbol> {
    let production = alternative.production(bnf);
    let makes_node = matches!(key.goal, Goal::Symbol(_))
        && matches!(production.role, Role::Rule(_) | Role::Token);
    (makes_node && bnf.is_cyclic(production.lhs)).then_some(production.lhs)
}

/// The child of `alternative` that has the whole span of `key` and may lead round a cycle.
fn spanning_child<'a>(
    bnf: &Bnf,
    key: OrKey,
    alternative: &'a mut Alternative,
) -> Option<&'a mut OrKey> {
    let mut children = alternative.predecessor.iter_mut().chain(&mut alternative.cause);
    children.find(|child| {
        let may_cycle = match child.goal {
            Goal::Symbol(symbol) => bnf.is_cyclic(symbol),
            Goal::Root(_) | Goal::Prefix(_) => true,
        };
        may_cycle && child.origin == key.origin && child.end == key.end
    })
}
