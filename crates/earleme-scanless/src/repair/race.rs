//! Finds out which of several edits lets reading go furthest.

use earleme_lexer::{
    grammar::LimitError,
    internal::TokenSource,
    recognizer::internal::{Earleme, RecognizerExt},
};
use hashbrown::HashSet;

use super::search::{BUDGET, CONVINCING, ENOUGH, Edit, Search};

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

impl Finisher {
    pub(super) fn is_convincing(&self) -> bool {
        self.tokens >= CONVINCING
    }
}

impl Search<'_, '_, '_> {
    /// The first of `edits` among those that get furthest, if that is far enough. Edits at later
    /// earlemes must come first, since going back is cheaper than going forward.
    pub(super) fn race(&mut self, mut edits: Vec<Edit>) -> Result<Option<Finisher>, LimitError> {
        let mut best: Option<Finisher> = None;
        let mut lap = FIRST_LAP;
        while let Some(base) = edits.last().map(|edit| edit.at.earleme) {
            let mut running = Vec::new();
            let mut states = HashSet::new();
            // Each round may use half of what is left, and always has room for the nearest edits.
            let allowance = self.tokens_read + (BUDGET.saturating_sub(self.tokens_read) / 2).max(1);
            for edit in edits {
                if self.tokens_read >= allowance && (lap == FIRST_LAP || !running.is_empty()) {
                    break;
                }
                let is_running = self.run(&edit, self.error.state.offset.saturating_add(lap))?;
                let tokens = self.tokens_past_error(&edit);
                let reach = self.reader.offset();
                if self.reader.is_finished()
                    || self.ends_at_cursor && reach == self.reader.input().len()
                {
                    return Ok(Some(Finisher { edit, tokens: CONVINCING, reach }));
                }
                if is_running {
                    // Edits that have led to the same state will fare alike from here on.
                    let digest = self.reader.chart.recognizer.digest(base);
                    if states.insert((self.reader.source.state(), digest)) {
                        running.push(Finisher { edit, tokens, reach });
                    }
                } else if tokens >= ENOUGH && best.as_ref().is_none_or(|best| reach > best.reach) {
                    best = Some(Finisher { edit, tokens, reach });
                }
            }
            let is_decided = running.len() == 1 || self.tokens_read >= BUDGET;
            if is_decided && running.first().is_some_and(Finisher::is_convincing) {
                return Ok(running.into_iter().next());
            }
            edits = running.into_iter().map(|runner| runner.edit).collect();
            lap = lap.saturating_mul(4);
        }
        Ok(best)
    }

    /// Makes `edit` and reads on. Says whether reading got to `goal`.
    pub(super) fn run(&mut self, edit: &Edit, goal: usize) -> Result<bool, LimitError> {
        let is_running = self.attempt(edit)? && self.reader.read_to(goal)?;
        let tokens = (self.reader.chart.earleme() - edit.at.earleme) as usize;
        self.tokens_read += tokens;
        self.reader.chart.recognizer.meter().spend((tokens + 1) * TRIAL_WORK)?;
        Ok(is_running)
    }

    /// How many tokens of the input have been read from the error on, up to [`CONVINCING`].
    fn tokens_past_error(&self, edit: &Edit) -> usize {
        let chart = &*self.reader.chart;
        let after_invented = edit.at.earleme as usize + edit.inserted.len();
        (after_invented as Earleme..chart.earleme())
            .rev()
            .map(|earleme| chart.spans.of_token(earleme))
            .take_while(|span| span.start as usize >= self.error.state.offset)
            .take(CONVINCING)
            .count()
    }
}
