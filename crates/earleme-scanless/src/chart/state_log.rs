//! The state of a text's source at each earleme, so that reading can begin again from any of them.

use earleme_lexer::{
    internal::{Memory, SourceState},
    recognizer::internal::Earleme,
};

/// Mostly a source goes on from the end of the last token with the memory that it had. This lists
/// only the exceptions.
#[derive(Debug, Default)]
pub(super) struct StateLog(Vec<Entry>);

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    earleme: Earleme,
    state: SourceState,
}

impl StateLog {
    pub(super) fn push(&mut self, earleme: Earleme, state: SourceState) {
        debug_assert!(self.0.last().is_none_or(|last| last.earleme <= earleme));
        self.0.pop_if(|last| last.earleme == earleme);
        self.0.push(Entry { earleme, state });
    }

    /// That of the last entry.
    #[inline(always)]
    pub(super) fn memory(&self) -> Memory {
        self.0.last().map_or(Memory::default(), |last| last.state.memory)
    }

    /// The state at `earleme`, where a token ends at `end`.
    pub(super) fn at(&self, earleme: Earleme, end: usize) -> SourceState {
        match self.0[..self.count_up_to(earleme)].last() {
            Some(entry) if entry.earleme == earleme => entry.state,
            Some(entry) => entry.state.resumed_at(end),
            None => SourceState::default().resumed_at(end),
        }
    }

    /// Removes and returns the entries after `earleme`.
    pub(super) fn split_off(&mut self, earleme: Earleme) -> std::vec::Drain<'_, Entry> {
        self.0.drain(self.count_up_to(earleme)..)
    }

    pub(super) fn extend(&mut self, later: Vec<Entry>) {
        self.0.extend(later);
    }

    pub(super) fn rebase(&mut self, bytes: usize) {
        for entry in &mut self.0 {
            entry.state.rebase(bytes);
        }
    }

    fn count_up_to(&self, earleme: Earleme) -> usize {
        self.0.partition_point(|entry| entry.earleme <= earleme)
    }
}
