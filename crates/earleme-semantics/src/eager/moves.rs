//! Memoizes all that comes of a phrase before some token, through any chain of unit rules.

use std::ops::Range;

use earleme_bocage::{
    grammar::{Grammar, internal::Role},
    recognizer::internal::{Memo, SymbolSet, TerminalSets},
};

use super::{
    Halt,
    automaton::{ANYTHING, Action, Automaton, END, FLOOR, State},
    phrases::PhraseId,
};
use crate::labels::LabelId;

/// A key has this many bits for a state, and as many for a phrase. The rest are for the tokens.
const KEY_BITS: u32 = 19;

/// The most unit rules that one move may go through, counting all its branches.
const MOST_LINKS: usize = 1 << 12;

/// The work of learning one link.
const LINK_WORK: usize = 100;

pub(super) const NONE: u32 = u32::MAX;

/// Stands for no label.
pub(super) const SPLICED: LabelId = LabelId::WRAPPER;

/// A state that a phrase leads to, in which something other than a unit rule is to be done.
#[derive(Clone, Debug)]
pub(super) struct Landing {
    pub(super) state: State,
    pub(super) phrase: PhraseId,
    /// The outermost unit rule above the phrase, in [`Moves::links`].
    pub(super) chain: u32,
    pub(super) label: LabelId,
    /// In [`Automaton::actions`]. Those that reduce a unit rule have landings of their own.
    pub(super) actions: Range<u32>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Kind {
    Shift,
    /// Adds an item to the sequence under it, and then shifts.
    Append,
    Reduce,
    /// Reduces a rule that has touches.
    Arrange,
    /// There are several things to do.
    Fork,
    #[default]
    Reject,
}

/// If there is just one landing and one action, the move repeats what a stack needs of them.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Move {
    pub(super) kind: Kind,
    pub(super) landings: u16,
    pub(super) landing: u32,
    pub(super) label: LabelId,
    pub(super) state: State,
    /// The phrase that is on top next.
    pub(super) next: PhraseId,
    /// After a shift, the state that the token leads to. Otherwise, how many cells are popped.
    pub(super) operand: u32,
}

#[derive(Debug)]
pub(super) struct Moves {
    pub(super) automaton: Automaton,
    known: Memo<Move>,
    pub(super) landings: Vec<Landing>,
    /// Each is a unit rule, and the link below it.
    pub(super) links: Vec<(PhraseId, u32)>,
    /// The branches of the chain being learnt. Empty between two moves.
    branches: Vec<(u32, Option<LabelId>)>,
}

#[inline(always)]
fn key(below: State, phrase: PhraseId, tokens: SymbolSet) -> u64 {
    (tokens.index() as u64) << (2 * KEY_BITS)
        | (phrase.index() as u64) << KEY_BITS
        | u64::from(below)
}

impl Moves {
    pub(super) fn new(grammar: &Grammar) -> Moves {
        let (landings, links, branches) = Default::default();
        Moves {
            automaton: Automaton::new(grammar),
            known: Memo::default(),
            landings,
            links,
            branches,
        }
    }

    /// The move for `phrase`, which begins in the state `below`, before `tokens`.
    #[inline(always)]
    pub(super) fn known(&self, below: State, phrase: PhraseId, tokens: SymbolSet) -> Option<&Move> {
        self.known.get_packed(key(below, phrase, tokens))
    }

    #[inline(always)]
    pub(super) fn get(
        &mut self,
        sets: &mut TerminalSets<'_>,
        below: State,
        phrase: PhraseId,
        tokens: SymbolSet,
    ) -> Result<Move, Halt> {
        match self.known(below, phrase, tokens) {
            Some(&known) => Ok(known),
            None => self.learn(sets, below, phrase, tokens),
        }
    }

    #[cold]
    #[inline(never)]
    pub(super) fn learn(
        &mut self,
        sets: &mut TerminalSets<'_>,
        below: State,
        phrase: PhraseId,
        tokens: SymbolSet,
    ) -> Result<Move, Halt> {
        let (first, links) = (self.landings.len(), self.links.len());
        self.find_landings(sets, below, phrase, tokens)?;
        let mut found = Move {
            landing: first as u32,
            landings: (self.landings.len() - first) as u16,
            ..Move::default()
        };
        if let [only] = &self.landings[first..] {
            (found.label, found.state) = (only.label, only.state);
            (found.kind, found.next, found.operand) =
                self.sole_action(sets, below, only.clone(), tokens);
        } else if found.landings > 1 {
            found.kind = Kind::Fork;
        }
        let Automaton { ahfa, phrases, .. } = &self.automaton;
        if ahfa.state_count().max(phrases.count()) >= (1 << KEY_BITS) - 1 {
            return Err(Halt::Unsuited);
        }
        sets.meter().spend(LINK_WORK * (1 + self.links.len() - links))?;
        Ok(self.known.insert_packed(key(below, phrase, tokens), found))
    }

    fn find_landings(
        &mut self,
        sets: &TerminalSets<'_>,
        below: State,
        phrase: PhraseId,
        tokens: SymbolSet,
    ) -> Result<(), Halt> {
        let Moves { automaton, landings, links, branches, .. } = self;
        let is_whole_input =
            tokens == END && below == automaton.goto(FLOOR, automaton.grammar.inner().start);
        let most = links.len() + MOST_LINKS;
        branches.clear();
        branches.push((NONE, automaton.label(phrase, is_whole_input)));
        while let Some((chain, label)) = branches.pop() {
            let symbol =
                automaton.phrases.get(links.get(chain as usize).map_or(phrase, |it| it.0)).symbol;
            if links.len() > most || automaton.grammar.inner().bnf.is_cyclic(symbol) {
                return Err(Halt::Unsuited);
            }
            let state = automaton.goto(below, symbol);
            let (actions, mut is_landing) =
                (automaton.actions(sets, state, tokens), tokens == ANYTHING);
            for index in actions.clone() {
                let Action::Reduce(rule) = automaton.actions[index as usize] else {
                    is_landing = true;
                    continue;
                };
                let Some(field) = automaton.phrases.get(rule).unit else {
                    is_landing = true;
                    continue;
                };
                let child = label.map(|it| automaton.labels.in_field(it, field));
                let label = match (automaton.label(rule, is_whole_input), child) {
                    (Some(parent), Some(child)) => Some(automaton.labels.chain(parent, child)),
                    (parent, child) => parent.or(child),
                };
                branches.push((links.len() as u32, label));
                links.push((rule, chain));
            }
            landings.extend(is_landing.then(|| Landing {
                state,
                phrase,
                chain,
                label: label.unwrap_or(SPLICED),
                actions,
            }));
        }
        Ok(())
    }

    /// The kind, the next phrase and the operand of a move that has just this landing.
    fn sole_action(
        &mut self,
        sets: &TerminalSets<'_>,
        below: State,
        landing: Landing,
        tokens: SymbolSet,
    ) -> (Kind, PhraseId, u32) {
        let mut actions = landing.actions.clone().filter_map(|it| self.action(it));
        let (Some(action), None) = (actions.next(), actions.next()) else {
            return (Kind::Fork, PhraseId::NOTHING, 0);
        };
        let rule = match action {
            Action::Shift(token) => {
                return (Kind::Shift, token, self.state_after(landing.state, token));
            }
            Action::Reduce(rule) => rule,
        };
        let (inner, phrase) =
            (self.automaton.grammar.inner(), self.automaton.phrases.get(rule).clone());
        if !phrase.touches.is_empty() {
            return (Kind::Arrange, rule, phrase.length - 1);
        }
        // A sequence that grows leads to the state that it was in, whatever is under it.
        let grows = phrase.rule.is_some_and(|rule| {
            matches!(inner.bnf.production(inner.dotted(rule).production).role, Role::Items(_))
                && matches!(inner.earlier_dots(rule), [first, _] if first.awaited.is_some_and(|it| it.0 == phrase.symbol))
        });
        if grows && tokens != END {
            let actions = self.automaton.actions(sets, below, tokens);
            if let [Action::Shift(token)] =
                self.automaton.actions[actions.start as usize..actions.end as usize]
            {
                return (Kind::Append, token, self.state_after(below, token));
            }
        }
        (Kind::Reduce, rule, phrase.length - 1)
    }

    /// The action at `index`, unless it reduces a unit rule.
    #[inline(always)]
    pub(super) fn action(&self, index: u32) -> Option<Action> {
        match self.automaton.actions[index as usize] {
            Action::Reduce(rule) if self.automaton.phrases.get(rule).unit.is_some() => None,
            action => Some(action),
        }
    }

    /// The state that `token` leads to. Nothing comes after the end.
    pub(super) fn state_after(&mut self, state: State, token: PhraseId) -> State {
        let symbol = self.automaton.phrases.get(token).symbol;
        self.automaton.goto(if token == PhraseId::NOTHING { FLOOR } else { state }, symbol)
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.automaton.memory_usage()
            + self.known.memory_usage()
            + size_of_val(&self.landings[..])
            + size_of_val(&self.links[..])
    }
}
