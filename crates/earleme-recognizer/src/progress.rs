//! What the recognizer is in the middle of, in the author's rules.

use earleme_ahfa::{
    grammar::{
        RuleId,
        internal::{DottedRule, GrammarExt, InnerSymbol, Role},
    },
    internal::AhfaExt,
};
use hashbrown::HashSet;

use crate::{
    chart::{Earleme, Entry},
    leo::{Extent, Restorer},
    origins::for_each_origin,
    recognition::Recognition,
    tables::{Group, Tables},
};

/// The work of reporting on one dotted rule.
const RULE_WORK: usize = 20;

/// One of the author's rules that is predicted, under way or complete at some earleme.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Progress {
    origin: Earleme,
    rule: RuleId,
    dot: u32,
    complete: bool,
}

impl Progress {
    /// The rule.
    pub fn rule(&self) -> RuleId {
        self.rule
    }

    /// How many symbols of the right side have been read. For a sequence it is 0 or, once anything
    /// has been read, 1.
    pub fn dot(&self) -> usize {
        self.dot as usize
    }

    /// The earleme at which the rule began.
    pub fn origin(&self) -> usize {
        self.origin as usize
    }

    /// Whether the rule has been read to its end.
    pub fn is_complete(&self) -> bool {
        self.complete
    }
}

/// All the rules under way at `earleme`.
pub(crate) fn all(
    recognition: &mut Recognition,
    restorer: &mut Restorer,
    earleme: Earleme,
) -> Vec<Progress> {
    let mut entries = Vec::new();
    restorer.restore(recognition, Extent { earleme, floor: 0, recursion: None }, &mut entries);
    report(recognition, earleme, entries)
}

/// The rules that have read something, from the latest few origins that have a rule still open.
pub(crate) fn innermost(
    recognition: &mut Recognition,
    restorer: &mut Restorer,
    origins: usize,
) -> Vec<Progress> {
    let earleme = recognition.chart.earleme();
    let mut entries: Vec<Entry> = recognition.live_entries(earleme).take(origins).collect();
    restorer.fill_in(recognition, earleme, &mut entries);
    let mut report = report(recognition, earleme, entries);
    report.retain(|progress| progress.origin < earleme);
    report
}

/// The symbols that the rules under way await next: those of the innermost rules first, and within
/// one origin in the order of the grammar.
pub(crate) fn awaited_symbols(recognition: &Recognition) -> Vec<InnerSymbol> {
    let inner = recognition.tables.inner();
    let earleme = recognition.chart.earleme();
    if earleme == 0 {
        return vec![inner.bnf.slot(inner.start_slot()).symbol];
    }
    let mut awaited = Vec::new();
    let mut seen_groups = HashSet::new();
    let mut seen_symbols = HashSet::new();
    for entry in recognition.live_entries(earleme) {
        if !seen_groups.insert(entry.group) {
            continue;
        }
        for rule in sorted_rules(&recognition.tables, entry.group) {
            if let Some((symbol, _)) = inner.dotted(rule).awaited
                && seen_symbols.insert(symbol)
            {
                awaited.push(symbol);
            }
        }
    }
    awaited
}

/// The dotted rules of `group` in the order of the grammar. That of its states would depend on which
/// of them earlier inputs happened to build first.
fn sorted_rules(tables: &Tables, group: Group) -> Vec<DottedRule> {
    let states = tables.states(group).iter();
    let mut rules: Vec<DottedRule> =
        states.flat_map(|&state| tables.ahfa().rules(state)).copied().collect();
    rules.sort_unstable();
    rules.dedup();
    rules
}

/// The rules of `entries`, which are of the set at `earleme`, and of that set's predictions.
fn report(recognition: &mut Recognition, earleme: Earleme, entries: Vec<Entry>) -> Vec<Progress> {
    let grammar = recognition.tables.grammar().clone();
    let inner = grammar.inner();
    let predictions = recognition.predictions(earleme);
    let mut report = Vec::new();
    let mut traced = HashSet::new();
    for entry in entries.into_iter().chain([predictions]) {
        let rules = sorted_rules(&recognition.tables, entry.group);
        recognition.meter.charge(rules.len() * RULE_WORK);
        for dotted in rules.into_iter().map(|rule| inner.dotted(rule)) {
            let production = inner.bnf.production(dotted.production);
            let Some(rule) = production.rule() else { continue };
            let is_sequence = grammar.rules()[rule.index()].minimum().is_some();
            let complete = dotted.awaited.is_none();
            let mut add = |origin: Earleme| {
                let dot = if is_sequence { u32::from(origin < earleme) } else { dotted.nulled.end };
                report.push(Progress { origin, rule, dot, complete });
            };

            let Some((_, place)) = dotted.awaited else {
                let is_whole_rule = matches!(production.role, Role::Rule(_));
                if is_whole_rule && dotted.lhs == production.lhs {
                    add(entry.origin);
                }
                continue;
            };
            // What a link awaits is reported by the piece that it predicts.
            if inner.slot_at(place).is_none() {
                continue;
            }
            if inner.piece_of(place).is_none() {
                add(entry.origin);
            } else if traced.insert(place) {
                for_each_origin(recognition, place, earleme, 0, add);
            }
        }
    }
    report.sort_unstable();
    report.dedup();
    report
}
