//! Prints the Earley sets as items with their source choices, which are derived from the chart.

use std::{
    collections::BTreeMap,
    fmt::{self, Display},
};

use earleme_ahfa::{
    Ahfa, StateId,
    grammar::{
        Limit, LimitError, Limits,
        internal::{GrammarExt, InnerSymbol},
    },
    internal::AhfaExt,
};

use crate::{
    Leo, Recognizer,
    chart::{Earleme, Entry},
    internal::RecognizerExt,
};

/// An Earley item: one state of an entry.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Item {
    state: StateId,
    origin: Earleme,
    earleme: Earleme,
}

/// A recognizer numbers states as it meets them. These are the numbers that the whole automaton has.
struct Numbering(Vec<StateId>);

impl Numbering {
    fn state(&self, state: StateId) -> usize {
        self.0[state.index()].index()
    }

    fn item(&self, item: Item) -> String {
        format!("S{}@{}-{}", self.state(item.state), item.origin, item.earleme)
    }
}

impl Recognizer {
    /// Lists the Earley sets. Each item is `Sstate@origin-earleme`, followed by its source choices:
    /// `p` is the predecessor, `t` a token, `c` a completed cause, and `l` a Leo item. Each Leo item
    /// is `Ln@earleme`, followed by the symbol that sets it off and the item it jumps to.
    pub fn show_sets(&self) -> impl Display {
        fmt::from_fn(|f| {
            let replay = self.replayed_with_every_jump().map_err(|_| fmt::Error)?;
            let mut ahfa = replay.tables.ahfa().clone();
            let numbering = Numbering(ahfa.ids_in_whole());
            (0..=replay.chart.earleme())
                .try_for_each(|earleme| replay.write_set(f, &mut ahfa, &numbering, earleme))
        })
    }

    /// The same input, read with a Leo item wherever there can be one. It needs no limits, since
    /// the input has been read within them once.
    fn replayed_with_every_jump(&self) -> Result<Recognizer, LimitError> {
        let mut replay = Recognizer::with_leo(self.grammar(), Leo::Always);
        replay.set_limits(
            Limit::ALL.iter().fold(Limits::new(), |limits, &it| limits.with(it, u64::MAX)),
        );
        for earleme in 1..=self.chart.earleme() {
            replay.chart.long_tokens.extend(self.chart.long_tokens_to(earleme));
            let tokens = self.tables.sets.members(self.tokens_to(earleme));
            let tokens = replay.tables.sets.intern(tokens.to_vec());
            replay.step_lattice(tokens)?;
        }
        Ok(replay)
    }

    fn write_set(
        &self,
        f: &mut fmt::Formatter<'_>,
        ahfa: &mut Ahfa,
        numbering: &Numbering,
        earleme: Earleme,
    ) -> fmt::Result {
        writeln!(f, "Earley Set {earleme}")?;
        let sources = self.sources(ahfa, numbering, earleme);
        for item in self.items(earleme) {
            f.write_str(&numbering.item(item))?;
            sources.get(&item).into_iter().flatten().try_for_each(|it| write!(f, " [{it}]"))?;
            writeln!(f)?;
        }
        for index in self.chart.leo_range(earleme) {
            let item = self.chart.leo_items[index];
            let symbol = self.grammar().show_inner_symbol(item.symbol);
            let (state, origin) =
                (numbering.state(self.tables.states(item.top.group)[0]), item.top.origin);
            writeln!(
                f,
                "L{index}@{earleme} [{symbol}; top=S{state}@{origin}; skips={}]",
                item.skips
            )?;
        }
        Ok(())
    }

    fn items(&self, earleme: Earleme) -> impl Iterator<Item = Item> {
        let predictions =
            Entry { group: self.shapes.predicted(self.chart.set(earleme)), origin: earleme };
        let entries = self.chart.entries(earleme).iter().copied().chain([predictions]);
        entries.flat_map(move |entry| self.items_of(entry, earleme))
    }

    fn items_of(
        &self,
        Entry { group, origin }: Entry,
        earleme: Earleme,
    ) -> impl Iterator<Item = Item> {
        self.tables.states(group).iter().map(move |&state| Item { state, origin, earleme })
    }

    fn completed_by(&self, item: Item) -> Vec<InnerSymbol> {
        let rules = self.tables.ahfa().complete_rules(item.state).iter();
        let mut symbols: Vec<_> = rules.map(|&rule| self.tables.inner().dotted(rule).lhs).collect();
        symbols.sort_unstable();
        symbols.dedup();
        symbols
    }

    /// Replays the set, to find the reasons for each of its items.
    fn sources(
        &self,
        ahfa: &mut Ahfa,
        numbering: &Numbering,
        earleme: Earleme,
    ) -> BTreeMap<Item, Vec<String>> {
        let token = |symbol| format!("t={}", self.grammar().show_inner_symbol(symbol));
        let short = self.tables.sets.members(self.chart.set(earleme).tokens()).iter();
        let mut causes: Vec<_> =
            short.map(|&symbol| (earleme - 1, symbol, token(symbol))).collect();
        let long = self.chart.long_tokens_to(earleme).iter();
        causes.extend(long.flat_map(|it| {
            self.inner().token_symbols(it.terminal).map(|symbol| (it.start, symbol, token(symbol)))
        }));
        for item in self.items(earleme) {
            let completed = self.completed_by(item).into_iter();
            causes.extend(
                completed
                    .map(|symbol| (item.origin, symbol, format!("c={}", numbering.item(item)))),
            );
        }

        let mut sources: BTreeMap<Item, Vec<String>> = BTreeMap::new();
        for (start, symbol, cause) in causes {
            for predecessor in self.items(start) {
                if let Some(state) = ahfa.goto(predecessor.state, symbol) {
                    let item = Item { state, origin: predecessor.origin, earleme };
                    sources
                        .entry(item)
                        .or_default()
                        .push(format!("p={}; {cause}", numbering.item(predecessor)));
                }
            }
        }
        for (cause, index) in self.jumps(earleme) {
            let leo = self.chart.leo_items[index];
            let causes = self.items_of(cause, earleme);
            for cause in causes.filter(|&it| self.completed_by(it).contains(&leo.symbol)) {
                for top in self.items_of(leo.top, earleme) {
                    let source =
                        format!("l=L{index}@{}; c={}", cause.origin, numbering.item(cause));
                    sources.entry(top).or_default().push(source);
                }
            }
        }
        sources
    }
}
