//! Ends a deep reduction whose every outcome is beaten.
//!
//! Under `e : p ('+' e)*`, each open `e` could take the next `+`, so each token would close all the
//! levels in turn. But the order has chosen one level: it *absorbs* the token. That is shown for two
//! neighbouring levels at a time, and with a blank on top, so what was shown for the lower levels still
//! holds at later tokens.

use earleme_bocage::grammar::internal::{Context, GrammarExt, SymbolSet};

use super::{
    automaton::LrAction,
    dominance::Simulation,
    futures::{Futures, StackTop},
    gss::{Level, Reduction},
    ids::NONE,
    parser::GlrParser,
};

/// The most reductions between two stacks that shift.
const MOST_REDUCTIONS: usize = 200;

/// A stack that a level has been reduced to.
#[derive(Clone, Copy, Debug)]
struct Descent {
    stack: StackTop,
    /// The reductions on the way, but for those of unit rules.
    length: u32,
    /// The stack on the way that shifts, and what it has been reduced to next.
    shifter: Option<(StackTop, Option<Level>)>,
}

impl GlrParser {
    /// Takes those cuts out of the latest column that can only lead to beaten stacks.
    ///
    /// The first two stacks that shift must lie before the cut. Then the GSS has the winner, and finds
    /// out in its usual way that it is ambiguous.
    pub(super) fn drop_absorbed_cuts(&mut self, cx: &mut Context<'_>, tokens: SymbolSet) {
        while let Some(&cut) = self.gss.cuts.last()
            && let (level, length) = self.level_before(cut, tokens)
            && let Some(levels) = self.next_levels(cx, level, length)
            && self.are_absorbing(cx, &levels)
        {
            self.gss.cuts.pop();
        }
    }

    /// The earliest level that all derivations of `cut` come from, and how many reductions have been made
    /// since.
    fn level_before(&self, cut: Reduction, tokens: SymbolSet) -> (Level, u32) {
        let last_child = |children: u32| {
            self.gss.edge(self.gss.children[children as usize]).expect("it is of the latest column")
        };
        let mut edge = last_child(cut.children);
        let mut length = 0;
        while edge.derivation.children != NONE && edge.derivation.next_packed == NONE {
            edge = last_child(edge.derivation.children);
            length += 1;
        }
        let symbol = self.tables.chain(edge.derivation.chain).symbol;
        (Level { below: edge.below, symbol, tokens }, length)
    }

    fn are_absorbing(&mut self, cx: &mut Context<'_>, levels: &[Level]) -> bool {
        let mut pending = levels.to_vec();
        let mut visited = Vec::new();
        let mut holds = true;
        while holds && let Some(level) = pending.pop() {
            if let Some(&known) = self.gss.levels.get(&level) {
                holds = known;
                continue;
            }
            // It is taken to hold meanwhile, so that it is visited once.
            self.gss.levels.insert(level, true);
            visited.push(level);
            match self.next_levels(cx, level, u32::MAX) {
                Some(lower) => pending.extend(lower),
                None => holds = false,
            }
        }
        if holds {
            // What is known goes with the GSS, so that must last until this has been paid for.
            self.gss.hold_for(visited.len() as u32);
        } else {
            self.gss.levels.extend(visited.into_iter().map(|level| (level, false)));
        }
        holds
    }

    /// Shows that the first stacks from `level` on that shift beat the next that do, within a descent of
    /// the `longest` length. Returns the levels that those come from.
    fn next_levels(&mut self, cx: &Context<'_>, level: Level, longest: u32) -> Option<Vec<Level>> {
        let GlrParser { gss, tables, stack, chooser, pruning, .. } = self;
        let grammar = tables.automaton.grammar.clone();
        let mut futures = Futures::new(gss, tables, &stack.cells, chooser, grammar.inner());
        let first = futures.blank_on(level.below, level.symbol);
        let mut simulation = Simulation::new(futures, grammar.inner());
        let levels = descend(&mut simulation, cx, first, level.tokens, longest);
        pruning.charge(&simulation);
        levels
    }
}

fn descend(
    simulation: &mut Simulation<'_>,
    cx: &Context<'_>,
    first: StackTop,
    tokens: SymbolSet,
    longest: u32,
) -> Option<Vec<Level>> {
    let mut levels = Vec::new();
    let mut pending = vec![Descent { stack: first, length: 0, shifter: None }];
    for _ in 0..MOST_REDUCTIONS {
        let Some(Descent { stack, length, mut shifter }) = pending.pop() else {
            return Some(levels);
        };
        if length > longest {
            return None;
        }
        let automaton = &mut simulation.futures.tables.automaton;
        automaton.find_lr_actions(cx, stack.state, tokens);
        let mut handles = Vec::new();
        let mut shifts = false;
        for &action in &automaton.lr_actions {
            match action {
                LrAction::Shift(..) => shifts = true,
                LrAction::Reduce(handle) => handles.push((handle, length + 1)),
                LrAction::ReduceUnit(handle) => handles.push((handle, length)),
            }
        }
        if shifts {
            if let Some((winner, level)) = shifter {
                if !simulation.beat(&[winner], stack) {
                    return None;
                }
                levels.extend(level);
                continue;
            }
            shifter = Some((stack, None));
        }
        for (handle, length) in handles {
            let rule = simulation.futures.tables.automaton.handles.get(handle).rule?;
            for stack in simulation.futures.reduce(stack, rule)? {
                let level = Level { below: stack.below, symbol: stack.symbol, tokens };
                let shifter = shifter.map(|(winner, next)| (winner, next.or(Some(level))));
                pending.push(Descent { stack, length, shifter });
            }
        }
    }
    None
}
