//! Searches wide sets, and indexes those that are searched often.

use std::{cmp::Reverse, mem};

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
            if candidates.len() > WIDE {
                self.note_wide_search(id, slot, origin, end);
            }
            let recognizer = &mut *self.recognizer;
            recognizer.meter().charge(candidates.len() * ENTRY_WORK);
            candidates.retain(|entry| {
                if !recognizer.completes(entry.group, slot.symbol) {
                    return false;
                }
                recognizer.meter().charge(SEARCH_WORK);
                recognizer.awaits(id, origin, entry.origin)
            });
        }
        self.candidates = candidates;
    }

    /// Searching a wide set once for each node is quadratic, so one that is searched again and
    /// again is replayed into an index.
    fn note_wide_search(&mut self, id: SlotId, slot: &Slot, origin: Earleme, end: Earleme) {
        let index = self.indexes.entry((end, id)).or_default();
        index.searches += 1;
        self.cached += 8;
        if index.searches < SEARCHES_BEFORE_INDEXING {
            return;
        }
        let searches = index.searches;
        let floor = lowered(index.floor, origin, end);
        let children = self.entries(slot.symbol, floor, end).to_vec();
        let mut links = Vec::with_capacity(children.len());
        for &child in children.iter().take_while(|child| child.origin >= floor) {
            if self.recognizer.completes(child.group, slot.symbol) {
                let add = |parent_origin| links.push(Link { parent_origin, child });
                self.recognizer.origins(id.into(), child.origin, floor, add);
            }
        }
        self.recognizer.meter().charge(links.len() * LINK_WORK);
        links.sort_unstable_by_key(|link| Reverse((link.parent_origin, link.child.origin)));
        links.dedup();
        self.make_room(links.len());
        self.indexes.insert((end, id), Index { searches, floor: Some(floor), links });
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
