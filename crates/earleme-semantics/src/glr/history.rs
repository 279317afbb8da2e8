//! Keeps the old values of what is overwritten in a vector, so that it can be put back.

/// The entries of a vector as they were before each change, oldest first.
#[derive(Debug)]
pub(super) struct History<T> {
    changes: Vec<Change<T>>,
    /// How many came before those.
    forgotten: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Change<T> {
    pub(super) index: u32,
    pub(super) old: T,
}

/// A point in a history: the number of changes before it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Moment(usize);

impl<T> Default for History<T> {
    fn default() -> History<T> {
        History { changes: Vec::new(), forgotten: 0 }
    }
}

impl<T: Copy> History<T> {
    #[inline(always)]
    pub(super) fn now(&self) -> Moment {
        Moment(self.forgotten + self.changes.len())
    }

    /// To be called before the entry at `index` changes.
    #[inline(always)]
    pub(super) fn save(&mut self, index: u32, old: T) {
        self.changes.push(Change { index, old });
    }

    /// `moment` must not have been forgotten.
    pub(super) fn since(&self, moment: Moment) -> &[Change<T>] {
        &self.changes[moment.0 - self.forgotten..]
    }

    /// Gives `entries` the values that they had at `moment`. Those beyond its end are left out.
    pub(super) fn recall(&self, moment: Moment, entries: &mut [T]) {
        for change in self.since(moment).iter().rev() {
            if let Some(entry) = entries.get_mut(change.index as usize) {
                *entry = change.old;
            }
        }
    }

    /// As [`Self::recall`], and drops the changes since `moment`.
    pub(super) fn revert(&mut self, moment: Moment, entries: &mut [T]) {
        self.recall(moment, entries);
        self.changes.truncate(moment.0 - self.forgotten);
    }

    pub(super) fn forget_before(&mut self, moment: Moment) {
        let count = moment.0.saturating_sub(self.forgotten);
        self.changes.drain(..count);
        self.forgotten += count;
    }

    pub(super) fn forget_all(&mut self) {
        self.forgotten += self.changes.len();
        self.changes.clear();
    }

    pub(super) fn values_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.changes.iter_mut().map(|change| &mut change.old)
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&self.changes[..])
    }

    pub(super) fn allocation_size(&self) -> usize {
        self.changes.capacity() * size_of::<Change<T>>()
    }
}
