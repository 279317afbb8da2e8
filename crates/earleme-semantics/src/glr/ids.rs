//! The numbers that the parts of the parser share, and those among them that have a special meaning.

use earleme_bocage::{
    ahfa::{StateId, internal::StateIdExt},
    grammar::internal::SymbolSet,
};

/// A kernel state of the automaton, plus one.
pub(super) type State = u32;

/// The index of a unit chain in the tables.
pub(super) type ChainId = u32;

/// The index of a link of a unit chain in the tables.
pub(super) type LinkId = u32;

/// Stands for no chain, link, edge or derivation. It is beyond every index.
pub(super) const NONE: u32 = u32::MAX;

/// So many reductions in a row are made for an option that may come to nothing. See `deferral`.
pub(super) const LONGEST_CHAIN: u32 = 12;

/// The state under the first one.
pub(super) const FLOOR: State = 0;

/// As the next tokens, the end of the input.
pub(super) const END: SymbolSet = SymbolSet::EMPTY;

/// As the next tokens, these allow every reduction and are never shifted.
pub(super) const ANYTHING: SymbolSet = SymbolSet::new((1 << 26) - 2);

pub(super) fn state_of(kernel: StateId) -> State {
    kernel.index() as State + 1
}

pub(super) fn kernel(state: State) -> StateId {
    debug_assert_ne!(state, FLOOR);
    StateId::new(state as usize - 1)
}
