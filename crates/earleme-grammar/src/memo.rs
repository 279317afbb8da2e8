//! The hash table behind every memoized operation.

use std::mem;

/// A map from pairs of ids, made for look-ups that nearly always hit.
///
/// It is open-addressed and sparse, so a hit is mostly one multiplication, one load and
/// one well-predicted branch.
#[derive(Clone, Debug)]
pub struct Memo<V> {
    /// Keys and their values. The length is a power of two, or zero.
    slots: Box<[(u64, V)]>,
    /// What turns a hash into the index of a slot.
    shift: u32,
    len: usize,
}

const VACANT: u64 = u64::MAX;
const INITIAL_BITS: u32 = 5;

/// A table of fewer bytes is kept a quarter full. A larger one gains more from fitting the cache.
const SMALL: usize = 32 << 10;

impl<V: Copy + Default> Memo<V> {
    #[inline(always)]
    pub fn get(&self, left: usize, right: usize) -> Option<V> {
        self.get_ref(left, right).copied()
    }

    #[inline(always)]
    pub fn get_ref(&self, left: usize, right: usize) -> Option<&V> {
        self.get_packed(key(left, right))
    }

    /// For a key that the caller has packed. It must not be all ones.
    #[inline(always)]
    pub fn get_packed(&self, key: u64) -> Option<&V> {
        let mut at = self.home(key);
        loop {
            let (found, value) = self.slots.get(at)?;
            if *found == key {
                return Some(value);
            }
            if *found == VACANT {
                return None;
            }
            at = (at + 1) & (self.slots.len() - 1);
        }
    }

    /// Adds a key that is not there yet, and returns `value`.
    pub fn insert(&mut self, left: usize, right: usize, value: V) -> V {
        self.insert_packed(key(left, right), value)
    }

    pub fn insert_packed(&mut self, key: u64, value: V) -> V {
        debug_assert_ne!(key, VACANT);
        let slots_per_key = if self.memory_usage() < SMALL { 4 } else { 2 };
        if self.len * slots_per_key >= self.slots.len() {
            self.grow();
        }
        self.place(key, value);
        value
    }

    pub fn memory_usage(&self) -> usize {
        size_of_val(&*self.slots)
    }

    fn grow(&mut self) {
        let bits = INITIAL_BITS.max(u64::BITS - self.shift + 1);
        let slots = vec![(VACANT, V::default()); 1 << bits].into();
        let old = mem::replace(self, Memo { slots, shift: u64::BITS - bits, len: 0 });
        for &(key, value) in &old.slots {
            if key != VACANT {
                self.place(key, value);
            }
        }
    }

    fn place(&mut self, key: u64, value: V) {
        let mut at = self.home(key);
        while self.slots[at].0 != VACANT {
            debug_assert_ne!(self.slots[at].0, key, "a key is inserted once");
            at = (at + 1) & (self.slots.len() - 1);
        }
        self.slots[at] = (key, value);
        self.len += 1;
    }

    /// Fibonacci hashing, with another irrational multiplier for the left id.
    #[inline(always)]
    fn home(&self, key: u64) -> usize {
        (key.wrapping_mul(0x9E37_79B9_6A09_E667) >> self.shift) as usize
    }
}

#[inline(always)]
fn key(left: usize, right: usize) -> u64 {
    ((left as u64) << 32) | right as u64
}

impl<V: Copy + Default> Default for Memo<V> {
    /// It has no slots yet, since most tables of a short parse stay empty.
    fn default() -> Memo<V> {
        Memo { slots: Box::default(), shift: u64::BITS - 1, len: 0 }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn keeps_every_pair_as_it_grows() {
        let mut memo = super::Memo::default();
        let pairs = || (0..100).flat_map(|left| (0..100).map(move |right| (left, right)));
        for (left, right) in pairs() {
            assert_eq!(memo.get(left, right), None);
            memo.insert(left, right, left * 100 + right);
        }
        assert!(pairs().all(|(left, right)| memo.get(left, right) == Some(left * 100 + right)));
    }
}
