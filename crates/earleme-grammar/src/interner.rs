//! Numbers lists, so that equal lists get equal numbers.

use std::hash::{BuildHasher, Hash};

use hashbrown::{DefaultHashBuilder, HashTable, hash_table::Entry};

/// Numbers distinct lists in the order of their arrival. The empty list is number 0.
#[derive(Clone, Debug)]
pub struct Interner<T> {
    items: Vec<T>,
    /// List `n` is `items[bounds[n]..bounds[n + 1]]`.
    bounds: Vec<usize>,
    table: HashTable<Known>,
    hasher: DefaultHashBuilder,
}

/// Keeping the hash of a list spares reading it when the table grows.
#[derive(Clone, Copy, Debug)]
struct Known {
    hash: u64,
    number: u32,
}

impl<T: Copy + Eq + Hash> Interner<T> {
    /// The number of `list`, and whether it is new.
    pub fn intern(&mut self, list: &[T]) -> (usize, bool) {
        let Interner { items, bounds, table, hasher } = self;
        let hash = hasher.hash_one(list);
        let is_same = |known: &Known| {
            let number = known.number as usize;
            known.hash == hash && items[bounds[number]..bounds[number + 1]] == *list
        };
        match table.entry(hash, is_same, |known| known.hash) {
            Entry::Occupied(known) => (known.get().number as usize, false),
            Entry::Vacant(vacancy) => {
                let number = bounds.len() - 1;
                vacancy.insert(Known { hash, number: number as u32 });
                items.extend_from_slice(list);
                bounds.push(items.len());
                (number, true)
            }
        }
    }

    #[inline]
    pub fn get(&self, number: usize) -> &[T] {
        &self.items[self.bounds[number]..self.bounds[number + 1]]
    }

    pub fn count(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn memory_usage(&self) -> usize {
        size_of_val(&self.items[..]) + size_of_val(&self.bounds[..]) + self.table.allocation_size()
    }
}

impl<T: Copy + Eq + Hash> Default for Interner<T> {
    fn default() -> Interner<T> {
        let mut interner = Interner {
            items: Vec::new(),
            bounds: vec![0],
            table: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
        };
        interner.intern(&[]);
        interner
    }
}
