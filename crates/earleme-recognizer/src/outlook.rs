//! What can still come of the input read so far. Error recovery is built on these questions.

use std::{
    cmp::Reverse,
    collections::BinaryHeap,
    hash::{DefaultHasher, Hash, Hasher},
};

use earleme_ahfa::{
    grammar::{
        Limit, LimitError, SymbolId,
        internal::{DottedRule, GrammarExt, InnerSymbol, Shortest},
    },
    internal::AhfaExt,
};
use hashbrown::{HashMap, HashSet};

use crate::{
    Recognizer,
    chart::{Earleme, Entry},
    internal::RecognizerExt,
};

/// A symbol that has been completed from an origin.
type Finished = (Earleme, InnerSymbol);

impl Recognizer {
    /// The fewest terminals that would make the input a sentence, or `None` if nothing would.
    ///
    /// It closes the open rules from the inside out. After looking at `effort` of them, it settles
    /// for closing as many as it has reached. `shortest` is that of `Inner::shortest`.
    pub(crate) fn shortest_ending(
        &mut self,
        shortest: &Shortest,
        effort: usize,
    ) -> Result<Option<Vec<SymbolId>>, LimitError> {
        let grammar = self.grammar().clone();
        let inner = grammar.inner();
        let rest = |rule| inner.remaining_symbols(rule).map(InnerSymbol::index);
        // Dijkstra's search. Each symbol is reached by reading the rest of a rule that awaits another.
        let mut reached: HashMap<Finished, (DottedRule, Option<Finished>)> = HashMap::new();
        let mut queue = BinaryHeap::new();
        let (mut from, mut cost, mut outermost) = (None::<Finished>, 0_u64, None::<Finished>);
        while from != Some((0, inner.start)) && reached.len() < effort {
            let earleme = from.map_or(self.chart.earleme(), |(origin, _)| origin);
            let predictions =
                Entry { group: self.shapes.predicted(self.chart.set(earleme)), origin: earleme };
            for entry in self.chart.entries(earleme).iter().chain([&predictions]) {
                for &state in self.tables.states(entry.group) {
                    let ahfa = self.tables.ahfa();
                    let rules =
                        from.map_or(ahfa.rules(state), |(_, it)| ahfa.rules_awaiting(state, it));
                    for rule in rules
                        .iter()
                        .map(|&rule| if from.is_some() { rule.advanced() } else { rule })
                    {
                        let length = shortest.total_length(rest(rule)).unwrap_or(u64::MAX);
                        let finished = (entry.origin, inner.dotted(rule).lhs);
                        queue.push(Reverse((cost.saturating_add(length), finished, rule, from)));
                    }
                    self.meter.spend(20 + 40 * rules.len())?;
                }
            }
            let mut queued = std::iter::from_fn(|| queue.pop());
            let Some(Reverse((total, finished, rule, before))) =
                queued.find(|it| !reached.contains_key(&it.0.1))
            else {
                return Ok(None);
            };
            reached.insert(finished, (rule, before));
            (from, cost) = (Some(finished), total);
            outermost = outermost.filter(|it| it.0 < finished.0).or(from);
        }
        self.meter
            .limits()
            .check(Limit::Memory, usize::try_from(cost).unwrap_or(usize::MAX).saturating_mul(64))?;

        let path: Vec<_> =
            std::iter::successors(outermost, |finished| reached[finished].1).collect();
        let mut ending = Vec::new();
        for symbol in path.iter().rev().flat_map(|finished| rest(reached[finished].0)) {
            shortest.expand(symbol, &mut ending);
        }
        Ok(Some(
            ending.into_iter().map(|symbol| inner.bnf.source(InnerSymbol::new(symbol))).collect(),
        ))
    }

    /// The symbols that the rules under way await next, those of the innermost rules first.
    pub(crate) fn awaited_symbols(&self) -> Vec<InnerSymbol> {
        let (inner, mut seen) = (self.inner(), HashSet::new());
        if self.chart.earleme() == 0 {
            return vec![inner.bnf.slot(inner.start_slot()).symbol];
        }
        let groups = self.chart.entries(self.chart.earleme()).iter().map(|entry| entry.group);
        let rules = groups.filter(|&it| seen.insert(it)).flat_map(|it| self.tables.rules(it));
        let mut known = HashSet::new();
        rules.filter_map(|rule| Some(rule.awaited?.0)).filter(|&it| known.insert(it)).collect()
    }

    /// A digest of the open rules. Two inputs that agree up to `base` and have the same digest
    /// accept the same continuations, but for the rare collision.
    pub(crate) fn digest(&self, base: Earleme) -> u64 {
        let mut digests: HashMap<Earleme, u64> = HashMap::new();
        let mut pending = vec![self.chart.earleme()];
        let mut digest = 0;
        while let Some(&earleme) = pending.last() {
            let live = || {
                self.chart
                    .entries(earleme)
                    .iter()
                    .filter(|it| self.tables.summary(it.group).is_live)
            };
            let waiting = pending.len();
            pending.extend(
                live().map(|it| it.origin).filter(|it| *it > base && !digests.contains_key(it)),
            );
            if pending.len() == waiting {
                let mut hasher = DefaultHasher::new();
                for entry in live() {
                    (
                        entry.group,
                        digests.get(&entry.origin).copied().unwrap_or(entry.origin.into()),
                    )
                        .hash(&mut hasher);
                }
                digest = hasher.finish();
                digests.insert(earleme, digest);
                pending.pop();
            }
        }
        digest
    }
}
