//! The lexer of the longest acceptable match, which looks only for what is wanted.

use earleme_semantics::grammar::{
    LimitError,
    internal::{Memo, Setting, SymbolSet, SymbolSets},
};

use super::{
    Found, Lookahead, Obstacle, Scanner, SourceState, Wanted,
    query::{Query, is_kept_from},
    slot,
};
use crate::{
    automata::{Automata, Match, Matcher, RootSet, Unfinished},
    lexicon::RootPatternId,
    text::Input,
};

/// Has no start state, so the fast path finds nothing with it.
const UNKNOWN_ROOTS: RootSet = RootSet::new(u32::MAX as usize);

/// Some terminals, and the root patterns that the fast path looks for where those are wanted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidates {
    wanted: SymbolSet,
    roots: RootSet,
}

/// What a match comes to, unless one of `longer_names` matches further. Then only `rest` is wanted.
#[derive(Clone, Copy, Debug, Default)]
struct Provisional {
    found: Found,
    longer_names: RootSet,
    rest: SymbolSet,
}

/// The parts of a set of terminals.
#[derive(Clone, Copy, Debug, Default)]
struct Parts {
    /// Those that allow no discard before them.
    joined: SymbolSet,
    /// All the others.
    loose: SymbolSet,
    /// Those that no reserved word can hide.
    verbatim: SymbolSet,
}

/// Its memo tables, whose keys are the sets of one [`SymbolSets`].
#[derive(Debug, Default)]
pub(crate) struct Predictive {
    /// By set of wanted terminals, unless some of them are joined.
    usual_candidates: Vec<RootSet>,
    /// By query.
    candidates: Memo<RootSet>,
    /// By the root patterns that match, if nothing else matters.
    universal: Vec<Option<Found>>,
    /// By the root patterns that match, and the query.
    provisionals: Memo<Provisional>,
    /// By set.
    parts: Memo<Parts>,
}

impl Predictive {
    /// What to pass to [`Self::look_quickly`] where `wanted` is wanted.
    #[inline(always)]
    pub(crate) fn usual_candidates(&self, wanted: SymbolSet) -> Candidates {
        let roots = self.usual_candidates.get(wanted.index()).copied();
        Candidates { wanted, roots: roots.unwrap_or(UNKNOWN_ROOTS) }
    }

    /// The fast path, which leaves anything new or unusual to [`Self::look`].
    #[inline(always)]
    pub(crate) fn look_quickly(
        &self,
        matcher: &Matcher,
        automata: &Automata,
        candidates: Candidates,
        input: &Input<'_>,
        offset: usize,
    ) -> Option<(Found, Match)> {
        let matched = matcher.match_known(automata, candidates.roots, input, offset)?;
        if let Some(&Some(found)) = self.universal.get(matched.roots.index()) {
            return Some((found, matched));
        }
        let query = Query::usual(candidates.wanted);
        let provisional = self.provisionals.get(matched.roots.index(), query.index())?;
        if provisional.longer_names != RootSet::EMPTY || provisional.found == Found::Nothing {
            return None;
        }
        Some((provisional.found, matched))
    }

    /// What is read or discarded at `state`.
    pub(crate) fn look(
        &mut self,
        scanner: &mut Scanner<'_>,
        state: SourceState,
        wanted: Wanted,
    ) -> Result<Lookahead, LimitError> {
        let lookahead = self.look_for_usual(scanner, state, wanted)?;
        if lookahead.found != Found::Nothing || !scanner.compiled.has_fallbacks {
            return Ok(lookahead);
        }
        let wanted = self.possible(scanner.sets, state, wanted.terminals);
        self.run(
            scanner,
            state,
            Query { wanted, has_discards: false, has_hiders: false, is_fallback: true },
        )
    }

    /// The same without the fallback lexemes.
    fn look_for_usual(
        &mut self,
        scanner: &mut Scanner<'_>,
        state: SourceState,
        wanted: Wanted,
    ) -> Result<Lookahead, LimitError> {
        let Parts { joined, loose, .. } = self.parts(scanner.sets, wanted.terminals);
        if joined == SymbolSet::EMPTY || state.is_after_gap {
            return self.run(scanner, state, Query::usual(loose));
        }
        // Where a token that allows no discard before it matches, no discard is tried.
        let first = self.run(scanner, state, Query::without_discards(joined))?;
        if loose == SymbolSet::EMPTY && (first.is_token() || !wanted.may_end) {
            return Ok(first);
        }
        if !first.is_token() {
            return self.run(scanner, state, Query::usual(loose));
        }
        let longest = self.run(scanner, state, Query::without_discards(wanted.terminals))?;
        Ok(if longest.is_token() { longest } else { Lookahead { reach: scanner.reach, ..first } })
    }

    /// As [`Self::look`], but as if nothing could be discarded at `state`.
    pub(crate) fn look_for_token(
        &mut self,
        scanner: &mut Scanner<'_>,
        state: SourceState,
        terminals: SymbolSet,
    ) -> Result<Lookahead, LimitError> {
        let possible = self.possible(scanner.sets, state, terminals);
        self.run(scanner, state, Query::without_discards(possible))
    }

    /// Those of `terminals` that no gap rules out at `state`.
    pub(crate) fn possible(
        &mut self,
        sets: &mut SymbolSets,
        state: SourceState,
        terminals: SymbolSet,
    ) -> SymbolSet {
        if state.is_after_gap { self.parts(sets, terminals).loose } else { terminals }
    }

    /// Whether some of `terminals` allow no discard before them.
    pub(crate) fn has_joined(&mut self, sets: &mut SymbolSets, terminals: SymbolSet) -> bool {
        self.parts(sets, terminals).joined != SymbolSet::EMPTY
    }

    /// Whether some of `terminals` allow a discard before them.
    pub(crate) fn has_loose(&mut self, sets: &mut SymbolSets, terminals: SymbolSet) -> bool {
        self.parts(sets, terminals).loose != SymbolSet::EMPTY
    }

    pub(crate) fn unfinished(
        &mut self,
        scanner: &mut Scanner<'_>,
        state: SourceState,
        wanted: Wanted,
    ) -> Result<Unfinished, LimitError> {
        let Parts { joined, loose, .. } = self.parts(scanner.sets, wanted.terminals);
        let query = Query {
            wanted: if state.is_after_gap { loose } else { wanted.terminals },
            has_discards: joined == SymbolSet::EMPTY || loose != SymbolSet::EMPTY || wanted.may_end,
            has_hiders: false,
            is_fallback: false,
        };
        let roots = self.candidates(scanner, query);
        scanner.unfinished(roots, state.offset)
    }

    pub(crate) fn obstacle(
        &mut self,
        scanner: &mut Scanner<'_>,
        state: SourceState,
        terminals: SymbolSet,
    ) -> Result<Option<(RootPatternId, Obstacle)>, LimitError> {
        let compiled = scanner.compiled;
        let query = Query::usual(self.possible(scanner.sets, state, terminals));
        let roots = self.candidates(scanner, Query { has_hiders: false, ..query });
        let unhindered = scanner.longest(roots, state.offset)?;
        let matching = scanner.matcher.roots(unhindered.roots);
        let Some(&root) = matching.iter().find(|&&root| compiled.terminal_of(root).is_some())
        else {
            return Ok(match matching.first() {
                Some(&discard) if self.has_joined(scanner.sets, terminals) => {
                    Some((discard, Obstacle::NoGap))
                }
                _ => None,
            });
        };

        let roots = self.candidates(scanner, query);
        let hindered = scanner.longest(roots, state.offset)?;
        let end = hindered.end();
        let longest = scanner.matcher.roots(hindered.roots);
        if end > unhindered.end() {
            return Ok(Some((root, Obstacle::Longer { by: longest[0], end })));
        }
        if is_kept_from(compiled, root, longest) {
            return Ok(Some((root, Obstacle::Reserved { end })));
        }

        let names = scanner.matcher.list(compiled.names_of(root).collect());
        let name = scanner.longest(names, state.offset)?;
        if name.end() <= end {
            return Ok(None);
        }
        let by = scanner.matcher.roots(name.roots)[0];
        Ok(Some((root, Obstacle::Longer { by, end: name.end() })))
    }

    fn run(
        &mut self,
        scanner: &mut Scanner<'_>,
        state: SourceState,
        mut query: Query,
    ) -> Result<Lookahead, LimitError> {
        let start = state.offset;
        loop {
            let candidates = self.candidates(scanner, query);
            let matched = scanner.longest(candidates, start)?;
            let Provisional { found, longer_names, rest } =
                self.resolve(scanner, query, candidates, matched.roots);
            let end = matched.end();
            if longer_names != RootSet::EMPTY
                && scanner.reaching(longer_names, start, end + 1)?.end() > end
            {
                query.wanted = rest;
                continue;
            }
            let verbatim = self.parts(scanner.sets, query.wanted).verbatim;
            if found != Found::Nothing || !query.has_hiders || verbatim == SymbolSet::EMPTY {
                return Ok(Lookahead::new(found, start, matched, state.memory, scanner.reach));
            }
            // A reserved word may have hidden a shorter token that is not subject to it.
            scanner.meter.spend(2 * (end - start))?;
            query = Query { wanted: verbatim, has_discards: false, has_hiders: false, ..query };
        }
    }

    fn candidates(&mut self, scanner: &mut Scanner<'_>, query: Query) -> RootSet {
        if let Some(known) = self.candidates.get(query.index(), 0) {
            return known;
        }
        let roots = scanner.matcher.list(query.candidates(scanner.compiled, scanner.sets));
        if query.has_discards && query.has_hiders && !self.has_joined(scanner.sets, query.wanted) {
            *slot(&mut self.usual_candidates, query.wanted.index(), UNKNOWN_ROOTS) = roots;
        }
        self.candidates.insert(query.index(), 0, roots)
    }

    /// What comes of it if `matching` are the longest among the `candidates` of `query`.
    fn resolve(
        &mut self,
        scanner: &mut Scanner<'_>,
        query: Query,
        candidates: RootSet,
        matching: RootSet,
    ) -> Provisional {
        if let Some(&Some(found)) = self.universal.get(matching.index()) {
            return Provisional { found, ..Provisional::default() };
        }
        if let Some(known) = self.provisionals.get(matching.index(), query.index()) {
            return known;
        }
        let Scanner { compiled, matcher, sets, .. } = scanner;
        let analysis =
            query.analyse(compiled, sets, matcher.roots(candidates), matcher.roots(matching));
        let mut provisional = Provisional { found: analysis.found, ..Provisional::default() };
        if analysis.is_universal {
            *slot(&mut self.universal, matching.index(), None) = Some(analysis.found);
            return provisional;
        }
        if !analysis.keywords.is_empty() {
            let mut rest = sets.members(query.wanted).to_vec();
            rest.retain(|token| !analysis.keywords.contains(token));
            provisional.rest = sets.intern(rest);
            provisional.longer_names = matcher.list(analysis.absent_names);
        }
        self.provisionals.insert(matching.index(), query.index(), provisional)
    }

    fn parts(&mut self, sets: &mut SymbolSets, terminals: SymbolSet) -> Parts {
        if !sets.inner().has_variants() {
            return Parts { loose: terminals, ..Parts::default() };
        }
        if let Some(known) = self.parts.get(terminals.index(), 0) {
            return known;
        }
        let parts = Parts {
            joined: subset(sets, terminals, |setting| setting.is_joined),
            loose: subset(sets, terminals, |setting| !setting.is_joined),
            verbatim: subset(sets, terminals, |setting| setting.is_verbatim),
        };
        self.parts.insert(terminals.index(), 0, parts)
    }
}

fn subset(sets: &mut SymbolSets, terminals: SymbolSet, holds: fn(Setting) -> bool) -> SymbolSet {
    let mut tokens = sets.members(terminals).to_vec();
    tokens.retain(|&token| holds(sets.inner().bnf.setting(token)));
    sets.intern(tokens)
}
