//! The longest-acceptable-match lexer.

mod modal;

use earleme_semantics::grammar::{
    Limit, LimitError, Limits,
    internal::{Context, Memo, Setting, SymbolSet},
};

use super::{
    CompiledLexicon, ModeStack, RootPatternId,
    automata::{Match, Matcher, RootSet, Search},
    hazards,
    modes::ModeStacks,
    query::{Query, Resolution, is_kept_from},
};
use crate::text::Input;

/// Stands in [`Lexer::usual_candidates`] for a set that the fast path cannot serve.
const NO_LIST: RootSet = RootSet::new(u32::MAX as usize);

/// Where in the input a token is wanted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place<'i> {
    pub(crate) input: Input<'i>,
    pub(crate) offset: usize,
    /// Whether text has been discarded since the last token.
    pub(crate) is_after_gap: bool,
    /// Whether the tokens so far are a sentence.
    pub(crate) may_end: bool,
    /// How far the lexer may look, if not to the end of the input.
    pub(crate) bound: Option<usize>,
    pub(crate) modes: ModeStack,
}

/// What the lexer finds at some place.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lookahead {
    pub(crate) found: Match,
    pub(crate) resolution: Resolution,
    /// The modes after it.
    pub(crate) modes: ModeStack,
}

/// Why a lexeme or discard that matches at some place is not read there.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Obstacle {
    /// Its text, which ends here, is reserved.
    Reserved { end: usize },
    /// This root pattern matches further.
    Longer { by: RootPatternId, end: usize },
    /// This token rule matches as far, and comes first.
    Earlier { by: RootPatternId, end: usize },
    /// It pops the last mode.
    EmptyStack,
    /// It is a discard, and nothing may be discarded there.
    NoGap,
}

/// A resolution, which stands unless one of `longer_names` matches further. Then only `rest` is wanted.
#[derive(Clone, Copy, Debug, Default)]
struct Provisional {
    resolution: Resolution,
    longer_names: RootSet,
    rest: SymbolSet,
}

/// The lexer's memo tables. Their keys are the symbol sets of one recognizer.
#[derive(Debug)]
pub(crate) struct Lexer {
    matcher: Matcher,
    /// By set of expected terminals, unless some of them are joined.
    usual_candidates: Vec<RootSet>,
    /// By query.
    candidates: Memo<RootSet>,
    /// By the root patterns that match, if nothing else matters.
    universal_resolutions: Vec<Option<Resolution>>,
    /// By the root patterns that match, and the query.
    provisionals: Memo<Provisional>,
    /// By set, its parts that are joined, that are not, and that are verbatim.
    parts: Memo<[SymbolSet; 3]>,
    any_roots: Option<RootSet>,
    /// By mode, its token rules.
    mode_lists: Vec<RootSet>,
    /// By the token rules that match, what comes of it, and the first if it changes the mode.
    first_rules: Vec<Option<(Resolution, Option<RootPatternId>)>>,
    stacks: ModeStacks,
}

impl Lookahead {
    #[inline(always)]
    fn modeless(found: Match, resolution: Resolution) -> Lookahead {
        Lookahead { found, resolution, modes: ModeStack::default() }
    }

    #[inline(always)]
    pub(crate) fn has_tokens(&self) -> bool {
        self.resolution.tokens != SymbolSet::EMPTY
    }

    pub(crate) fn is_stuck(&self) -> bool {
        self.resolution == Resolution::default()
    }
}

impl Place<'_> {
    fn search(&self, roots: RootSet) -> Search<'_> {
        Search::new(roots, self.input, self.offset).bounded(self.bound)
    }
}

impl Lexer {
    pub(crate) fn new(compiled: &CompiledLexicon) -> Lexer {
        Lexer {
            matcher: Matcher::new(&compiled.automata),
            usual_candidates: Vec::new(),
            candidates: Memo::default(),
            universal_resolutions: Vec::new(),
            provisionals: Memo::default(),
            parts: Memo::default(),
            any_roots: None,
            mode_lists: Vec::new(),
            first_rules: Vec::new(),
            stacks: ModeStacks::default(),
        }
    }

    /// Forgets where attempts have failed, because the input has changed.
    pub(crate) fn forget_input(&mut self) {
        self.matcher.forget_input();
    }

    /// Whether more input could have changed the outcome of some look since the last call.
    pub(crate) fn take_end_met(&mut self) -> bool {
        self.matcher.take_end_met()
    }

    /// Whether some of `wanted` allow no discard before them.
    pub(crate) fn has_joined(&mut self, cx: &mut Context<'_>, wanted: SymbolSet) -> bool {
        self.parts(cx, wanted)[0] != SymbolSet::EMPTY
    }

    pub(crate) fn is_overgrown(&self, limits: &Limits) -> bool {
        self.matcher.is_overgrown(limits)
            || self.stacks.memory_usage() as u64 > limits.get(Limit::Cache)
    }

    pub(crate) fn roots(&self, found: Match) -> &[RootPatternId] {
        self.matcher.roots(found.roots)
    }

    /// What to pass to [`Self::look_quickly`] where `expected` is expected.
    #[inline(always)]
    pub(crate) fn usual_candidates(&self, expected: SymbolSet) -> RootSet {
        self.usual_candidates.get(expected.index()).copied().unwrap_or(NO_LIST)
    }

    /// The fast path, which leaves anything new or unusual to [`Self::look`].
    #[inline(always)]
    pub(crate) fn look_quickly(
        &self,
        compiled: &CompiledLexicon,
        (expected, candidates): (SymbolSet, RootSet),
        input: &Input<'_>,
        offset: usize,
    ) -> Option<Lookahead> {
        let found = self.matcher.match_known(&compiled.automata, candidates, input, offset)?;
        if let Some(&Some(resolution)) = self.universal_resolutions.get(found.roots.index()) {
            return Some(Lookahead::modeless(found, resolution));
        }
        let provisional =
            self.provisionals.get(found.roots.index(), Query::usual(expected).index())?;
        let is_final = provisional.longer_names == RootSet::EMPTY
            && provisional.resolution != Resolution::default();
        is_final.then_some(Lookahead::modeless(found, provisional.resolution))
    }

    /// What is read or discarded at `place` if `expected` is expected.
    pub(crate) fn look(
        &mut self,
        compiled: &CompiledLexicon,
        cx: &mut Context<'_>,
        expected: SymbolSet,
        place: Place<'_>,
    ) -> Result<Lookahead, LimitError> {
        if let Some(source) = compiled.modal() {
            return self.look_in_mode(source, cx, Some(expected), place);
        }
        let [joined, loose, _] = self.parts(cx, expected);
        if joined != SymbolSet::EMPTY && !place.is_after_gap {
            // Where a token that allows no discard before it matches, no discard is tried.
            let query = |wanted| Query { has_discards: false, ..Query::usual(wanted) };
            let first = self.run_query(compiled, cx, query(joined), place)?;
            if loose == SymbolSet::EMPTY && (first.has_tokens() || !place.may_end) {
                return Ok(first);
            } else if first.has_tokens() {
                let longest = self.run_query(compiled, cx, query(expected), place)?;
                return Ok(if longest.has_tokens() { longest } else { first });
            }
        }
        self.run_query(compiled, cx, Query::usual(loose), place)
    }

    /// The terminals that match `character`, unless one may match more from there.
    pub(crate) fn tokens_of_character(
        &mut self,
        compiled: &CompiledLexicon,
        cx: &mut Context<'_>,
        character: char,
    ) -> Result<SymbolSet, LimitError> {
        let (text, all) = (
            character.to_string(),
            self.matcher.list(compiled.lexicon.lexemes().map(|it| it.0).collect()),
        );
        let roots = compiled.matching_whole(&mut self.matcher, all, &text, cx.meter)?;
        let lexemes = roots.iter().filter_map(|&it| compiled.lexicon.lexeme(it));
        let tokens = lexemes.flat_map(|it| cx.sets.inner().token_symbols(it.terminal)).collect();
        Ok(if self.take_end_met() { SymbolSet::EMPTY } else { cx.sets.intern(tokens) })
    }

    /// As [`Self::look`], but as if nothing could be discarded at `place`.
    pub(crate) fn look_for_token(
        &mut self,
        compiled: &CompiledLexicon,
        cx: &mut Context<'_>,
        expected: SymbolSet,
        place: Place<'_>,
    ) -> Result<Lookahead, LimitError> {
        let wanted = self.possible(cx, expected, place.is_after_gap);
        self.run_query(compiled, cx, Query { has_discards: false, ..Query::usual(wanted) }, place)
    }

    /// Those of `expected` that a gap does not rule out.
    pub(crate) fn possible(
        &mut self,
        cx: &mut Context<'_>,
        expected: SymbolSet,
        is_after_gap: bool,
    ) -> SymbolSet {
        if is_after_gap { self.parts(cx, expected)[1] } else { expected }
    }

    /// How far the input from `place` is the beginning of an acceptable lexeme or a discard, and
    /// those that could read on from there.
    pub(crate) fn unfinished(
        &mut self,
        compiled: &CompiledLexicon,
        cx: &mut Context<'_>,
        expected: SymbolSet,
        place: Place<'_>,
    ) -> Result<(usize, Vec<RootPatternId>), LimitError> {
        if let Some(source) = compiled.modal() {
            return self.unfinished_in_mode(source, cx, expected, place);
        }
        let [joined, loose, _] = self.parts(cx, expected);
        let has_discards = joined == SymbolSet::EMPTY || loose != SymbolSet::EMPTY || place.may_end;
        let wanted = if place.is_after_gap { loose } else { expected };
        let roots =
            self.candidates(compiled, cx, Query { wanted, has_discards, has_hiders: false });
        self.matcher.unfinished(compiled.source(), place.search(roots), cx.meter)
    }

    /// The end of the longest match of any lexeme or discard, expected or not. One that has no
    /// closer, like the body of a string, would take the rest of the input, and is left out.
    pub(crate) fn unexpected_match(
        &mut self,
        compiled: &CompiledLexicon,
        cx: &mut Context<'_>,
        place: Place<'_>,
    ) -> Result<usize, LimitError> {
        if let Some(source) = compiled.modal() {
            let scan = self.scan(source, cx, place)?;
            return Ok(if matches!(scan.outcome, Err(modal::Fault::NoMatch)) {
                place.offset
            } else {
                scan.end
            });
        }
        let roots = match self.any_roots {
            Some(roots) => roots,
            None => *self
                .any_roots
                .insert(self.matcher.list(hazards::closed_roots(compiled, cx.meter)?)),
        };
        Ok(self.matcher.find(compiled.source(), place.search(roots), cx.meter)?.end())
    }

    /// What matches at a place where the lexer is stuck, and why it is not read.
    pub(crate) fn obstacle(
        &mut self,
        compiled: &CompiledLexicon,
        cx: &mut Context<'_>,
        expected: SymbolSet,
        place: Place<'_>,
    ) -> Result<Option<(RootPatternId, Obstacle)>, LimitError> {
        if let Some(source) = compiled.modal() {
            return self.obstacle_in_mode(source, cx, expected, place);
        }
        let wanted = self.possible(cx, expected, place.is_after_gap);
        let is_joined = self.has_joined(cx, expected);
        let mut find = |lexer: &mut Lexer, query| {
            let roots = lexer.candidates(compiled, cx, query);
            lexer.matcher.find(compiled.source(), place.search(roots), cx.meter)
        };
        let unhindered = find(self, Query { has_hiders: false, ..Query::usual(wanted) })?;
        let hindered = find(self, Query::usual(wanted))?;
        let mut matching = self.roots(unhindered).iter().copied();
        let Some(root) = matching.clone().find(|&it| compiled.lexicon.lexeme(it).is_some()) else {
            return Ok(matching
                .next()
                .filter(|_| is_joined)
                .map(|discard| (discard, Obstacle::NoGap)));
        };
        let (end, longest) = (hindered.end(), self.roots(hindered));
        if end > unhindered.end() {
            return Ok(Some((root, Obstacle::Longer { by: longest[0], end })));
        } else if is_kept_from(compiled, root, longest) {
            return Ok(Some((root, Obstacle::Reserved { end })));
        }
        let names = self.matcher.list(compiled.names_of(root).collect());
        let name = self.matcher.find(compiled.source(), place.search(names), cx.meter)?;
        let by = self.roots(name).first().filter(|_| name.end() > end);
        Ok(by.map(|&by| (root, Obstacle::Longer { by, end: name.end() })))
    }

    fn run_query(
        &mut self,
        compiled: &CompiledLexicon,
        cx: &mut Context<'_>,
        mut query: Query,
        place: Place<'_>,
    ) -> Result<Lookahead, LimitError> {
        loop {
            let candidates = self.candidates(compiled, cx, query);
            let found = self.matcher.find(compiled.source(), place.search(candidates), cx.meter)?;
            let Provisional { resolution, longer_names, rest } =
                self.resolve(compiled, cx, query, candidates, found);
            let further = place.search(longer_names).content_with(found.end() + 1);
            if longer_names != RootSet::EMPTY
                && self.matcher.find(compiled.source(), further, cx.meter)?.end() > found.end()
            {
                query.wanted = rest;
                continue;
            }
            let (lookahead, verbatim) =
                (Lookahead::modeless(found, resolution), self.parts(cx, query.wanted)[2]);
            if !lookahead.is_stuck() || !query.has_hiders || verbatim == SymbolSet::EMPTY {
                return Ok(lookahead);
            }
            // A reserved word may have hidden a shorter token that is not subject to it.
            cx.meter.spend(2 * (found.end() - place.offset))?;
            query = Query { wanted: verbatim, has_discards: false, has_hiders: false };
        }
    }

    fn candidates(
        &mut self,
        compiled: &CompiledLexicon,
        cx: &mut Context<'_>,
        query: Query,
    ) -> RootSet {
        self.candidates.get(query.index(), 0).unwrap_or_else(|| {
            let roots = self.matcher.list(query.candidates(compiled, cx));
            let is_usual = query.has_discards && query.has_hiders;
            if is_usual && self.parts(cx, query.wanted)[0] == SymbolSet::EMPTY {
                *slot(&mut self.usual_candidates, query.wanted.index(), NO_LIST) = roots;
            }
            self.candidates.insert(query.index(), 0, roots)
        })
    }

    fn resolve(
        &mut self,
        compiled: &CompiledLexicon,
        cx: &mut Context<'_>,
        query: Query,
        candidates: RootSet,
        found: Match,
    ) -> Provisional {
        if let Some(&Some(resolution)) = self.universal_resolutions.get(found.roots.index()) {
            return Provisional { resolution, ..Provisional::default() };
        } else if let Some(provisional) = self.provisionals.get(found.roots.index(), query.index())
        {
            return provisional;
        }
        let analysis =
            query.analyse(compiled, cx, self.matcher.roots(candidates), self.roots(found));
        let mut provisional =
            Provisional { resolution: analysis.resolution, ..Provisional::default() };
        if analysis.is_universal {
            *slot(&mut self.universal_resolutions, found.roots.index(), None) =
                Some(provisional.resolution);
            return provisional;
        } else if !analysis.keywords.is_empty() {
            let wanted = cx.sets.members(query.wanted).iter().copied();
            provisional.rest =
                cx.sets.intern(wanted.filter(|it| !analysis.keywords.contains(it)).collect());
            provisional.longer_names = self.matcher.list(analysis.absent_names);
        }
        self.provisionals.insert(found.roots.index(), query.index(), provisional)
    }

    fn parts(&mut self, cx: &mut Context<'_>, set: SymbolSet) -> [SymbolSet; 3] {
        if !cx.sets.inner().has_variants() {
            return [SymbolSet::EMPTY, set, SymbolSet::EMPTY];
        }
        self.parts.get(set.index(), 0).unwrap_or_else(|| {
            let tests: [fn(Setting) -> bool; 3] =
                [|it| it.is_joined, |it| !it.is_joined, |it| it.is_verbatim];
            let parts = tests.map(|holds| {
                let tokens = cx.sets.members(set).iter().copied();
                cx.sets
                    .intern(tokens.filter(|&it| holds(cx.sets.inner().bnf.setting(it))).collect())
            });
            self.parts.insert(set.index(), 0, parts)
        })
    }
}

/// The place of `index` in a table that grows as needed.
fn slot<T: Clone>(table: &mut Vec<T>, index: usize, blank: T) -> &mut T {
    table.resize(table.len().max(index + 1), blank);
    &mut table[index]
}
