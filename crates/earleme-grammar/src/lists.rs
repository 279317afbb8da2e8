//! A list for each of some numbered keys, in two allocations.

/// A list of items for each key.
#[derive(Clone, Debug)]
pub struct Lists<T> {
    items: Vec<T>,
    /// The list of key `n` is `items[bounds[n]..bounds[n + 1]]`.
    bounds: Vec<u32>,
}

impl<T: Copy> Lists<T> {
    /// Sorts items by their keys, which are below `keys`. Those of one key keep their order.
    pub fn new(keys: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Lists<T> {
        let mut bounds = vec![0_u32; keys + 2];
        let Some((_, filler)) = pairs.clone().next() else {
            bounds.pop();
            return Lists { items: Vec::new(), bounds };
        };
        for (key, _) in pairs.clone() {
            bounds[key + 2] += 1;
        }
        let mut total = 0;
        for bound in &mut bounds {
            total += *bound;
            *bound = total;
        }
        // Filling a list moves `bounds[key + 1]` from its start to its end.
        let mut items = vec![filler; total as usize];
        for (key, item) in pairs {
            items[bounds[key + 1] as usize] = item;
            bounds[key + 1] += 1;
        }
        bounds.pop();
        debug_assert_eq!(bounds[keys], total);
        Lists { items, bounds }
    }

    pub fn key_count(&self) -> usize {
        self.bounds.len() - 1
    }

    #[inline]
    pub fn get(&self, key: usize) -> &[T] {
        &self.items[self.bounds[key] as usize..self.bounds[key + 1] as usize]
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn items_keep_their_order_within_a_key() {
        let lists = super::Lists::new(4, [(2, 'a'), (0, 'b'), (2, 'c')].into_iter());
        assert_eq!([0, 1, 2, 3].map(|key| String::from_iter(lists.get(key))), ["b", "", "ac", ""]);
        assert_eq!(lists.key_count(), 4);
    }
}
