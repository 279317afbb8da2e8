//! What the recognizer is in the middle of, in the author's rules.

use earleme_ahfa::grammar::{
    RuleId,
    internal::{Dotted, GrammarExt, Role},
};
use hashbrown::HashSet;

use crate::{
    Recognizer,
    chart::{Earleme, Entry},
};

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

impl Recognizer {
    /// The rules under way at `earleme`, by origin, rule and dot; nothing if it has not been reached.
    ///
    /// Completions that Leo items skipped are included. A rule that would be complete with nothing
    /// read is not, and a dot never stands before a symbol that can only be empty.
    pub fn progress(&mut self, earleme: usize) -> Vec<Progress> {
        if earleme > self.earleme() {
            return Vec::new();
        }
        let earleme = earleme as Earleme;
        let mut entries = Vec::new();
        self.unabridged(earleme, None, 0, &mut entries);
        entries
            .push(Entry { group: self.shapes.predicted(self.chart.set(earleme)), origin: earleme });
        self.report(earleme, &entries)
    }

    /// The rules that have read something, from the latest few origins that have a rule still open.
    pub(crate) fn innermost_progress(&mut self, origins: usize) -> Vec<Progress> {
        let earleme = self.chart.earleme();
        let entries = self.chart.entries(earleme).iter().copied();
        let live = entries.filter(|entry| self.tables.summary(entry.group).is_live);
        let mut entries: Vec<Entry> = live.take(origins).collect();
        entries
            .push(Entry { group: self.shapes.predicted(self.chart.set(earleme)), origin: earleme });
        let mut report = self.report(earleme, &entries);
        report.retain(|progress| progress.origin < earleme);
        report
    }

    fn report(&mut self, earleme: Earleme, entries: &[Entry]) -> Vec<Progress> {
        let grammar = self.grammar().clone();
        let inner = grammar.inner();
        let (mut report, mut traced) = (Vec::new(), HashSet::new());
        for entry in entries {
            let rules: Vec<Dotted> = self.tables.rules(entry.group).cloned().collect();
            for dotted in rules {
                let production = inner.bnf.production(dotted.production);
                let Some(rule) = production.rule() else { continue };
                let is_sequence = grammar.rules()[rule.index()].minimum().is_some();
                let mut add = |origin: Earleme, complete: bool| {
                    let dot =
                        if is_sequence { u32::from(origin < earleme) } else { dotted.nulled.end };
                    report.push(Progress { origin, rule, dot, complete });
                };
                match dotted.awaited {
                    None if dotted.lhs == production.lhs
                        && matches!(production.role, Role::Rule(_)) =>
                    {
                        add(entry.origin, true);
                    }
                    Some((_, place)) if inner.slot_at(place).is_some() => {
                        if inner.piece_of(place).is_none() {
                            add(entry.origin, false);
                        } else if traced.insert(place) {
                            self.origins(place, earleme, 0, |origin| add(origin, false));
                        }
                    }
                    _ => {}
                }
            }
        }
        report.sort_unstable();
        report.dedup();
        report
    }
}
