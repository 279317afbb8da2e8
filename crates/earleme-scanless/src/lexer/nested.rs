//! Matches the tops that are not in the NFA, with a recognizer that reads one letter at a time.
//!
//! Its grammar has the rule `start ::= open pattern close` for each such top, where `open` and
//! `close` are terminals of that top alone. Reading some of the openers selects the tops that take
//! part, and a top has matched wherever its closer is expected.

use earleme_semantics::{
    grammar::{
        Grammar, GrammarBuilder, GrammarError, LimitError, Limits, Rule, SymbolId, Visibility,
        internal::Meter,
    },
    recognizer::{
        Recognizer,
        internal::{Memo, Stamp, SymbolSet},
    },
};

use super::Nfa;
use crate::{Input, Lexicon, PatternId, scanless::Compiled};

/// The work of reading one letter.
const LETTER_WORK: usize = 30;

/// The grammar of the nested tops. Its symbols are the patterns, then an opener and a closer for
/// each top, then the start symbol.
#[derive(Clone, Debug)]
pub(crate) struct Nested {
    grammar: Grammar,
    pattern_count: usize,
}

impl Nested {
    pub(crate) fn new(
        lexicon: &Lexicon,
        nfa: &Nfa,
        limits: &Limits,
    ) -> Result<Option<Nested>, GrammarError> {
        if nfa.starts.iter().all(Option::is_some) {
            return Ok(None);
        }
        let mut builder = GrammarBuilder::new();
        builder.set_limits(limits.clone());
        let pattern_count = lexicon.patterns.len();
        for _ in 0..pattern_count + 2 * nfa.starts.len() {
            builder.fresh_symbol("a lexical rule", Visibility::Named);
        }
        let (start, symbol) =
            (builder.symbol("lexeme"), |pattern: PatternId| SymbolId::new(pattern.index()));
        for (pattern, _) in lexicon.classes().filter(|(_, class)| !class.ranges().is_empty()) {
            builder.mark_terminal(symbol(pattern));
        }
        for (lhs, rhs) in lexicon.rules() {
            builder.rule(Rule::new(symbol(lhs), rhs.iter().copied().map(symbol)));
        }
        for (top, pattern) in
            lexicon.tops().enumerate().filter(|&(top, _)| nfa.starts[top].is_none())
        {
            let [open, close] = [0, 1].map(|side| SymbolId::new(pattern_count + 2 * top + side));
            builder.mark_terminal(open);
            builder.mark_terminal(close);
            builder.rule(Rule::new(start, [open, symbol(pattern), close]));
        }
        Ok(Some(Nested { grammar: builder.build(start)?, pattern_count }))
    }
}

#[derive(Debug)]
pub(super) struct NestedMatcher {
    nested: Nested,
    recognizer: Recognizer,
    /// Of the recognizer's tables, which the sets below belong to.
    stamp: Stamp,
    /// By the outer recognizer's set of expected terminals.
    openers: Memo<SymbolSet>,
    /// By letter, the classes that hold it.
    classes: Memo<SymbolSet>,
    /// The openers that the recognizer has read, and nothing since.
    opened: SymbolSet,
}

impl NestedMatcher {
    pub(super) fn new(nested: &Nested) -> NestedMatcher {
        let recognizer = Recognizer::new(&nested.grammar);
        let (stamp, openers, classes) = (recognizer.tables.stamp, Memo::default(), Memo::default());
        NestedMatcher {
            nested: nested.clone(),
            recognizer,
            stamp,
            openers,
            classes,
            opened: SymbolSet::EMPTY,
        }
    }

    pub(super) fn openers(
        &mut self,
        expected: SymbolSet,
        contenders: impl FnOnce() -> Vec<u32>,
    ) -> SymbolSet {
        self.openers.get(expected.index(), 0).unwrap_or_else(|| {
            let openers = self.opener_set(&contenders());
            self.openers.insert(expected.index(), 0, openers)
        })
    }

    /// The openers of those of `tops` that are nested.
    pub(super) fn opener_set(&mut self, tops: &[u32]) -> SymbolSet {
        let openers =
            tops.iter().map(|&top| SymbolId::new(self.nested.pattern_count + 2 * top as usize));
        self.recognizer.tables.terminal_set(openers)
    }

    /// The end of the longest match, the tops that make it, and whether the input ran out first.
    pub(super) fn longest_match(
        &mut self,
        compiled: &Compiled,
        meter: &mut Meter,
        openers: SymbolSet,
        input: Input<'_>,
        start: usize,
    ) -> Result<(usize, Vec<u32>, bool), LimitError> {
        if openers != self.opened {
            self.recognizer.rewind(0);
            self.opened = SymbolSet::EMPTY;
            if !self.recognizer.read_any(openers)? {
                return Ok((start, Vec::new(), false));
            }
            self.opened = openers;
        }
        self.recognizer.meter.restart();
        let found = self.read_letters(compiled, meter, input, start);
        if self.recognizer.earleme() > 1 {
            self.recognizer.reset();
            self.opened = SymbolSet::EMPTY;
            if self.recognizer.tables.stamp != self.stamp {
                *self = NestedMatcher::new(&self.nested);
            }
        }
        found
    }

    fn read_letters(
        &mut self,
        compiled: &Compiled,
        meter: &mut Meter,
        input: Input<'_>,
        start: usize,
    ) -> Result<(usize, Vec<u32>, bool), LimitError> {
        let first_marker = self.nested.pattern_count;
        let (mut end, mut closers, mut offset) = (start, SymbolSet::EMPTY, start);
        let hit_end = loop {
            let Some((letter, length)) = compiled.alphabet.letter_at(input, offset) else {
                break true;
            };
            let (classes, work) = (self.classes_of(compiled, letter), self.recognizer.meter.work());
            if !self.recognizer.read_any(classes)? {
                break false;
            }
            meter.spend(LETTER_WORK + (self.recognizer.meter.work() - work) as usize)?;
            offset += length;
            let expected = self.recognizer.expected_set();
            if self
                .recognizer
                .tables
                .symbols(expected)
                .last()
                .is_some_and(|it| it.index() >= first_marker)
            {
                (end, closers) = (offset, expected);
            }
        };
        let markers = self
            .recognizer
            .tables
            .symbols(closers)
            .iter()
            .filter_map(|it| it.index().checked_sub(first_marker));
        Ok((end, markers.map(|marker| marker as u32 / 2).collect(), hit_end))
    }

    fn classes_of(&mut self, compiled: &Compiled, letter: u32) -> SymbolSet {
        self.classes.get(letter as usize, 0).unwrap_or_else(|| {
            let sample = compiled.alphabet.samples[letter as usize];
            let classes = compiled.lexicon.classes().filter(|(_, class)| class.contains(sample));
            let classes = self
                .recognizer
                .tables
                .terminal_set(classes.map(|(it, _)| SymbolId::new(it.index())));
            self.classes.insert(letter as usize, 0, classes)
        })
    }
}
