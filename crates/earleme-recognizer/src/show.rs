//! Prints the Earley sets as items with their source choices, which are derived from the chart.

use std::{
    collections::BTreeMap,
    fmt::{self, Display},
};

use earleme_ahfa::{
    Ahfa, StateId,
    grammar::{
        Limit, LimitError, Limits,
        internal::{GrammarExt, InnerSymbol, Meter},
    },
    internal::AhfaExt,
};

use crate::{
    Leo,
    builder::SetBuilder,
    chart::{Earleme, Entry},
    leo::jumps_taken,
    recognition::Recognition,
};

/// An Earley item: one state of an entry.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Item {
    state: StateId,
    origin: Earleme,
    earleme: Earleme,
}

/// A token or a completion, which advances the items of the set at `start`.
struct Cause {
    start: Earleme,
    symbol: InnerSymbol,
    label: String,
}

/// The sets of a chart that has a Leo item wherever there can be one.
struct Listing {
    recognition: Recognition,
    /// A copy of the chart's, since following a transition may build a state.
    ahfa: Ahfa,
    /// A recognizer numbers states as it meets them. These are their ids in the whole automaton.
    ids_in_whole: Vec<StateId>,
}

pub(crate) fn sets(recognition: &Recognition) -> impl Display {
    fmt::from_fn(|f| {
        let recognition = replayed_with_every_jump(recognition).map_err(|_| fmt::Error)?;
        let ahfa = recognition.tables.ahfa().clone();
        let mut listing = Listing { ids_in_whole: ahfa.ids_in_whole(), ahfa, recognition };
        for earleme in 0..=listing.recognition.chart.earleme() {
            listing.write_set(f, earleme)?;
        }
        Ok(())
    })
}

/// It needs no limits, since the input has been read within them once.
fn replayed_with_every_jump(original: &Recognition) -> Result<Recognition, LimitError> {
    let mut unlimited = Limits::new();
    for &limit in Limit::ALL {
        unlimited = unlimited.with(limit, u64::MAX);
    }
    let mut replay = Recognition::new(original.tables.grammar(), Leo::Always);
    replay.meter = Meter::new(unlimited);
    let mut builder = SetBuilder::default();
    for earleme in 1..=original.chart.earleme() {
        replay.chart.long_tokens.extend(original.chart.long_tokens_to(earleme));
        let tokens = original.tables.sets.members(original.chart.set(earleme).tokens());
        let tokens = replay.tables.sets.intern(tokens.to_vec());
        builder.step_lattice(&mut replay, tokens)?;
    }
    Ok(replay)
}

impl Listing {
    fn write_set(&mut self, f: &mut fmt::Formatter<'_>, earleme: Earleme) -> fmt::Result {
        writeln!(f, "Earley Set {earleme}")?;
        let sources = self.sources(earleme);
        for item in self.items(earleme) {
            f.write_str(&self.name(item))?;
            for source in sources.get(&item).into_iter().flatten() {
                write!(f, " [{source}]")?;
            }
            writeln!(f)?;
        }
        let Recognition { chart, tables, .. } = &self.recognition;
        for index in chart.leo_range(earleme) {
            let item = chart.leo_items[index];
            let symbol = tables.grammar().show_inner_symbol(item.symbol);
            let state = self.number(tables.states(item.topmost.group)[0]);
            let origin = item.topmost.origin;
            let skips = item.skips;
            writeln!(f, "L{index}@{earleme} [{symbol}; top=S{state}@{origin}; skips={skips}]")?;
        }
        Ok(())
    }

    fn number(&self, state: StateId) -> usize {
        self.ids_in_whole[state.index()].index()
    }

    fn name(&self, item: Item) -> String {
        format!("S{}@{}-{}", self.number(item.state), item.origin, item.earleme)
    }

    fn items(&self, earleme: Earleme) -> Vec<Item> {
        let entries = self.recognition.chart.entries(earleme).iter().copied();
        let entries = entries.chain([self.recognition.predictions(earleme)]);
        entries.flat_map(|entry| self.items_of(entry, earleme)).collect()
    }

    fn items_of(&self, entry: Entry, earleme: Earleme) -> impl Iterator<Item = Item> {
        let states = self.recognition.tables.states(entry.group).iter();
        states.map(move |&state| Item { state, origin: entry.origin, earleme })
    }

    fn completed_by(&self, item: Item) -> Vec<InnerSymbol> {
        let inner = self.recognition.tables.inner();
        let rules = self.ahfa.complete_rules(item.state).iter();
        let mut symbols: Vec<_> = rules.map(|&rule| inner.dotted(rule).lhs).collect();
        symbols.sort_unstable();
        symbols.dedup();
        symbols
    }

    /// The tokens and the completions that end at `earleme`.
    fn causes(&self, earleme: Earleme) -> Vec<Cause> {
        let Recognition { chart, tables, .. } = &self.recognition;
        let token_from = |start, symbol| {
            let label = format!("t={}", tables.grammar().show_inner_symbol(symbol));
            Cause { start, symbol, label }
        };
        let mut causes = Vec::new();
        for &symbol in tables.sets.members(chart.set(earleme).tokens()) {
            causes.push(token_from(earleme - 1, symbol));
        }
        for token in chart.long_tokens_to(earleme) {
            for symbol in tables.inner().token_symbols(token.terminal) {
                causes.push(token_from(token.start, symbol));
            }
        }
        for item in self.items(earleme) {
            for symbol in self.completed_by(item) {
                let label = format!("c={}", self.name(item));
                causes.push(Cause { start: item.origin, symbol, label });
            }
        }
        causes
    }

    /// Replays the set, to find the reasons for each of its items.
    fn sources(&mut self, earleme: Earleme) -> BTreeMap<Item, Vec<String>> {
        let mut sources: BTreeMap<Item, Vec<String>> = BTreeMap::new();
        for cause in self.causes(earleme) {
            for predecessor in self.items(cause.start) {
                if let Some(state) = self.ahfa.goto(predecessor.state, cause.symbol) {
                    let item = Item { state, origin: predecessor.origin, earleme };
                    let source = format!("p={}; {}", self.name(predecessor), cause.label);
                    sources.entry(item).or_default().push(source);
                }
            }
        }
        for jump in jumps_taken(&self.recognition, earleme) {
            let leo_item = self.recognition.chart.leo_items[jump.item];
            for cause in self.items_of(jump.cause, earleme) {
                if !self.completed_by(cause).contains(&leo_item.symbol) {
                    continue;
                }
                let source = format!("l=L{}@{}; c={}", jump.item, cause.origin, self.name(cause));
                for topmost in self.items_of(leo_item.topmost, earleme) {
                    sources.entry(topmost).or_default().push(source.clone());
                }
            }
        }
        sources
    }
}
