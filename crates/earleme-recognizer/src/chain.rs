//! The fast path: builds a set that is a short chain, by the transitions that its shapes have.

use earleme_ahfa::grammar::{LimitError, SymbolId, internal::SymbolSet};

use crate::{
    Recognizer,
    chart::{Entry, Set, Shape},
    shapes::{Outcome, Transition},
};

/// Why the fast path gave up.
enum Miss {
    /// Something has to be done after the step.
    Supervised,
    UnknownScan(Shape),
    UnknownCompletion(u32, Shape),
    General,
}

impl Recognizer {
    /// Builds the next set from `tokens`, each one earleme long. Returns false, having changed
    /// nothing, if none is expected.
    #[inline(always)]
    pub(crate) fn step(&mut self, tokens: SymbolSet) -> Result<bool, LimitError> {
        let miss = if self.chart.sets.len() < self.fast_path_end {
            self.extend_chain(self.chart.latest_set(), tokens).err()
        } else {
            Some(Miss::Supervised)
        };
        miss.map_or(Ok(true), |miss| self.step_slowly(tokens, miss))
    }

    /// Reads as many of `terminals` as the fast path can, and says how many. Each look-up waits for
    /// the one before it, so the latest set is kept at hand instead of being read back.
    #[inline(never)]
    pub(crate) fn read_chains(&mut self, terminals: &[SymbolId]) -> usize {
        let (before, mut set) = (self.chart.earleme(), self.chart.latest_set());
        for &terminal in
            terminals.iter().take(self.fast_path_end.saturating_sub(self.chart.sets.len()))
        {
            let Ok(next) = self.extend_chain(set, self.tables.sets.of_terminal(terminal)) else {
                break;
            };
            set = next;
        }
        self.chart.entries.truncate(set.entries_end as usize);
        (self.chart.earleme() - before) as usize
    }

    #[inline(never)]
    fn step_slowly(&mut self, tokens: SymbolSet, mut miss: Miss) -> Result<bool, LimitError> {
        let earleme = self.chart.earleme();
        let is_read = loop {
            self.chart.entries.truncate(self.chart.set(earleme).entries_end as usize);
            let Recognizer { shapes, tables, .. } = self;
            match miss {
                Miss::Supervised => {}
                Miss::UnknownScan(shape) => shapes.learn_scan(tables, shape, tokens),
                Miss::UnknownCompletion(link, origin) => {
                    shapes.learn_completion(tables, link, origin)
                }
                Miss::General => break self.step_generally(tokens),
            }
            match self.extend_chain(self.chart.latest_set(), tokens) {
                Ok(_) => break Ok(true),
                Err(next) => miss = next,
            }
        };
        let is_read = is_read.and_then(|is_read| self.after_step().map(|()| is_read));
        is_read.map_err(|error| self.abandon_step(earleme, error))
    }

    /// Adds the set after `set`, which is the latest, and returns it. On failure it may leave entries
    /// behind that belong to no set.
    #[inline(always)]
    fn extend_chain(&mut self, mut set: Set, tokens: SymbolSet) -> Result<Set, Miss> {
        let Recognizer { chart, shapes, .. } = self;
        let (mut origin, mut flags) = (chart.earleme(), Set::CHAIN | Set::SOLE_CAUSES);

        let mut found = shapes
            .scans
            .get_ref(set.shape.index(), tokens.index())
            .ok_or(Miss::UnknownScan(set.shape))?;
        while found.outcome != Outcome::Ended {
            if found.source == Transition::JUMP {
                origin = chart.leo_items[chart.leo_range(origin).start].top.origin;
                flags |= Set::JUMPED;
            } else if found.source != 0 {
                origin = chart.entries[set.entries_end as usize - usize::from(found.source)].origin;
            }
            match found.outcome {
                Outcome::Continues => set = chart.set(origin),
                Outcome::Ends => {
                    chart.entries.push(Entry { group: found.advanced, origin });
                    break;
                }
                _ => return Err(Miss::General),
            }
            let (link, shape) = (found.link(), set.shape);
            found = shapes
                .completions
                .get_ref(link as usize, shape.index())
                .ok_or(Miss::UnknownCompletion(link, shape))?;
            chart.entries.push(Entry { group: found.closed, origin });
        }
        let next = chart.push_set(found.shape(), tokens, flags);
        if flags & Set::JUMPED != 0 {
            self.prepare_jumps();
            return Ok(self.chart.latest_set());
        }
        Ok(next)
    }
}
