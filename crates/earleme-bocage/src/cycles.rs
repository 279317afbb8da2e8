//! Keeps cycles out of the bocage.
//!
//! In a parse, no symbol repeats over one span on a path from the root. So an or-node carries a
//! *guard*: the cyclic symbols above it that have its span. An alternative is dropped if it repeats one
//! of them, or could only end by doing so. That leaves a graph with no cycle and no dead end.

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

impl Bocage<'_> {
    /// Drops the alternatives of `key` that go round a cycle, and guards the children of the others.
    /// Returns those dropped.
    pub(crate) fn break_cycles(
        &mut self,
        key: OrKey,
        alternatives: &mut Vec<Alternative>,
    ) -> Result<Vec<Alternative>, LimitError> {
        let bnf = &self.grammar().inner().bnf;
        if key.guard == 0
            && alternatives
                .iter()
                .all(|alternative| guarded_symbol(bnf, key, alternative).is_none())
        {
            return Ok(Vec::new());
        }
        let grammar = self.grammar().clone();
        let bnf = &grammar.inner().bnf;
        let above = self.guards.get_or_insert_default().get(key.guard as usize).to_vec();
        let mut dropped = Vec::new();
        for mut alternative in std::mem::take(alternatives) {
            let mut guard = above.clone();
            let mut is_viable = true;
            if let Some(symbol) = guarded_symbol(bnf, key, &alternative) {
                match guard.binary_search(&symbol) {
                    Ok(_) => is_viable = false,
                    Err(at) => guard.insert(at, symbol),
                }
            }
            if is_viable && let Some(child) = spanning_child(bnf, key, &mut alternative) {
                is_viable = self.has_exit(bnf, *child, &guard)?;
                child.guard = self.guards.get_or_insert_default().intern(&guard).0 as u32;
                self.extra_memory += size_of_val(&guard[..]);
            }
            if is_viable {
                alternatives.push(alternative);
            } else {
                dropped.push(alternative);
            }
        }
        Ok(dropped)
    }

    /// Whether `start` has a derivation that leaves its span's cycles without meeting `guard`.
    fn has_exit(
        &mut self,
        bnf: &Bnf,
        start: OrKey,
        guard: &[InnerSymbol],
    ) -> Result<bool, LimitError> {
        let (mut pending, mut seen, mut alternatives) = (vec![start], HashSet::new(), Vec::new());
        while let Some(key) = pending.pop() {
            self.alternatives(key, &mut alternatives);
            self.spend(alternatives.len() * 40)?;
            for alternative in &mut alternatives {
                if guarded_symbol(bnf, key, alternative)
                    .is_some_and(|it| guard.binary_search(&it).is_ok())
                {
                    continue;
                }
                match spanning_child(bnf, key, alternative) {
                    Some(&mut child) => pending.extend(seen.insert(child).then_some(child)),
                    None => return Ok(true),
                }
            }
        }
        Ok(false)
    }
}

/// The cyclic symbol whose node `alternative` makes, if it makes one. Symbols of the rewrites may
/// repeat, since the author does not see them.
fn guarded_symbol(bnf: &Bnf, key: OrKey, alternative: &Alternative) -> Option<InnerSymbol> {
    let production = bnf.production(bnf.slot(alternative.slot).production);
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
    alternative.children.iter_mut().flatten().find(|child| {
        (child.origin, child.end) == (key.origin, key.end)
            && !matches!(child.goal, Goal::Symbol(symbol) if !bnf.is_cyclic(symbol))
    })
}
