//! Finds the fewest terminals that would close the open rules, by Dijkstra's algorithm.

use std::{cmp::Reverse, collections::BinaryHeap};

use earleme_ahfa::{
    grammar::{
        Limit, LimitError, SymbolId,
        internal::{DottedRule, InnerSymbol, Shortest},
    },
    internal::AhfaExt,
};
use hashbrown::HashMap;

use crate::{
    chart::{Completion, Earleme},
    recognition::Recognition,
};

/// The work of looking at one state, and of queueing one of its rules.
const STATE_WORK: usize = 20;
const RULE_WORK: usize = 40;

/// The bytes that a terminal of an ending comes to take, once it is a token of the chart.
const TERMINAL_BYTES: usize = 64;

/// A way to make a completion: by reading the rest of a rule.
///
/// Ties go by the order of the fields. None of them depends on the ids of states, or on more about
/// two origins than which is earlier.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Closing {
    /// The terminals that it takes, with those of the closings within it.
    length: u64,
    completion: Completion,
    rest: DottedRule,
    /// What the rule was waiting for, unless it is in the latest set.
    within: Option<Completion>,
}

struct EndingSearch<'a> {
    recognition: &'a mut Recognition,
    shortest: &'a Shortest,
    queue: BinaryHeap<Reverse<Closing>>,
    /// The shortest way to each completion that has been reached.
    reached: HashMap<Completion, Closing>,
}

/// As [`RecognizerExt::shortest_ending`](crate::internal::RecognizerExt::shortest_ending).
pub(crate) fn shortest_ending(
    recognition: &mut Recognition,
    shortest: &Shortest,
    effort: usize,
) -> Result<Option<Vec<SymbolId>>, LimitError> {
    let sentence = Completion { origin: 0, symbol: recognition.tables.inner().start };
    let mut search =
        EndingSearch { recognition, shortest, queue: BinaryHeap::new(), reached: HashMap::new() };
    let mut latest: Option<Closing> = None;
    let mut outermost: Option<Closing> = None;
    while search.reached.len() < effort && !search.reached.contains_key(&sentence) {
        search.queue_closings_around(latest)?;
        let Some(closing) = search.reach_next() else { return Ok(None) };
        latest = Some(closing);
        if outermost.is_none_or(|outer| closing.completion.origin <= outer.completion.origin) {
            outermost = Some(closing);
        }
    }
    match outermost {
        Some(closing) => search.spell_out(closing).map(Some),
        None => Ok(Some(Vec::new())),
    }
}

impl EndingSearch<'_> {
    /// Queues the rules that wait for what `inner` completes, or else those of the latest set.
    fn queue_closings_around(&mut self, inner: Option<Closing>) -> Result<(), LimitError> {
        let within = inner.map(|closing| closing.completion);
        let length_within = inner.map_or(0, |closing| closing.length);
        let earleme: Earleme = match within {
            Some(completion) => completion.origin,
            None => self.recognition.chart.earleme(),
        };
        let predictions = self.recognition.predictions(earleme);
        let Recognition { chart, tables, meter, .. } = &mut *self.recognition;
        for entry in chart.entries(earleme).iter().chain([&predictions]) {
            for &state in tables.states(entry.group) {
                let rules = match within {
                    Some(completion) => tables.ahfa().rules_awaiting(state, completion.symbol),
                    None => tables.ahfa().rules(state),
                };
                meter.spend(STATE_WORK)?;
                for &rule in rules {
                    let rest = if within.is_some() { rule.advanced() } else { rule };
                    let symbols = tables.inner().remaining_symbols(rest).map(InnerSymbol::index);
                    let symbols = symbols.inspect(|_| meter.charge(1));
                    let length = self.shortest.total_length(symbols).unwrap_or(u64::MAX);
                    let symbol = tables.inner().dotted(rest).lhs;
                    self.queue.push(Reverse(Closing {
                        length: length.saturating_add(length_within),
                        completion: Completion { origin: entry.origin, symbol },
                        rest,
                        within,
                    }));
                    meter.spend(RULE_WORK)?;
                }
            }
        }
        Ok(())
    }

    /// Takes the shortest closing that makes a new completion.
    fn reach_next(&mut self) -> Option<Closing> {
        loop {
            let Reverse(closing) = self.queue.pop()?;
            if self.reached.try_insert(closing.completion, closing).is_ok() {
                return Some(closing);
            }
        }
    }

    /// The terminals of `outermost`, after those of the closings within it.
    fn spell_out(self, outermost: Closing) -> Result<Vec<SymbolId>, LimitError> {
        let Recognition { tables, meter, .. } = self.recognition;
        let length = usize::try_from(outermost.length).unwrap_or(usize::MAX);
        meter.limits().check(Limit::Memory, length.saturating_mul(TERMINAL_BYTES))?;
        meter.spend(length * STATE_WORK)?;

        let mut rests = vec![outermost.rest];
        let mut within = outermost.within;
        while let Some(completion) = within {
            let closing = self.reached[&completion];
            rests.push(closing.rest);
            within = closing.within;
        }
        let inner = tables.inner();
        let mut terminals = Vec::with_capacity(length);
        for &rest in rests.iter().rev() {
            for symbol in inner.remaining_symbols(rest) {
                self.shortest.expand(symbol.index(), &mut terminals);
            }
        }
        debug_assert_eq!(terminals.len(), length);
        let sources = terminals.into_iter().map(|index| inner.bnf.source(InnerSymbol::new(index)));
        Ok(sources.collect())
    }
}
