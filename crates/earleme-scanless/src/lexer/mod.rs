//! The longest-acceptable-match lexer.
//!
//! Lexemes and discards are numbered together as *tops*. All the regular ones are in one NFA, which
//! is determinized lazily, with a start state for each set of expected terminals. So a lexeme that
//! is not expected never runs, and no automaton is built for a context that does not occur.

mod alphabet;
mod dfa;
mod nested;
mod nfa;

use earleme_semantics::{
    ahfa::internal::Interner,
    grammar::LimitError,
    recognizer::{
        Recognizer,
        internal::{Memo, Stamp, SymbolSet, Tables},
    },
};

pub(crate) use self::{alphabet::Alphabet, nested::Nested, nfa::Nfa};
use self::{dfa::Dfa, nested::NestedMatcher};
use crate::{Input, scanless::Compiled};

/// The longest match at some position.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Match {
    /// The position itself if nothing matches.
    end: u32,
    /// The tops that match, as a list in [`Lexer::tops`].
    pub(crate) tops: u32,
}

impl Match {
    #[inline(always)]
    fn new(end: usize, tops: u32) -> Match {
        Match { end: end as u32, tops }
    }

    #[inline(always)]
    pub(crate) fn end(self) -> usize {
        self.end as usize
    }
}

/// What to do with a match. If there are no tokens and no discard, the input is rejected.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Verdict {
    pub(crate) tokens: SymbolSet,
    pub(crate) discard: Option<u32>,
}

/// The lexer's memo tables.
#[derive(Debug)]
pub(crate) struct Lexer {
    /// Of the recognizer's tables, whose symbol sets are the keys here.
    stamp: Stamp,
    dfa: Dfa,
    nested: Option<NestedMatcher>,
    top_lists: Interner<u32>,
    verdicts: Memo<Verdict>,
    /// By list of tops, if every lexeme that takes part is expected; then nothing else matters.
    plain_verdicts: Vec<Option<Verdict>>,
}

impl Lexer {
    pub(crate) fn new(compiled: &Compiled, recognizer: &Recognizer) -> Lexer {
        Lexer {
            stamp: recognizer.tables.stamp,
            dfa: Dfa::new(compiled),
            nested: compiled.nested.as_ref().map(NestedMatcher::new),
            top_lists: Interner::default(),
            verdicts: Memo::default(),
            plain_verdicts: Vec::new(),
        }
    }

    /// Gets ready for a new input, which `recognizer` has been reset for.
    pub(crate) fn reset(&mut self, compiled: &Compiled, recognizer: &Recognizer) {
        if self.stamp != recognizer.tables.stamp {
            *self = Lexer::new(compiled, recognizer);
        }
        self.forget_input();
    }

    /// Forgets where attempts have failed, because the input has changed.
    pub(crate) fn forget_input(&mut self) {
        self.dfa.forget_failures();
    }

    pub(crate) fn tops(&self, list: u32) -> &[u32] {
        self.top_lists.get(list as usize)
    }

    /// The longest match at `start` among the tops that take part when `expected` is expected.
    #[inline(always)]
    pub(crate) fn longest_match(
        &mut self,
        compiled: &Compiled,
        recognizer: &mut Recognizer,
        expected: SymbolSet,
        input: Input<'_>,
        start: usize,
    ) -> Result<Match, LimitError> {
        let found = self.dfa.longest_match(
            compiled,
            recognizer,
            &mut self.top_lists,
            expected,
            input,
            start,
        )?;
        if self.nested.is_none() {
            return Ok(found);
        }
        self.with_nested(compiled, recognizer, expected, input, start, found)
    }

    #[inline(never)]
    fn with_nested(
        &mut self,
        compiled: &Compiled,
        recognizer: &mut Recognizer,
        expected: SymbolSet,
        input: Input<'_>,
        start: usize,
        regular: Match,
    ) -> Result<Match, LimitError> {
        let Some(matcher) = &mut self.nested else { return Ok(regular) };
        let openers =
            matcher.openers(expected, || contenders(compiled, &recognizer.tables, expected));
        let (end, mut tops, _) =
            matcher.longest_match(compiled, &mut recognizer.meter, openers, input, start)?;
        if tops.is_empty() || end < regular.end() {
            return Ok(regular);
        } else if end == regular.end() {
            tops.extend(self.tops(regular.tops));
            tops.sort_unstable();
        }
        Ok(Match::new(end, self.top_lists.intern(&tops).0 as u32))
    }

    /// The tops that the input from `start` to its end is the beginning of. If that is over 4 KiB,
    /// call it before looking for a match there, which would be remembered as a failure.
    pub(crate) fn unfinished(
        &mut self,
        compiled: &Compiled,
        recognizer: &mut Recognizer,
        expected: SymbolSet,
        input: Input<'_>,
        start: usize,
    ) -> Result<Vec<u32>, LimitError> {
        let mut tops = self.dfa.unfinished(
            compiled,
            recognizer,
            &mut self.top_lists,
            expected,
            input,
            start,
        )?;
        if let Some(matcher) = &mut self.nested {
            let contenders = contenders(compiled, &recognizer.tables, expected).into_iter();
            for top in contenders.filter(|&top| compiled.nfa.starts[top as usize].is_none()) {
                let opener = matcher.opener_set(&[top]);
                let (_, _, hit_end) =
                    matcher.longest_match(compiled, &mut recognizer.meter, opener, input, start)?;
                tops.extend(hit_end.then_some(top));
            }
        }
        Ok(tops)
    }

    #[inline(always)]
    pub(crate) fn verdict(
        &mut self,
        compiled: &Compiled,
        tables: &mut Tables,
        tops: u32,
        expected: SymbolSet,
    ) -> Verdict {
        match self.plain_verdicts.get(tops as usize) {
            Some(&Some(verdict)) => verdict,
            _ => self
                .verdicts
                .get(tops as usize, expected.index())
                .unwrap_or_else(|| self.judge(compiled, tables, tops, expected)),
        }
    }

    #[cold]
    fn judge(
        &mut self,
        compiled: &Compiled,
        tables: &mut Tables,
        list: u32,
        expected: SymbolSet,
    ) -> Verdict {
        let (tops, lexemes) = (self.tops(list), &compiled.lexicon.lexemes);
        let is_expected = |terminal| {
            tables.inner().token_symbol(terminal).is_some_and(|it| tables.contains(expected, it))
        };
        let matching = tops.iter().filter_map(|&top| lexemes.get(top as usize));
        let is_reserved = matching.clone().any(|lexeme| lexeme.is_reserved);
        let acceptable: Vec<_> = matching
            .clone()
            .filter(|lexeme| lexeme.is_reserved == is_reserved && is_expected(lexeme.terminal))
            .collect();
        let priority = acceptable.iter().map(|lexeme| lexeme.priority).max();
        let winners = acceptable.iter().filter(|lexeme| Some(lexeme.priority) == priority);
        let tokens = tables.terminal_set(winners.map(|lexeme| lexeme.terminal));
        let discard = tops.iter().find_map(|top| top.checked_sub(lexemes.len() as u32));
        if !matching.clone().any(|lexeme| lexeme.always_takes_part()) {
            self.plain_verdicts.resize(self.plain_verdicts.len().max(list as usize + 1), None);
            self.plain_verdicts[list as usize] = Some(Verdict { tokens, discard });
        }
        self.verdicts.insert(list as usize, expected.index(), Verdict { tokens, discard })
    }
}

/// The tops that take part when `expected` is expected.
fn contenders(compiled: &Compiled, tables: &Tables, expected: SymbolSet) -> Vec<u32> {
    let terminals = tables.symbols(expected).iter().map(|&token| tables.inner().bnf.source(token));
    let lexemes = terminals.flat_map(|terminal| &compiled.lexemes_of[terminal.index()]);
    lexemes.chain(&compiled.always).copied().collect()
}
