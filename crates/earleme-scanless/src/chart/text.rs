//! What can be done with a chart only if its tokens come from a text.

use earleme_lexer::{
    Input,
    grammar::{LimitError, SymbolId, internal::SymbolExt},
    internal::{Found, RootPatternId, SourceState, TextSource, TokenSource, Unfinished, Wanted},
    recognizer::internal::{Earleme, RecognizerExt},
    semantics::internal::Span,
};

use super::{ChartReader, Point};

pub(crate) type TextReader<'c, 'i> = ChartReader<'c, TextSource<'c, 'i>>;

/// What a person would call the token at some place, whether or not it is expected.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AnyToken {
    pub(crate) end: usize,
    /// If not, it is one character.
    pub(crate) is_lexeme: bool,
}

impl<'i> TextReader<'_, 'i> {
    #[inline]
    pub(crate) fn input(&self) -> Input<'i> {
        self.source.input()
    }

    /// The terminals with which some sentence continues here.
    pub(crate) fn expected(&mut self) -> Vec<SymbolId> {
        let expected = self.chart.recognizer.expected_set();
        let cx = &mut self.chart.recognizer.context();
        let possible = self.source.possible(cx, expected);
        cx.sets.terminals(possible)
    }

    /// The same at the end of a partial text, as if a token were to be written there. The tokens that
    /// layout would put before that are read, and none of layout is among those that are expected.
    pub(crate) fn expected_at_cursor(&mut self) -> Result<Vec<SymbolId>, LimitError> {
        if !self.source.compiled().has_context() {
            return Ok(self.expected());
        }
        self.read_on()?;
        let lookahead = self.peek()?;
        let wanted = self.chart.wanted();
        if lookahead.is_token()
            || self.source.fault(&mut self.chart.recognizer.context(), wanted)?.is_some()
        {
            return Ok(Vec::new());
        }
        let mut expected = self.expected();
        let symbols = self.chart.recognizer.grammar().symbols();
        expected.retain(|terminal| symbols[terminal.index()].layout_token().is_none());
        Ok(expected)
    }

    /// Reads the text up to `end` as a token of `terminal`, and says whether that was expected.
    pub(crate) fn supply(&mut self, terminal: SymbolId, end: usize) -> Result<bool, LimitError> {
        let tokens = self.chart.recognizer.sets().of_terminal(terminal);
        if !self.chart.read(tokens, Span::new(self.offset(), end), None)? {
            return Ok(false);
        }
        let state = self.source.after_supplied(terminal, end);
        self.note_memory(state);
        self.source.lexer.move_on(state);
        Ok(true)
    }

    /// The point at the start of the token that starts at `earleme`, after any discards.
    pub(crate) fn point_of_token(&mut self, earleme: Earleme) -> Result<Point, LimitError> {
        let start = self.chart.spans.of_token(earleme).start as usize;
        let terminals = self.chart.recognizer.expected_set_at(earleme);
        let mut state = self.chart.state_at(earleme);
        let cx = &mut self.chart.recognizer.context();
        while state.offset < start {
            let lookahead = self.source.peek(cx, state, Wanted { terminals, may_end: true })?;
            if !matches!(lookahead.found, Found::Discard(_)) {
                break;
            }
            state = lookahead.after;
        }
        debug_assert_eq!(state.offset, start);
        Ok(Point { earleme, state })
    }

    /// Runs `trial` from the earlier `point`, and then comes back as if nothing had happened.
    pub(crate) fn detour<T>(
        &mut self,
        point: Point,
        trial: impl FnOnce(&mut Self) -> Result<T, LimitError>,
    ) -> Result<T, LimitError> {
        let state = self.source.state();
        let discarded = self.source.lexer.discarded.take();
        let later_spans: Vec<_> = self.chart.spans.split_off(point.earleme).collect();
        let later_states = self.chart.states.split_off(point.earleme).collect();
        let detour = self.chart.recognizer.begin_detour(point.earleme);
        self.source.restore(point.state);

        let outcome = trial(self);

        let way_back = self.chart.recognizer.end_detour(detour);
        self.chart.spans.split_off(point.earleme);
        self.chart.states.split_off(point.earleme);
        for span in later_spans {
            self.chart.spans.push(span);
        }
        self.chart.states.extend(later_states);
        // A limit may have kept it from getting all the way back.
        self.chart.follow_recognizer();
        self.source.restore(state);
        self.source.lexer.discarded = discarded;
        way_back?;
        outcome
    }

    /// The token at `offset`, which ends by `bound`.
    pub(crate) fn any_token(
        &mut self,
        offset: usize,
        bound: Option<usize>,
    ) -> Result<AnyToken, LimitError> {
        let state = self.state_moved_to(offset);
        let cx = &mut self.chart.recognizer.context();
        Ok(match self.source.end_of_any_match(cx, state, bound)? {
            Some(end) => AnyToken { end, is_lexeme: true },
            None => {
                let length = self.source.input().char_at(offset).map_or(0, |(_, length)| length);
                AnyToken { end: offset + length, is_lexeme: false }
            }
        })
    }

    /// The discard at `offset` where no token is expected, and its end.
    pub(crate) fn any_discard(
        &mut self,
        offset: usize,
    ) -> Result<Option<(RootPatternId, usize)>, LimitError> {
        let state = self.state_moved_to(offset);
        self.source.discard_at(&mut self.chart.recognizer.context(), state)
    }

    /// How far the text from `offset` to `bound` is the beginning of an expected lexeme or a discard.
    pub(crate) fn unfinished(
        &mut self,
        offset: usize,
        bound: Option<usize>,
    ) -> Result<Unfinished, LimitError> {
        let state = self.state_moved_to(offset);
        let wanted = self.chart.wanted();
        self.source.unfinished(&mut self.chart.recognizer.context(), state, wanted, bound)
    }

    fn state_moved_to(&self, offset: usize) -> SourceState {
        SourceState { offset, ..self.source.state() }
    }
}
