//! Finds where the productions that are under way in a set began.
//!
//! The first piece of a production has the production's origin. A later CHAF piece has an origin of
//! its own, and is traced back link by link.

use earleme_ahfa::grammar::internal::{Place, SlotId};
use hashbrown::{HashMap, HashSet};

use crate::{
    Recognizer,
    chart::{Chart, Earleme, Entry, Set},
    tables::Tables,
};

/// A search of more steps than this is worth remembering.
const SHORT_SEARCH: usize = 24;

const MOST_KNOWN: usize = 1 << 20;

/// What searches through the pieces of productions keep.
#[derive(Debug, Default)]
pub(crate) struct PieceSearch {
    /// Whether a place at an earleme leads back to an origin. Without this, a rule of many nullables
    /// would be traced anew for each of them.
    known: HashMap<(Place, Earleme, Earleme), bool>,
    /// Each place at its earleme, with how far its entries have been tried once its predictions have.
    /// Empty between searches.
    path: Vec<(Place, Earleme, Option<usize>)>,
}

impl PieceSearch {
    /// Must be called when the chart loses sets.
    #[inline]
    pub(crate) fn forget(&mut self) {
        if !self.known.is_empty() {
            self.known = HashMap::new();
        }
    }
}

impl Recognizer {
    /// Whether the production of `slot`, which is predicted at `origin`, has read its earlier slots
    /// from there to `earleme`.
    #[inline(always)]
    pub(crate) fn awaits(&mut self, slot: SlotId, origin: Earleme, earleme: Earleme) -> bool {
        let inner = self.tables.inner();
        if origin == earleme {
            inner.bnf.slot(slot).may_lead
        } else if inner.piece_of(slot.into()).is_none() {
            self.tables.awaits_at(self.chart.group(earleme, origin), slot.into())
        } else {
            self.awaits_in_later_piece(slot, origin, earleme)
        }
    }

    /// A depth-first search for a way back to `origin`.
    #[inline(never)]
    fn awaits_in_later_piece(&mut self, slot: SlotId, origin: Earleme, earleme: Earleme) -> bool {
        let Recognizer {
            chart,
            tables,
            shapes,
            meter,
            piece_search: PieceSearch { known, path },
            ..
        } = self;
        let (mut steps, mut is_found) = (0, false);
        path.push((Place::from(slot), earleme, None));
        while let Some(&mut (place, earleme, ref mut tried)) = path.last_mut()
            && !is_found
        {
            let Some(piece) = tables.inner().piece_of(place) else {
                let group = if earleme == origin {
                    shapes.predicted(chart.set(origin))
                } else {
                    chart.group(earleme, origin)
                };
                is_found = tables.awaits_at(group, place);
                path.pop();
                continue;
            };
            let entry = match tried {
                Some(tried) => next_candidate(chart, tables, (place, earleme), origin, tried),
                None => {
                    Some(Entry { group: shapes.predicted(chart.set(earleme)), origin: earleme })
                }
            };
            tried.get_or_insert(0);
            steps += 1;
            match entry {
                Some(entry) if tables.awaits_at(entry.group, place) => {
                    match known.get(&(piece.link, entry.origin, origin)) {
                        Some(&leads_back) => is_found = leads_back,
                        None => path.push((piece.link, entry.origin, None)),
                    }
                }
                Some(_) => {}
                None => {
                    known.extend(
                        (steps > SHORT_SEARCH).then_some(((place, earleme, origin), false)),
                    );
                    path.pop();
                }
            }
        }
        known.extend(
            path.drain(..)
                .filter(|_| steps > SHORT_SEARCH)
                .map(|(place, earleme, _)| ((place, earleme, origin), true)),
        );
        if known.len() > MOST_KNOWN {
            known.clear();
        }
        meter.charge(steps * 10);
        is_found
    }

    /// Calls `visit` with each origin, from `floor` on, from which a production has come to `place`
    /// at `earleme`. An origin may come more than once.
    #[inline]
    pub(crate) fn origins(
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

/// The next entry at `earleme`, from `floor` on, that may await `place`. A set that ends a right
/// recursion has an entry for each level and is asked about each, so a wide one is not gone through.
fn next_candidate(
    chart: &Chart,
    tables: &mut Tables,
    (place, earleme): (Place, Earleme),
    floor: Earleme,
    tried: &mut usize,
) -> Option<Entry> {
    if !chart.set(earleme).has(Set::WIDE) {
        *tried += 1;
        return chart.entries(earleme).get(*tried - 1).copied().filter(|it| it.origin >= floor);
    }
    chart.runs(earleme).iter().filter(|run| tables.awaits_at(run.group, place)).find_map(|run| {
        let too_early = chart.run_origins[run.origins.clone()].partition_point(|&it| it < floor);
        let at = (run.origins.start + too_early).max(*tried);
        (at < run.origins.end).then(|| {
            *tried = at + 1;
            Entry { group: run.group, origin: chart.run_origins[at] }
        })
    })
}
