//! Reads a whole input into the chart, looking one token ahead where the sets get wide.

use earleme_lexer::{
    grammar::{LimitError, internal::SymbolSet},
    internal::{Found, Lookahead, TokenSource, Wanted},
    recognizer::internal::RecognizerExt,
};

use super::ChartReader;

/// For how many tokens it looks ahead after the first wide set. Each further time, it is twice as many.
const FIRST_STRETCH: usize = 64;

impl<S: TokenSource> ChartReader<'_, S> {
    /// Reads to an error or the end. Only whole parses and the latest set are exact afterwards.
    #[inline(never)]
    pub(crate) fn read_for_parses(&mut self) -> Result<(), LimitError> {
        let mut stretch = FIRST_STRETCH;
        while self.read_token()? {
            if self.chart.recognizer.is_wide() {
                self.read_looking_ahead(stretch)?;
                stretch *= 2;
            }
        }
        Ok(())
    }

    /// Reads at most so many `tokens`.
    #[inline(never)]
    fn read_looking_ahead(&mut self, mut tokens: usize) -> Result<(), LimitError> {
        while tokens > 0 {
            let lookahead = self.peek()?;
            let mut next = None;
            if lookahead.is_token() {
                next = self.tokens_after(&lookahead)?;
                tokens -= 1;
            }
            if !self.take_before(&lookahead, next)? {
                break;
            }
        }
        Ok(())
    }

    /// A guess at the tokens after `token`; the empty set is the end of the input. The recognizer
    /// notices if it is wrong.
    fn tokens_after(&mut self, token: &Lookahead) -> Result<Option<SymbolSet>, LimitError> {
        let terminals = self.chart.recognizer.wanted_after(token.tokens());
        let cx = &mut self.chart.recognizer.context();
        if !self.source.tolerates_guess(cx, terminals) {
            return Ok(None);
        }
        let mut state = token.after;
        loop {
            let next = self.source.peek(cx, state, Wanted { terminals, may_end: true })?;
            cx.meter.spend(next.after.offset - state.offset)?;
            match next.found {
                Found::Token(tokens) => return Ok(Some(tokens)),
                Found::Discard(_) => state = next.after,
                Found::Nothing if self.source.ends_at(state) => return Ok(Some(SymbolSet::EMPTY)),
                Found::Nothing => return Ok(None),
            }
        }
    }
}
