//! Searches wide sets, and indexes those that are searched often.
//!
//! Searching a wide set once for each node is quadratic. But where the input is highly ambiguous, an
//! index costs as much as a search for every possible parent, and a tree asks about only a few. So an
//! index is made once the searches have cost as much as it does.

use std::{cmp::Reverse, mem, ops::Range};

use earleme_recognizer::{
    grammar::internal::{Slot, SlotId},
    internal::{Earleme, Entry, Group, RecognizerExt, WIDE},
};

use super::{Deriver, ENTRY_WORK, SEARCH_WORK, lowered};

/// How many times a wide set is searched for one slot before it is worth an index.
const SEARCHES_BEFORE_INDEXING: u32 = 3;

/// The work of putting one link into an index.
const LINK_WORK: usize = 30;

/// For one slot and one end, the splits of every parent that begins at `floor` or later.
#[derive(Debug, Default)]
pub(super) struct Index {
    searches: u32,
    /// The work of those, and what it must come to before the next attempt at indexing.
    work: u64,
    next_attempt: u64,
    floor: Option<Earleme>,
    /// By the origin of the parent, and then by that of the child; both fall.
    links: Vec<Link>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Link {
    parent_origin: Earleme,
    child: Entry,
}

impl Deriver<'_> {
    /// Finds the children that are not empty in any set, and leaves them in `candidates`.
    #[inline(never)]
    pub(super) fn search(&mut self, id: SlotId, slot: &Slot, origin: Earleme, end: Earleme) {
        let mut candidates = mem::take(&mut self.candidates);
        candidates.clear();
        if slot.terminal {
            let add = |origin| candidates.push(Entry { group: Group::EMPTY, origin });
            self.recognizer.token_starts(slot.symbol, end, add);
            self.recognizer.meter().charge(candidates.len() * SEARCH_WORK);
            candidates.retain(|token| {
                token.origin >= origin && self.recognizer.awaits(id, origin, token.origin)
            });
        } else if let Some(index) = self.indexes.get(&(end, id))
            && index.covers(origin)
        {
            candidates.extend(index.children(origin));
            self.recognizer.meter().charge(candidates.len());
        } else {
            let entries = self.entries(slot.symbol, origin, end);
            candidates.extend(entries.iter().take_while(|entry| entry.origin >= origin));
            let is_wide = candidates.len() > WIDE;
            let recognizer = &mut *self.recognizer;
            let work_before = recognizer.meter().work();
            recognizer.meter().charge(candidates.len() * ENTRY_WORK);
            candidates.retain(|entry| {
                if !recognizer.completes(entry.group, slot.symbol) {
                    return false;
                }
                recognizer.meter().charge(SEARCH_WORK);
                recognizer.awaits(id, origin, entry.origin)
            });
            if is_wide {
                let work = recognizer.meter().work() - work_before;
                self.note_wide_search(id, origin..end, work);
            }
        }
        self.candidates = candidates;
    }

    fn note_wide_search(&mut self, id: SlotId, span: Range<Earleme>, work: u64) {
        let key = (span.end, id);
        let index = self.indexes.entry(key).or_default();
        index.searches += 1;
        index.work += work;
        self.cached += 8;
        if index.searches < SEARCHES_BEFORE_INDEXING || index.work < index.next_attempt {
            return;
        }
        // Doubling keeps the cost of all failed attempts within twice that of the searches.
        index.next_attempt = 2 * index.work;
        let Index { searches, work, .. } = *index;
        let floor = lowered(index.floor, span.start, span.end);
        if let Some(links) = self.links(id, floor..span.end, work) {
            self.make_room(links.len());
            let index = Index { searches, work, next_attempt: 0, floor: Some(floor), links };
            self.indexes.insert(key, index);
        }
    }

    /// Replays the children in `id` that end with `span`, for the parents that begin within it.
    /// Gives up once that has taken more than `budget`.
    fn links(&mut self, id: SlotId, span: Range<Earleme>, budget: u64) -> Option<Vec<Link>> {
        let symbol = self.recognizer.inner().bnf.slot(id).symbol;
        let floor = span.start;
        let entries = self.entries(symbol, floor, span.end).iter().copied();
        let children: Vec<Entry> = entries.take_while(|child| child.origin >= floor).collect();
        let most_work = self.recognizer.meter().work() + budget;
        let mut links = Vec::with_capacity(children.len());
        for child in children {
            if !self.recognizer.completes(child.group, symbol) {
                continue;
            }
            let known = links.len();
            let add = |parent_origin| links.push(Link { parent_origin, child });
            self.recognizer.origins(id.into(), child.origin, floor, add);
            let meter = self.recognizer.meter();
            meter.charge((links.len() - known) * LINK_WORK);
            if meter.work() > most_work {
                return None;
            }
        }
        links.sort_unstable_by_key(|link| Reverse((link.parent_origin, link.child.origin)));
        links.dedup();
        Some(links)
    }
}

impl Index {
    fn covers(&self, origin: Earleme) -> bool {
        self.floor.is_some_and(|floor| floor <= origin)
    }

    fn children(&self, origin: Earleme) -> impl Iterator<Item = Entry> {
        debug_assert!(self.covers(origin));
        let start = self.links.partition_point(|link| link.parent_origin > origin);
        let links = self.links[start..].iter().take_while(move |link| link.parent_origin == origin);
        links.map(|link| link.child)
    }
}
