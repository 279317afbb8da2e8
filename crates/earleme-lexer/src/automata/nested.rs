//! Matches the root patterns that are not in the NFA, with a recognizer that reads one equivalence class at a time.
//!
//! Its grammar has the rule `start ::= open pattern close` for each such root pattern, where `open` and
//! `close` are terminals of that root pattern alone. Reading some of the openers selects the root patterns that take
//! part, and a root pattern has matched wherever its closer is expected.

use std::sync::OnceLock;

use earleme_semantics::{
    grammar::{
        Grammar, GrammarBuilder, GrammarError, Limit, LimitError, Limits, Rule, SymbolId,
        Visibility,
        internal::{GrammarErrorExt, GrammarExt, IdExt, InnerSymbol, Memo, SymbolSet, UniqueId},
    },
    recognizer::{Recognizer, internal::RecognizerExt},
};
use hashbrown::HashSet;

use super::{
    alphabet::Alphabet,
    nfa::Nfa,
    roots::{Match, RootSet},
    search::{Outcome, Search, Workshop},
};
use crate::lexicon::{
    PatternId, RootPatternId,
    patterns::{Form, Patterns},
};

/// The work of reading one equivalence class.
const LETTER_WORK: usize = 30;

type Source<'a> = (&'a Patterns, &'a Alphabet, &'a Nfa);

/// The root patterns that are not regular.
#[derive(Debug)]
pub(super) struct Nested {
    /// Each with its pattern.
    roots: Vec<(usize, PatternId)>,
    /// The patterns that they use.
    used: Vec<PatternId>,
    limits: Limits,
    /// Many inputs never have such a lexeme, so this waits for the first. Its symbols are the
    /// patterns, then an opener and a closer for each root pattern, then the start symbol.
    grammar: OnceLock<Grammar>,
}

impl Nested {
    pub(super) fn new(
        patterns: &Patterns,
        nfa: &Nfa,
        limits: &Limits,
    ) -> Result<Option<Nested>, GrammarError> {
        let roots = nfa.roots.iter().enumerate().filter(|&(root, _)| nfa.starts[root].is_none());
        let roots: Vec<(usize, PatternId)> = roots.map(|(root, it)| (root, it.pattern)).collect();
        if roots.is_empty() {
            return Ok(None);
        }
        let mut used = Vec::new();
        let mut seen = HashSet::new();
        let mut size = symbol_count(patterns, nfa) + 1 + 4 * roots.len();
        for &(_, root) in &roots {
            let mut pending = vec![root];
            pending.retain(|&root| seen.insert(root));
            while let Some(lhs) = pending.pop() {
                if !matches!(patterns.form(lhs), Form::Plain | Form::Literal) {
                    let reason = "a lexeme that nests, or exceeds the lexer-size limit, cannot have an assertion or a lazy quantifier";
                    return Err(GrammarError::lexical(reason, root.index()));
                }
                used.push(lhs);
                for rhs in patterns.alternatives(lhs) {
                    size += 1 + rhs.len();
                    pending.extend(rhs.iter().filter(|&&part| seen.insert(part)));
                }
            }
        }
        limits.check(Limit::GrammarSize, size)?;
        Ok(Some(Nested { roots, used, limits: limits.clone(), grammar: OnceLock::new() }))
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
        for &(root, pattern) in &self.roots {
            let [open, close] = [0, 1].map(|side| SymbolId::new(patterns.len() + 2 * root + side));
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
    patterns.len() + 2 * nfa.roots.len()
}

#[derive(Debug)]
pub(super) struct NestedMatcher {
    grammar: Grammar,
    pattern_count: usize,
    recognizer: Recognizer,
    /// Of the recognizer's tables, which the sets below belong to.
    generation: UniqueId,
    /// By list of root patterns.
    openers: Memo<SymbolSet>,
    /// By equivalence class, the classes that hold it.
    classes: Memo<SymbolSet>,
    /// The openers that the recognizer has read, and nothing since.
    opened: SymbolSet,
}

impl NestedMatcher {
    fn new(grammar: &Grammar, pattern_count: usize) -> NestedMatcher {
        let recognizer = Recognizer::new(grammar);
        let (generation, openers, classes) =
            (recognizer.generation(), Memo::default(), Memo::default());
        NestedMatcher {
            grammar: grammar.clone(),
            pattern_count,
            recognizer,
            generation,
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
        let openers = self.openers.get(search.roots.index(), 0).unwrap_or_else(|| {
            let (roots, first) = (workshop.lists.get(search.roots), self.pattern_count);
            let openers = self.terminal_set(roots.iter().map(|root| first + 2 * root.index()));
            self.openers.insert(search.roots.index(), 0, openers)
        });
        if openers == SymbolSet::EMPTY || (openers != self.opened && !self.open(openers)?) {
            return Ok(Outcome {
                found: Match::new(search.start, RootSet::EMPTY),
                viable_end: search.start,
            });
        }
        self.recognizer.meter().restart();
        let outcome = self.read_eq_classes(source, workshop, search);
        if self.recognizer.earleme() > 1 {
            self.recognizer.reset();
            self.opened = SymbolSet::EMPTY;
            if self.recognizer.generation() != self.generation {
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

    fn read_eq_classes(
        &mut self,
        source @ (_, alphabet, nfa): Source<'_>,
        workshop: &mut Workshop<'_>,
        search: Search<'_>,
    ) -> Result<Outcome, LimitError> {
        let (mut found, mut offset) = (Match::new(search.start, RootSet::EMPTY), search.start);
        loop {
            let matching = self.matching();
            if !matching.is_empty() && (offset > search.start || search.takes_any_match()) {
                let roots = workshop.unguarded(matching, |root| nfa.guard_of(root), offset)?;
                found = if roots == RootSet::EMPTY { found } else { Match::new(offset, roots) };
            }
            let is_content = found.roots != RootSet::EMPTY && found.end() >= search.enough;
            let goes_on = !is_content && search.bound.is_none_or(|bound| offset < bound);
            let Some((eq_class, length)) =
                alphabet.eq_class_at(search.input, offset).filter(|_| goes_on)
            else {
                break;
            };
            let (classes, work) =
                (self.classes_of(source, eq_class), self.recognizer.meter().work());
            if !self.recognizer.read_any(classes)? {
                break;
            }
            workshop.meter.spend(LETTER_WORK + (self.recognizer.meter().work() - work) as usize)?;
            offset += length;
        }
        Ok(Outcome { found, viable_end: offset })
    }

    /// The root patterns whose closers are expected.
    fn matching(&mut self) -> Vec<RootPatternId> {
        let (expected, first) = (self.recognizer.expected_set(), self.pattern_count);
        let cx = self.recognizer.context();
        let closers =
            cx.sets.members(expected).iter().rev().map_while(|it| it.index().checked_sub(first));
        closers.map(|marker| RootPatternId::new(marker / 2)).collect()
    }

    fn classes_of(&mut self, (patterns, alphabet, _): Source<'_>, eq_class: u32) -> SymbolSet {
        self.classes.get(eq_class as usize, 0).unwrap_or_else(|| {
            let sample = alphabet.samples[eq_class as usize];
            let classes = patterns.classes().filter(|(_, class)| class.contains(sample));
            let classes = self.terminal_set(classes.map(|(it, _)| it.index()));
            self.classes.insert(eq_class as usize, 0, classes)
        })
    }

    /// The set of those of the symbols with these indices that are terminals.
    fn terminal_set(&mut self, indices: impl Iterator<Item = usize>) -> SymbolSet {
        let bnf = &self.grammar.inner().bnf;
        let tokens = indices.map(InnerSymbol::new).filter(|&it| bnf.is_terminal(it));
        self.recognizer.context().sets.intern(tokens.collect())
    }
}
