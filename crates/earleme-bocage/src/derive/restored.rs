//! Keeps the sets whose Leo chains have been put back.

use earleme_recognizer::{
    grammar::internal::InnerSymbol,
    internal::{Earleme, Entry, RecognizerExt},
};

use super::{Deriver, lowered};

/// Part of a set, with the entries that Leo items skipped put back.
#[derive(Debug)]
pub(super) struct Restored {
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
        let recursion = self.recognizer.inner().recursion_of(symbol);
        let Some(recursion) = recursion.filter(|_| self.recognizer.chart().is_abridged(end)) else {
            return self.recognizer.chart().entries(end);
        };
        let key = (end, recursion);
        if !self.last_restored.as_ref().is_some_and(|(last, it)| *last == key && it.floor <= origin)
        {
            self.restore(key, origin);
        }
        self.last_restored.as_ref().map_or(&[], |(_, restored)| &restored.entries)
    }

    #[inline(never)]
    fn restore(&mut self, key @ (end, recursion): (Earleme, u32), origin: Earleme) {
        self.restored.extend(self.last_restored.take());
        let restored = match self.restored.remove(&key) {
            Some(known) if known.floor <= origin => known,
            known => {
                let (floor, mut entries) =
                    (lowered(known.map(|it| it.floor), origin, end), Vec::new());
                self.recognizer.unabridged(end, Some(recursion), floor, &mut entries);
                self.make_room(entries.len() + 8);
                Restored { floor, entries }
            }
        };
        self.last_restored = Some((key, restored));
    }
}
