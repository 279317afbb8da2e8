//! Going back to an earlier point of the input.

use earleme_ahfa::grammar::{
    LimitError,
    internal::{SymbolSet, UniqueId},
};

use crate::{
    ReadError, ReadErrorKind, Recognizer, chart::Earleme, internal::RecognizerExt, lattice::Offers,
};

/// A point of one parse that the recognizer can [go back to](Recognizer::rollback).
#[derive(Clone, Debug)]
pub struct Checkpoint {
    earleme: Earleme,
    offers: Offers,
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
    earleme: Earleme,
    tokens: Vec<SymbolSet>,
    history: History,
}

/// Tells which checkpoints still describe the chart.
#[derive(Clone, Debug, Default)]
pub(crate) struct History {
    /// Unique among all parses, and drawn only when a checkpoint needs it.
    parse: Option<UniqueId>,
    epoch: u64,
    /// The rollbacks that no later one went past, as epoch and earleme; both rise.
    cuts: Vec<(u64, Earleme)>,
}

impl History {
    pub(crate) fn restart(&mut self) {
        self.parse = None;
        self.cuts.clear();
    }

    fn admits(&self, checkpoint: &Checkpoint) -> bool {
        let since = &self.cuts[self.cuts.partition_point(|&(epoch, _)| epoch < checkpoint.epoch)..];
        self.parse == Some(checkpoint.parse)
            && since.first().is_none_or(|&(_, earleme)| earleme >= checkpoint.earleme)
    }

    fn record_cut(&mut self, earleme: Earleme) {
        while self.cuts.pop_if(|cut| cut.1 >= earleme).is_some() {}
        self.cuts.push((self.epoch, earleme));
        self.epoch += 1;
    }
}

impl Recognizer {
    /// Marks the current point, with the tokens on offer. The cost does not depend on how much has
    /// been read.
    pub fn checkpoint(&mut self) -> Checkpoint {
        let parse = *self.history.parse.get_or_insert_with(UniqueId::fresh);
        let (earleme, offers) = (self.chart.earleme(), self.offers.clone());
        Checkpoint { earleme, offers, parse, epoch: self.history.epoch }
    }

    /// Forgets all that was read since `checkpoint`, which can be used again.
    ///
    /// # Errors
    ///
    /// If the checkpoint is of another parse, or an earlier rollback went back past it.
    pub fn rollback(&mut self, checkpoint: &Checkpoint) -> Result<(), ReadError> {
        if !self.history.admits(checkpoint) {
            return Err(ReadErrorKind::StaleCheckpoint.into());
        }
        self.rewind(checkpoint.earleme);
        self.offers.clone_from(&checkpoint.offers);
        Ok(())
    }

    /// Goes back to `earleme` for a trial. [`Self::end_detour`] comes back to the current point, and
    /// leaves every checkpoint as valid as it was.
    pub(crate) fn begin_detour(&mut self, earleme: Earleme) -> Detour {
        let tokens = (earleme..self.chart.earleme()).map(|it| self.tokens_to(it + 1)).collect();
        let detour = Detour { earleme, tokens, history: self.history.clone() };
        self.rewind(earleme);
        detour
    }

    pub(crate) fn end_detour(&mut self, detour: Detour) -> Result<(), LimitError> {
        self.rewind(detour.earleme);
        detour.tokens.into_iter().try_for_each(|tokens| self.read_any(tokens).map(drop))?;
        self.history = detour.history;
        Ok(())
    }

    /// Goes back to `earleme`, with nothing on offer.
    pub(crate) fn rewind(&mut self, earleme: Earleme) {
        self.history.record_cut(earleme);
        self.chart.truncate(earleme);
        self.activities.truncate(self.chart.leo_items.len());
        self.piece_search.forget();
        self.offers.clear();
    }
}
