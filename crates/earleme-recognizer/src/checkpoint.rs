//! Going back to an earlier point of the input.

use earleme_ahfa::grammar::internal::{SymbolSet, UniqueId};

use crate::{chart::Earleme, lattice::Offers};

/// A point of one parse that the recognizer can [go back to](crate::Recognizer::rollback).
#[derive(Clone, Debug)]
pub struct Checkpoint {
    pub(crate) earleme: Earleme,
    pub(crate) offers: Offers,
    parse: UniqueId,
    /// How many rollbacks came before it.
    epoch: u64,
}

impl Checkpoint {
    /// The earleme at which the checkpoint was made.
    pub fn earleme(&self) -> usize {
        self.earleme as usize
    }
}

/// The way back from a trial, for an input whose tokens are all one earleme long.
#[derive(Debug)]
pub struct Detour {
    pub(crate) earleme: Earleme,
    pub(crate) tokens: Vec<SymbolSet>,
    pub(crate) history: History,
}

/// Tells which checkpoints still describe the chart.
#[derive(Clone, Debug, Default)]
pub(crate) struct History {
    /// Unique among all parses, and drawn when the first checkpoint is made.
    parse: Option<UniqueId>,
    epoch: u64,
    /// Those that no later one went past, so both their epochs and their earlemes rise.
    rollbacks: Vec<Rollback>,
}

#[derive(Clone, Copy, Debug)]
struct Rollback {
    epoch: u64,
    earleme: Earleme,
}

impl History {
    pub(crate) fn restart(&mut self) {
        self.parse = None;
        self.rollbacks.clear();
    }

    pub(crate) fn checkpoint(&mut self, earleme: Earleme, offers: Offers) -> Checkpoint {
        let parse = *self.parse.get_or_insert_with(UniqueId::fresh);
        Checkpoint { earleme, offers, parse, epoch: self.epoch }
    }

    pub(crate) fn admits(&self, checkpoint: &Checkpoint) -> bool {
        let before = self.rollbacks.partition_point(|rollback| rollback.epoch < checkpoint.epoch);
        let furthest_back_since = self.rollbacks.get(before);
        self.parse == Some(checkpoint.parse)
            && furthest_back_since.is_none_or(|rollback| rollback.earleme >= checkpoint.earleme)
    }

    pub(crate) fn record_rollback(&mut self, earleme: Earleme) {
        let has_checkpoints = self.parse.is_some();
        if has_checkpoints {
            while self.rollbacks.pop_if(|rollback| rollback.earleme >= earleme).is_some() {}
            self.rollbacks.push(Rollback { epoch: self.epoch, earleme });
            self.epoch += 1;
        }
    }
}
