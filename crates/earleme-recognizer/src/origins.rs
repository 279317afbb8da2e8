//! Finds where the productions that are under way in a set began.
//!
//! The first piece of a production has the production's origin. A later CHAF piece has an origin of
//! its own, and is traced back link by link.

use earleme_ahfa::grammar::internal::{Place, SlotId};
use hashbrown::{HashMap, HashSet};

use crate::{
    chart::{Earleme, Entry, Set},
    recognition::Recognition,
};

/// A search of more steps than this is worth remembering.
const SHORT_SEARCH: usize = 24;

const MOST_KNOWN: usize = 1 << 20;

/// The work of one step of a search.
const STEP_WORK: usize = 10;

/// A place at which a production waits in one set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Waiting {
    place: Place,
    earleme: Earleme,
}

/// A place on the path of a search, and how far its candidates have been tried.
#[derive(Debug)]
struct Visit {
    waiting: Waiting,
    has_tried_predictions: bool,
    /// Among the set's entries, or if it is wide, in `Chart::run_origins`.
    next: usize,
}

/// Searches back through the pieces of a production, depth first.
#[derive(Debug, Default)]
pub(crate) struct PieceSearch {
    /// Whether a place leads back to an origin. Without this, a rule of many nullables would be
    /// traced anew for each of them.
    known: HashMap<(Waiting, Earleme), bool>,
    /// Empty between searches.
    path: Vec<Visit>,
}

impl PieceSearch {
    /// Must be called when the chart loses sets.
    #[inline]
    pub(crate) fn forget(&mut self) {
        if !self.known.is_empty() {
            self.known = HashMap::new();
        }
    }

    /// Whether the production of `slot`, which is predicted at `origin`, has read its earlier slots
    /// from there to `earleme`.
    #[inline(always)]
    pub(crate) fn awaits(
        &mut self,
        recognition: &mut Recognition,
        slot: SlotId,
        origin: Earleme,
        earleme: Earleme,
    ) -> bool {
        let Recognition { chart, tables, .. } = recognition;
        let place = Place::from(slot);
        if origin == earleme {
            tables.inner().bnf.slot(slot).may_lead
        } else if tables.inner().piece_of(place).is_none() {
            tables.awaits_at(chart.group(earleme, origin), place)
        } else {
            self.leads_back(recognition, Waiting { place, earleme }, origin)
        }
    }

    #[inline(never)]
    fn leads_back(
        &mut self,
        recognition: &mut Recognition,
        from: Waiting,
        origin: Earleme,
    ) -> bool {
        debug_assert!(self.path.is_empty());
        let mut steps = 0;
        let mut is_found = false;
        self.path.push(Visit::new(from));
        while !is_found && let Some(visit) = self.path.last_mut() {
            let waiting = visit.waiting;
            let Some(piece) = recognition.tables.inner().piece_of(waiting.place) else {
                is_found = waits_in_first_piece(recognition, waiting, origin);
                self.path.pop();
                continue;
            };
            steps += 1;
            let Some(entry) = visit.next_candidate(recognition, origin) else {
                if steps > SHORT_SEARCH {
                    self.known.insert((waiting, origin), false);
                }
                self.path.pop();
                continue;
            };
            if recognition.tables.awaits_at(entry.group, waiting.place) {
                let earlier = Waiting { place: piece.link, earleme: entry.origin };
                match self.known.get(&(earlier, origin)) {
                    Some(&leads_back) => is_found = leads_back,
                    None => self.path.push(Visit::new(earlier)),
                }
            }
        }
        // What is left of the path is the way that was found.
        if steps > SHORT_SEARCH {
            self.known.extend(self.path.iter().map(|visit| ((visit.waiting, origin), true)));
        }
        self.path.clear();
        if self.known.len() > MOST_KNOWN {
            self.known.clear();
        }
        recognition.meter.charge(steps * STEP_WORK);
        is_found
    }
}

fn waits_in_first_piece(recognition: &mut Recognition, waiting: Waiting, origin: Earleme) -> bool {
    let group = if waiting.earleme == origin {
        recognition.predictions(origin).group
    } else {
        recognition.chart.group(waiting.earleme, origin)
    };
    recognition.tables.awaits_at(group, waiting.place)
}

impl Visit {
    fn new(waiting: Waiting) -> Visit {
        Visit { waiting, has_tried_predictions: false, next: 0 }
    }

    /// The next entry, from `floor` on, that may wait at this place. A set that ends a right recursion
    /// has an entry for each level and is asked about each, so a wide one is not gone through.
    fn next_candidate(&mut self, recognition: &mut Recognition, floor: Earleme) -> Option<Entry> {
        let Waiting { place, earleme } = self.waiting;
        if !self.has_tried_predictions {
            self.has_tried_predictions = true;
            return Some(recognition.predictions(earleme));
        }
        let Recognition { chart, tables, meter, .. } = recognition;
        if !chart.set(earleme).has(Set::WIDE) {
            let entry = chart.entries(earleme).get(self.next).copied();
            self.next += 1;
            return entry.filter(|entry| entry.origin >= floor);
        }
        let runs = chart.runs(earleme);
        meter.charge(runs.len());
        for run in runs {
            if !tables.awaits_at(run.group, place) {
                continue;
            }
            let origins = &chart.run_origins[run.origins.clone()];
            let too_early = origins.partition_point(|&origin| origin < floor);
            let at = self.next.max(run.origins.start + too_early);
            if at < run.origins.end {
                self.next = at + 1;
                return Some(Entry { group: run.group, origin: chart.run_origins[at] });
            }
        }
        None
    }
}

/// Calls `visit` with each origin, from `floor` on, from which a production has come to `place` at
/// `earleme`. An origin may come more than once.
#[inline]
pub(crate) fn for_each_origin(
    recognition: &mut Recognition,
    place: Place,
    earleme: Earleme,
    floor: Earleme,
    mut visit: impl FnMut(Earleme),
) {
    let mut next = Some(Waiting { place, earleme });
    // Nearly always there is one way back, and these stay unallocated.
    let mut pending = Vec::new();
    let mut seen = HashSet::new();
    while let Some(Waiting { place, earleme }) = next.take().or_else(|| pending.pop()) {
        let predictions = recognition.predictions(earleme);
        let Recognition { chart, tables, meter, .. } = recognition;
        let piece = tables.inner().piece_of(place);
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
            let earlier = Waiting { place: piece.link, earleme: entry.origin };
            if next.is_none() && seen.is_empty() {
                next = Some(earlier);
            } else if seen.insert(earlier) {
                pending.push(earlier);
            }
        }
    }
}
