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
    roots::{Match, RootSet, RootSets},
    search::{Outcome, Search, SearchContext},
};
use crate::lexicon::{
    PatternId, RootPatternId,
    patterns::{Form, Patterns},
};

/// The work of reading one equivalence class.
const EQ_CLASS_WORK: usize = 30;

/// What a search needs of the lexicon.
#[derive(Clone, Copy)]
pub(super) struct NestedSource<'a> {
    pub(super) patterns: &'a Patterns,
    pub(super) alphabet: &'a Alphabet,
    pub(super) nfa: &'a Nfa,
}

/// The numbers of the grammar's symbols: the patterns, then an opener and a closer for each root
/// pattern, then the start symbol.
#[derive(Clone, Copy, Debug)]
struct Numbering {
    pattern_count: usize,
    root_count: usize,
}

impl Numbering {
    fn opener(self, root: RootPatternId) -> usize {
        self.pattern_count + 2 * root.index()
    }

    fn closer(self, root: RootPatternId) -> usize {
        self.opener(root) + 1
    }

    /// The root pattern that a symbol opens or closes, unless it is a pattern.
    fn root_of(self, symbol: usize) -> Option<RootPatternId> {
        let marker = symbol.checked_sub(self.pattern_count)?;
        Some(RootPatternId::new(marker / 2))
    }

    fn start(self) -> usize {
        self.pattern_count + 2 * self.root_count
    }
}

/// The root patterns that are not regular.
#[derive(Debug)]
pub(super) struct Nested {
    roots: Vec<RootPatternId>,
    numbering: Numbering,
    /// The patterns that they use.
    used: Vec<PatternId>,
    limits: Limits,
    /// Many inputs never have such a lexeme, so this waits for the first.
    grammar: OnceLock<Grammar>,
}

/// Why a pattern of `form` cannot be a part of a nested one.
fn refusal_of(form: Form) -> Option<&'static str> {
    match form {
        Form::Plain | Form::Literal | Form::Predicate(_) => None,
        Form::Referring(_) => Some("an expression with a back-reference must be all of its lexeme"),
        _ => Some(
            "a lexeme that nests, or exceeds the lexer-size limit, cannot have an assertion or a lazy quantifier",
        ),
    }
}

impl Nested {
    /// Whether `root` is matched here.
    pub(super) fn has(patterns: &Patterns, nfa: &Nfa, root: RootPatternId) -> bool {
        !nfa.is_regular(root) && patterns.program(nfa.roots[root.index()].pattern).is_none()
    }

    pub(super) fn new(
        patterns: &Patterns,
        nfa: &Nfa,
        limits: &Limits,
    ) -> Result<Option<Nested>, GrammarError> {
        let roots = (0..nfa.roots.len()).map(RootPatternId::new);
        let roots: Vec<RootPatternId> =
            roots.filter(|&root| Nested::has(patterns, nfa, root)).collect();
        if roots.is_empty() {
            return Ok(None);
        }
        let mut used = Vec::new();
        let mut seen = HashSet::new();
        let numbering = Numbering { pattern_count: patterns.len(), root_count: nfa.roots.len() };
        let mut size = numbering.start() + 1 + 4 * roots.len();
        for root in roots.iter().map(|root| nfa.roots[root.index()].pattern) {
            let mut pending = vec![root];
            pending.retain(|&root| seen.insert(root));
            while let Some(lhs) = pending.pop() {
                if let Some(reason) = refusal_of(patterns.form(lhs)) {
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
        Ok(Some(Nested {
            roots,
            numbering,
            used,
            limits: limits.clone(),
            grammar: OnceLock::new(),
        }))
    }

    fn build(&self, patterns: &Patterns, nfa: &Nfa) -> Grammar {
        let mut builder = GrammarBuilder::new();
        builder.set_limits(self.limits.clone());
        for _ in 0..self.numbering.start() {
            builder.fresh_symbol("a lexical rule", Visibility::Named);
        }
        let start = builder.symbol("lexeme");
        debug_assert_eq!(start.index(), self.numbering.start());
        let symbol = |pattern: PatternId| SymbolId::new(pattern.index());
        for &lhs in &self.used {
            if patterns.class(lhs).is_some_and(|class| !class.ranges().is_empty()) {
                builder.mark_terminal(symbol(lhs));
            }
            for rhs in patterns.alternatives(lhs) {
                builder.rule(Rule::new(symbol(lhs), rhs.iter().copied().map(symbol)));
            }
        }
        for &root in &self.roots {
            let pattern = nfa.roots[root.index()].pattern;
            let open = SymbolId::new(self.numbering.opener(root));
            let close = SymbolId::new(self.numbering.closer(root));
            builder.mark_terminal(open);
            builder.mark_terminal(close);
            builder.rule(Rule::new(start, [open, symbol(pattern), close]));
        }
        builder.build(start).expect("plain rules, whose size has been checked")
    }

    pub(super) fn matcher(&self, patterns: &Patterns, nfa: &Nfa) -> NestedMatcher {
        let grammar = self.grammar.get_or_init(|| self.build(patterns, nfa));
        NestedMatcher::new(grammar, self.numbering)
    }
}

#[derive(Debug)]
pub(super) struct NestedMatcher {
    grammar: Grammar,
    numbering: Numbering,
    recognizer: Recognizer,
    /// Of the recognizer's tables, which the sets below belong to.
    generation: UniqueId,
    /// By set of root patterns.
    openers: Memo<SymbolSet>,
    /// By equivalence class, the classes that hold it.
    classes: Memo<SymbolSet>,
    /// The openers that the recognizer has read, and nothing since.
    opened: SymbolSet,
}

impl NestedMatcher {
    fn new(grammar: &Grammar, numbering: Numbering) -> NestedMatcher {
        let recognizer = Recognizer::new(grammar);
        NestedMatcher {
            grammar: grammar.clone(),
            numbering,
            generation: recognizer.generation(),
            recognizer,
            openers: Memo::default(),
            classes: Memo::default(),
            opened: SymbolSet::EMPTY,
        }
    }

    pub(super) fn search(
        &mut self,
        source: NestedSource<'_>,
        cx: &mut SearchContext<'_>,
        search: Search<'_>,
    ) -> Result<Outcome, LimitError> {
        let openers = self.openers_of(cx.root_sets, search.roots);
        if !self.open(openers)? {
            let found = Match::new(search.start, RootSet::EMPTY);
            return Ok(Outcome { found, viable_end: search.start });
        }
        self.recognizer.meter().restart();
        let outcome = self.read_eq_classes(source, cx, search);
        if self.recognizer.earleme() > 1 {
            self.recognizer.reset();
            self.opened = SymbolSet::EMPTY;
            if self.recognizer.generation() != self.generation {
                *self = NestedMatcher::new(&self.grammar, self.numbering);
            }
        }
        outcome
    }

    /// Leaves the recognizer just after `openers`, or returns false if none of them opens anything.
    fn open(&mut self, openers: SymbolSet) -> Result<bool, LimitError> {
        if openers == SymbolSet::EMPTY {
            return Ok(false);
        }
        if openers != self.opened {
            self.recognizer.rewind(0);
            self.opened = SymbolSet::EMPTY;
            if !self.recognizer.read_any(openers)? {
                return Ok(false);
            }
            self.opened = openers;
        }
        debug_assert_eq!(self.recognizer.earleme(), 1);
        Ok(true)
    }

    fn read_eq_classes(
        &mut self,
        source: NestedSource<'_>,
        cx: &mut SearchContext<'_>,
        search: Search<'_>,
    ) -> Result<Outcome, LimitError> {
        let mut found = Match::new(search.start, RootSet::EMPTY);
        let mut offset = search.start;
        loop {
            let matching = self.matching();
            if !matching.is_empty() && (offset > search.start || search.takes_any_match()) {
                let roots = cx.unguarded(matching, |root| source.nfa.guard_of(root), offset)?;
                if roots != RootSet::EMPTY {
                    found = Match::new(offset, roots);
                }
            }
            if search.is_content_with(found) || search.bound.is_some_and(|bound| offset >= bound) {
                break;
            }
            let Some((eq_class, length)) = source.alphabet.eq_class_at(search.input, offset) else {
                break;
            };
            let classes = self.classes_of(source, eq_class);
            let work_before = self.recognizer.meter().work();
            if !self.recognizer.read_any(classes)? {
                break;
            }
            let work = self.recognizer.meter().work() - work_before;
            cx.meter.spend(EQ_CLASS_WORK + work as usize)?;
            offset += length;
        }
        Ok(Outcome { found, viable_end: offset })
    }

    /// The root patterns whose closers are expected.
    fn matching(&mut self) -> Vec<RootPatternId> {
        let expected = self.recognizer.expected_set();
        // The members are sorted, so the closers come last.
        let terminals = self.recognizer.sets().members(expected).iter().rev();
        terminals.map_while(|terminal| self.numbering.root_of(terminal.index())).collect()
    }

    fn openers_of(&mut self, root_sets: &RootSets, roots: RootSet) -> SymbolSet {
        if let Some(known) = self.openers.get(roots.index(), 0) {
            return known;
        }
        let numbering = self.numbering;
        let openers = root_sets.get(roots).iter().map(|&root| numbering.opener(root));
        let openers = self.terminal_set(openers);
        self.openers.insert(roots.index(), 0, openers)
    }

    fn classes_of(&mut self, source: NestedSource<'_>, eq_class: u32) -> SymbolSet {
        if let Some(known) = self.classes.get(eq_class as usize, 0) {
            return known;
        }
        let sample = source.alphabet.samples[eq_class as usize];
        let classes = source.patterns.classes().filter(|(_, class)| class.contains(sample));
        let classes = self.terminal_set(classes.map(|(id, _)| id.index()));
        self.classes.insert(eq_class as usize, 0, classes)
    }

    /// The set of those of the symbols with these indices that are terminals.
    fn terminal_set(&mut self, indices: impl Iterator<Item = usize>) -> SymbolSet {
        let bnf = &self.grammar.inner().bnf;
        let tokens = indices.map(InnerSymbol::new).filter(|&symbol| bnf.is_terminal(symbol));
        self.recognizer.context().sets.intern(tokens.collect())
    }
}
