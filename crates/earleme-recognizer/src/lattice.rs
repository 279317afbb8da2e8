//! Earlemes: several tokens at one position, of any lengths.

use std::collections::BTreeSet;

use earleme_ahfa::grammar::{
    Limit, SymbolId,
    internal::{InnerSymbol, SymbolSet},
};

use crate::{
    ReadError, ReadErrorKind, Recognizer,
    chart::{Earleme, Token},
    internal::RecognizerExt,
};

/// The tokens that end after the current earleme.
pub(crate) type Offers = BTreeSet<Token>;

impl Recognizer {
    /// Offers a token that starts at the current earleme and is `length` earlemes long. Offer all
    /// the alternatives, then [`advance`](Self::advance).
    ///
    /// # Errors
    ///
    /// If no sentence continues with `terminal`, the same token has been offered already, or the
    /// length is zero or beyond [`Limit::InputLength`]. Nothing changes then.
    pub fn offer(&mut self, terminal: SymbolId, length: usize) -> Result<(), ReadError> {
        let token = self.token_to_offer(terminal, length)?;
        if self.offers.insert(token) { Ok(()) } else { Err(ReadErrorKind::Duplicate.into()) }
    }

    /// Moves on by one earleme. If no token ends there, nothing is expected there either.
    ///
    /// # Errors
    ///
    /// If no token reaches beyond the current earleme, or a limit is reached. Nothing changes then.
    pub fn advance(&mut self) -> Result<(), ReadError> {
        if self.offers.is_empty() {
            return Err(ReadErrorKind::NothingOffered.into());
        }
        let earleme = self.chart.earleme();
        let (mut short, mut has_long) = (SymbolSet::EMPTY, false);
        for &token in self.offers.iter().take_while(|token| token.end == earleme + 1) {
            if token.start == earleme {
                short = self.tables.sets.union(short, self.tables.sets.of_terminal(token.terminal));
            } else {
                self.chart.long_tokens.push(token);
                has_long = true;
            }
        }
        if has_long || short == SymbolSet::EMPTY {
            self.step_lattice(short).map_err(|error| self.abandon_step(earleme, error))?;
        } else {
            self.read_any(short)?;
        }
        while self.offers.first().is_some_and(|token| token.end == earleme + 1) {
            self.offers.pop_first();
        }
        Ok(())
    }

    /// The earleme at which the longest token offered so far ends, or else the current one.
    pub fn furthest_earleme(&self) -> usize {
        self.offers.last().map_or(self.earleme(), |token| token.end as usize)
    }

    /// Calls `visit` with the start of each token of `terminal` that ends at `end`, latest first.
    pub(crate) fn token_starts(
        &self,
        terminal: InnerSymbol,
        end: Earleme,
        mut visit: impl FnMut(Earleme),
    ) {
        if self.tables.sets.contains(self.chart.set(end).tokens(), terminal) {
            visit(end - 1);
        }
        let long = self.chart.long_tokens_to(end).iter().rev();
        let source = self.inner().bnf.source(terminal);
        long.filter(|token| token.terminal == source).for_each(|token| visit(token.start));
    }

    #[cold]
    pub(crate) fn read_among_offers(&mut self, terminal: SymbolId) -> Result<(), ReadError> {
        let token = self.token_to_offer(terminal, 1)?;
        self.offer(terminal, 1)?;
        self.advance().inspect_err(|_| _ = self.offers.remove(&token))
    }

    fn token_to_offer(&mut self, terminal: SymbolId, length: usize) -> Result<Token, ReadError> {
        self.inner().token_symbol(terminal).ok_or(ReadErrorKind::NotATerminal)?;
        let end = self.earleme().saturating_add(length);
        self.meter.limits().check(Limit::InputLength, end)?;
        if length == 0 {
            Err(ReadErrorKind::ZeroLength.into())
        } else if !self.expects(terminal) {
            Err(ReadErrorKind::Unexpected.into())
        } else {
            Ok(Token { end: end as Earleme, terminal, start: self.chart.earleme() })
        }
    }
}
