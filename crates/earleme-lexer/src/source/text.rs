//! The source that finds tokens in a text.

use earleme_semantics::{
    grammar::{
        LimitError,
        internal::{Context, SymbolSet},
    },
    internal::Span,
};

use super::{Consumer, Discarded, Lexer, Standstill, TokenSource, lexer::Kind};
use crate::{
    lexer::{CompiledLexicon, Found, Lookahead, Scanner, SourceState, Wanted},
    lexicon::RootPatternId,
    text::Input,
};

/// A [`Lexer`] at work on a text.
#[derive(Debug)]
pub struct TextSource<'l, 'i> {
    /// It holds the state.
    pub lexer: &'l mut Lexer,
    pub(super) input: Input<'i>,
    pub(super) is_partial: bool,
}

impl<'i> TextSource<'_, 'i> {
    /// Says whether the input may go on. If so, nothing is poured that more input could change.
    #[must_use]
    pub fn with_partial_input(self, is_partial: bool) -> Self {
        TextSource { is_partial, ..self }
    }

    /// The text.
    #[inline]
    pub fn input(&self) -> Input<'i> {
        self.input
    }

    /// The lexicon.
    pub fn compiled(&self) -> &CompiledLexicon {
        &self.lexer.compiled
    }

    /// The lexer's tables, and a scanner that looks no further than `bound`.
    pub(super) fn scanner<'a>(
        &'a mut self,
        cx: &'a mut Context<'_>,
        bound: Option<usize>,
    ) -> (&'a mut Kind, Scanner<'a>) {
        let Lexer { compiled, matcher, kind, context, .. } = &mut *self.lexer;
        let Context { sets, meter } = cx;
        let hooks = context.as_mut().and_then(|context| context.hooks.as_mut());
        (
            kind,
            Scanner { compiled, matcher, sets, meter, hooks, input: self.input, bound, reach: 0 },
        )
    }

    /// Whether the lexer proper finds nothing more from `state`.
    #[inline(always)]
    fn text_ends_at(&self, state: SourceState) -> bool {
        state.offset >= self.input.len()
            && (!self.input.is_empty()
                || state.memory.is_past_end
                || !self.lexer.compiled.may_read_empty_input())
    }

    #[inline(always)]
    pub(super) fn peek_without_context(
        &mut self,
        cx: &mut Context<'_>,
        state: SourceState,
        wanted: Wanted,
    ) -> Result<Lookahead, LimitError> {
        match self.peek_quickly(state, wanted.terminals) {
            Some(lookahead) => Ok(lookahead),
            None => self.peek_carefully(cx, state, wanted),
        }
    }

    #[inline(always)]
    fn peek_quickly(&mut self, state: SourceState, wanted: SymbolSet) -> Option<Lookahead> {
        let Lexer { compiled, matcher, kind, .. } = &mut *self.lexer;
        let automata = &compiled.automata;
        match kind {
            Kind::Modal(modal) => modal.look_quickly(matcher, automata, &self.input, state),
            Kind::Predictive(predictive) => {
                let candidates = predictive.usual_candidates(wanted);
                let (found, matched) = predictive.look_quickly(
                    matcher,
                    automata,
                    candidates,
                    &self.input,
                    state.offset,
                )?;
                let reach = matched.reach_if_known(&self.input);
                Some(Lookahead::new(found, state.offset, matched, state.memory, reach))
            }
        }
    }

    #[inline(never)]
    pub(super) fn peek_carefully(
        &mut self,
        cx: &mut Context<'_>,
        state: SourceState,
        wanted: Wanted,
    ) -> Result<Lookahead, LimitError> {
        if self.text_ends_at(state) {
            return Ok(Lookahead::nothing(state, self.input.len() + 1));
        }
        match self.scanner(cx, None) {
            (Kind::Predictive(predictive), mut scanner) => {
                predictive.look(&mut scanner, state, wanted)
            }
            (Kind::Modal(modal), mut scanner) => modal.look(&mut scanner, state),
        }
    }
}

impl TokenSource for TextSource<'_, '_> {
    #[inline(always)]
    fn state(&self) -> SourceState {
        self.lexer.state
    }

    #[inline]
    fn restore(&mut self, state: SourceState) {
        self.lexer.restore(state);
    }

    #[inline(always)]
    fn ends_at(&self, state: SourceState) -> bool {
        self.text_ends_at(state)
            && self
                .lexer
                .context
                .as_deref()
                .is_none_or(|context| !self.has_due_tokens(context, state.memory))
    }

    #[inline(always)]
    fn peek(
        &mut self,
        cx: &mut Context<'_>,
        state: SourceState,
        wanted: Wanted,
    ) -> Result<Lookahead, LimitError> {
        if self.lexer.context.is_some() {
            return self.peek_in_context(cx, state, wanted);
        }
        self.peek_without_context(cx, state, wanted)
    }

    #[inline(always)]
    fn commit(&mut self, lookahead: &Lookahead) {
        debug_assert_ne!(lookahead.found, Found::Nothing);
        debug_assert_eq!(lookahead.span.start as usize, self.lexer.state.offset);
        if let Found::Discard(root) = lookahead.found
            && let Some(discarded) = &mut self.lexer.discarded
            && root != RootPatternId::NONE
        {
            record(discarded, &self.lexer.compiled, root, lookahead.span);
        }
        self.lexer.state = lookahead.after;
    }

    /// No discard is tried where a joined token matches, so one that is not expected can do harm.
    fn tolerates_guess(&mut self, cx: &mut Context<'_>, wanted: SymbolSet) -> bool {
        match &mut self.lexer.kind {
            Kind::Predictive(predictive) => !predictive.has_joined(cx.sets, wanted),
            Kind::Modal(_) => true,
        }
    }

    fn pour<C: Consumer>(
        &mut self,
        cx: &mut Context<'_>,
        consumer: &mut C,
    ) -> Result<Standstill, C::Error> {
        self.pour_all(cx, consumer)
    }
}

#[inline(never)]
pub(super) fn record(
    discarded: &mut Vec<Discarded>,
    compiled: &CompiledLexicon,
    discard: RootPatternId,
    span: Span,
) {
    let name = compiled.discard_name(discard).cloned().unwrap_or_default();
    discarded.push(Discarded { name, span: span.range() });
}
