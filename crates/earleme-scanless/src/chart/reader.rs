//! Feeds a chart from a source, a peek and a commit at a time.

use earleme_lexer::{
    grammar::{LimitError, internal::SymbolSet},
    internal::{Found, Lookahead, SourceState, TokenSource},
    recognizer::internal::{Earleme, RecognizerExt},
};

use super::Chart;

/// A chart, and the source of its tokens.
#[derive(Debug)]
pub(crate) struct ChartReader<'c, S> {
    pub(crate) chart: &'c mut Chart,
    pub(crate) source: S,
}

/// Where a [`ChartReader`] has come to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Point {
    pub(crate) earleme: Earleme,
    pub(crate) state: SourceState,
}

impl<S: TokenSource> ChartReader<'_, S> {
    #[inline(always)]
    pub(crate) fn offset(&self) -> usize {
        self.source.state().offset
    }

    pub(crate) fn point(&self) -> Point {
        Point { earleme: self.chart.earleme(), state: self.source.state() }
    }

    /// Forgets the tokens after `point`, and has the source go on from there.
    pub(crate) fn go_back(&mut self, point: Point) {
        debug_assert!(point.earleme <= self.chart.earleme());
        self.chart.rewind(point.earleme);
        self.source.restore(point.state);
    }

    /// Whether the whole input has been read, and is a sentence.
    pub(crate) fn is_finished(&self) -> bool {
        self.source.is_at_end() && self.chart.recognizer.is_accepted()
    }

    /// What comes next, among exactly what is expected.
    #[inline(always)]
    pub(crate) fn peek(&mut self) -> Result<Lookahead, LimitError> {
        let wanted = self.chart.wanted();
        self.source.peek(&mut self.chart.recognizer.context(), self.source.state(), wanted)
    }

    /// Reads or discards what a peek has found, and says whether that could be done.
    #[inline(always)]
    pub(crate) fn take(&mut self, lookahead: &Lookahead) -> Result<bool, LimitError> {
        self.take_before(lookahead, None)
    }

    /// The same, with the tokens that come next if those are known.
    #[inline(always)]
    pub(super) fn take_before(
        &mut self,
        lookahead: &Lookahead,
        next: Option<SymbolSet>,
    ) -> Result<bool, LimitError> {
        match lookahead.found {
            Found::Token(tokens) => {
                if !self.chart.read(tokens, lookahead.span, next)? {
                    return Ok(false);
                }
                self.note_memory(lookahead.after);
            }
            Found::Discard(_) => {}
            Found::Nothing => return Ok(false),
        }
        self.source.commit(lookahead);
        Ok(true)
    }

    /// To be called with the state after each token.
    #[inline(always)]
    pub(super) fn note_memory(&mut self, state: SourceState) {
        if state.memory != self.chart.states.memory() {
            self.chart.note_resumption(state);
        }
    }

    /// Passes over discarded text and reads one token. Returns false if the input has ended or
    /// cannot be read.
    #[inline(always)]
    pub(crate) fn read_token(&mut self) -> Result<bool, LimitError> {
        let wanted = self.chart.wanted();
        loop {
            let cx = &mut self.chart.recognizer.context();
            let lookahead = self.source.peek(cx, self.source.state(), wanted)?;
            let is_taken = self.take(&lookahead)?;
            if !is_taken || lookahead.is_token() {
                return Ok(is_taken);
            }
        }
    }

    /// Reads tokens until one ends at or after `goal`, and says whether one did.
    #[inline(never)]
    pub(crate) fn read_to(&mut self, goal: usize) -> Result<bool, LimitError> {
        while self.offset() < goal {
            if !self.read_token()? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Reads to an error or the end.
    pub(crate) fn read_on(&mut self) -> Result<(), LimitError> {
        self.read_to(usize::MAX)?;
        Ok(())
    }
}
