//! The mutable state of a parse, and the loop that feeds tokens to the recognizer.

use std::{ops::Range, sync::Arc};

use earleme_semantics::{
    Offsets, TreeBuilder,
    grammar::{
        Limit, LimitError, SymbolId,
        internal::{Context, Meter, SymbolSet, UniqueId},
    },
    recognizer::{Recognizer, internal::RecognizerExt},
};

use super::{Scanless, glr::Glr, mode_log::ModeLog};
use crate::{
    lexing::{CompiledLexicon, Lexer, Lookahead, ModeStack, Place, RootPatternId},
    text::Input,
};

/// The memory that a parse works in, and what has been learnt about its grammar.
///
/// The first parse of a text is up to twice as slow as later ones in the same scratch. So keep one
/// for each thread.
#[derive(Debug)]
pub struct Scratch {
    pub(crate) scanless: Scanless,
    pub(crate) recognizer: Recognizer,
    pub(crate) tree_builder: TreeBuilder,
    pub(crate) lexer: Lexer,
    /// Made when it is first used.
    pub(crate) glr: Option<Box<Glr>>,
    /// Of the recognizer's tables, whose symbol sets the lexer knows.
    generation: UniqueId,
    pub(crate) spans: TokenSpans,
    /// Where the lexer goes on.
    pub(crate) position: usize,
    /// Where the last skip ended. Skipped text is no gap, so any token may follow it.
    pub(crate) skipped_to: usize,
    pub(crate) modes: ModeLog,
    /// Whether the recognizer has other limits than the grammar's.
    pub(super) has_own_limits: bool,
    /// `None` unless it is wanted.
    pub(crate) discarded: Option<Vec<Discarded>>,
}

/// A piece of text that was skipped between tokens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Discarded {
    name: Arc<str>,
    pub(crate) span: Range<usize>,
}

impl Discarded {
    pub(crate) fn new(name: Arc<str>, span: Range<usize>) -> Discarded {
        Discarded { name, span }
    }

    #[inline(never)]
    pub(super) fn of(
        compiled: &CompiledLexicon,
        discard: RootPatternId,
        span: Range<usize>,
    ) -> Discarded {
        Discarded::new(compiled.lexicon.discard_name(discard).cloned().unwrap_or_default(), span)
    }

    pub(crate) fn at(&self, span: Range<usize>) -> Discarded {
        Discarded::new(Arc::clone(&self.name), span)
    }

    /// The name of the discard that matched.
    pub fn symbol(&self) -> &str {
        &self.name
    }

    /// Its bytes in the input.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }
}

/// The bytes of the input that each token covers.
#[derive(Clone, Debug)]
pub struct TokenSpans(
    /// By the earleme at which the token ends. The first is empty.
    Vec<(u32, u32)>,
);

impl Offsets for TokenSpans {
    #[inline(always)]
    fn start(&self, earleme: u32) -> u32 {
        self.0.get(earleme as usize + 1).map_or_else(|| self.end(earleme), |span| span.0)
    }

    #[inline(always)]
    fn end(&self, earleme: u32) -> u32 {
        self.0.get(earleme as usize).map_or(0, |span| span.1)
    }
}

impl TokenSpans {
    /// The bytes of the token that starts at `earleme`.
    pub(crate) fn of_token(&self, earleme: u32) -> Range<usize> {
        self.start(earleme) as usize..self.end(earleme + 1) as usize
    }
}

impl Scratch {
    /// Scratch for parsing with `scanless`.
    pub fn new(scanless: &Scanless) -> Box<Scratch> {
        let mut recognizer = Recognizer::new(scanless.grammar());
        recognizer.charge_each_earleme(size_of::<(u32, u32)>());
        Box::new(Scratch {
            scanless: scanless.clone(),
            lexer: Lexer::new(&scanless.compiled),
            glr: None,
            generation: recognizer.generation(),
            recognizer,
            tree_builder: TreeBuilder::new(),
            spans: TokenSpans(vec![(0, 0)]),
            position: 0,
            skipped_to: 0,
            modes: ModeLog::default(),
            has_own_limits: false,
            discarded: None,
        })
    }

    /// Forgets the input and its limits, and frees whatever exceeds [`Limit::Cache`].
    pub(crate) fn reset(&mut self) {
        if std::mem::take(&mut self.has_own_limits) {
            self.recognizer.set_limits(self.scanless.grammar().limits().clone());
        }
        self.recognizer.reset();
        let limits = self.recognizer.limits();
        if self.generation != self.recognizer.generation() || self.lexer.is_overgrown(limits) {
            (self.lexer, self.generation) =
                (Lexer::new(&self.scanless.compiled), self.recognizer.generation());
            self.glr = None;
        }
        self.glr.take_if(|it| it.is_overgrown(limits));
        self.lexer.forget_input();
        self.spans.0.truncate(1);
        self.spans.0.shrink_to(limits.get(Limit::Cache) as usize / 16);
        (self.position, self.skipped_to, self.discarded) = (0, 0, None);
        self.modes = ModeLog::default();
    }

    #[inline(always)]
    pub(crate) fn earleme(&self) -> u32 {
        self.recognizer.earleme() as u32
    }

    fn is_after_gap(&self) -> bool {
        self.position > self.spans.end(self.earleme()) as usize && self.position != self.skipped_to
    }

    /// The current place.
    pub(crate) fn place<'i>(&self, input: Input<'i>) -> Place<'i> {
        // Only a grammar that joins tokens cares about these.
        let cares = self.recognizer.inner().has_variants();
        let (is_after_gap, may_end) =
            (cares && self.is_after_gap(), cares && self.recognizer.is_accepted());
        Place {
            input,
            offset: self.position,
            is_after_gap,
            may_end,
            bound: None,
            modes: self.modes.current(),
        }
    }

    /// The lexer, and what it works with.
    pub(crate) fn lexing(&mut self) -> (&mut Lexer, &CompiledLexicon, Context<'_>) {
        (&mut self.lexer, &self.scanless.compiled, self.recognizer.context())
    }

    /// The terminals with which some sentence continues at the current position.
    pub(crate) fn expected(&mut self) -> Vec<SymbolId> {
        let (expected, is_after_gap) = (self.recognizer.expected_set(), self.is_after_gap());
        let (lexer, _, mut cx) = self.lexing();
        let possible = lexer.possible(&mut cx, expected, is_after_gap);
        cx.sets.terminals(possible)
    }

    /// What the lexer finds at the current position if `expected` is expected.
    #[inline(never)]
    pub(crate) fn look(
        &mut self,
        input: Input<'_>,
        expected: SymbolSet,
    ) -> Result<Lookahead, LimitError> {
        let place = self.place(input);
        let (lexer, compiled, mut cx) = self.lexing();
        lexer.look(compiled, &mut cx, expected, place)
    }

    /// Reads `tokens` as covering the input from here to `end`, if one of them is expected.
    #[inline(always)]
    pub(crate) fn accept(&mut self, tokens: SymbolSet, end: usize) -> Result<bool, LimitError> {
        self.accept_before(tokens, end, None)
    }

    #[inline(always)]
    fn accept_before(
        &mut self,
        tokens: SymbolSet,
        end: usize,
        next: Option<SymbolSet>,
    ) -> Result<bool, LimitError> {
        let is_read = match next {
            Some(next) => self.recognizer.read_before(tokens, next)?,
            None => self.recognizer.read_any(tokens)?,
        };
        if is_read {
            Meter::reserve(&mut self.spans.0, 1);
            self.spans.0.push((self.position as u32, end as u32));
            self.position = end;
        }
        Ok(is_read)
    }

    /// As [`Self::accept`], for a token of `terminal` that the lexer did not find.
    pub(crate) fn supply(&mut self, terminal: SymbolId, end: usize) -> Result<bool, LimitError> {
        let tokens = self.recognizer.sets().of_terminal(terminal);
        let is_read = self.accept(tokens, end)?;
        if let Some(source) = self.scanless.compiled.modal().filter(|_| is_read) {
            let modes = self.lexer.modes_after(source, self.modes.current(), terminal);
            self.modes.note(self.earleme(), end, modes);
        }
        Ok(is_read)
    }

    /// Reads or discards what the lexer has found, if that can be done.
    #[inline(always)]
    pub(crate) fn take(&mut self, lookahead: Lookahead) -> Result<bool, LimitError> {
        self.take_before(lookahead, None)
    }

    /// The same, with the tokens that come next if those are known.
    #[inline(always)]
    pub(super) fn take_before(
        &mut self,
        lookahead: Lookahead,
        next: Option<SymbolSet>,
    ) -> Result<bool, LimitError> {
        let end = lookahead.found.end();
        match lookahead.resolution.discard {
            Some(discard) if !lookahead.has_tokens() => self.discard(discard, end),
            _ if lookahead.has_tokens()
                && self.accept_before(lookahead.resolution.tokens, end, next)? => {}
            _ => return Ok(false),
        }
        self.modes.note(self.earleme(), end, lookahead.modes);
        Ok(true)
    }

    #[inline(always)]
    fn discard(&mut self, discard: RootPatternId, end: usize) {
        if let Some(discarded) = &mut self.discarded {
            discarded.push(Discarded::of(&self.scanless.compiled, discard, self.position..end));
        }
        self.position = end;
    }

    /// Moves the lexer on without the parser.
    pub(crate) fn pass_over(&mut self, end: usize, modes: ModeStack) {
        self.position = end;
        self.modes.note(self.earleme(), end, modes);
    }

    pub(crate) fn skip_to(&mut self, end: usize) {
        if end > self.position {
            (self.position, self.skipped_to) = (end, end);
        }
    }

    /// Passes over discarded text and reads one token. Returns false if the input has ended or
    /// cannot be read.
    #[inline(always)]
    pub(crate) fn read_token(&mut self, input: Input<'_>) -> Result<bool, LimitError> {
        if self.scanless.compiled.modal().is_some() {
            return self.read_token_in_mode(input);
        }
        let expected = self.recognizer.expected_set();
        let usual = (expected, self.lexer.usual_candidates(expected));
        while self.position < input.len() {
            let lookahead = match self.lexer.look_quickly(
                &self.scanless.compiled,
                usual,
                &input,
                self.position,
            ) {
                Some(lookahead) => lookahead,
                None => self.look(input, expected)?,
            };
            if lookahead.has_tokens() {
                return self.accept(lookahead.resolution.tokens, lookahead.found.end());
            }
            let Some(discard) = lookahead.resolution.discard else { break };
            self.discard(discard, lookahead.found.end());
        }
        Ok(false)
    }

    #[inline(always)]
    fn read_token_in_mode(&mut self, input: Input<'_>) -> Result<bool, LimitError> {
        while let Some(source) =
            self.scanless.compiled.modal().filter(|_| self.position < input.len())
        {
            let lookahead = match self.lexer.look_quickly_in(
                source,
                self.modes.current(),
                &input,
                self.position,
            ) {
                Some(lookahead) => lookahead,
                None => {
                    let expected = self.recognizer.expected_set();
                    self.look(input, expected)?
                }
            };
            let is_taken = self.take(lookahead)?;
            if !is_taken || lookahead.has_tokens() {
                return Ok(is_taken);
            }
        }
        Ok(false)
    }

    /// Reads tokens until one ends at or after `goal`, and says whether one did.
    #[inline(never)]
    pub(crate) fn read_to(&mut self, input: Input<'_>, goal: usize) -> Result<bool, LimitError> {
        while self.position < goal {
            if !self.read_token(input)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the whole input has been read, and is a sentence.
    pub(crate) fn is_finished(&self, input: Input<'_>) -> bool {
        self.position == input.len() && self.recognizer.is_accepted()
    }

    /// Goes back to `earleme`, with the lexer at `position`.
    pub(crate) fn rewind(&mut self, earleme: u32, position: usize) {
        self.recognizer.rewind(earleme);
        self.rewind_lexer(position);
    }

    /// Follows the recognizer back.
    pub(super) fn rewind_lexer(&mut self, position: usize) {
        self.spans.0.truncate(self.recognizer.earleme() + 1);
        self.position = position;
        self.modes.split_off(self.earleme(), position);
        if let Some(discarded) = &mut self.discarded {
            while discarded.pop_if(|it| it.span.end > position).is_some() {}
        }
    }

    /// Runs `trial` from `earleme` and `position`, and then comes back as if nothing had happened.
    pub(crate) fn detour<T>(
        &mut self,
        (earleme, position): (u32, usize),
        trial: impl FnOnce(&mut Scratch) -> Result<T, LimitError>,
    ) -> Result<T, LimitError> {
        let later_spans = self.spans.0.split_off(earleme as usize + 1);
        let (here, discarded) =
            (std::mem::replace(&mut self.position, position), self.discarded.take());
        let (later_modes, earlier_modes) =
            (self.modes.split_off(earleme, position), self.modes.len());
        let detour = self.recognizer.begin_detour(earleme);
        let outcome = trial(self);
        self.modes.restore(earlier_modes, later_modes);
        let is_back = self.recognizer.end_detour(detour);
        self.spans.0.truncate(earleme as usize + 1);
        self.spans.0.extend(later_spans);
        self.spans.0.truncate(self.recognizer.earleme() + 1);
        (self.position, self.discarded) = (here, discarded);
        is_back.and(outcome)
    }
}
