//! The mutable state of a parse, and the loop that feeds tokens to the recognizer.

use earleme_semantics::{
    Offsets, TreeBuilder,
    grammar::{Limit, LimitError, internal::Meter},
    recognizer::{Recognizer, internal::SymbolSet},
};

use crate::{
    Discarded, Input, Scanless,
    lexer::{Lexer, Match, Verdict},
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
    pub(crate) spans: TokenSpans,
    /// Where the lexer goes on.
    pub(crate) position: usize,
    /// Whether the recognizer has other limits than the grammar's.
    pub(crate) has_own_limits: bool,
    /// `None` unless it is wanted.
    pub(crate) discarded: Option<Vec<Discarded>>,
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

/// What the lexer finds at the current position.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lookahead {
    pub(crate) found: Match,
    pub(crate) verdict: Verdict,
}

impl Scratch {
    /// Scratch for parsing with `scanless`.
    pub fn new(scanless: &Scanless) -> Box<Scratch> {
        let mut recognizer = Recognizer::new(scanless.grammar());
        recognizer.earleme_overhead = size_of::<(u32, u32)>();
        Box::new(Scratch {
            scanless: scanless.clone(),
            lexer: Lexer::new(&scanless.compiled, &recognizer),
            recognizer,
            tree_builder: TreeBuilder::new(),
            spans: TokenSpans(vec![(0, 0)]),
            position: 0,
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
        self.lexer.reset(&self.scanless.compiled, &self.recognizer);
        self.spans.0.truncate(1);
        self.spans.0.shrink_to(self.recognizer.meter.limits().get(Limit::Cache) as usize / 16);
        (self.position, self.discarded) = (0, None);
    }

    #[inline(always)]
    pub(crate) fn look(
        &mut self,
        input: Input<'_>,
        expected: SymbolSet,
    ) -> Result<Lookahead, LimitError> {
        let Scratch { scanless, recognizer, lexer, position, .. } = self;
        let found =
            lexer.longest_match(&scanless.compiled, recognizer, expected, input, *position)?;
        let verdict =
            lexer.verdict(&scanless.compiled, &mut recognizer.tables, found.tops, expected);
        Ok(Lookahead { found, verdict })
    }

    /// Reads `tokens`, one of which is expected, as covering the input from here to `end`.
    #[inline(always)]
    pub(crate) fn accept(&mut self, tokens: SymbolSet, end: usize) -> Result<bool, LimitError> {
        let is_read = self.recognizer.read_any(tokens)?;
        if is_read {
            Meter::reserve(&mut self.spans.0, 1);
            self.spans.0.push((self.position as u32, end as u32));
            self.position = end;
        }
        Ok(is_read)
    }

    #[inline(always)]
    pub(crate) fn discard(&mut self, discard: u32, end: usize) {
        if let Some(discarded) = &mut self.discarded {
            let name = self.scanless.compiled.lexicon.discards[discard as usize].name.clone();
            discarded.push(Discarded { name, span: self.position as u32..end as u32 });
        }
        self.position = end;
    }

    /// Passes over discarded text and reads one token. Returns false if the input has ended or
    /// cannot be read.
    #[inline(always)]
    pub(crate) fn read_token(&mut self, input: Input<'_>) -> Result<bool, LimitError> {
        let expected = self.recognizer.expected_set();
        while self.position < input.len() {
            let Lookahead { found, verdict } = self.look(input, expected)?;
            if verdict.tokens != SymbolSet::EMPTY {
                return self.accept(verdict.tokens, found.end());
            }
            let Some(discard) = verdict.discard else { break };
            self.discard(discard, found.end());
        }
        Ok(false)
    }

    /// Passes over what is discarded when no token is expected.
    pub(crate) fn pass_discards(&mut self, input: Input<'_>) -> Result<(), LimitError> {
        while let Lookahead { found, verdict: Verdict { discard: Some(discard), .. } } =
            self.look(input, SymbolSet::EMPTY)?
        {
            self.discard(discard, found.end());
        }
        Ok(())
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
    pub(crate) fn rewind_lexer(&mut self, position: usize) {
        self.spans.0.truncate(self.recognizer.earleme() + 1);
        self.position = position;
        if let Some(discarded) = &mut self.discarded {
            while discarded.pop_if(|it| it.span.end as usize > position).is_some() {}
        }
    }

    /// The acceptable lexemes and the discards that `input` from `start` to its end is the beginning of.
    pub(crate) fn unfinished(
        &mut self,
        input: Input<'_>,
        start: usize,
    ) -> Result<Vec<u32>, LimitError> {
        let Scratch { scanless, recognizer, lexer, .. } = self;
        let (compiled, expected) = (&scanless.compiled, recognizer.expected_set());
        let mut tops = lexer.unfinished(compiled, recognizer, expected, input, start)?;
        let lexemes = &compiled.lexicon.lexemes;
        tops.retain(|&top| {
            lexemes.get(top as usize).is_none_or(|it| recognizer.expects(it.terminal))
        });
        Ok(tops)
    }

    /// The end of what a person would call the token here, whether or not it is expected: the
    /// longest match of any lexeme, or else one character.
    pub(crate) fn stray_token(&mut self, input: Input<'_>) -> Result<(usize, bool), LimitError> {
        let everything = self.recognizer.tables.all_terminals();
        let end = self.look(input, everything)?.found.end();
        let character = input.char_at(self.position).map_or(0, |(_, length)| length);
        Ok((end.max(self.position + character), end > self.position))
    }
}
