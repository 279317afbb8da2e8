//! Memoizes all that comes of a phrase before some token, through any chain of unit rules.

use earleme_bocage::{
    grammar::{
        Grammar,
        internal::{InnerSymbol, Role},
    },
    recognizer::internal::{Memo, SymbolSet, TerminalSets},
};

use super::{
    Halt,
    automaton::{ANYTHING, Action, Automaton, END, State},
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
    pub(super) symbol: InnerSymbol,
    pub(super) phrase: PhraseId,
    /// The outermost unit rule above the phrase, in [`Moves::links`].
    pub(super) chain: u32,
    pub(super) label: LabelId,
    first_option: u32,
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

/// One thing to do at a landing, with all that a stack needs for it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Move {
    pub(super) kind: Kind,
    /// How many [options](Moves::options) it stands for. They begin at those of its landing.
    options: u16,
    pub(super) landing: u32,
    pub(super) label: LabelId,
    /// That of its landing. If it appends, this is instead the landing that the longer sequence has.
    pub(super) state: State,
    /// The phrase that is on top next.
    pub(super) next: PhraseId,
    /// After a shift, the state that the token leads to. Otherwise, how many cells are popped.
    pub(super) operand: u32,
}

#[derive(Debug)]
pub(super) struct Moves {
    pub(super) automaton: Automaton,
    pub(super) table: MoveTable,
    pub(super) landings: Vec<Landing>,
    /// Each is a unit rule that is more than a step down a ladder of levels, and the link below it.
    pub(super) links: Vec<(PhraseId, u32)>,
    /// The branches of the chain being learnt. Empty between two moves.
    branches: Vec<(InnerSymbol, u32, Option<LabelId>)>,
}

#[derive(Debug, Default)]
pub(super) struct MoveTable {
    known: Memo<Move>,
    /// Shifts and reductions, by landing. A landing with neither has a rejection.
    options: Vec<Move>,
}

impl MoveTable {
    /// The move for `phrase`, which begins in the state `below`, before `tokens`.
    #[inline(always)]
    pub(super) fn get(&self, below: State, phrase: PhraseId, tokens: SymbolSet) -> Option<&Move> {
        self.known.get_packed(key(below, phrase, tokens))
    }

    #[inline(always)]
    pub(super) fn options(&self, landings: &[Landing], found: &Move) -> &[Move] {
        let first = landings.get(found.landing as usize).map_or(0, |it| it.first_option as usize);
        &self.options[first..][..usize::from(found.options)]
    }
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
            table: MoveTable::default(),
            landings,
            links,
            branches,
        }
    }

    #[inline(always)]
    pub(super) fn get(
        &mut self,
        sets: &mut TerminalSets<'_>,
        below: State,
        phrase: PhraseId,
        tokens: SymbolSet,
    ) -> Result<Move, Halt> {
        match self.table.get(below, phrase, tokens) {
            Some(&known) => Ok(known),
            None => self.learn(sets, below, phrase, tokens),
        }
    }

    #[cold]
    #[inline(never)]
    fn learn(
        &mut self,
        sets: &mut TerminalSets<'_>,
        below: State,
        phrase: PhraseId,
        tokens: SymbolSet,
    ) -> Result<Move, Halt> {
        let (first, landing) = (self.table.options.len(), self.landings.len() as u32);
        let links = self.add_options(sets, below, phrase, tokens)?;
        let found = match self.table.options[first..] {
            [] => Move::default(),
            [only] => self.appending(sets, below, only, tokens).unwrap_or(only),
            _ => Move { kind: Kind::Fork, landing, ..Move::default() },
        };
        let options = u16::try_from(self.table.options.len() - first).or(Err(Halt::Unsuited))?;
        let Automaton { ahfa, phrases, .. } = &self.automaton;
        if ahfa.state_count().max(phrases.count()) >= (1 << KEY_BITS) - 1 {
            return Err(Halt::Unsuited);
        }
        sets.meter().spend(LINK_WORK * links)?;
        Ok(self.table.known.insert_packed(key(below, phrase, tokens), Move { options, ..found }))
    }

    /// Follows the unit rules above `phrase`, and returns how many states that led through.
    fn add_options(
        &mut self,
        sets: &TerminalSets<'_>,
        below: State,
        phrase: PhraseId,
        tokens: SymbolSet,
    ) -> Result<usize, Halt> {
        let Moves { automaton, table, landings, links, branches } = self;
        let is_whole_input = tokens == END && below == automaton.first_state();
        let mut visited = 0;
        branches.clear();
        branches.push((
            automaton.phrases.get(phrase).symbol,
            NONE,
            automaton.label(phrase, is_whole_input),
        ));
        while let Some((symbol, chain, label)) = branches.pop() {
            visited += 1;
            if visited > MOST_LINKS || automaton.grammar.inner().bnf.is_cyclic(symbol) {
                return Err(Halt::Unsuited);
            }
            let (state, first_option) = (automaton.goto(below, symbol), table.options.len() as u32);
            let landed = Move {
                landing: landings.len() as u32,
                label: label.unwrap_or(SPLICED),
                state,
                ..Move::default()
            };
            for index in automaton.actions(sets, state, tokens) {
                let (next, rule) = match automaton.actions[index as usize] {
                    Action::Shift(next, operand) => {
                        table.options.push(Move { kind: Kind::Shift, next, operand, ..landed });
                        continue;
                    }
                    Action::Reduce(next) => (next, automaton.phrases.get(next)),
                };
                let Some(field) = rule.unit else {
                    let kind = if rule.touches.is_empty() { Kind::Reduce } else { Kind::Arrange };
                    table.options.push(Move { kind, next, operand: rule.length - 1, ..landed });
                    continue;
                };
                if rule.role == Some(Role::Loosen) {
                    branches.push((rule.symbol, chain, label));
                    continue;
                }
                let child = label.map(|it| automaton.labels.in_field(it, field));
                let label = match (automaton.label(next, is_whole_input), child) {
                    (Some(parent), Some(child)) => Some(automaton.labels.chain(parent, child)),
                    (parent, child) => parent.or(child),
                };
                branches.push((rule.symbol, links.len() as u32, label));
                links.push((next, chain));
            }
            if tokens == ANYTHING && table.options.len() == first_option as usize {
                table.options.push(landed);
            }
            if table.options.len() > first_option as usize {
                landings.push(Landing {
                    state,
                    symbol,
                    phrase,
                    chain,
                    label: landed.label,
                    first_option,
                });
            }
        }
        Ok(visited)
    }

    /// A sequence that grows leads to the state that it was in, whatever is under it. So if `only`
    /// adds an item, and the token is then shifted, one move does both.
    fn appending(
        &mut self,
        sets: &TerminalSets<'_>,
        below: State,
        only: Move,
        tokens: SymbolSet,
    ) -> Option<Move> {
        let (inner, phrase) =
            (self.automaton.grammar.inner(), self.automaton.phrases.get(only.next));
        let first = inner.earlier_dots(phrase.rule?).first()?.awaited?.0;
        let grows = only.kind == Kind::Reduce
            && self.automaton.label(only.next, false).is_none()
            && (phrase.length, first) == (2, phrase.symbol);
        let actions =
            (grows && tokens != END).then(|| self.automaton.actions(sets, below, tokens))?;
        let [Action::Shift(next, operand)] =
            self.automaton.actions[actions.start as usize..actions.end as usize]
        else {
            return None;
        };
        let (symbol, first_option) = (first, NONE);
        self.landings.push(Landing {
            state: below,
            symbol,
            phrase: only.next,
            chain: NONE,
            label: SPLICED,
            first_option,
        });
        Some(Move {
            kind: Kind::Append,
            state: self.landings.len() as u32 - 1,
            next,
            operand,
            ..only
        })
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.automaton.memory_usage()
            + self.table.known.memory_usage()
            + size_of_val(&self.table.options[..])
            + size_of_val(&self.landings[..])
            + size_of_val(&self.links[..])
    }
}
