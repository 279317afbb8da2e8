//! The longest-acceptable-match lexer.

mod modal;

use earleme_semantics::{
    grammar::{Limit, LimitError, Limits, internal::Setting},
    recognizer::internal::{Memo, SymbolSet, TerminalSets},
};

use super::{
    ModeStack, Roster, TopId,
    automata::{Match, Matcher, Search, TopList},
    hazards,
    judge::{Contest, Verdict, is_kept_from},
    modes::ModeStacks,
};
use crate::text::Input;

/// Stands in [`Lexer::usual_contenders`] for a set that the fast path cannot serve.
const NO_LIST: TopList = TopList::new(u32::MAX as usize);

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
    pub(crate) verdict: Verdict,
    /// The modes after it.
    pub(crate) modes: ModeStack,
}

/// Why a lexeme or discard that matches at some place is not read there.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Obstacle {
    /// Its text, which ends here, is reserved.
    Reserved { end: usize },
    /// This top matches further.
    Longer { by: TopId, end: usize },
    /// This token rule matches as far, and comes first.
    Earlier { by: TopId, end: usize },
    /// It pops the last mode.
    EmptyStack,
    /// It is a discard, and nothing may be discarded there.
    NoGap,
}

/// A verdict, which stands unless one of `rivals` matches further. Then only `rest` is wanted.
#[derive(Clone, Copy, Debug, Default)]
struct Ruling {
    verdict: Verdict,
    rivals: TopList,
    rest: SymbolSet,
}

/// The lexer's memo tables. Their keys are the symbol sets of one recognizer.
#[derive(Debug)]
pub(crate) struct Lexer {
    matcher: Matcher,
    /// By set of expected terminals, unless some of them are joined.
    usual_contenders: Vec<TopList>,
    /// By contest.
    contenders: Memo<TopList>,
    /// By the tops that match, if nothing else matters.
    universal_verdicts: Vec<Option<Verdict>>,
    /// By the tops that match, and the contest.
    rulings: Memo<Ruling>,
    /// By set, its parts that are joined, that are not, and that are verbatim.
    parts: Memo<[SymbolSet; 3]>,
    strays: Option<TopList>,
    /// By mode, its token rules.
    mode_lists: Vec<TopList>,
    /// By the token rules that match, what comes of it, and the first if it changes the mode.
    first_rules: Vec<Option<(Verdict, Option<TopId>)>>,
    stacks: ModeStacks,
}

impl Lookahead {
    #[inline(always)]
    fn modeless(found: Match, verdict: Verdict) -> Lookahead {
        Lookahead { found, verdict, modes: ModeStack::default() }
    }

    #[inline(always)]
    pub(crate) fn has_tokens(&self) -> bool {
        self.verdict.tokens != SymbolSet::EMPTY
    }

    pub(crate) fn is_stuck(&self) -> bool {
        self.verdict == Verdict::default()
    }
}

impl Place<'_> {
    fn search(&self, tops: TopList) -> Search<'_> {
        Search::new(tops, self.input, self.offset).bounded(self.bound)
    }
}

impl Lexer {
    pub(crate) fn new(roster: &Roster) -> Lexer {
        Lexer {
            matcher: Matcher::new(&roster.automata),
            usual_contenders: Vec::new(),
            contenders: Memo::default(),
            universal_verdicts: Vec::new(),
            rulings: Memo::default(),
            parts: Memo::default(),
            strays: None,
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
    pub(crate) fn has_joined(&mut self, sets: &mut TerminalSets<'_>, wanted: SymbolSet) -> bool {
        self.parts(sets, wanted)[0] != SymbolSet::EMPTY
    }

    pub(crate) fn is_overgrown(&self, limits: &Limits) -> bool {
        self.matcher.is_overgrown(limits)
            || self.stacks.memory_usage() as u64 > limits.get(Limit::Cache)
    }

    pub(crate) fn tops(&self, found: Match) -> &[TopId] {
        self.matcher.tops(found.tops)
    }

    /// What to pass to [`Self::look_quickly`] where `expected` is expected.
    #[inline(always)]
    pub(crate) fn usual_contenders(&self, expected: SymbolSet) -> TopList {
        self.usual_contenders.get(expected.index()).copied().unwrap_or(NO_LIST)
    }

    /// The fast path, which leaves anything new or unusual to [`Self::look`].
    #[inline(always)]
    pub(crate) fn look_quickly(
        &self,
        roster: &Roster,
        (expected, contenders): (SymbolSet, TopList),
        input: &Input<'_>,
        offset: usize,
    ) -> Option<Lookahead> {
        let found = self.matcher.match_known(&roster.automata, contenders, input, offset)?;
        if let Some(&Some(verdict)) = self.universal_verdicts.get(found.tops.index()) {
            return Some(Lookahead::modeless(found, verdict));
        }
        let ruling = self.rulings.get(found.tops.index(), Contest::usual(expected).index())?;
        let is_final = ruling.rivals == TopList::EMPTY && ruling.verdict != Verdict::default();
        is_final.then_some(Lookahead::modeless(found, ruling.verdict))
    }

    /// What is read or discarded at `place` if `expected` is expected.
    pub(crate) fn look(
        &mut self,
        roster: &Roster,
        sets: &mut TerminalSets<'_>,
        expected: SymbolSet,
        place: Place<'_>,
    ) -> Result<Lookahead, LimitError> {
        if let Some(source) = roster.modal() {
            return self.look_in_mode(source, sets, Some(expected), place);
        }
        let [joined, loose, _] = self.parts(sets, expected);
        if joined != SymbolSet::EMPTY && !place.is_after_gap {
            // Where a token that allows no discard before it matches, no discard is tried.
            let contest = |wanted| Contest { has_discards: false, ..Contest::usual(wanted) };
            let first = self.hold(roster, sets, contest(joined), place)?;
            if loose == SymbolSet::EMPTY && (first.has_tokens() || !place.may_end) {
                return Ok(first);
            } else if first.has_tokens() {
                let longest = self.hold(roster, sets, contest(expected), place)?;
                return Ok(if longest.has_tokens() { longest } else { first });
            }
        }
        self.hold(roster, sets, Contest::usual(loose), place)
    }

    /// The terminals that match `character`, unless one may match more from there.
    pub(crate) fn tokens_of_character(
        &mut self,
        roster: &Roster,
        sets: &mut TerminalSets<'_>,
        character: char,
    ) -> Result<SymbolSet, LimitError> {
        let (text, all) = (
            character.to_string(),
            self.matcher.list(roster.lexicon.lexemes().map(|it| it.0).collect()),
        );
        let tops = roster.matching_whole(&mut self.matcher, all, &text, sets.meter())?;
        let lexemes = tops.iter().filter_map(|&it| roster.lexicon.lexeme(it));
        let tokens = lexemes.flat_map(|it| sets.inner().token_symbols(it.terminal)).collect();
        Ok(if self.take_end_met() { SymbolSet::EMPTY } else { sets.of_tokens(tokens) })
    }

    /// As [`Self::look`], but as if nothing could be discarded at `place`.
    pub(crate) fn look_for_token(
        &mut self,
        roster: &Roster,
        sets: &mut TerminalSets<'_>,
        expected: SymbolSet,
        place: Place<'_>,
    ) -> Result<Lookahead, LimitError> {
        let wanted = self.possible(sets, expected, place.is_after_gap);
        self.hold(roster, sets, Contest { has_discards: false, ..Contest::usual(wanted) }, place)
    }

    /// Those of `expected` that a gap does not rule out.
    pub(crate) fn possible(
        &mut self,
        sets: &mut TerminalSets<'_>,
        expected: SymbolSet,
        is_after_gap: bool,
    ) -> SymbolSet {
        if is_after_gap { self.parts(sets, expected)[1] } else { expected }
    }

    /// How far the input from `place` is the beginning of an acceptable lexeme or a discard, and
    /// those that could read on from there.
    pub(crate) fn unfinished(
        &mut self,
        roster: &Roster,
        sets: &mut TerminalSets<'_>,
        expected: SymbolSet,
        place: Place<'_>,
    ) -> Result<(usize, Vec<TopId>), LimitError> {
        if let Some(source) = roster.modal() {
            return self.unfinished_in_mode(source, sets, expected, place);
        }
        let [joined, loose, _] = self.parts(sets, expected);
        let has_discards = joined == SymbolSet::EMPTY || loose != SymbolSet::EMPTY || place.may_end;
        let wanted = if place.is_after_gap { loose } else { expected };
        let tops =
            self.contenders(roster, sets, Contest { wanted, has_discards, has_hiders: false });
        self.matcher.unfinished(roster.source(), place.search(tops), sets.meter())
    }

    /// The end of the longest match of any lexeme or discard, expected or not. One that has no
    /// closer, like the body of a string, would take the rest of the input, and is left out.
    pub(crate) fn stray_match(
        &mut self,
        roster: &Roster,
        sets: &mut TerminalSets<'_>,
        place: Place<'_>,
    ) -> Result<usize, LimitError> {
        if let Some(source) = roster.modal() {
            let scan = self.scan(source, sets, place)?;
            return Ok(if matches!(scan.outcome, Err(modal::Fault::NoMatch)) {
                place.offset
            } else {
                scan.end
            });
        }
        let tops = match self.strays {
            Some(tops) => tops,
            None => {
                *self.strays.insert(self.matcher.list(hazards::closed_tops(roster, sets.meter())?))
            }
        };
        Ok(self.matcher.find(roster.source(), place.search(tops), sets.meter())?.end())
    }

    /// What matches at a place where the lexer is stuck, and why it is not read.
    pub(crate) fn obstacle(
        &mut self,
        roster: &Roster,
        sets: &mut TerminalSets<'_>,
        expected: SymbolSet,
        place: Place<'_>,
    ) -> Result<Option<(TopId, Obstacle)>, LimitError> {
        if let Some(source) = roster.modal() {
            return self.obstacle_in_mode(source, sets, expected, place);
        }
        let wanted = self.possible(sets, expected, place.is_after_gap);
        let is_joined = self.has_joined(sets, expected);
        let mut find = |lexer: &mut Lexer, contest| {
            let tops = lexer.contenders(roster, sets, contest);
            lexer.matcher.find(roster.source(), place.search(tops), sets.meter())
        };
        let unhindered = find(self, Contest { has_hiders: false, ..Contest::usual(wanted) })?;
        let hindered = find(self, Contest::usual(wanted))?;
        let mut matching = self.tops(unhindered).iter().copied();
        let Some(top) = matching.clone().find(|&it| roster.lexicon.lexeme(it).is_some()) else {
            return Ok(matching
                .next()
                .filter(|_| is_joined)
                .map(|discard| (discard, Obstacle::NoGap)));
        };
        let (end, longest) = (hindered.end(), self.tops(hindered));
        if end > unhindered.end() {
            return Ok(Some((top, Obstacle::Longer { by: longest[0], end })));
        } else if is_kept_from(roster, top, longest) {
            return Ok(Some((top, Obstacle::Reserved { end })));
        }
        let names = self.matcher.list(roster.names_of(top).collect());
        let name = self.matcher.find(roster.source(), place.search(names), sets.meter())?;
        let by = self.tops(name).first().filter(|_| name.end() > end);
        Ok(by.map(|&by| (top, Obstacle::Longer { by, end: name.end() })))
    }

    fn hold(
        &mut self,
        roster: &Roster,
        sets: &mut TerminalSets<'_>,
        mut contest: Contest,
        place: Place<'_>,
    ) -> Result<Lookahead, LimitError> {
        loop {
            let contenders = self.contenders(roster, sets, contest);
            let found =
                self.matcher.find(roster.source(), place.search(contenders), sets.meter())?;
            let Ruling { verdict, rivals, rest } =
                self.rule(roster, sets, contest, contenders, found);
            let further = place.search(rivals).content_with(found.end() + 1);
            if rivals != TopList::EMPTY
                && self.matcher.find(roster.source(), further, sets.meter())?.end() > found.end()
            {
                contest.wanted = rest;
                continue;
            }
            let (lookahead, verbatim) =
                (Lookahead::modeless(found, verdict), self.parts(sets, contest.wanted)[2]);
            if !lookahead.is_stuck() || !contest.has_hiders || verbatim == SymbolSet::EMPTY {
                return Ok(lookahead);
            }
            // A reserved word may have hidden a shorter token that is not subject to it.
            sets.meter().spend(2 * (found.end() - place.offset))?;
            contest = Contest { wanted: verbatim, has_discards: false, has_hiders: false };
        }
    }

    fn contenders(
        &mut self,
        roster: &Roster,
        sets: &mut TerminalSets<'_>,
        contest: Contest,
    ) -> TopList {
        self.contenders.get(contest.index(), 0).unwrap_or_else(|| {
            let tops = self.matcher.list(contest.contenders(roster, sets));
            let is_usual = contest.has_discards && contest.has_hiders;
            if is_usual && self.parts(sets, contest.wanted)[0] == SymbolSet::EMPTY {
                *slot(&mut self.usual_contenders, contest.wanted.index(), NO_LIST) = tops;
            }
            self.contenders.insert(contest.index(), 0, tops)
        })
    }

    fn rule(
        &mut self,
        roster: &Roster,
        sets: &mut TerminalSets<'_>,
        contest: Contest,
        contenders: TopList,
        found: Match,
    ) -> Ruling {
        if let Some(&Some(verdict)) = self.universal_verdicts.get(found.tops.index()) {
            return Ruling { verdict, ..Ruling::default() };
        } else if let Some(ruling) = self.rulings.get(found.tops.index(), contest.index()) {
            return ruling;
        }
        let judgement =
            contest.judge(roster, sets, self.matcher.tops(contenders), self.tops(found));
        let mut ruling = Ruling { verdict: judgement.verdict, ..Ruling::default() };
        if judgement.is_universal {
            *slot(&mut self.universal_verdicts, found.tops.index(), None) = Some(ruling.verdict);
            return ruling;
        } else if !judgement.keywords.is_empty() {
            let wanted = sets.tokens(contest.wanted).iter().copied();
            ruling.rest =
                sets.of_tokens(wanted.filter(|it| !judgement.keywords.contains(it)).collect());
            ruling.rivals = self.matcher.list(judgement.absent_names);
        }
        self.rulings.insert(found.tops.index(), contest.index(), ruling)
    }

    fn parts(&mut self, sets: &mut TerminalSets<'_>, set: SymbolSet) -> [SymbolSet; 3] {
        if !sets.inner().has_variants() {
            return [SymbolSet::EMPTY, set, SymbolSet::EMPTY];
        }
        self.parts.get(set.index(), 0).unwrap_or_else(|| {
            let tests: [fn(Setting) -> bool; 3] =
                [|it| it.is_joined, |it| !it.is_joined, |it| it.is_verbatim];
            let parts = tests.map(|holds| {
                let tokens = sets.tokens(set).iter().copied();
                sets.of_tokens(tokens.filter(|&it| holds(sets.inner().bnf.setting(it))).collect())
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
