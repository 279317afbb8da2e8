//! Works out all that comes of a phrase before some token, through any chain of unit rules.

use earleme_bocage::{
    grammar::{
        Grammar,
        internal::{InnerSymbol, Role},
    },
    recognizer::internal::{Memo, SymbolSet, TerminalSets},
};

use super::{
    Halt,
    automaton::{ANYTHING, Action, Automaton, Bits, END, State},
    phrases::PhraseId,
    table::{Head, KEY_BITS, Kind, Move, MoveTable},
};
use crate::{labels::LabelId, plans::label_of};

/// The most unit rules that one move may go through, counting all its branches.
const MOST_LINKS: usize = 1 << 12;

/// The work of learning one link.
const LINK_WORK: usize = 100;

pub(super) const NONE: u32 = u32::MAX;

/// Stands for no label.
pub(super) const SPLICED: LabelId = LabelId::WRAPPER;

/// A phrase with some unit rules above it. Each is made once, whatever the state and the token.
#[derive(Clone, Copy, Debug)]
pub(super) struct Landing {
    pub(super) symbol: InnerSymbol,
    pub(super) phrase: PhraseId,
    /// The outermost unit rule, in [`Moves::links`].
    pub(super) chain: u32,
    pub(super) label: LabelId,
}

#[derive(Debug)]
pub(super) struct Moves {
    pub(super) automaton: Automaton,
    pub(super) table: MoveTable,
    pub(super) landings: Vec<Landing>,
    /// By the landing below, if any, and by the phrase.
    landing_ids: Memo<u32>,
    /// Each is a unit rule that is more than a step down a ladder of levels, and the link below it.
    pub(super) links: Vec<(PhraseId, u32)>,
    /// The landings of the move being learnt that are still to be looked at.
    branches: Vec<u32>,
}

impl Moves {
    pub(super) fn new(grammar: &Grammar) -> Moves {
        let (automaton, table) = (Automaton::new(grammar), MoveTable::new());
        let (landings, landing_ids, links, branches) = Default::default();
        Moves { automaton, table, landings, landing_ids, links, branches }
    }

    #[inline(always)]
    pub(super) fn get(
        &mut self,
        sets: &mut TerminalSets<'_>,
        below: State,
        phrase: PhraseId,
        tokens: SymbolSet,
    ) -> Result<Move, Halt> {
        match self.table.get(Head::new(below, phrase, 0), tokens) {
            Some(&known) => Ok(known),
            None => self.learn(sets, below, phrase, tokens),
        }
    }

    #[inline(never)]
    fn learn(
        &mut self,
        sets: &mut TerminalSets<'_>,
        below: State,
        phrase: PhraseId,
        tokens: SymbolSet,
    ) -> Result<Move, Halt> {
        let first = self.table.options.len();
        let links = self.add_options(sets, below, phrase, tokens)?;
        let (first_option, count) = (first as u32, (self.table.options.len() - first) as u32);
        let found = match self.table.options[first..] {
            [] => Move { landing: NONE, ..Move::default() },
            [only] => match self.appending(sets, below, only, tokens)? {
                Some(appending) => Move { first_option, ..appending },
                None => self.table.options.swap_remove(first),
            },
            _ => Move {
                kind: Kind::Fork,
                head: Head::default().with_operand(count),
                first_option,
                ..Move::default()
            },
        };
        let Automaton { ahfa, phrases, .. } = &self.automaton;
        if ahfa.state_count().max(phrases.count()) >= (1 << KEY_BITS) - 1 {
            return Err(Halt::Unsuited);
        }
        sets.meter().spend(LINK_WORK * links)?;
        self.table.insert(Head::new(below, phrase, 0), tokens, found);
        Ok(found)
    }

    /// Follows the unit rules above `phrase`, and returns how many states that led through.
    fn add_options(
        &mut self,
        sets: &TerminalSets<'_>,
        below: State,
        phrase: PhraseId,
        tokens: SymbolSet,
    ) -> Result<usize, Halt> {
        let mut next = Some(self.landing(NONE, phrase)?);
        // Before `ANYTHING`, every state on the way is wanted.
        let bits = (tokens != ANYTHING).then(|| Bits::of(sets.tokens(tokens).iter().copied()));
        self.branches.clear();
        for visited in 0..MOST_LINKS {
            let Some(landing) = next.take().or_else(|| self.branches.pop()) else {
                return Ok(visited);
            };
            let Landing { symbol, label, .. } = self.landings[landing as usize];
            let (state, options) = (self.automaton.goto(below, symbol), self.table.options.len());
            if let Some(rule) = bits.and_then(|it| self.automaton.sole_climb(state, it)) {
                next = Some(self.landing(landing, rule)?);
                continue;
            }
            let landed =
                Move { landing, label, head: Head::default().on(state), ..Move::default() };
            self.automaton.find_actions(sets, state, tokens);
            for index in 0..self.automaton.actions.len() {
                match self.automaton.actions[index] {
                    Action::Climb(rule) => {
                        let above = self.landing(landing, rule)?;
                        self.branches.extend(next.replace(above));
                    }
                    Action::Shift(next, operand) => {
                        let is_in_sequence = self.automaton.grammar.inner().bnf.is_items(symbol);
                        let shift = Move {
                            kind: Kind::Shift,
                            head: Head::new(state, next, operand),
                            ..landed
                        };
                        self.table.options.push(Move { is_in_sequence, ..shift });
                    }
                    Action::Reduce(next) => {
                        let (kind, operand) = self.automaton.phrases.get(next).reduction();
                        self.table.options.push(Move {
                            kind,
                            head: Head::new(state, next, operand),
                            ..landed
                        });
                    }
                }
            }
            if tokens == ANYTHING && self.table.options.len() == options {
                self.table.options.push(landed);
            }
        }
        Err(Halt::Unsuited)
    }

    /// The landing of `phrase` alone, or of that unit rule above the landing `below`.
    #[inline(always)]
    fn landing(&mut self, below: u32, phrase: PhraseId) -> Result<u32, Halt> {
        if let Some(known) = self.landing_ids.get(below as usize, phrase.index()) {
            return Ok(known);
        }
        let landing = self.new_landing(below, phrase)?;
        self.landings.push(landing);
        Ok(self.landing_ids.insert(below as usize, phrase.index(), self.landings.len() as u32 - 1))
    }

    #[cold]
    fn new_landing(&mut self, below: u32, phrase: PhraseId) -> Result<Landing, Halt> {
        let label = self.automaton.label(phrase).unwrap_or(SPLICED);
        let Automaton { grammar, phrases, labels, .. } = &mut self.automaton;
        let (rule, symbol) = (phrases.get(phrase), phrases.get(phrase).symbol);
        if grammar.inner().bnf.is_cyclic(symbol) {
            return Err(Halt::Unsuited);
        }
        let Some((&below, field)) = self.landings.get(below as usize).zip(rule.unit) else {
            return Ok(Landing { symbol, phrase, chain: NONE, label });
        };
        if rule.role == Some(Role::Loosen) {
            return Ok(Landing { symbol, ..below });
        }
        let label = match (below.label != SPLICED).then(|| labels.in_field(below.label, field)) {
            Some(child) if label == SPLICED => child,
            Some(child) => labels.chain(label, child),
            None => label,
        };
        self.links.push((phrase, below.chain));
        Ok(Landing { symbol, phrase: below.phrase, chain: self.links.len() as u32 - 1, label })
    }

    /// If the outermost rule of `landing` is spliced, the label that it has as the root.
    pub(super) fn missing_root(&self, landing: u32) -> Option<LabelId> {
        let (grammar, landing) = (&self.automaton.grammar, &self.landings[landing as usize]);
        let link = |index: u32| self.links.get(index as usize);
        let units = std::iter::successors(link(landing.chain), |it| link(it.1)).map(|it| it.0);
        let (phrase, label) = units.chain([landing.phrase]).find_map(|phrase| {
            let production = grammar.inner().completes(self.automaton.phrases.get(phrase).rule?)?;
            Some((phrase, label_of(grammar, production, true)?))
        })?;
        self.automaton.label(phrase).is_none().then_some(label)
    }

    /// A sequence that grows leads to the state that it was in, whatever is under it. So if `only`
    /// adds an item, and the token is then shifted, one move does both.
    fn appending(
        &mut self,
        sets: &TerminalSets<'_>,
        below: State,
        only: Move,
        tokens: SymbolSet,
    ) -> Result<Option<Move>, Halt> {
        let automaton = &mut self.automaton;
        if only.kind != Kind::Reduce || tokens == END || !automaton.adds_an_item(only.head.phrase())
        {
            return Ok(None);
        }
        automaton.find_actions(sets, below, tokens);
        let [Action::Shift(next, operand)] = automaton.actions[..] else {
            return Ok(None);
        };
        let landing = self.landing(NONE, only.head.phrase())?;
        let head = Head::new(below, next, operand);
        Ok(Some(Move { kind: Kind::Append, is_in_sequence: true, landing, head, ..only }))
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.automaton.memory_usage()
            + self.table.memory_usage()
            + self.landing_ids.memory_usage()
            + size_of_val(&self.landings[..])
            + size_of_val(&self.links[..])
    }
}
