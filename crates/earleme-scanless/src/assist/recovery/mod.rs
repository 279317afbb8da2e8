//! Repairs errors and reads on, with no help from the grammar.
//!
//! At an error, every edit of one token is tried, both there and at a few earlier places, since a
//! fault often shows only some tokens later. The edits then race through the input that follows,
//! and the one that gets furthest wins. If none gets far, edits that cut through tokens are tried,
//! and then edits of two and three tokens. Failing those, input is skipped and open rules are closed
//! until reading can go on. The race has a fixed budget, so time stays linear in the input and the
//! number of errors.

mod cuts;
mod edits;
mod race;
mod skipping;

use std::ops::Range;

use earleme_semantics::{
    Offsets, Tree,
    grammar::{LimitError, SymbolId},
    recognizer::internal::RecognizerExt,
};

use super::{Repair, SyntaxError};
use crate::{
    reading::{Reader, Scratch},
    text::{Input, Locator},
};

/// How many bytes of a lexeme are followed to see where it breaks off, at each of many errors.
pub(super) const LEXEME_REACH: usize = 2 << 10;

/// The tokens that one search may read.
const BUDGET: usize = 100_000;

/// An edit counts as a repair if this many tokens can be read after the error.
const ENOUGH: usize = 3;

/// After this many, no costlier edit is looked for.
const CONVINCING: usize = 10;

/// Invents some tokens at a place, and skips some input there.
#[derive(Clone, Debug)]
struct Edit {
    earleme: u32,
    inserted: Vec<SymbolId>,
    /// It starts where a token of the input does.
    skipped: Range<usize>,
}

/// The search for one repair.
struct Search<'a, 'i> {
    scratch: &'a mut Scratch,
    input: Input<'i>,
    /// The earleme and the offset of the error.
    error: (u32, usize),
    /// The chart is still that of the unedited input up to this earleme and offset.
    intact: (u32, usize),
    /// No edit may go back before this earleme.
    floor: u32,
    /// Where the last repair's skip ended.
    skipped_to: usize,
    tokens_read: usize,
}

impl Reader<'_> {
    /// Reads to the end, repairing errors on the way and heedless of events. Returns the errors and
    /// the first tree, in which invented tokens are empty and skipped input has nodes of its own.
    /// There is no tree only if the grammar has no sentence.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn recover(&mut self) -> Result<(Vec<SyntaxError>, Option<Tree>), LimitError> {
        let _span = tracing::debug_span!("recover").entered();
        let (mut locator, mut skipped) = (Locator::new(self.input), Vec::new());
        let mut errors = Vec::new();
        for (error, repair) in self.read_with_repairs(usize::MAX)? {
            let Some(repair) = repair else {
                errors.push(error);
                return Ok((errors, None));
            };
            let span = repair.skipped();
            skipped.extend((!span.is_empty()).then_some(span.start as u32..span.end as u32));
            errors.push(error.with_repair(&mut locator, repair));
        }
        let mut tree = self.first_tree()?;
        tree.iter_mut().for_each(|tree| tree.insert_skipped(&skipped));
        Ok((errors, tree))
    }

    /// Reads on past errors, and returns at most `most` of them, without their repairs.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn first_errors(&mut self, most: usize) -> Result<Vec<SyntaxError>, LimitError> {
        Ok(self.read_with_repairs(most)?.into_iter().map(|(error, _)| error).collect())
    }

    /// Only the last error can be without an edit.
    fn read_with_repairs(
        &mut self,
        most: usize,
    ) -> Result<Vec<(SyntaxError, Option<Repair>)>, LimitError> {
        self.check_length()?;
        let (scratch, input) = (&mut *self.scratch, self.input);
        let mut locator = Locator::new(input);
        let mut errors: Vec<(SyntaxError, Option<Repair>)> = Vec::new();
        while errors.len() < most && errors.last().is_none_or(|(_, edit)| edit.is_some()) {
            let floor = scratch.earleme();
            scratch.read_to(input, usize::MAX)?;
            if scratch.is_finished(input) {
                break;
            }
            let reach = if errors.is_empty() { usize::MAX } else { LEXEME_REACH };
            let error = scratch.syntax_error(&mut locator, floor, reach)?;
            errors.push((error, scratch.repair(input, floor)?));
            // An error with its excerpts and expected terminals takes about two kilobytes.
            scratch.recognizer.audit_with(errors.len() << 11)?;
        }
        Ok(errors)
    }
}

impl Scratch {
    /// Repairs the error at the current position, by an edit at `floor` or later.
    pub(in crate::assist) fn repair(
        &mut self,
        input: Input<'_>,
        floor: u32,
    ) -> Result<Option<Repair>, LimitError> {
        Ok(repair(self, input, floor)?.map(|Edit { inserted, skipped, .. }| {
            let inserted =
                inserted.iter().map(|&it| self.scanless.grammar().name(it).to_owned()).collect();
            Repair { skipped, inserted }
        }))
    }
}

/// Finds a repair for the error at the current position, and makes it.
fn repair(scratch: &mut Scratch, input: Input<'_>, floor: u32) -> Result<Option<Edit>, LimitError> {
    let discarded = scratch.discarded.take();
    let error = (scratch.earleme(), scratch.position);
    let skipped_to = scratch.skipped_to;
    let mut search =
        Search { scratch, input, error, intact: error, floor, skipped_to, tokens_read: 0 };
    let edit = match search.cheapest_edit()? {
        Some(edit) => Some(edit),
        None => search.skip_and_close()?,
    };
    if let Some(edit) = &edit {
        search.go_to(edit.earleme, edit.skipped.start)?;
        search.scratch.discarded = discarded;
        search.apply(edit)?;
    }
    Ok(edit)
}

impl Search<'_, '_> {
    fn cheapest_edit(&mut self) -> Result<Option<Edit>, LimitError> {
        let edits = self.single_edits()?;
        let mut best = self.race(edits)?;
        for cost in 1..=3 {
            if best.as_ref().is_some_and(|best| best.tokens >= CONVINCING) {
                break;
            }
            self.tokens_read = BUDGET / 2;
            let mut edits =
                if cost == 1 { self.cutting_edits()? } else { self.edits_of_cost(cost)? };
            // A costlier edit must get well past the place where the cheaper one fails, and not by
            // skipping it, or it may be hiding a second fault.
            if let Some(best) = best.as_ref().filter(|best| best.tokens >= CONVINCING / 2) {
                edits.retain(|edit| edit.skipped.end <= best.reach);
            }
            let rival = self.race(edits)?;
            best = rival.filter(|it| best.is_none() || it.tokens >= CONVINCING).or(best);
        }
        Ok(best.map(|best| best.edit))
    }

    /// Puts the parse back where the unedited input had it.
    fn go_to(&mut self, earleme: u32, position: usize) -> Result<(), LimitError> {
        self.scratch.skipped_to = self.skipped_to;
        if earleme > self.intact.0 {
            self.scratch.rewind(self.intact.0, self.intact.1);
            while self.scratch.earleme() < earleme && self.scratch.read_token(self.input)? {
                self.tokens_read += 1;
            }
            self.scratch.change_modes_up_to(self.input, position)?;
        }
        self.scratch.rewind(earleme, position);
        self.intact = (earleme, position);
        Ok(())
    }

    /// Makes `edit`, and says whether its tokens were expected.
    fn apply(&mut self, edit: &Edit) -> Result<bool, LimitError> {
        self.go_to(edit.earleme, edit.skipped.start)?;
        self.tokens_read += edit.inserted.len() + 1;
        for &terminal in &edit.inserted {
            if !self.scratch.supply(terminal, edit.skipped.start)? {
                return Ok(false);
            }
        }
        self.scratch.skip_to(edit.skipped.end);
        Ok(true)
    }

    /// How many tokens of the input have been read from the error on, up to [`CONVINCING`].
    fn tokens_past_error(&self) -> usize {
        let (spans, earlemes) = (&self.scratch.spans, (0..self.scratch.earleme()).rev());
        let is_past = |&it: &u32| {
            spans.start(it) as usize >= self.error.1 && spans.start(it) < spans.end(it + 1)
        };
        earlemes.take(CONVINCING).take_while(is_past).count()
    }
}
