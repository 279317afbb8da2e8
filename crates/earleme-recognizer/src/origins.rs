//! Finds where the productions that are under way in a set began.
//!
//! The first piece of a production has the production's origin. A later CHAF piece has an origin of
//! its own, and is traced back link by link.

use earleme_ahfa::grammar::internal::{Place, SlotId};
use hashbrown::HashSet;

use crate::{
    Recognizer,
    chart::{Earleme, Entry},
};

impl Recognizer {
    /// Whether the production of `slot`, which is predicted at `origin`, has read its earlier slots
    /// from there to `earleme`.
    #[doc(hidden)]
    #[inline(always)]
    pub fn awaits(&mut self, slot: SlotId, origin: Earleme, earleme: Earleme) -> bool {
        let inner = self.tables.inner();
        if origin == earleme {
            inner.bnf.slot(slot).may_lead
        } else if inner.piece_of(slot.into()).is_none() {
            self.tables.awaits_at(self.chart.group(earleme, origin), slot.into())
        } else {
            self.awaits_in_later_piece(slot, origin, earleme)
        }
    }

    #[inline(never)]
    fn awaits_in_later_piece(&mut self, slot: SlotId, origin: Earleme, earleme: Earleme) -> bool {
        let mut found = false;
        self.origins(slot.into(), earleme, origin, |candidate| found |= candidate == origin);
        found
    }

    /// Calls `visit` with each origin, from `floor` on, from which a production has come to `place`
    /// at `earleme`. An origin may come more than once.
    #[doc(hidden)]
    #[inline]
    pub fn origins(
        &mut self,
        place: Place,
        earleme: Earleme,
        floor: Earleme,
        mut visit: impl FnMut(Earleme),
    ) {
        let Recognizer { chart, tables, shapes, meter, .. } = self;
        // Nearly always there is one way back, and these stay unallocated.
        let (mut pending, mut seen) = (Vec::new(), HashSet::new());
        let mut next = Some((place, earleme));
        while let Some((place, earleme)) = next.take().or_else(|| pending.pop()) {
            let piece = tables.inner().piece_of(place);
            let predictions =
                Entry { group: shapes.predicted(chart.set(earleme)), origin: earleme };
            let entries = chart.entries(earleme).iter().take_while(|entry| entry.origin >= floor);
            for entry in [&predictions].into_iter().chain(entries) {
                meter.charge(2);
                if !tables.awaits_at(entry.group, place) {
                    continue;
                }
                let Some(piece) = piece else {
                    visit(entry.origin);
                    continue;
                };
                let earlier = (piece.link, entry.origin);
                if next.is_none() && seen.is_empty() {
                    next = Some(earlier);
                } else if seen.insert(earlier) {
                    pending.push(earlier);
                }
            }
        }
    }
}
