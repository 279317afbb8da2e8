//! What error messages are made from depends only on the LR stacks that the input leaves alive.

use std::collections::BTreeSet;

use earleme_semantics::{
    ahfa::{Ahfa, StateId, internal::AhfaExt},
    grammar::{
        Grammar, RuleId, SymbolId,
        internal::{GrammarExt, InnerSymbol, Shortest, SymbolSet},
    },
    recognizer::{Activity, Leo, Recognizer, internal::RecognizerExt},
};
use earleme_tests::{Harness, Rule};
use proptest::prelude::*;

use crate::{
    generate::{any_grammar, long_input, recursive_grammar, string},
    runner::for_all,
};

/// With more stacks than this, the rest of an input is not checked.
const MOST_STACKS: usize = 100;

/// All that a report asks the recognizer, with origins counted in tokens.
#[derive(Debug, PartialEq)]
struct Outlook {
    expected: Vec<SymbolId>,
    is_accepted: bool,
    predicted: Vec<SymbolId>,
    awaited: Vec<InnerSymbol>,
    endings: [Option<Vec<SymbolId>>; 3],
    progress: [Vec<OpenRule>; 2],
}

#[derive(Debug, PartialEq)]
struct OpenRule {
    rule: RuleId,
    dot: usize,
    origin: usize,
    is_complete: bool,
}

impl Outlook {
    /// `positions` has the number of tokens before each earleme.
    fn of(recognizer: &mut Recognizer, shortest: &Shortest, positions: &[usize]) -> Outlook {
        let progress = [2, usize::MAX].map(|origins| {
            let report = recognizer.innermost_progress(origins).into_iter();
            let rules = report.map(|progress| OpenRule {
                rule: progress.rule(),
                dot: progress.dot(),
                origin: positions[progress.origin()],
                is_complete: progress.is_complete(),
            });
            rules.collect()
        });
        let endings =
            [3, 12, usize::MAX].map(|effort| recognizer.shortest_ending(shortest, effort).unwrap());
        Outlook {
            expected: recognizer.expected(),
            is_accepted: recognizer.is_accepted(),
            predicted: recognizer.active_symbols(Activity::Predicted),
            awaited: recognizer.awaited_symbols(),
            endings,
            progress,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Cell {
    symbol: InnerSymbol,
    /// The number of tokens up to its end.
    end: usize,
    state: StateId,
}

/// An LR(0) parser that takes every action, and keeps each stack by itself.
struct AllStacks {
    ahfa: Ahfa,
    stacks: BTreeSet<Vec<Cell>>,
}

impl AllStacks {
    fn new(grammar: &Grammar) -> AllStacks {
        AllStacks { ahfa: Ahfa::new(grammar), stacks: BTreeSet::from([Vec::new()]) }
    }

    fn pushed(&mut self, stack: &[Cell], symbol: InnerSymbol, end: usize) -> Option<Vec<Cell>> {
        let below = stack.last().map_or(self.ahfa.start(), |cell| cell.state);
        let state = self.ahfa.goto_with_predictions(below, symbol)?;
        Some([stack, &[Cell { symbol, end, state }]].concat())
    }

    /// Reduces in every way, and then shifts the token that ends at `end`.
    fn read(&mut self, terminal: SymbolId, end: usize) {
        let grammar = self.ahfa.grammar().clone();
        let inner = grammar.inner();
        let mut reduced = std::mem::take(&mut self.stacks);
        let mut pending: Vec<_> = reduced.iter().cloned().collect();
        while let Some(stack) = pending.pop() {
            for token in inner.token_symbols(terminal) {
                let shifted = self.pushed(&stack, token, end);
                self.stacks.extend(shifted);
            }
            let Some(last) = stack.last() else { continue };
            for rule in self.ahfa.complete_rules(last.state).to_vec() {
                let below = &stack[..stack.len() - inner.earlier_dots(rule).len()];
                if let Some(next) = self.pushed(below, inner.dotted(rule).lhs, last.end)
                    && reduced.insert(next.clone())
                {
                    pending.push(next);
                }
            }
        }
    }

    /// The cells at the bottom of every stack.
    fn settled(&self) -> &[Cell] {
        let first = self.stacks.first().expect("the input was expected");
        let last = self.stacks.last().expect("the input was expected");
        let shared = first.iter().zip(last).take_while(|(left, right)| left == right).count();
        &first[..shared]
    }
}

/// Reads each of `settled` as one token, and then the rest of `tokens`. Returns the number of tokens
/// before each earleme.
fn seed(recognizer: &mut Recognizer, settled: &[Cell], tokens: &[SymbolId]) -> Vec<usize> {
    recognizer.reset();
    let mut positions = vec![0];
    for cell in settled {
        assert!(recognizer.read_any(SymbolSet::of(cell.symbol)).unwrap());
        positions.push(cell.end);
    }
    let undecided = settled.last().map_or(0, |cell| cell.end);
    recognizer.read_all(&tokens[undecided..]).unwrap();
    positions.extend(undecided + 1..=tokens.len());
    positions
}

fn check(grammar: &earleme_tests::Grammar, earlier_input: &str, input: &str) {
    let Some(harness) = Harness::new(grammar) else { return };
    let grammar = harness.grammar();
    let shortest = grammar.inner().shortest();
    let mut others = [Leo::Off, Leo::LongChains, Leo::Always].map(|leo| {
        let mut recognizer = Recognizer::with_leo(grammar, leo);
        // It need not be a sentence to give states their numbers.
        _ = recognizer.read_all(&harness.terminals(earlier_input));
        recognizer
    });

    let tokens = harness.terminals(input);
    let mut fresh = Recognizer::with_leo(grammar, Leo::Off);
    let mut parser = AllStacks::new(grammar);
    for end in 1..=tokens.len() {
        if parser.stacks.len() > MOST_STACKS || fresh.read(tokens[end - 1]).is_err() {
            return;
        }
        parser.read(tokens[end - 1], end);
        let wanted = Outlook::of(&mut fresh, &shortest, &Vec::from_iter(0..=end));
        for other in &mut others {
            for settled in [&[], parser.settled()] {
                let positions = seed(other, settled, &tokens[..end]);
                let found = Outlook::of(other, &shortest, &positions);
                assert_eq!(found, wanted, "after {end} tokens, seeded with {settled:?}");
            }
        }
    }
}

#[test]
fn random_grammars_have_one_outlook_for_one_input() {
    let grammar = prop_oneof![any_grammar(), recursive_grammar()];
    let input = prop_oneof![6 => string(), 1 => long_input()];
    for_all(300, (grammar, string(), input), |(grammar, earlier_input, input)| {
        let [earlier_input, input] = [earlier_input, input].map(|input| {
            String::from_iter(input.for_grammar(&grammar).tokens().map(|token| token.terminal))
        });
        check(&grammar, &earlier_input, &input);
    });
}

#[test]
fn awaited_symbols_do_not_follow_the_numbering_of_states() {
    // After `t` both `A` and `B` have begun, and `y` has built the state of the later one first.
    let rules =
        [('S', "A"), ('S', "B"), ('A', "Xa"), ('B', "Yb"), ('X', "t"), ('Y', "t"), ('Y', "y")];
    let grammar = earleme_tests::Grammar::new(rules.map(|(lhs, rhs)| Rule::fixed(lhs, rhs)));
    check(&grammar, "yb", "ta");
}

#[test]
fn a_skipped_completion_is_reported_beside_an_open_rule_of_its_origin() {
    // After `xaaaa`, a Leo item skips the completion of the `A` that began along with `B`.
    let rules = [('S', "A"), ('S', "xB"), ('A', "xA"), ('A', "aA"), ('A', "a"), ('B', "aaaab")];
    let grammar = earleme_tests::Grammar::new(rules.map(|(lhs, rhs)| Rule::fixed(lhs, rhs)));
    check(&grammar, "", "xaaaab");
}

#[test]
fn a_symbol_that_is_read_as_a_token_takes_no_leo_item() {
    // `B` has a Leo item after `aa`, and still goes on by its left recursion.
    let rules = [('A', "aC"), ('C', "aB"), ('B', "A"), ('B', "Ba"), ('B', "b")];
    let grammar = earleme_tests::Grammar::new(rules.map(|(lhs, rhs)| Rule::fixed(lhs, rhs)));
    check(&grammar, "", "aaba");
}
