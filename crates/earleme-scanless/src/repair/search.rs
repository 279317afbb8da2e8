//! The search for one repair: which edits are tried in what order, and how one is tried.

use earleme_lexer::{
    grammar::{LimitError, SymbolId},
    recognizer::internal::Earleme,
    semantics::internal::Span,
};

use super::race::Finisher;
use crate::{
    Scanless,
    chart::{Point, TextReader},
};

/// The tokens that one search may read.
pub(super) const BUDGET: usize = 100_000;

/// An edit counts as a repair if this many tokens can be read after the error.
pub(super) const ENOUGH: usize = 3;

/// After this many, no costlier edit is looked for.
pub(super) const CONVINCING: usize = 10;

/// The most tokens that an edit changes, short of the last resort.
const HIGHEST_COST: usize = 3;

/// Invents some tokens at a place, and skips some input there.
#[derive(Clone, Debug)]
pub(crate) struct Edit {
    /// It is where a token of the input starts.
    pub(crate) at: Point,
    pub(crate) inserted: Vec<SymbolId>,
    /// Where reading goes on.
    pub(crate) end: usize,
}

impl Edit {
    pub(crate) fn skipped(&self) -> Span {
        Span::new(self.at.state.offset, self.end)
    }
}

pub(super) struct Search<'r, 'c, 'i> {
    pub(super) scanless: &'r Scanless,
    pub(super) reader: &'r mut TextReader<'c, 'i>,
    pub(super) error: Point,
    /// The chart is still that of the unedited input up to here.
    intact: Point,
    /// No edit may go back before this earleme.
    pub(super) floor: Earleme,
    pub(super) tokens_read: usize,
}

/// Finds a repair for the error at which `reader` is, by an edit at `floor` or later. The reader is
/// left at the edit, which is not made. There is none only if no input could make a sentence.
pub(crate) fn find(
    scanless: &Scanless,
    reader: &mut TextReader<'_, '_>,
    floor: Earleme,
) -> Result<Option<Edit>, LimitError> {
    let discarded = reader.source.lexer.discarded.take();
    let error = reader.point();
    let mut search = Search { scanless, reader, error, intact: error, floor, tokens_read: 0 };
    let edit = match search.cheapest_edit()? {
        Some(edit) => Some(edit),
        None => search.skip_and_close()?,
    };
    let at = edit.as_ref().map_or(error, |edit| edit.at);
    search.go_to(at)?;
    reader.source.lexer.discarded = discarded;
    reader.source.lexer.restore(at.state);
    Ok(edit)
}

/// Makes `edit`, at which `reader` must be. Says whether its tokens were expected.
pub(crate) fn apply(reader: &mut TextReader<'_, '_>, edit: &Edit) -> Result<bool, LimitError> {
    debug_assert_eq!(reader.point(), edit.at);
    for &terminal in &edit.inserted {
        if !reader.supply(terminal, edit.at.state.offset)? {
            return Ok(false);
        }
    }
    reader.source.skip_to(edit.end);
    Ok(true)
}

impl Search<'_, '_, '_> {
    fn cheapest_edit(&mut self) -> Result<Option<Edit>, LimitError> {
        let edits = self.single_edits()?;
        let mut best = self.race(edits)?;
        for cost in 1..=HIGHEST_COST {
            if best.as_ref().is_some_and(Finisher::is_convincing) {
                break;
            }
            self.tokens_read = BUDGET / 2;
            let mut edits =
                if cost == 1 { self.cutting_edits()? } else { self.edits_of_cost(cost)? };
            // A costlier edit must get well past the place where the cheaper one fails, and not by
            // skipping it, or it may be hiding a second fault.
            if let Some(best) = &best
                && best.tokens >= CONVINCING / 2
            {
                edits.retain(|edit| edit.end <= best.reach);
            }
            if let Some(costlier) = self.race(edits)?
                && (best.is_none() || costlier.is_convincing())
            {
                best = Some(costlier);
            }
        }
        Ok(best.map(|best| best.edit))
    }

    /// Puts the parse back where the unedited input had it.
    pub(super) fn go_to(&mut self, point: Point) -> Result<(), LimitError> {
        if point.earleme > self.intact.earleme {
            self.reader.go_back(self.intact);
            while self.reader.chart.earleme() < point.earleme && self.reader.read_token()? {
                self.tokens_read += 1;
            }
        }
        self.reader.go_back(point);
        self.intact = point;
        Ok(())
    }

    /// Makes `edit` in the unedited input, and says whether its tokens were expected.
    pub(super) fn attempt(&mut self, edit: &Edit) -> Result<bool, LimitError> {
        self.go_to(edit.at)?;
        self.tokens_read += edit.inserted.len() + 1;
        apply(self.reader, edit)
    }
}
