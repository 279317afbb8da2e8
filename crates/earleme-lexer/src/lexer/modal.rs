//! The lexer of token rules, which finds the same token whatever is wanted.

use std::{cmp::Reverse, collections::VecDeque, ops::Range, sync::Arc};

use earleme_semantics::grammar::{
    Limit, LimitError, SymbolId,
    internal::{Memo, SymbolSet, SymbolSets},
};

use super::{
    CompiledLexicon, Found, HookRunner, Lookahead, Matched, Memory, Obstacle, Scanner, SourceState,
    modes::{ModeStack, ModeStacks},
    predicates::Predicates,
    slot,
};
use crate::{
    automata::{Automata, Match, Matcher, RootSet, Unfinished, matches_through_end},
    hooks::ModeChange,
    lexicon::{Product, RootPatternId, TokenRule, TokenRules},
    text::Input,
};

/// The most matches in a row that may be empty.
const MOST_EMPTY_MATCHES: usize = 64;

/// The most stacks of modes that are searched for a way to a terminal.
const MOST_STACKS: usize = 200;

/// Where a match is looked for.
#[derive(Clone, Copy, Debug)]
struct Place {
    offset: usize,
    modes: ModeStack,
}

/// The matches that make one token or discard.
#[derive(Clone, Copy, Debug)]
struct Scan {
    /// That of the last match.
    last: Place,
    end: usize,
    outcome: Outcome,
    /// The rule that keeps it from the parser.
    hider: Option<RootPatternId>,
}

#[derive(Clone, Copy, Debug)]
enum Outcome {
    /// This rule has made the last match, and left these modes.
    Matched(RootPatternId, ModeStack),
    NoMatch,
    /// This rule pops the last mode.
    EmptyStack(RootPatternId),
}

/// The rule that wins at some place.
#[derive(Clone, Copy, Debug)]
struct Winner {
    root: RootPatternId,
    end: usize,
}

/// What comes of a match that is a whole token or discard.
#[derive(Clone, Copy, Debug)]
struct Known {
    found: Found,
    /// The set of just the rule that wins.
    roots: RootSet,
    /// That rule, if it changes the mode.
    changer: Option<RootPatternId>,
}

/// Its rules and its memo tables.
#[derive(Debug)]
pub(crate) struct Modal {
    rules: Arc<TokenRules>,
    /// By mode, its rules. It is empty until the first look.
    by_mode: Vec<RootSet>,
    /// By the rules that match.
    known: Vec<Option<Known>>,
    stacks: ModeStacks,
    /// By rule, once it has matched in a grammar with hooks.
    predicates: Vec<Option<Predicates>>,
    /// By two sets of rules, those of the first that are not in the second.
    differences: Memo<RootSet>,
}

impl Place {
    fn of(state: SourceState) -> Place {
        Place { offset: state.offset, modes: state.memory.modes }
    }
}

fn longest_or_empty(
    scanner: &mut Scanner<'_>,
    roots: RootSet,
    offset: usize,
) -> Result<Match, LimitError> {
    let matched = scanner.longest(roots, offset)?;
    if matched.roots == RootSet::EMPTY {
        scanner.reaching(roots, offset, offset)
    } else {
        Ok(matched)
    }
}

fn matched_by<'a>(
    compiled: &'a CompiledLexicon,
    rule: &'a TokenRule,
    input: Input<'a>,
    end: usize,
) -> Matched<'a> {
    let (symbol, is_hidden) = match rule.product {
        Product::Token(terminal) if rule.is_hidden != Some(true) => {
            (compiled.grammar.name(terminal), false)
        }
        _ => (&*rule.name, true),
    };
    Matched { input, end, symbol, is_hidden, mode: rule.mode }
}

/// Returns the modes that they leave, unless they pop the last.
fn run_actions(
    stacks: &mut ModeStacks,
    hooks: &mut HookRunner,
    rule: &TokenRule,
    matched: Matched<'_>,
    modes: ModeStack,
) -> Option<ModeStack> {
    for &action in &rule.actions {
        hooks.run(action, matched);
    }
    let modes = stacks.changed(modes, &hooks.changes.modes);
    hooks.changes.modes.clear();
    modes
}

impl Modal {
    pub(crate) fn new(rules: &Arc<TokenRules>) -> Modal {
        Modal {
            rules: Arc::clone(rules),
            by_mode: Vec::new(),
            known: Vec::new(),
            stacks: ModeStacks::default(),
            predicates: Vec::new(),
            differences: Memo::default(),
        }
    }

    pub(crate) fn memory_usage(&self) -> usize {
        self.stacks.memory_usage()
    }

    /// The fast path, for a match that is a whole token or discard.
    #[inline(always)]
    pub(crate) fn look_quickly(
        &mut self,
        matcher: &Matcher,
        automata: &Automata,
        input: &Input<'_>,
        state: SourceState,
    ) -> Option<Lookahead> {
        let mut memory = state.memory;
        let (found, matched) =
            self.match_quickly(matcher, automata, input, state.offset, &mut memory.modes)?;
        let reach = matched.reach_if_known(input);
        let matched = Match::new(matched.end(), self.known[matched.roots.index()].as_ref()?.roots);
        Some(Lookahead::new(found, state.offset, matched, memory, reach))
    }

    /// The same for a loop that keeps no more than its offset and its `modes`, which this updates.
    #[inline(always)]
    pub(crate) fn match_quickly(
        &mut self,
        matcher: &Matcher,
        automata: &Automata,
        input: &Input<'_>,
        offset: usize,
        modes: &mut ModeStack,
    ) -> Option<(Found, Match)> {
        let roots = *self.by_mode.get(modes.mode as usize)?;
        let matched = matcher.match_known(automata, roots, input, offset)?;
        let known = self.known.get(matched.roots.index())?.as_ref()?;
        if let Some(root) = known.changer {
            *modes = self.stacks.changed(*modes, &self.rules.rule(root).changes)?;
        }
        Some((known.found, matched))
    }

    /// What is read or discarded at `state`.
    pub(crate) fn look(
        &mut self,
        scanner: &mut Scanner<'_>,
        state: SourceState,
    ) -> Result<Lookahead, LimitError> {
        let scan = self.scan(scanner, state)?;
        let Outcome::Matched(root, modes) = scan.outcome else {
            return Ok(Lookahead::nothing(state, scanner.reach));
        };
        let found = match scan.hider {
            Some(hider) => Found::Discard(hider),
            None => self.product_of(scanner.sets, root),
        };
        let matched = Match::new(scan.end, scanner.matcher.list(vec![root]));
        Ok(Lookahead::new(
            found,
            state.offset,
            matched,
            Memory { modes, is_past_end: scanner.input.is_empty(), ..state.memory },
            scanner.reach,
        ))
    }

    /// The end of what matches at `state`, even if it cannot be read.
    pub(crate) fn end_of_match(
        &mut self,
        scanner: &mut Scanner<'_>,
        state: SourceState,
    ) -> Result<usize, LimitError> {
        let scan = self.scan(scanner, state)?;
        Ok(if matches!(scan.outcome, Outcome::NoMatch) { state.offset } else { scan.end })
    }

    fn scan(&mut self, scanner: &mut Scanner<'_>, state: SourceState) -> Result<Scan, LimitError> {
        if let Some(hooks) = &mut scanner.hooks {
            hooks.begin(state);
        }
        let start = Place::of(state);
        let mut scan =
            Scan { last: start, end: start.offset, outcome: Outcome::NoMatch, hider: None };
        let mut empty_matches = 0;
        while let Some(Winner { root, mut end }) = self.winner(scanner, scan.last)? {
            let rule = self.rules.rule(root);
            let mut modes = Some(scan.last.modes);
            if let Some(hooks) = &mut scanner.hooks
                && !rule.actions.is_empty()
            {
                let matched = matched_by(scanner.compiled, rule, scanner.input, end);
                modes = run_actions(&mut self.stacks, hooks, rule, matched, scan.last.modes);
                end = hooks.changes.end.take().unwrap_or(end);
            }
            let Some(modes) = modes.and_then(|modes| self.stacks.changed(modes, &rule.changes))
            else {
                return Ok(Scan { end, outcome: Outcome::EmptyStack(root), ..scan });
            };
            scanner.meter.limits().check(Limit::Memory, 2 * self.stacks.memory_usage())?;
            if rule.product == Product::Nothing || rule.is_hidden == Some(true) {
                scan.hider.get_or_insert(root);
            } else if rule.is_hidden == Some(false) {
                scan.hider = None;
            }
            if rule.product != Product::Beginning {
                if end > start.offset
                    || scanner.input.is_empty()
                    || self.leads_on(scanner, Place { modes, ..start })?
                {
                    scan.end = end;
                    scan.outcome = Outcome::Matched(root, modes);
                }
                break;
            }
            empty_matches = if end == scan.end { empty_matches + 1 } else { 0 };
            if empty_matches > MOST_EMPTY_MATCHES {
                break;
            }
            scan.end = end;
            scan.last = Place { offset: end, modes };
        }
        Ok(scan)
    }

    /// Whether the empty matches from `place` come to an end.
    fn leads_on(
        &mut self,
        scanner: &mut Scanner<'_>,
        mut place: Place,
    ) -> Result<bool, LimitError> {
        let mut empty_matches = 0;
        while empty_matches < MOST_EMPTY_MATCHES {
            let Some(Winner { root, end }) = self.winner(scanner, place)? else { return Ok(true) };
            if end > place.offset {
                return Ok(true);
            }
            let changes = &self.rules.rule(root).changes;
            let Some(modes) = self.stacks.changed(place.modes, changes) else { return Ok(true) };
            // Popping ends by itself, however deep the stack is.
            if *changes != [ModeChange::Pop] {
                empty_matches += 1;
            }
            place.modes = modes;
        }
        Ok(false)
    }

    /// Of the rules that match furthest, the first.
    fn winner(
        &mut self,
        scanner: &mut Scanner<'_>,
        place: Place,
    ) -> Result<Option<Winner>, LimitError> {
        if self.by_mode.is_empty() {
            let modes = self.rules.modes.iter();
            self.by_mode = modes.map(|(_, roots)| scanner.matcher.list(roots.clone())).collect();
        }
        let roots = self.by_mode[place.modes.mode as usize];
        let matched = longest_or_empty(scanner, roots, place.offset)?;
        if scanner.hooks.is_some() && self.has_predicates(scanner, matched.roots) {
            return self.winner_by_predicates(scanner, place.offset, roots, matched);
        }
        let end = matched.end();
        let matching = scanner.matcher.roots(matched.roots);
        let Some(&first) = matching.first() else { return Ok(None) };
        let is_tied = matching.len() > 1;
        if end > place.offset {
            self.learn(scanner, matched.roots, first);
        }
        if end < scanner.input.len() || !is_tied {
            return Ok(Some(Winner { root: first, end }));
        }

        // The end of the input counts as a character, so a rule that takes it matches further.
        scanner.meet_end();
        for &root in scanner.matcher.roots(matched.roots) {
            let pattern = self.rules.rule(root).pattern;
            if !self.rules.asks_for_end[pattern.index()] {
                continue;
            }
            let text = scanner.input.code_points(place.offset..end);
            if matches_through_end(
                &scanner.compiled.lexicon.patterns,
                pattern,
                &text,
                scanner.meter,
            )? {
                return Ok(Some(Winner { root, end }));
            }
        }
        Ok(Some(Winner { root: first, end }))
    }

    /// Whether the rule that wins among `matching` has any.
    fn has_predicates(&mut self, scanner: &Scanner<'_>, matching: RootSet) -> bool {
        let first = scanner.matcher.roots(matching).first();
        first.is_some_and(|&root| !self.predicates_of(scanner.compiled, root).is_empty())
    }

    fn predicates_of(
        &mut self,
        compiled: &CompiledLexicon,
        root: RootPatternId,
    ) -> &mut Predicates {
        let lexicon = &compiled.lexicon;
        slot(&mut self.predicates, root.index(), None).get_or_insert_with(|| {
            Predicates::of(
                &lexicon.patterns,
                self.rules.rule(root).pattern,
                lexicon.pattern_of(root),
            )
        })
    }

    /// The winner among `roots`, if they would have `matched` so with all their predicates true.
    #[inline(never)]
    fn winner_by_predicates(
        &mut self,
        scanner: &mut Scanner<'_>,
        offset: usize,
        mut roots: RootSet,
        mut matched: Match,
    ) -> Result<Option<Winner>, LimitError> {
        let rank = |winner: Winner| (winner.end, Reverse(winner.root));
        let mut best: Option<Winner> = None;
        while matched.roots != RootSet::EMPTY {
            for index in 0..scanner.matcher.roots(matched.roots).len() {
                let root = scanner.matcher.roots(matched.roots)[index];
                if best.is_some_and(|best| rank(best) > rank(Winner { root, end: matched.end() })) {
                    return Ok(best);
                }
                let end = self.true_end(scanner, root, offset..matched.end())?;
                let winner = end.map(|end| Winner { root, end });
                best = best.into_iter().chain(winner).max_by_key(|&winner| rank(winner));
            }
            if best.is_some_and(|best| best.end >= matched.end()) {
                break;
            }
            roots = self.difference(scanner.matcher, roots, matched.roots);
            matched = longest_or_empty(scanner, roots, offset)?;
        }
        Ok(best)
    }

    fn true_end(
        &mut self,
        scanner: &mut Scanner<'_>,
        root: RootPatternId,
        span: Range<usize>,
    ) -> Result<Option<usize>, LimitError> {
        let Scanner { compiled, hooks, input, meter, .. } = scanner;
        let hooks = hooks.as_deref_mut().expect("only hooks make predicates");
        let rule = compiled.lexicon.token_rules.as_ref().expect("this lexer has them").rule(root);
        let mut holds = |call, end| hooks.holds(call, matched_by(compiled, rule, *input, end));
        let predicates = self.predicates_of(compiled, root);
        let end =
            predicates.true_end(&compiled.lexicon.patterns, *input, span, &mut holds, meter)?;
        scanner.reach = scanner.reach.max(hooks.reach);
        Ok(end)
    }

    fn difference(&mut self, matcher: &mut Matcher, all: RootSet, others: RootSet) -> RootSet {
        if let Some(known) = self.differences.get(all.index(), others.index()) {
            return known;
        }
        let mut rest = matcher.roots(all).to_vec();
        rest.retain(|root| !matcher.roots(others).contains(root));
        self.differences.insert(all.index(), others.index(), matcher.list(rest))
    }

    /// `None` if the last mode is popped.
    pub(crate) fn change_modes(
        &mut self,
        modes: ModeStack,
        changes: &[ModeChange],
    ) -> Option<ModeStack> {
        self.stacks.changed(modes, changes)
    }

    /// Teaches the fast path that `first` wins among `matching`.
    fn learn(&mut self, scanner: &mut Scanner<'_>, matching: RootSet, first: RootPatternId) {
        let rule = self.rules.rule(first);
        let is_known = matches!(self.known.get(matching.index()), Some(Some(_)));
        if is_known || rule.product == Product::Beginning || !rule.actions.is_empty() {
            return;
        }
        *slot(&mut self.known, matching.index(), None) = Some(Known {
            found: self.product_of(scanner.sets, first),
            roots: scanner.matcher.list(vec![first]),
            changer: if rule.changes.is_empty() { None } else { Some(first) },
        });
    }

    fn product_of(&self, sets: &SymbolSets, root: RootPatternId) -> Found {
        let rule = self.rules.rule(root);
        match rule.product {
            Product::Token(terminal) if rule.is_hidden != Some(true) => {
                match sets.of_terminal(terminal) {
                    SymbolSet::EMPTY => Found::Nothing,
                    tokens => Found::Token(tokens),
                }
            }
            _ => Found::Discard(root),
        }
    }

    pub(crate) fn unfinished(
        &mut self,
        scanner: &mut Scanner<'_>,
        state: SourceState,
        terminals: SymbolSet,
    ) -> Result<Unfinished, LimitError> {
        let last = self.scan(scanner, state)?.last;
        let mut roots = self.lexemes_among(scanner, terminals, last.modes);
        roots.extend(self.in_mode(&scanner.compiled.discards, last.modes));
        let roots = scanner.matcher.list(roots);
        scanner.unfinished(roots, last.offset)
    }

    pub(crate) fn obstacle(
        &mut self,
        scanner: &mut Scanner<'_>,
        state: SourceState,
        terminals: SymbolSet,
    ) -> Result<Option<(RootPatternId, Obstacle)>, LimitError> {
        let Scan { last, end, outcome, .. } = self.scan(scanner, state)?;
        let by = match outcome {
            Outcome::Matched(root, _) => root,
            Outcome::EmptyStack(root) => return Ok(Some((root, Obstacle::EmptyStack))),
            Outcome::NoMatch => return Ok(None),
        };
        let roots = self.lexemes_among(scanner, terminals, last.modes);
        let roots = scanner.matcher.list(roots);
        let wanted = scanner.longest(roots, last.offset)?;
        let Some(&root) = scanner.matcher.roots(wanted.roots).first() else { return Ok(None) };
        let obstacle = if wanted.end() < end {
            Obstacle::Longer { by, end }
        } else {
            Obstacle::Earlier { by, end }
        };
        Ok(Some((root, obstacle)))
    }

    /// The rules of the current mode that make tokens of `terminals`.
    fn lexemes_among(
        &self,
        scanner: &Scanner<'_>,
        terminals: SymbolSet,
        modes: ModeStack,
    ) -> Vec<RootPatternId> {
        let mut roots = Vec::new();
        for terminal in scanner.sets.terminals(terminals) {
            roots.extend(self.in_mode(scanner.compiled.lexemes_of(terminal), modes));
        }
        roots
    }

    /// Those of `roots` that are rules of the current mode.
    fn in_mode(&self, roots: &[RootPatternId], modes: ModeStack) -> Vec<RootPatternId> {
        roots.iter().copied().filter(|&root| self.rules.rule(root).mode == modes.mode).collect()
    }

    /// The modes after a token of `terminal` that the lexer did not find.
    pub(crate) fn after_supplied(
        &mut self,
        compiled: &CompiledLexicon,
        before: ModeStack,
        terminal: SymbolId,
        hooks: Option<&mut HookRunner>,
        matched: Matched<'_>,
    ) -> ModeStack {
        let Some(&root) = self.in_mode(compiled.lexemes_of(terminal), before).first() else {
            return before;
        };
        let rule = self.rules.rule(root);
        let modes = match hooks {
            Some(hooks) => run_actions(&mut self.stacks, hooks, rule, matched, before),
            None => Some(before),
        };
        modes.and_then(|modes| self.stacks.changed(modes, &rule.changes)).unwrap_or(before)
    }

    /// The shortest lists of rules whose matches, one after the other, may be read as a token of
    /// `terminal`. All but the last of each are discards that change the mode.
    pub(crate) fn ways_to(
        &mut self,
        compiled: &CompiledLexicon,
        memory: Memory,
        terminal: SymbolId,
    ) -> Vec<Vec<RootPatternId>> {
        let mut queue = VecDeque::from([(memory.modes, Vec::new())]);
        let mut seen = vec![memory.modes];
        while let Some((modes, way)) = queue.pop_front() {
            let extended = |root| [&way[..], &[root]].concat();
            let lexemes = self.in_mode(compiled.lexemes_of(terminal), modes);
            if !lexemes.is_empty() {
                return lexemes.into_iter().map(extended).collect();
            }
            for root in self.in_mode(&compiled.discards, modes) {
                if let Some(next) = self.stacks.changed(modes, &self.rules.rule(root).changes)
                    && seen.len() < MOST_STACKS
                    && !seen.contains(&next)
                {
                    seen.push(next);
                    queue.push_back((next, extended(root)));
                }
            }
        }
        Vec::new()
    }

    /// The name of the current mode, unless it is the first.
    pub(crate) fn name_of_mode(&self, memory: Memory) -> Option<&str> {
        match memory.modes.mode {
            0 => None,
            mode => Some(&self.rules.modes[mode as usize].0),
        }
    }

    /// Whether the discard `root` can stand between any two tokens of the current mode.
    pub(crate) fn is_plain_discard(&self, root: RootPatternId, memory: Memory) -> bool {
        let rule = self.rules.rule(root);
        rule.mode == memory.modes.mode
            && rule.changes.is_empty()
            && rule.product != Product::Beginning
    }
}
