//! The tokens that a hook has made of one match, and that are still to be read. They are interned, so a
//! queue is a number.

use earleme_semantics::grammar::SymbolId;
use hashbrown::HashMap;

use crate::lexicon::RootPatternId;

/// By default, the empty one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Queue(u32);

/// A token or hidden text that begins where the last has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Queued {
    /// Its terminal, or else the rule that hides it.
    pub(crate) product: Result<SymbolId, RootPatternId>,
    pub(crate) length: u32,
}

impl Queued {
    pub(crate) fn token(terminal: SymbolId, length: usize) -> Queued {
        Queued { product: Ok(terminal), length: length as u32 }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Queues {
    all: Vec<(Queued, Queue)>,
    known: HashMap<(Queued, Queue), Queue>,
}

impl Queues {
    /// The first of `queue`, and the rest.
    #[inline]
    pub(crate) fn split(&self, queue: Queue) -> Option<(Queued, Queue)> {
        Some(self.all[queue.0.checked_sub(1)? as usize])
    }

    pub(crate) fn prepend(&mut self, first: Queued, rest: Queue) -> Queue {
        *self.known.entry((first, rest)).or_insert_with(|| {
            self.all.push((first, rest));
            Queue(self.all.len() as u32)
        })
    }

    pub(crate) fn memory_usage(&self) -> usize {
        size_of_val(&self.all[..]) + self.known.allocation_size()
    }
}
