//! Finds out which of several edits lets reading go furthest.

use earleme_semantics::{grammar::LimitError, recognizer::internal::RecognizerExt};
use hashbrown::HashSet;

use super::{BUDGET, CONVINCING, ENOUGH, Edit, Search};

/// How many bytes past the error the first round goes. Each further round goes four times as far.
const FIRST_LAP: usize = 16;

/// The work of trying an edit, and of reading a token in a trial.
const TRIAL_WORK: usize = 40;

pub(super) struct Finisher {
    pub(super) edit: Edit,
    /// How many tokens it got past the error, up to [`CONVINCING`].
    pub(super) tokens: usize,
    /// The offset at which it failed.
    pub(super) reach: usize,
}

impl Search<'_, '_> {
    /// The first of `edits` among those that get furthest, if that is far enough. Edits at later
    /// earlemes must come first, since going back is cheaper than going forward.
    pub(super) fn race(&mut self, mut edits: Vec<Edit>) -> Result<Option<Finisher>, LimitError> {
        let (mut best, mut lap): (Option<Finisher>, _) = (None, FIRST_LAP);
        while let Some(base) = edits.last().map(|edit| edit.earleme) {
            let (mut running, mut states) = (Vec::new(), HashSet::new());
            // Each round may use half of what is left, and always has room for the nearest edits.
            let allowance = self.tokens_read + (BUDGET.saturating_sub(self.tokens_read) / 2).max(1);
            for edit in edits {
                if self.tokens_read >= allowance && (lap == FIRST_LAP || !running.is_empty()) {
                    break;
                }
                let is_running = self.run(&edit, self.error.1.saturating_add(lap))?;
                let (tokens, reach) = (self.tokens_past_error(), self.scratch.position);
                if self.scratch.is_finished(self.input) {
                    return Ok(Some(Finisher { edit, tokens: CONVINCING, reach }));
                } else if is_running {
                    // Edits that have led to the same state will fare alike from here on.
                    if states.insert((
                        reach,
                        self.scratch.modes.current(),
                        self.scratch.recognizer.digest(base),
                    )) {
                        running.push(Finisher { edit, tokens, reach });
                    }
                } else if tokens >= ENOUGH && best.as_ref().is_none_or(|best| reach > best.reach) {
                    best = Some(Finisher { edit, tokens, reach });
                }
            }
            let is_decided = running.len() == 1 || self.tokens_read >= BUDGET;
            if is_decided && running.first().is_some_and(|leader| leader.tokens >= CONVINCING) {
                return Ok(running.into_iter().next());
            }
            edits = running.into_iter().map(|runner| runner.edit).collect();
            lap = lap.saturating_mul(4);
        }
        Ok(best)
    }

    /// Makes `edit` and reads on. Says whether reading got to `goal`.
    pub(super) fn run(&mut self, edit: &Edit, goal: usize) -> Result<bool, LimitError> {
        let is_running = self.apply(edit)? && self.scratch.read_to(self.input, goal)?;
        let tokens = (self.scratch.earleme() - edit.earleme) as usize;
        self.tokens_read += tokens;
        self.scratch.recognizer.meter().spend((tokens + 1) * TRIAL_WORK)?;
        Ok(is_running)
    }
}
