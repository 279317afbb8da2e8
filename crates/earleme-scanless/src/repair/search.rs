//! The search for one repair: which edits are tried in what order, and how one is tried.

use earleme_lexer::{
    grammar::{LimitError, SymbolId},
    recognizer::internal::{Earleme, RecognizerExt},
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
    pub(crate) effect: Effect,
}

/// What an edit does to the tokens that come of no text of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    None,
    /// It takes a line to be indented like the last.
    Realign,
    /// No more of them come.
    End,
}

impl Edit {
    pub(super) fn new(at: Point, inserted: Vec<SymbolId>, end: usize) -> Edit {
        Edit { at, inserted, end, effect: Effect::None }
    }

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
    pub(super) ends_at_cursor: bool,
    pub(super) tokens_read: usize,
}

/// Finds a repair for the error at which `reader` is, by an edit at `floor` or later. The reader is
/// left at the edit, which is not made. There is none only if no input could make a sentence.
pub(crate) fn find(
    scanless: &Scanless,
    reader: &mut TextReader<'_, '_>,
    floor: Earleme,
) -> Result<Option<Edit>, LimitError> {
    search(scanless, reader, floor, false)
}

/// The same for an input that ends at a cursor, so that an edit need only let reading get there. There may
/// be none.
pub(crate) fn find_before_cursor(
    scanless: &Scanless,
    reader: &mut TextReader<'_, '_>,
    floor: Earleme,
) -> Result<Option<Edit>, LimitError> {
    search(scanless, reader, floor, true)
}

fn search(
    scanless: &Scanless,
    reader: &mut TextReader<'_, '_>,
    floor: Earleme,
    ends_at_cursor: bool,
) -> Result<Option<Edit>, LimitError> {
    let discarded = reader.source.lexer.discarded.take();
    let error = reader.point();
    let mut search =
        Search { scanless, reader, error, intact: error, floor, ends_at_cursor, tokens_read: 0 };
    let mut edit = search.cheapest_edit()?;
    if edit.is_none() && !ends_at_cursor {
        edit = search.skip_and_close()?;
    }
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
    match edit.effect {
        Effect::None => {}
        Effect::End => reader.source.end_input(),
        Effect::Realign => {
            let wanted = reader.chart.wanted();
            return reader.source.realign(&mut reader.chart.recognizer.context(), wanted);
        }
    }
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
