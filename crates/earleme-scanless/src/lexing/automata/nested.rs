//! Matches the tops that are not in the NFA, with a recognizer that reads one letter at a time.
//!
//! Its grammar has the rule `start ::= open pattern close` for each such top, where `open` and
//! `close` are terminals of that top alone. Reading some of the openers selects the tops that take
//! part, and a top has matched wherever its closer is expected.

use std::sync::OnceLock;

use earleme_semantics::{
    grammar::{
        Grammar, GrammarBuilder, GrammarError, Limit, LimitError, Limits, Rule, SymbolId,
        Visibility, internal::InnerSymbol,
    },
    recognizer::{
        Recognizer,
        internal::{Memo, Stamp, SymbolSet},
    },
};
use hashbrown::HashSet;

use super::{
    alphabet::Alphabet,
    nfa::Nfa,
    search::{Outcome, Search, Workshop},
    tops::{Match, TopId, TopList},
};
use crate::lexing::{
    PatternId,
    patterns::{Form, Patterns},
};

/// The work of reading one letter.
const LETTER_WORK: usize = 30;

type Source<'a> = (&'a Patterns, &'a Alphabet, &'a Nfa);

/// The tops that are not regular.
#[derive(Debug)]
pub(super) struct Nested {
    /// Each with its pattern.
    tops: Vec<(usize, PatternId)>,
    /// The patterns that they use.
    used: Vec<PatternId>,
    limits: Limits,
    /// Many inputs never have such a lexeme, so this waits for the first. Its symbols are the
    /// patterns, then an opener and a closer for each top, then the start symbol.
    grammar: OnceLock<Grammar>,
}

impl Nested {
    pub(super) fn new(
        patterns: &Patterns,
        nfa: &Nfa,
        limits: &Limits,
    ) -> Result<Option<Nested>, GrammarError> {
        let tops = nfa.tops.iter().enumerate().filter(|&(top, _)| nfa.starts[top].is_none());
        let tops: Vec<(usize, PatternId)> = tops.map(|(top, it)| (top, it.pattern)).collect();
        if tops.is_empty() {
            return Ok(None);
        }
        let mut pending: Vec<PatternId> = tops.iter().map(|&(_, pattern)| pattern).collect();
        let (mut used, mut seen) = (Vec::new(), HashSet::new());
        let mut size = symbol_count(patterns, nfa) + 1 + 4 * tops.len();
        pending.retain(|&it| seen.insert(it));
        while let Some(lhs) = pending.pop() {
            if !matches!(patterns.form(lhs), Form::Plain | Form::Literal) {
                return Err(GrammarError::lexical(
                    "a lexeme that nests, or exceeds the lexer-size limit, cannot have an assertion or a lazy quantifier",
                ));
            }
            used.push(lhs);
            for rhs in patterns.alternatives(lhs) {
                size += 1 + rhs.len();
                pending.extend(rhs.iter().filter(|&&part| seen.insert(part)));
            }
        }
        limits.check(Limit::GrammarSize, size)?;
        Ok(Some(Nested { tops, used, limits: limits.clone(), grammar: OnceLock::new() }))
    }

    fn build(&self, patterns: &Patterns, nfa: &Nfa) -> Grammar {
        let mut builder = GrammarBuilder::new();
        builder.set_limits(self.limits.clone());
        for _ in 0..symbol_count(patterns, nfa) {
            builder.fresh_symbol("a lexical rule", Visibility::Named);
        }
        let (start, symbol) =
            (builder.symbol("lexeme"), |pattern: PatternId| SymbolId::new(pattern.index()));
        for &lhs in &self.used {
            if patterns.class(lhs).is_some_and(|class| !class.ranges().is_empty()) {
                builder.mark_terminal(symbol(lhs));
            }
            for rhs in patterns.alternatives(lhs) {
                builder.rule(Rule::new(symbol(lhs), rhs.iter().copied().map(symbol)));
            }
        }
        for &(top, pattern) in &self.tops {
            let [open, close] = [0, 1].map(|side| SymbolId::new(patterns.len() + 2 * top + side));
            builder.mark_terminal(open);
            builder.mark_terminal(close);
            builder.rule(Rule::new(start, [open, symbol(pattern), close]));
        }
        builder.build(start).expect("plain rules, whose size has been checked")
    }

    pub(super) fn matcher(&self, patterns: &Patterns, nfa: &Nfa) -> NestedMatcher {
        NestedMatcher::new(self.grammar.get_or_init(|| self.build(patterns, nfa)), patterns.len())
    }
}

/// The symbols before the start symbol.
fn symbol_count(patterns: &Patterns, nfa: &Nfa) -> usize {
    patterns.len() + 2 * nfa.tops.len()
}

#[derive(Debug)]
pub(super) struct NestedMatcher {
    grammar: Grammar,
    pattern_count: usize,
    recognizer: Recognizer,
    /// Of the recognizer's tables, which the sets below belong to.
    stamp: Stamp,
    /// By list of tops.
    openers: Memo<SymbolSet>,
    /// By letter, the classes that hold it.
    classes: Memo<SymbolSet>,
    /// The openers that the recognizer has read, and nothing since.
    opened: SymbolSet,
}

impl NestedMatcher {
    fn new(grammar: &Grammar, pattern_count: usize) -> NestedMatcher {
        let recognizer = Recognizer::new(grammar);
        let (stamp, openers, classes) = (recognizer.stamp(), Memo::default(), Memo::default());
        NestedMatcher {
            grammar: grammar.clone(),
            pattern_count,
            recognizer,
            stamp,
            openers,
            classes,
            opened: SymbolSet::EMPTY,
        }
    }

    pub(super) fn search(
        &mut self,
        source: Source<'_>,
        workshop: &mut Workshop<'_>,
        search: Search<'_>,
    ) -> Result<Outcome, LimitError> {
        let openers = self.openers.get(search.tops.index(), 0).unwrap_or_else(|| {
            let (tops, first) = (workshop.lists.get(search.tops), self.pattern_count);
            let openers = self.terminal_set(tops.iter().map(|top| first + 2 * top.index()));
            self.openers.insert(search.tops.index(), 0, openers)
        });
        if openers == SymbolSet::EMPTY || (openers != self.opened && !self.open(openers)?) {
            return Ok(Outcome {
                found: Match::new(search.start, TopList::EMPTY),
                reach: search.start,
            });
        }
        self.recognizer.meter().restart();
        let outcome = self.read_letters(source, workshop, search);
        if self.recognizer.earleme() > 1 {
            self.recognizer.reset();
            self.opened = SymbolSet::EMPTY;
            if self.recognizer.stamp() != self.stamp {
                *self = NestedMatcher::new(&self.grammar, self.pattern_count);
            }
        }
        outcome
    }

    fn open(&mut self, openers: SymbolSet) -> Result<bool, LimitError> {
        self.recognizer.rewind(0);
        self.opened = SymbolSet::EMPTY;
        let is_open = self.recognizer.read_any(openers)?;
        self.opened = if is_open { openers } else { SymbolSet::EMPTY };
        Ok(is_open)
    }

    fn read_letters(
        &mut self,
        source @ (_, alphabet, nfa): Source<'_>,
        workshop: &mut Workshop<'_>,
        search: Search<'_>,
    ) -> Result<Outcome, LimitError> {
        let (mut found, mut offset) = (Match::new(search.start, TopList::EMPTY), search.start);
        loop {
            let matching = self.matching();
            if !matching.is_empty() && (offset > search.start || search.takes_any_match()) {
                let tops = workshop.unguarded(matching, |top| nfa.guard_of(top), offset)?;
                found = if tops == TopList::EMPTY { found } else { Match::new(offset, tops) };
            }
            let is_content = found.tops != TopList::EMPTY && found.end() >= search.enough;
            let goes_on = !is_content && search.bound.is_none_or(|bound| offset < bound);
            let Some((letter, length)) =
                alphabet.letter_at(search.input, offset).filter(|_| goes_on)
            else {
                break;
            };
            let (classes, work) = (self.classes_of(source, letter), self.recognizer.meter().work());
            if !self.recognizer.read_any(classes)? {
                break;
            }
            workshop.meter.spend(LETTER_WORK + (self.recognizer.meter().work() - work) as usize)?;
            offset += length;
        }
        Ok(Outcome { found, reach: offset })
    }

    /// The tops whose closers are expected.
    fn matching(&mut self) -> Vec<TopId> {
        let (expected, first) = (self.recognizer.expected_set(), self.pattern_count);
        let sets = self.recognizer.terminal_sets();
        let closers =
            sets.tokens(expected).iter().rev().map_while(|it| it.index().checked_sub(first));
        closers.map(|marker| TopId::new(marker / 2)).collect()
    }

    fn classes_of(&mut self, (patterns, alphabet, _): Source<'_>, letter: u32) -> SymbolSet {
        self.classes.get(letter as usize, 0).unwrap_or_else(|| {
            let sample = alphabet.samples[letter as usize];
            let classes = patterns.classes().filter(|(_, class)| class.contains(sample));
            let classes = self.terminal_set(classes.map(|(it, _)| it.index()));
            self.classes.insert(letter as usize, 0, classes)
        })
    }

    /// The set of those of the symbols with these indices that are terminals.
    fn terminal_set(&mut self, indices: impl Iterator<Item = usize>) -> SymbolSet {
        let bnf = &self.grammar.inner().bnf;
        let tokens = indices.map(InnerSymbol::new).filter(|&it| bnf.is_terminal(it));
        self.recognizer.terminal_sets().of_tokens(tokens.collect())
    }
}
