//! The lexer of [token rules](crate::TokenRule), which finds the same token whatever is expected.

use std::collections::VecDeque;

use earleme_semantics::{
    grammar::{Limit, LimitError, SymbolId},
    recognizer::internal::{SymbolSet, TerminalSets},
};

use super::{Lexer, Lookahead, Obstacle, Place, slot};
use crate::{
    lexing::{
        ModeChange, ModeStack, Product, Roster, TokenRules, TopId,
        automata::{Match, TopList, matches_through_end},
        judge::Verdict,
    },
    text::Input,
};

/// The most matches in a row that may be empty.
const MOST_EMPTY_MATCHES: usize = 64;

/// The most stacks of modes that are searched for a way to a terminal.
const MOST_STACKS: usize = 200;

/// The matches that make one token or discard.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scan<'i> {
    /// Where the last match was looked for.
    last: Place<'i>,
    pub(crate) end: usize,
    pub(crate) outcome: Result<(TopId, ModeStack), Fault>,
    /// The rule that keeps it from the parser.
    pub(crate) hider: Option<TopId>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Fault {
    NoMatch,
    /// This rule pops the last mode.
    EmptyStack(TopId),
}

impl Lexer {
    /// The fast path, for a match that is a whole token or discard.
    #[inline(always)]
    pub(crate) fn look_quickly_in(
        &mut self,
        (roster, rules): (&Roster, &TokenRules),
        modes: ModeStack,
        input: &Input<'_>,
        offset: usize,
    ) -> Option<Lookahead> {
        let tops = *self.mode_lists.get(modes.mode as usize)?;
        let found = self.matcher.match_known(&roster.automata, tops, input, offset)?;
        let &(verdict, changer) = self.first_rules.get(found.tops.index())?.as_ref()?;
        let modes = changer
            .map_or(Some(modes), |top| self.stacks.changed(modes, &rules.rule(top).changes))?;
        Some(Lookahead { found, verdict, modes })
    }

    /// If `expected` is given, any other token is not read.
    pub(crate) fn look_in_mode(
        &mut self,
        source @ (_, rules): (&Roster, &TokenRules),
        sets: &mut TerminalSets<'_>,
        expected: Option<SymbolSet>,
        place: Place<'_>,
    ) -> Result<Lookahead, LimitError> {
        let Scan { end, outcome, hider, .. } = self.scan(source, sets, place)?;
        let Ok((top, modes)) = outcome else {
            let found = Match::new(place.offset, TopList::EMPTY);
            return Ok(Lookahead { found, verdict: Verdict::default(), modes: place.modes });
        };
        let mut verdict = hider.map_or_else(
            || verdict_of(rules, sets, top),
            |it| Verdict { discard: Some(it), ..Verdict::default() },
        );
        let is_among = |expected| {
            sets.tokens(verdict.tokens)
                .iter()
                .any(|it| sets.tokens(expected).binary_search(it).is_ok())
        };
        if !expected.is_none_or(is_among) {
            verdict.tokens = SymbolSet::EMPTY;
        }
        Ok(Lookahead { found: Match::new(end, self.matcher.list(vec![top])), verdict, modes })
    }

    /// The token or discard at `place`.
    pub(crate) fn scan<'i>(
        &mut self,
        source @ (_, rules): (&Roster, &TokenRules),
        sets: &mut TerminalSets<'_>,
        place: Place<'i>,
    ) -> Result<Scan<'i>, LimitError> {
        let mut scan =
            Scan { last: place, end: place.offset, outcome: Err(Fault::NoMatch), hider: None };
        let mut empty_matches = 0;
        while let Some((top, end)) = self.first_rule(source, sets, scan.last)? {
            let rule = rules.rule(top);
            let Some(modes) = self.stacks.changed(scan.last.modes, &rule.changes) else {
                return Ok(Scan { end, outcome: Err(Fault::EmptyStack(top)), ..scan });
            };
            sets.meter().limits().check(Limit::Memory, 2 * self.stacks.memory_usage())?;
            let hides = if rule.product == Product::Nothing { Some(true) } else { rule.is_hidden };
            scan.hider = hides.map_or(scan.hider, |it| it.then(|| scan.hider.unwrap_or(top)));
            if rule.product != Product::Beginning {
                let is_progress =
                    end > place.offset || self.leads_on(source, sets, Place { modes, ..place })?;
                return Ok(if is_progress {
                    Scan { end, outcome: Ok((top, modes)), ..scan }
                } else {
                    scan
                });
            }
            empty_matches = if end == scan.end { empty_matches + 1 } else { 0 };
            if empty_matches > MOST_EMPTY_MATCHES {
                break;
            }
            (scan.end, scan.last) = (end, Place { offset: end, modes, ..place });
        }
        Ok(scan)
    }

    /// Whether the empty matches from `place` come to an end.
    fn leads_on(
        &mut self,
        source @ (_, rules): (&Roster, &TokenRules),
        sets: &mut TerminalSets<'_>,
        mut place: Place<'_>,
    ) -> Result<bool, LimitError> {
        // Popping ends by itself, however deep the stack is.
        let mut others = 0;
        while others < MOST_EMPTY_MATCHES {
            let found = self.first_rule(source, sets, place)?.filter(|it| it.1 == place.offset);
            let changes = found.map(|(top, _)| &rules.rule(top).changes[..]);
            let Some(modes) = changes.and_then(|it| self.stacks.changed(place.modes, it)) else {
                return Ok(true);
            };
            others += usize::from(changes != Some(&[ModeChange::Pop]));
            place.modes = modes;
        }
        Ok(false)
    }

    /// The rule that wins at `place`, and where its match ends.
    fn first_rule(
        &mut self,
        (roster, rules): (&Roster, &TokenRules),
        sets: &mut TerminalSets<'_>,
        place: Place<'_>,
    ) -> Result<Option<(TopId, usize)>, LimitError> {
        if self.mode_lists.is_empty() {
            self.mode_lists =
                rules.modes.iter().map(|(_, tops)| self.matcher.list(tops.clone())).collect();
        }
        let search = place.search(self.mode_lists[place.modes.mode as usize]);
        let mut found = self.matcher.find(roster.source(), search, sets.meter())?;
        if found.tops == TopList::EMPTY {
            found = self.matcher.find(
                roster.source(),
                search.content_with(place.offset),
                sets.meter(),
            )?;
        }
        let Some(&first) = self.matcher.tops(found.tops).first() else { return Ok(None) };
        let rule = rules.rule(first);
        if rule.product != Product::Beginning && found.end() > place.offset {
            let known = slot(&mut self.first_rules, found.tops.index(), None);
            known.get_or_insert_with(|| {
                (verdict_of(rules, sets, first), (!rule.changes.is_empty()).then_some(first))
            });
        }
        if found.end() < place.input.len() || self.matcher.tops(found.tops).len() == 1 {
            return Ok(Some((first, found.end())));
        }
        self.matcher.meet_end();
        // The end of the input counts as a character, so a rule that takes it matches further.
        let (patterns, span) = (roster.source().0, place.offset..found.end());
        for &top in self.tops(found) {
            let pattern = rules.rule(top).pattern;
            if rules.asks_for_end[pattern.index()] {
                let text = place.input.code_points(span.clone());
                if matches_through_end(patterns, pattern, &text, sets.meter())? {
                    return Ok(Some((top, found.end())));
                }
            }
        }
        Ok(Some((first, found.end())))
    }

    pub(super) fn unfinished_in_mode(
        &mut self,
        source @ (roster, _): (&Roster, &TokenRules),
        sets: &mut TerminalSets<'_>,
        expected: SymbolSet,
        place: Place<'_>,
    ) -> Result<(usize, Vec<TopId>), LimitError> {
        let last = self.scan(source, sets, place)?.last;
        let tops = self.acceptable(source, sets, expected, last.modes, true);
        self.matcher.unfinished(roster.source(), last.search(tops), sets.meter())
    }

    pub(super) fn obstacle_in_mode(
        &mut self,
        source @ (roster, _): (&Roster, &TokenRules),
        sets: &mut TerminalSets<'_>,
        expected: SymbolSet,
        place: Place<'_>,
    ) -> Result<Option<(TopId, Obstacle)>, LimitError> {
        let Scan { last, end, outcome, .. } = self.scan(source, sets, place)?;
        let by = match outcome {
            Ok((top, _)) => top,
            Err(Fault::EmptyStack(top)) => return Ok(Some((top, Obstacle::EmptyStack))),
            Err(Fault::NoMatch) => return Ok(None),
        };
        let tops = self.acceptable(source, sets, expected, last.modes, false);
        let wanted = self.matcher.find(roster.source(), last.search(tops), sets.meter())?;
        let obstacle = if wanted.end() < end {
            Obstacle::Longer { by, end }
        } else {
            Obstacle::Earlier { by, end }
        };
        Ok(self.tops(wanted).first().map(|&top| (top, obstacle)))
    }

    /// The rules of the current mode that make expected tokens, and perhaps those that make none.
    fn acceptable(
        &mut self,
        (roster, rules): (&Roster, &TokenRules),
        sets: &TerminalSets<'_>,
        expected: SymbolSet,
        modes: ModeStack,
        has_discards: bool,
    ) -> TopList {
        let terminals = sets.terminals(expected);
        let is_wanted = |&top: &TopId| {
            roster.lexicon.lexeme(top).map_or(has_discards, |it| terminals.contains(&it.terminal))
        };
        self.matcher
            .list(rules.modes[modes.mode as usize].1.iter().copied().filter(is_wanted).collect())
    }

    /// The modes after a token of `terminal` that the lexer did not find.
    pub(crate) fn modes_after(
        &mut self,
        (roster, rules): (&Roster, &TokenRules),
        modes: ModeStack,
        terminal: SymbolId,
    ) -> ModeStack {
        let rule = roster
            .lexemes_of(terminal)
            .iter()
            .map(|&top| rules.rule(top))
            .find(|it| it.mode == modes.mode);
        rule.and_then(|it| self.stacks.changed(modes, &it.changes)).unwrap_or(modes)
    }

    /// Rules whose matches, one after the other, may be read as a token of `terminal`.
    pub(crate) fn ways_to(
        &mut self,
        (roster, rules): (&Roster, &TokenRules),
        modes: ModeStack,
        terminal: SymbolId,
    ) -> Vec<Vec<TopId>> {
        let (mut queue, mut seen, mut ways) =
            (VecDeque::from([(modes, Vec::new())]), vec![modes], Vec::new());
        while let Some((modes, way)) = queue.pop_front().filter(|_| ways.is_empty()) {
            let extended = |top| [&way[..], &[top]].concat();
            let lexemes = roster
                .lexemes_of(terminal)
                .iter()
                .filter(|&&top| rules.rule(top).mode == modes.mode);
            ways.extend(lexemes.map(|&top| extended(top)));
            for &top in roster.discards.iter().filter(|&&top| rules.rule(top).mode == modes.mode) {
                let next = self.stacks.changed(modes, &rules.rule(top).changes);
                if let Some(next) = next.filter(|it| seen.len() < MOST_STACKS && !seen.contains(it))
                {
                    seen.push(next);
                    queue.push_back((next, extended(top)));
                }
            }
        }
        ways
    }
}

fn verdict_of(rules: &TokenRules, sets: &mut TerminalSets<'_>, top: TopId) -> Verdict {
    match rules.rule(top).product {
        Product::Token(terminal) if rules.rule(top).is_hidden != Some(true) => {
            Verdict { tokens: sets.of_terminal(terminal), discard: None }
        }
        _ => Verdict { tokens: SymbolSet::EMPTY, discard: Some(top) },
    }
}

impl TokenRules {
    /// The name of the current mode, unless it is the first.
    pub(crate) fn name_of_mode(&self, modes: ModeStack) -> Option<&str> {
        (modes.mode > 0).then(|| &*self.modes[modes.mode as usize].0)
    }

    /// Whether `top` can stand between any two tokens of the current mode.
    pub(crate) fn is_plain_discard(&self, top: TopId, modes: ModeStack) -> bool {
        let rule = self.rule(top);
        rule.mode == modes.mode && rule.changes.is_empty() && rule.product != Product::Beginning
    }
}
