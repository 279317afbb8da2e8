//! The actions that have been learnt.

use earleme_bocage::grammar::internal::SymbolSet;

use super::{
    handles::{Handle, HandleId},
    ids::{ChainId, NONE, State},
};
use crate::tree::LabelId;

/// A key has this many bits for a state, and as many for a handle. The rest are for the tokens.
pub(super) const KEY_BITS: u32 = 19;

/// The index has at least this many slots for each action, so that few look-ups take a second probe.
const SPARSENESS: usize = 4;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum ActionKind {
    Shift,
    /// Adds an item to the sequence under it, and then shifts.
    Append,
    Reduce,
    /// Reduces a rule that has child edits.
    ReduceEditing,
    /// There are several things to do.
    Fork,
    #[default]
    Reject,
}

impl ActionKind {
    pub(super) fn reducing(rule: &Handle) -> ActionKind {
        if rule.has_edits() { ActionKind::ReduceEditing } else { ActionKind::Reduce }
    }
}

/// A state, the handle that is on top next, and an operand. They share one word, since the first two are
/// most of the next key.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Head(u64);

impl Head {
    const MASK: u64 = (1 << KEY_BITS) - 1;

    #[inline(always)]
    pub(super) fn new(state: State, handle: HandleId, operand: u32) -> Head {
        debug_assert!(u64::from(state) <= Head::MASK && handle.index() as u64 <= Head::MASK);
        let upper = u64::from(operand) << KEY_BITS | handle.index() as u64;
        Head(upper << KEY_BITS | u64::from(state))
    }

    #[inline(always)]
    pub(super) fn state(self) -> State {
        (self.0 & Head::MASK) as State
    }

    #[inline(always)]
    pub(super) fn handle(self) -> HandleId {
        HandleId::new((self.0 >> KEY_BITS & Head::MASK) as usize)
    }

    /// The state that a token leads to, the number of cells to pop, or the number of options.
    #[inline(always)]
    pub(super) fn operand(self) -> u32 {
        (self.0 >> (2 * KEY_BITS)) as u32
    }

    #[inline(always)]
    pub(super) fn on(self, state: State) -> Head {
        Head(self.0 & !Head::MASK | u64::from(state))
    }

    #[inline(always)]
    pub(super) fn with_operand(self, operand: u32) -> Head {
        Head::new(self.state(), self.handle(), operand)
    }

    #[inline(always)]
    fn key(self, tokens: SymbolSet) -> u64 {
        self.0 << (u64::BITS - 2 * KEY_BITS) | tokens.index() as u64
    }
}

/// What becomes of a handle, with all that a stack needs for it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Action {
    pub(super) kind: ActionKind,
    /// Whether it leaves a sequence under the token that it shifts.
    pub(super) is_in_sequence: bool,
    /// If it appends, this is that of the longer sequence.
    pub(super) chain: ChainId,
    pub(super) label: LabelId,
    /// Its state is the one that the unit chain leads to.
    pub(super) head: Head,
    /// If it forks or appends, where its options begin.
    pub(super) first_option: u32,
}

impl Action {
    #[inline(always)]
    pub(super) fn reduces(&self) -> bool {
        matches!(self.kind, ActionKind::Reduce | ActionKind::ReduceEditing)
    }
}

/// A hash table with its entries apart from its index, in the order of their arrival. The common ones
/// come early, so they share cache lines and get their first choice of a slot.
#[derive(Debug)]
pub(super) struct ActionTable {
    /// The first has no key, and vacant slots lead to it.
    entries: Vec<(u64, Action)>,
    slots: Box<[u32]>,
    shift: u32,
    /// Shifts and reductions, by unit chain.
    pub(super) options: Vec<Action>,
}

impl ActionTable {
    pub(super) fn new() -> ActionTable {
        const FIRST_BITS: u32 = 9;
        ActionTable {
            entries: vec![(u64::MAX, Action::default())],
            slots: Box::new([0; 1 << FIRST_BITS]),
            shift: u64::BITS - FIRST_BITS,
            options: Vec::new(),
        }
    }

    /// The action for the handle of `head`, which begins in its state, before `tokens`.
    #[inline(always)]
    pub(super) fn get(&self, head: Head, tokens: SymbolSet) -> Option<&Action> {
        let key = head.key(tokens);
        let entry = *self.slots.get(self.home(key))?;
        let (found, action) = self.entries.get(entry as usize)?;
        if *found == key { Some(action) } else { self.probe(key) }
    }

    #[cold]
    fn probe(&self, key: u64) -> Option<&Action> {
        let (before, after) = self.slots.split_at(self.home(key));
        for &entry in after.iter().chain(before) {
            if entry == 0 {
                break;
            }
            let (found, action) = &self.entries[entry as usize];
            if *found == key {
                return Some(action);
            }
        }
        None
    }

    /// Adds an action that is not there yet.
    pub(super) fn insert(&mut self, head: Head, tokens: SymbolSet, value: Action) {
        debug_assert!(self.get(head, tokens).is_none());
        self.entries.push((head.key(tokens), value));
        let mut unplaced = self.entries.len() - 1..self.entries.len();
        if SPARSENESS * self.entries.len() > self.slots.len() {
            self.slots = vec![0; 2 * self.slots.len()].into();
            self.shift -= 1;
            unplaced.start = 1;
        }
        for entry in unplaced {
            let mut at = self.home(self.entries[entry].0);
            while self.slots[at] != 0 {
                at = (at + 1) & (self.slots.len() - 1);
            }
            self.slots[at] = entry as u32;
        }
    }

    /// The plain actions that `found` stands for. Before `ANYTHING`, a unit chain that has neither a
    /// shift nor a reduction has a rejection.
    #[inline(always)]
    pub(super) fn options<'a>(&'a self, found: &'a Action) -> &'a [Action] {
        match found.kind {
            ActionKind::Fork => {
                &self.options[found.first_option as usize..][..found.head.operand() as usize]
            }
            ActionKind::Append => &self.options[found.first_option as usize..][..1],
            ActionKind::Reject if found.chain == NONE => &[],
            _ => std::slice::from_ref(found),
        }
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&self.entries[..]) + size_of_val(&*self.slots) + size_of_val(&self.options[..])
    }

    /// Fibonacci hashing.
    #[inline(always)]
    fn home(&self, key: u64) -> usize {
        (key.wrapping_mul(0x9E37_79B9_6A09_E667) >> self.shift) as usize
    }
}
