//! Keeps the sets whose Leo chains have been put back.

use earleme_recognizer::{
    grammar::internal::InnerSymbol,
    internal::{Earleme, Entry, RecognizerExt},
};

use super::{Deriver, SEARCH_WORK, lowered};

/// What an entry of the table costs beside its own entries, counted in those.
const OVERHEAD: usize = 8;

/// The chains of one recursion in one set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct RestoredKey {
    end: Earleme,
    recursion: u32,
}

/// Part of a set, with the entries that Leo items skipped put back.
#[derive(Debug)]
pub(super) struct Restored {
    key: RestoredKey,
    /// No entry has an earlier origin.
    floor: Earleme,
    entries: Vec<Entry>,
}

impl Deriver<'_> {
    /// The entries at `end`, among them all that complete `symbol` from `origin` or later.
    #[inline(always)]
    pub(super) fn entries(
        &mut self,
        symbol: InnerSymbol,
        origin: Earleme,
        end: Earleme,
    ) -> &[Entry] {
        let recursion = match self.recognizer.inner().recursion_of(symbol) {
            Some(recursion) if self.recognizer.chart().is_abridged(end) => recursion,
            _ => return self.recognizer.chart().entries(end),
        };
        let key = RestoredKey { end, recursion };
        let last = self.last_restored.as_ref();
        let is_at_hand = last.is_some_and(|last| last.key == key && last.floor <= origin);
        if !is_at_hand {
            self.restore(key, origin);
        }
        self.last_restored.as_ref().map_or(&[], |restored| &restored.entries)
    }

    #[inline(never)]
    fn restore(&mut self, key: RestoredKey, origin: Earleme) {
        // Taking up another set costs a look-up here, and then a search of that set.
        self.recognizer.meter().charge(2 * SEARCH_WORK);
        if let Some(last) = self.last_restored.take() {
            self.restored.insert(last.key, last);
        }
        let restored = match self.restored.remove(&key) {
            Some(known) if known.floor <= origin => known,
            known => {
                let floor = lowered(known.map(|known| known.floor), origin, key.end);
                let mut entries = Vec::new();
                self.recognizer.unabridged(key.end, Some(key.recursion), floor, &mut entries);
                self.make_room(entries.len() + OVERHEAD);
                Restored { key, floor, entries }
            }
        };
        self.last_restored = Some(restored);
    }
}
