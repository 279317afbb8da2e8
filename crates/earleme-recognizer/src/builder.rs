//! Adds Earley sets to the chart, each by the fastest path that can build it.

use earleme_ahfa::grammar::{LimitError, SymbolId, internal::SymbolSet};

use crate::{
    Leo,
    audit::{self, Auditor},
    chain::{self, Miss},
    chart::{Earleme, Set},
    completion::Completer,
    leo::LeoItemMaker,
    recognition::Recognition,
    shapes::LONGEST,
};

/// The only part of the recognizer that makes sets. A step that fails leaves the chart as it was.
#[derive(Debug, Default)]
pub(crate) struct SetBuilder {
    completer: Completer,
    leo_item_maker: LeoItemMaker,
    pub(crate) auditor: Auditor,
    /// The number of sets up to which the fast path needs no supervision.
    fast_path_end: usize,
}

impl SetBuilder {
    /// Must be called when the chart or the limits are new.
    pub(crate) fn restart(&mut self) {
        self.auditor.restart();
        self.fast_path_end = 0;
    }

    /// Gives back the memory that grows with the input.
    pub(crate) fn shrink(&mut self) {
        self.completer = Completer::default();
    }

    /// Builds the next set from `tokens`, each one earleme long. Returns false, having changed
    /// nothing, if none is expected.
    #[inline(always)]
    pub(crate) fn step(
        &mut self,
        recognition: &mut Recognition,
        tokens: SymbolSet,
    ) -> Result<bool, LimitError> {
        let miss = if recognition.chart.sets.len() < self.fast_path_end {
            let latest = recognition.chart.latest_set();
            match chain::extend(recognition, latest, tokens, &mut self.leo_item_maker) {
                Ok(_) => return Ok(true),
                Err(miss) => miss,
            }
        } else {
            Miss::Supervised
        };
        self.step_slowly(recognition, tokens, miss)
    }

    /// As [`Self::step`], but it may leave out the completions that none of `next` can follow, or
    /// that the end of the input cannot if `next` is empty.
    ///
    /// Right recursion then costs nothing until it ends, even where it is ambiguous and has no Leo
    /// items. The set lacks some entries, but none that a parse of the input goes through.
    pub(crate) fn step_before(
        &mut self,
        recognition: &mut Recognition,
        tokens: SymbolSet,
        next: SymbolSet,
    ) -> Result<bool, LimitError> {
        self.completer.lookahead = Some(next);
        let is_read = self.step(recognition, tokens);
        self.completer.lookahead = None;
        is_read
    }

    /// Builds the next set from `tokens` and from the long tokens that end there. It may be empty.
    pub(crate) fn step_lattice(
        &mut self,
        recognition: &mut Recognition,
        tokens: SymbolSet,
    ) -> Result<(), LimitError> {
        let earleme = recognition.chart.earleme();
        self.completer.scan_lattice(recognition, tokens);
        let done = self.complete(recognition, tokens).and_then(|()| self.supervise(recognition));
        done.map_err(|error| abandon_step(recognition, earleme, error))
    }

    /// Reads as many of `terminals` as the fast path can, and says how many. Each look-up waits for
    /// the one before it, so the latest set is kept at hand instead of being read back.
    #[inline(never)]
    pub(crate) fn read_chains(
        &mut self,
        recognition: &mut Recognition,
        terminals: &[SymbolId],
    ) -> usize {
        let before = recognition.chart.earleme();
        let unsupervised = self.fast_path_end.saturating_sub(recognition.chart.sets.len());
        let mut set = recognition.chart.latest_set();
        for &terminal in &terminals[..terminals.len().min(unsupervised)] {
            let tokens = recognition.tables.sets.of_terminal(terminal);
            match chain::extend(recognition, set, tokens, &mut self.leo_item_maker) {
                Ok(next) => set = next,
                Err(_) => break,
            }
        }
        recognition.chart.drop_loose_entries();
        (recognition.chart.earleme() - before) as usize
    }

    #[inline(never)]
    fn step_slowly(
        &mut self,
        recognition: &mut Recognition,
        tokens: SymbolSet,
        miss: Miss,
    ) -> Result<bool, LimitError> {
        let earleme = recognition.chart.earleme();
        self.learn_and_step(recognition, tokens, miss)
            .map_err(|error| abandon_step(recognition, earleme, error))
    }

    /// Learns what the fast path missed and tries it again, until it succeeds or is of no use.
    #[inline(always)]
    fn learn_and_step(
        &mut self,
        recognition: &mut Recognition,
        tokens: SymbolSet,
        mut miss: Miss,
    ) -> Result<bool, LimitError> {
        let is_read = loop {
            let Recognition { chart, tables, shapes, .. } = recognition;
            chart.drop_loose_entries();
            match miss {
                Miss::Supervised => {}
                Miss::UnknownScan(shape) => shapes.learn_scan(tables, shape, tokens),
                Miss::UnknownCompletion(link, origin) => {
                    shapes.learn_completion(tables, link, origin)
                }
                Miss::General => break self.step_generally(recognition, tokens)?,
            }
            let latest = recognition.chart.latest_set();
            match chain::extend(recognition, latest, tokens, &mut self.leo_item_maker) {
                Ok(_) => break true,
                Err(next) => miss = next,
            }
        };
        self.supervise(recognition)?;
        Ok(is_read)
    }

    #[inline(never)]
    fn step_generally(
        &mut self,
        recognition: &mut Recognition,
        tokens: SymbolSet,
    ) -> Result<bool, LimitError> {
        let is_expected = self.completer.scan(recognition, recognition.chart.earleme(), tokens);
        if is_expected {
            self.complete(recognition, tokens)?;
        }
        Ok(is_expected)
    }

    #[inline(always)]
    fn complete(
        &mut self,
        recognition: &mut Recognition,
        tokens: SymbolSet,
    ) -> Result<(), LimitError> {
        let start = recognition.chart.entries.len();
        let set = self.completer.complete(recognition, tokens)?;
        let width = set.entries_end as usize - start;
        if width > LONGEST || set.has(Set::JUMPED) {
            self.leo_item_maker.prepare_jumps(recognition);
        }
        Ok(())
    }

    /// What follows a step that left the fast path.
    #[inline]
    fn supervise(&mut self, recognition: &mut Recognition) -> Result<(), LimitError> {
        self.auditor.audit_if_due(recognition)?;
        if recognition.leo == Leo::Always {
            self.leo_item_maker.ensure_items(recognition, recognition.chart.earleme());
        } else {
            self.fast_path_end = self.auditor.sets_allowed();
        }
        Ok(())
    }
}

/// Goes back to `earleme` after a limit interrupted the step from it.
#[cold]
fn abandon_step(recognition: &mut Recognition, earleme: Earleme, error: LimitError) -> LimitError {
    recognition.chart.truncate(earleme);
    audit::with_cause(recognition, error)
}
