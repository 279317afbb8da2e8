//! Pours the tokens of a text into a consumer, at full speed.
//!
//! There is a fast loop for each kind of lexicon. It keeps the state in locals, and leaves anything
//! new or unusual to a peek and a commit.
//!
//! A consumer knows cheaply only what it *may* expect. If the longest match among those terminals
//! turns out to be acceptable, that is the longest acceptable match. If not, the lexer looks again
//! among the others, and in the end among exactly those that are expected.

use earleme_semantics::{
    grammar::{
        LimitError,
        internal::{Context, SymbolSet},
    },
    internal::Span,
};

use super::{Consumer, Lexer, Standstill, TextSource, TokenSource, lexer::Kind, text::record};
use crate::lexer::{CharacterTokens, Found, Lookahead, Scanner, SourceState, Wanted, slot};

/// How many looks are taken before the expected terminals are worked out.
const MOST_GUESSES: usize = 3;

impl TextSource<'_, '_> {
    pub(super) fn pour_all<C: Consumer>(
        &mut self,
        cx: &mut Context<'_>,
        consumer: &mut C,
    ) -> Result<Standstill, C::Error> {
        while !self.is_at_end() {
            match self.lexer.kind {
                _ if self.lexer.context.is_some() => self.pour_in_context(cx, consumer)?,
                Kind::Modal(_) => self.pour_in_modes(cx, consumer)?,
                Kind::Predictive(_) if self.lexer.compiled.is_of_characters => {
                    self.pour_characters(cx, consumer)?;
                }
                Kind::Predictive(_) => self.pour_lexemes(cx, consumer)?,
            }
            if consumer.is_paused() {
                return Ok(Standstill::Paused);
            }
            if !self.is_at_end()
                && let Some(standstill) = self.pour_one(cx, consumer)?
            {
                return Ok(standstill);
            }
        }
        Ok(Standstill::Drained)
    }

    /// Here the first guess is all that is fast.
    #[inline(never)]
    fn pour_in_context<C: Consumer>(
        &mut self,
        cx: &mut Context<'_>,
        consumer: &mut C,
    ) -> Result<(), C::Error> {
        let asks_parser = self.context().has_conditions || !self.lexer.compiled.has_token_rules();
        let mut wanted = Wanted { terminals: SymbolSet::EMPTY, may_end: true };
        loop {
            if asks_parser {
                wanted.terminals = consumer.wanted(cx);
                if !self.tolerates_guess(cx, wanted.terminals) {
                    return Ok(());
                }
            }
            loop {
                let lookahead = self.peek_in_context(cx, self.state(), wanted)?;
                if consumer.is_paused()
                    || self.depends_on_guess(&lookahead)
                    || self.offer(cx, consumer, &lookahead)?.is_some()
                {
                    return Ok(());
                }
                if lookahead.is_token() {
                    break;
                }
            }
        }
    }

    /// Whether hooks have been told of a token by a terminal that may not be expected.
    #[inline(always)]
    fn depends_on_guess(&self, lookahead: &Lookahead) -> bool {
        let compiled = &self.lexer.compiled;
        compiled.hooks.is_some() && !compiled.has_token_rules() && self.roots(lookahead).len() > 1
    }

    /// A peek that also teaches the fast loops.
    fn peek_and_learn(
        &mut self,
        cx: &mut Context<'_>,
        state: SourceState,
        wanted: Wanted,
    ) -> Result<Lookahead, LimitError> {
        if self.lexer.context.is_some() {
            return self.peek_in_context(cx, state, wanted);
        }
        self.peek_carefully(cx, state, wanted)
    }

    #[inline(never)]
    fn pour_lexemes<C: Consumer>(
        &mut self,
        cx: &mut Context<'_>,
        consumer: &mut C,
    ) -> Result<(), C::Error> {
        let Lexer { compiled, matcher, kind, by_consumer_state, state, discarded, .. } = self.lexer;
        let Kind::Predictive(predictive) = &*kind else { return Ok(()) };
        let compiled = &**compiled;
        let input = self.input;
        let mut offset = state.offset;
        // Beyond this, there is a gap.
        let mut last_end = if state.is_after_gap { usize::MAX } else { offset };
        'tokens: loop {
            let candidates = match by_consumer_state.get(consumer.state()) {
                Some(&Some(known)) => known,
                _ if consumer.state() > 0 => break,
                _ => predictive.usual_candidates(consumer.wanted(cx)),
            };
            let (tokens, end) = loop {
                match predictive.look_quickly(
                    matcher,
                    &compiled.automata,
                    candidates,
                    &input,
                    offset,
                ) {
                    Some((Found::Token(tokens), matched)) => break (tokens, matched.end()),
                    Some((Found::Discard(root), matched)) => {
                        if let Some(discarded) = discarded {
                            record(discarded, compiled, root, Span::new(offset, matched.end()));
                        }
                        offset = matched.end();
                    }
                    Some((Found::Nothing, _)) | None => break 'tokens,
                }
            };
            if !consumer.read(cx, tokens, Span::new(offset, end))? {
                break;
            }
            offset = end;
            last_end = end;
        }
        state.offset = offset;
        state.is_after_gap = offset != last_end;
        Ok(())
    }

    #[inline(never)]
    fn pour_in_modes<C: Consumer>(
        &mut self,
        cx: &mut Context<'_>,
        consumer: &mut C,
    ) -> Result<(), C::Error> {
        let Lexer { compiled, matcher, kind, state, discarded, .. } = self.lexer;
        let Kind::Modal(modal) = kind else { return Ok(()) };
        let compiled = &**compiled;
        let input = self.input;
        let mut offset = state.offset;
        // Beyond this, there is a gap.
        let mut last_end = if state.is_after_gap { usize::MAX } else { offset };
        let mut modes = state.memory.modes;
        loop {
            let mut next_modes = modes;
            let Some((found, matched)) =
                modal.match_quickly(matcher, &compiled.automata, &input, offset, &mut next_modes)
            else {
                break;
            };
            let span = Span::new(offset, matched.end());
            match found {
                Found::Token(tokens) => {
                    if !consumer.read(cx, tokens, span)? {
                        break;
                    }
                    last_end = matched.end();
                }
                Found::Discard(root) => {
                    if let Some(discarded) = discarded {
                        record(discarded, compiled, root, span);
                    }
                }
                Found::Nothing => break,
            }
            offset = matched.end();
            modes = next_modes;
        }
        state.offset = offset;
        state.is_after_gap = offset != last_end;
        state.memory.modes = modes;
        Ok(())
    }

    /// Here lexing is one look-up, so the consumer does it as it parses.
    #[inline(never)]
    fn pour_characters<C: Consumer>(
        &mut self,
        cx: &mut Context<'_>,
        consumer: &mut C,
    ) -> Result<(), C::Error> {
        let Lexer { compiled, matcher, characters, state, .. } = self.lexer;
        let characters = &mut **characters.get_or_insert_with(|| Box::new(CharacterTokens::new()));
        let input = self.input;
        let bytes = input.as_bytes();
        let mut offset = state.offset;
        loop {
            if consumer.state() > 0 {
                offset = consumer.read_bytes(&characters.by_byte, bytes, offset);
            }
            let Some(&byte) = bytes.get(offset) else { break };
            let mut tokens = characters.by_byte[usize::from(byte)];
            let mut end = offset + 1;
            if tokens == SymbolSet::EMPTY {
                let Context { sets, meter } = cx;
                let scanner = Scanner {
                    compiled,
                    matcher,
                    sets,
                    meter,
                    hooks: None,
                    input,
                    bound: None,
                    reach: 0,
                };
                (tokens, end) = unusual_character(characters, scanner, offset)?;
            }
            if tokens == SymbolSet::EMPTY || !consumer.read(cx, tokens, Span::new(offset, end))? {
                break;
            }
            offset = end;
        }
        *state = state.resumed_at(offset);
        Ok(())
    }

    /// Pours one token or discard, or says why not.
    #[inline(never)]
    fn pour_one<C: Consumer>(
        &mut self,
        cx: &mut Context<'_>,
        consumer: &mut C,
    ) -> Result<Option<Standstill>, C::Error> {
        let state = self.state();
        if let Kind::Modal(_) = self.lexer.kind {
            // Only guards ask what is wanted.
            let is_guarded = self.lexer.context.is_some();
            let terminals = if is_guarded { consumer.wanted(cx) } else { SymbolSet::EMPTY };
            let lookahead = self.peek_and_learn(cx, state, Wanted { terminals, may_end: true })?;
            return self.offer(cx, consumer, &lookahead);
        }

        let wanted = consumer.wanted(cx);
        let is_tolerant = self.tolerates_guess(cx, wanted);
        let mut guess = Wanted { terminals: wanted, may_end: true };
        let mut wasted = 0;
        for _ in 0..MOST_GUESSES {
            let lookahead = self.peek_and_learn(cx, state, guess)?;
            self.learn_candidates(consumer.state(), wanted);
            if self.depends_on_guess(&lookahead)
                || !is_tolerant && self.depends_on_joins(cx, &lookahead)
            {
                break;
            }
            match self.offer(cx, consumer, &lookahead)? {
                Some(Standstill::Rejected) => wasted += lookahead.span.range().len(),
                outcome => return Ok(outcome),
            }
            consumer.note_waste(wasted);
            cx.meter.spend(2 * wasted)?;
            if !is_tolerant || !lookahead.is_token() {
                break;
            }
            guess.terminals = cx.sets.difference(guess.terminals, lookahead.tokens());
        }
        let expected = consumer.expected(cx)?;
        let lookahead = self.peek_and_learn(cx, state, expected)?;
        self.offer(cx, consumer, &lookahead)
    }

    /// Lets the fast loop go on from a state of the consumer in which `wanted` has been looked for.
    fn learn_candidates(&mut self, consumer_state: usize, wanted: SymbolSet) {
        if let Kind::Predictive(predictive) = &self.lexer.kind
            && consumer_state > 0
        {
            let candidates = predictive.usual_candidates(wanted);
            *slot(&mut self.lexer.by_consumer_state, consumer_state, None) = Some(candidates);
        }
    }

    /// Whether what was found where a joined token was wanted may be wrong even if it is acceptable.
    /// A loose token may have been preferred to a longer discard for the sake of a joined one that is
    /// not expected. And nothing may be discarded at all if only joined ones are.
    fn depends_on_joins(&mut self, cx: &mut Context<'_>, lookahead: &Lookahead) -> bool {
        let Kind::Predictive(predictive) = &mut self.lexer.kind else { return false };
        match lookahead.found {
            _ if self.lexer.state.is_after_gap => false,
            Found::Token(tokens) => predictive.has_loose(cx.sets, tokens),
            Found::Discard(_) => true,
            Found::Nothing => false,
        }
    }

    /// Has `consumer` read what was found, and commits that. Otherwise it says why not.
    fn offer<C: Consumer>(
        &mut self,
        cx: &mut Context<'_>,
        consumer: &mut C,
        lookahead: &Lookahead,
    ) -> Result<Option<Standstill>, C::Error> {
        debug_assert!(!consumer.is_paused());
        if self.is_partial && lookahead.reach > self.input.len() {
            return Ok(Some(Standstill::Drained));
        }
        let is_taken = match lookahead.found {
            Found::Token(tokens) => consumer.read(cx, tokens, lookahead.span)?,
            Found::Discard(_) => true,
            Found::Nothing => false,
        };
        if !is_taken {
            return Ok(Some(Standstill::Rejected));
        }
        self.commit(lookahead);
        Ok(None)
    }
}

/// The terminals of the character at `offset`, which is new or not ASCII, and its end.
#[inline(never)]
fn unusual_character(
    characters: &mut CharacterTokens,
    mut scanner: Scanner<'_>,
    offset: usize,
) -> Result<(SymbolSet, usize), LimitError> {
    match scanner.input.char_at(offset) {
        Some((character, length)) => {
            Ok((characters.get(&mut scanner, character)?, offset + length))
        }
        None => Ok((SymbolSet::EMPTY, offset)),
    }
}
