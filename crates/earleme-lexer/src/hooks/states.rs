//! The states of the hooks. They are interned, so one is a number, and going back to it costs nothing.

use std::{
    any::Any,
    fmt,
    hash::{BuildHasher, Hash, Hasher},
    panic::AssertUnwindSafe,
    sync::Arc,
};

use hashbrown::{DefaultHashBuilder, HashTable};

/// What a state is taken to need beyond what it hashes.
const OVERHEAD: usize = 96;

/// A state of any type.
pub(crate) trait State: Any + Send + Sync {
    fn equals(&self, other: &dyn State) -> bool;
    fn feed(&self, hasher: &mut dyn Hasher);
}

impl<S: Any + Eq + Hash + Send + Sync> State for S {
    fn equals(&self, other: &dyn State) -> bool {
        (other as &dyn Any).downcast_ref() == Some(self)
    }

    fn feed(&self, mut hasher: &mut dyn Hasher) {
        self.hash(&mut hasher);
    }
}

/// By default, the first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct StateId(u32);

pub(crate) struct States {
    all: AssertUnwindSafe<Vec<Arc<dyn State>>>,
    /// With the hash of each.
    ids: HashTable<(u64, StateId)>,
    hasher: DefaultHashBuilder,
    bytes: usize,
    /// The bytes that have been hashed, and not yet charged to a parse.
    pub(crate) unpaid_work: usize,
}

/// The bytes that a state hashes are the only measure of its size.
struct Counting<H> {
    hasher: H,
    bytes: usize,
}

impl<H: Hasher> Hasher for Counting<H> {
    fn finish(&self) -> u64 {
        self.hasher.finish()
    }

    fn write(&mut self, bytes: &[u8]) {
        self.bytes += bytes.len();
        self.hasher.write(bytes);
    }
}

impl States {
    pub(crate) fn new(first: Arc<dyn State>) -> States {
        let mut states = States {
            all: AssertUnwindSafe(Vec::new()),
            ids: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
            bytes: 0,
            unpaid_work: 0,
        };
        states.intern(first);
        states
    }

    #[inline]
    pub(crate) fn get(&self, id: StateId) -> &Arc<dyn State> {
        &self.all[id.0 as usize]
    }

    pub(crate) fn intern(&mut self, state: Arc<dyn State>) -> StateId {
        let mut counting = Counting { hasher: self.hasher.build_hasher(), bytes: 0 };
        (*state).feed(&mut counting);
        let hash = counting.finish();
        self.unpaid_work += counting.bytes;
        let is_same =
            |&(other, id): &(u64, StateId)| other == hash && (*state).equals(&**self.get(id));
        if let Some(&(_, known)) = self.ids.find(hash, is_same) {
            return known;
        }
        let id = StateId(self.all.len() as u32);
        self.all.push(state);
        self.ids.insert_unique(hash, (hash, id), |&(hash, _)| hash);
        self.bytes += OVERHEAD + 2 * counting.bytes;
        id
    }

    pub(crate) fn memory_usage(&self) -> usize {
        self.bytes
    }
}

impl fmt::Debug for States {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} states", self.all.len())
    }
}
