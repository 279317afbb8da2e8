//! The lexer of [token rules](crate::TokenRule), which finds the same token whatever is expected.

use std::collections::VecDeque;

use earleme_semantics::grammar::{
    Limit, LimitError, SymbolId,
    internal::{Context, SymbolSet},
};

use super::{Lexer, Lookahead, Obstacle, Place, slot};
use crate::{
    lexing::{
        CompiledLexicon, ModeChange, ModeStack, Product, RootPatternId, TokenRules,
        automata::{Match, RootSet, matches_through_end},
        query::Resolution,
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
    pub(crate) outcome: Result<(RootPatternId, ModeStack), Fault>,
    /// The rule that keeps it from the parser.
    pub(crate) hider: Option<RootPatternId>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Fault {
    NoMatch,
    /// This rule pops the last mode.
    EmptyStack(RootPatternId),
}

impl Lexer {
    /// The fast path, for a match that is a whole token or discard.
    #[inline(always)]
    pub(crate) fn look_quickly_in(
        &mut self,
        (compiled, rules): (&CompiledLexicon, &TokenRules),
        modes: ModeStack,
        input: &Input<'_>,
        offset: usize,
    ) -> Option<Lookahead> {
        let roots = *self.mode_lists.get(modes.mode as usize)?;
        let found = self.matcher.match_known(&compiled.automata, roots, input, offset)?;
        let &(resolution, changer) = self.first_rules.get(found.roots.index())?.as_ref()?;
        let modes = changer
            .map_or(Some(modes), |root| self.stacks.changed(modes, &rules.rule(root).changes))?;
        Some(Lookahead { found, resolution, modes })
    }

    /// If `expected` is given, any other token is not read.
    pub(crate) fn look_in_mode(
        &mut self,
        source @ (_, rules): (&CompiledLexicon, &TokenRules),
        cx: &mut Context<'_>,
        expected: Option<SymbolSet>,
        place: Place<'_>,
    ) -> Result<Lookahead, LimitError> {
        let Scan { end, outcome, hider, .. } = self.scan(source, cx, place)?;
        let Ok((root, modes)) = outcome else {
            let found = Match::new(place.offset, RootSet::EMPTY);
            return Ok(Lookahead { found, resolution: Resolution::default(), modes: place.modes });
        };
        let mut resolution = hider.map_or_else(
            || resolution_of(rules, cx, root),
            |it| Resolution { discard: Some(it), ..Resolution::default() },
        );
        let is_among = |expected| {
            cx.sets
                .members(resolution.tokens)
                .iter()
                .any(|it| cx.sets.members(expected).binary_search(it).is_ok())
        };
        if !expected.is_none_or(is_among) {
            resolution.tokens = SymbolSet::EMPTY;
        }
        Ok(Lookahead { found: Match::new(end, self.matcher.list(vec![root])), resolution, modes })
    }

    /// The token or discard at `place`.
    pub(crate) fn scan<'i>(
        &mut self,
        source @ (_, rules): (&CompiledLexicon, &TokenRules),
        cx: &mut Context<'_>,
        place: Place<'i>,
    ) -> Result<Scan<'i>, LimitError> {
        let mut scan =
            Scan { last: place, end: place.offset, outcome: Err(Fault::NoMatch), hider: None };
        let mut empty_matches = 0;
        while let Some((root, end)) = self.first_rule(source, cx, scan.last)? {
            let rule = rules.rule(root);
            let Some(modes) = self.stacks.changed(scan.last.modes, &rule.changes) else {
                return Ok(Scan { end, outcome: Err(Fault::EmptyStack(root)), ..scan });
            };
            cx.meter.limits().check(Limit::Memory, 2 * self.stacks.memory_usage())?;
            let hides = if rule.product == Product::Nothing { Some(true) } else { rule.is_hidden };
            scan.hider = hides.map_or(scan.hider, |it| it.then(|| scan.hider.unwrap_or(root)));
            if rule.product != Product::Beginning {
                let is_progress =
                    end > place.offset || self.leads_on(source, cx, Place { modes, ..place })?;
                return Ok(if is_progress {
                    Scan { end, outcome: Ok((root, modes)), ..scan }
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
        source @ (_, rules): (&CompiledLexicon, &TokenRules),
        cx: &mut Context<'_>,
        mut place: Place<'_>,
    ) -> Result<bool, LimitError> {
        // Popping ends by itself, however deep the stack is.
        let mut others = 0;
        while others < MOST_EMPTY_MATCHES {
            let found = self.first_rule(source, cx, place)?.filter(|it| it.1 == place.offset);
            let changes = found.map(|(root, _)| &rules.rule(root).changes[..]);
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
        (compiled, rules): (&CompiledLexicon, &TokenRules),
        cx: &mut Context<'_>,
        place: Place<'_>,
    ) -> Result<Option<(RootPatternId, usize)>, LimitError> {
        if self.mode_lists.is_empty() {
            self.mode_lists =
                rules.modes.iter().map(|(_, roots)| self.matcher.list(roots.clone())).collect();
        }
        let search = place.search(self.mode_lists[place.modes.mode as usize]);
        let mut found = self.matcher.find(compiled.source(), search, cx.meter)?;
        if found.roots == RootSet::EMPTY {
            found = self.matcher.find(
                compiled.source(),
                search.content_with(place.offset),
                cx.meter,
            )?;
        }
        let Some(&first) = self.matcher.roots(found.roots).first() else { return Ok(None) };
        let rule = rules.rule(first);
        if rule.product != Product::Beginning && found.end() > place.offset {
            let known = slot(&mut self.first_rules, found.roots.index(), None);
            known.get_or_insert_with(|| {
                (resolution_of(rules, cx, first), (!rule.changes.is_empty()).then_some(first))
            });
        }
        if found.end() < place.input.len() || self.matcher.roots(found.roots).len() == 1 {
            return Ok(Some((first, found.end())));
        }
        self.matcher.meet_end();
        // The end of the input counts as a character, so a rule that takes it matches further.
        let (patterns, span) = (compiled.source().0, place.offset..found.end());
        for &root in self.roots(found) {
            let pattern = rules.rule(root).pattern;
            if rules.asks_for_end[pattern.index()] {
                let text = place.input.code_points(span.clone());
                if matches_through_end(patterns, pattern, &text, cx.meter)? {
                    return Ok(Some((root, found.end())));
                }
            }
        }
        Ok(Some((first, found.end())))
    }

    pub(super) fn unfinished_in_mode(
        &mut self,
        source @ (compiled, _): (&CompiledLexicon, &TokenRules),
        cx: &mut Context<'_>,
        expected: SymbolSet,
        place: Place<'_>,
    ) -> Result<(usize, Vec<RootPatternId>), LimitError> {
        let last = self.scan(source, cx, place)?.last;
        let roots = self.acceptable(source, cx, expected, last.modes, true);
        self.matcher.unfinished(compiled.source(), last.search(roots), cx.meter)
    }

    pub(super) fn obstacle_in_mode(
        &mut self,
        source @ (compiled, _): (&CompiledLexicon, &TokenRules),
        cx: &mut Context<'_>,
        expected: SymbolSet,
        place: Place<'_>,
    ) -> Result<Option<(RootPatternId, Obstacle)>, LimitError> {
        let Scan { last, end, outcome, .. } = self.scan(source, cx, place)?;
        let by = match outcome {
            Ok((root, _)) => root,
            Err(Fault::EmptyStack(root)) => return Ok(Some((root, Obstacle::EmptyStack))),
            Err(Fault::NoMatch) => return Ok(None),
        };
        let roots = self.acceptable(source, cx, expected, last.modes, false);
        let wanted = self.matcher.find(compiled.source(), last.search(roots), cx.meter)?;
        let obstacle = if wanted.end() < end {
            Obstacle::Longer { by, end }
        } else {
            Obstacle::Earlier { by, end }
        };
        Ok(self.roots(wanted).first().map(|&root| (root, obstacle)))
    }

    /// The rules of the current mode that make expected tokens, and perhaps those that make none.
    fn acceptable(
        &mut self,
        (compiled, rules): (&CompiledLexicon, &TokenRules),
        cx: &Context<'_>,
        expected: SymbolSet,
        modes: ModeStack,
        has_discards: bool,
    ) -> RootSet {
        let terminals = cx.sets.terminals(expected);
        let is_wanted = |&root: &RootPatternId| {
            compiled
                .lexicon
                .lexeme(root)
                .map_or(has_discards, |it| terminals.contains(&it.terminal))
        };
        self.matcher
            .list(rules.modes[modes.mode as usize].1.iter().copied().filter(is_wanted).collect())
    }

    /// The modes after a token of `terminal` that the lexer did not find.
    pub(crate) fn modes_after(
        &mut self,
        (compiled, rules): (&CompiledLexicon, &TokenRules),
        modes: ModeStack,
        terminal: SymbolId,
    ) -> ModeStack {
        let rule = compiled
            .lexemes_of(terminal)
            .iter()
            .map(|&root| rules.rule(root))
            .find(|it| it.mode == modes.mode);
        rule.and_then(|it| self.stacks.changed(modes, &it.changes)).unwrap_or(modes)
    }

    /// Rules whose matches, one after the other, may be read as a token of `terminal`.
    pub(crate) fn ways_to(
        &mut self,
        (compiled, rules): (&CompiledLexicon, &TokenRules),
        modes: ModeStack,
        terminal: SymbolId,
    ) -> Vec<Vec<RootPatternId>> {
        let (mut queue, mut seen, mut ways) =
            (VecDeque::from([(modes, Vec::new())]), vec![modes], Vec::new());
        while let Some((modes, way)) = queue.pop_front().filter(|_| ways.is_empty()) {
            let extended = |root| [&way[..], &[root]].concat();
            let lexemes = compiled
                .lexemes_of(terminal)
                .iter()
                .filter(|&&root| rules.rule(root).mode == modes.mode);
            ways.extend(lexemes.map(|&root| extended(root)));
            for &root in
                compiled.discards.iter().filter(|&&root| rules.rule(root).mode == modes.mode)
            {
                let next = self.stacks.changed(modes, &rules.rule(root).changes);
                if let Some(next) = next.filter(|it| seen.len() < MOST_STACKS && !seen.contains(it))
                {
                    seen.push(next);
                    queue.push_back((next, extended(root)));
                }
            }
        }
        ways
    }
}

fn resolution_of(rules: &TokenRules, cx: &mut Context<'_>, root: RootPatternId) -> Resolution {
    match rules.rule(root).product {
        Product::Token(terminal) if rules.rule(root).is_hidden != Some(true) => {
            Resolution { tokens: cx.sets.of_terminal(terminal), discard: None }
        }
        _ => Resolution { tokens: SymbolSet::EMPTY, discard: Some(root) },
    }
}

impl TokenRules {
    /// The name of the current mode, unless it is the first.
    pub(crate) fn name_of_mode(&self, modes: ModeStack) -> Option<&str> {
        (modes.mode > 0).then(|| &*self.modes[modes.mode as usize].0)
    }

    /// Whether `root` can stand between any two tokens of the current mode.
    pub(crate) fn is_plain_discard(&self, root: RootPatternId, modes: ModeStack) -> bool {
        let rule = self.rule(root);
        rule.mode == modes.mode && rule.changes.is_empty() && rule.product != Product::Beginning
    }
}
