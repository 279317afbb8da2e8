//! Puts off a deep reduction until the coming tokens show that it may lead somewhere.
//!
//! One token of lookahead is too little where padding can follow a list as well as begin its next item.
//! Each line break then closes every level of a right recursion, on a stack that dies a token later. So
//! the GSS cuts a long chain of reductions short, and the rest of it is followed by a recognizer that
//! needs no stack. If that dies, nothing was lost. If it does not, the GSS goes back and does it all.

use earleme_bocage::grammar::internal::{Context, GrammarExt, SymbolSet};

use super::{
    gss::{Mark, Reduction},
    halt::Halt,
    ids::{ANYTHING, END},
    parser::GlrParser,
    suffixes::{DEAD, SetId, Suffixes},
};

/// A deferral lasts for so many tokens, and one more for each symbol on the stack. So what it puts off
/// costs no more than the tokens that it takes.
const FEWEST_TOKENS: usize = 64;

/// The reductions that have been cut short, since the GSS was last whole.
#[derive(Debug)]
pub(super) struct Deferral {
    /// The GSS before the first of them.
    pub(super) mark: Mark,
    heads: Vec<Reduction>,
    /// The tokens since then.
    tokens: Vec<SymbolSet>,
    /// What may still come of them.
    pub(super) suffix: SetId,
}

impl GlrParser {
    /// Deals with what has been cut short, once a column for `tokens` has been added after `mark`.
    /// Returns the mark of that column, which may have been made again.
    #[inline(never)]
    pub(super) fn follow_cuts(
        &mut self,
        cx: &mut Context<'_>,
        tokens: SymbolSet,
        mark: Mark,
    ) -> Result<Mark, Halt> {
        // A precedent is replayed with no cuts, and would then look at more cells.
        self.precedents.stop_learning();
        self.drop_absorbed_cuts(cx, tokens);
        cx.meter.spend(std::mem::take(&mut self.pruning.work))?;
        let suffix = self.suffix_after(cx, tokens);
        let has_shifts = !self.gss.shifts.is_empty();
        if suffix == DEAD && !self.needs_cuts(tokens) {
            if has_shifts {
                self.deferral = None;
                self.grant_steps(1);
            }
            return Ok(mark);
        }
        let most_tokens = FEWEST_TOKENS + self.stack.cells.len();
        let is_overdue =
            self.deferral.as_ref().is_some_and(|open| open.tokens.len() >= most_tokens);
        let is_in_the_way =
            self.deferral.is_some() && !self.gss.is_eager && self.wants_first_pruning();
        if suffix == DEAD || !has_shifts || is_overdue || is_in_the_way {
            // In a stretch that needs them for long, cuts would only double the work.
            self.gss.may_cut &= !is_overdue;
            return self.add_column_in_full(cx, tokens, mark);
        }
        let heads = &self.gss.heads;
        let deferral = self.deferral.get_or_insert_with(|| Deferral {
            mark,
            heads: heads.clone(),
            tokens: Vec::new(),
            suffix,
        });
        deferral.tokens.push(tokens);
        deferral.suffix = suffix;
        Ok(mark)
    }

    /// What may come of all the cuts after `tokens`.
    fn suffix_after(&mut self, cx: &mut Context<'_>, tokens: SymbolSet) -> SetId {
        if tokens == END || tokens == ANYTHING {
            return DEAD;
        }
        let inner = self.tables.automaton.grammar.inner();
        let suffixes = self.suffixes.get_or_insert_with(|| Box::new(Suffixes::new(inner)));
        let mut suffix = match &self.deferral {
            Some(deferral) => deferral.suffix,
            None => {
                suffixes.shrink();
                DEAD
            }
        };
        for cut in &self.gss.cuts {
            let symbol = self.tables.automaton.handles.get(cut.handle).symbol;
            suffix = suffixes.with_symbol(cx, suffix, symbol);
        }
        suffixes.after(cx, suffix, tokens)
    }

    /// Whether `tokens`, which no suffix can read, are nonetheless a matter for the cuts.
    fn needs_cuts(&self, tokens: SymbolSet) -> bool {
        debug_assert!(self.gss.cuts.is_empty() || (tokens != END && tokens != ANYTHING));
        match (tokens, &self.deferral, &self.suffixes) {
            (END, Some(deferral), Some(suffixes)) => suffixes.may_end(deferral.suffix),
            _ => tokens == ANYTHING,
        }
    }

    /// Goes back to before the first cut, and reads up to `tokens` again with none.
    fn add_column_in_full(
        &mut self,
        cx: &mut Context<'_>,
        tokens: SymbolSet,
        mark: Mark,
    ) -> Result<Mark, Halt> {
        let may_cut = std::mem::take(&mut self.gss.may_cut);
        match self.deferral.take() {
            None => self.gss.truncate(mark),
            Some(deferral) => {
                self.gss.truncate(deferral.mark);
                self.gss.heads = deferral.heads;
                self.gss.next_column -= deferral.tokens.len() as u32;
                self.gss.unread = deferral.tokens;
                self.gss.levels.clear();
            }
        }
        self.chooser.clear();
        let mark = self.open_gss(cx, tokens)?;
        self.gss.may_cut = may_cut;
        Ok(mark)
    }
}
