//! Completes only what the next token needs, for a caller who will ask about whole parses alone.
//!
//! Right recursion then costs nothing until it ends, even where it is ambiguous and has no Leo items.
//! A set that is made this way lacks some entries, but none that a parse of the input goes through.

use earleme_ahfa::grammar::{LimitError, internal::SymbolSet};

use crate::{Recognizer, chart::Set};

impl Recognizer {
    /// Whether the latest set is so wide that it may pay to look ahead.
    #[inline(always)]
    pub(crate) fn is_wide(&self) -> bool {
        self.chart.latest_set().has(Set::WIDE)
    }

    /// The terminals that may be expected after `tokens`. All that will be are among them.
    pub(crate) fn wanted_after(&mut self, tokens: SymbolSet) -> SymbolSet {
        let Recognizer { chart, tables, shapes, meter, .. } = self;
        let entries = chart.entries(chart.earleme());
        meter.charge(entries.len());
        let groups =
            entries.iter().map(|it| it.group).chain([shapes.predicted(chart.latest_set())]);
        groups.fold(SymbolSet::EMPTY, |all, group| {
            let scanned = tables.advance(group, tokens);
            let more = tables.wanted_by(scanned);
            tables.sets.union(all, more)
        })
    }

    /// As [`Self::read_any`], before one of `next`, or before the end of the input if that is empty.
    /// If that turns out not to be expected, the set is made in full, so that the error is exact.
    pub(crate) fn read_before(
        &mut self,
        tokens: SymbolSet,
        next: SymbolSet,
    ) -> Result<bool, LimitError> {
        let earleme = self.chart.earleme();
        self.tables.next_tokens = Some(next);
        let is_read = self.step(tokens);
        self.tables.next_tokens = None;
        if !is_read? {
            return Ok(false);
        }
        let expected = self.expected_set();
        let is_expected = self
            .tables
            .sets
            .members(next)
            .iter()
            .any(|&it| self.tables.sets.contains(expected, it));
        if is_expected || (next == SymbolSet::EMPTY && self.is_accepted()) {
            return Ok(true);
        }
        self.rewind(earleme);
        self.step(tokens)
    }
}
