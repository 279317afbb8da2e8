//! Works out all that comes of a handle before some token, through any chain of unit rules.

use earleme_bocage::grammar::{
    Grammar,
    internal::{Context, GrammarExt, InnerSymbol, Memo, Role, SymbolSet},
};

use super::{
    Halt,
    action_table::{Action, ActionKind, ActionTable, Head, KEY_BITS},
    automaton::{ANYTHING, Automaton, Bits, END, LrAction, State},
    handles::HandleId,
};
use crate::{labels::LabelId, plans::label_of};

/// The most unit rules that one action may go through, counting all its branches.
const MOST_LINKS: usize = 1 << 12;

/// The work of learning one link.
const LINK_WORK: usize = 100;

pub(super) const NONE: u32 = u32::MAX;

/// Stands for no label.
pub(super) const SPLICED: LabelId = LabelId::WRAPPER;

/// A handle with some unit rules above it. Each is made once, whatever the state and the token.
#[derive(Clone, Copy, Debug)]
pub(super) struct UnitChain {
    pub(super) symbol: InnerSymbol,
    pub(super) handle: HandleId,
    /// The outermost unit rule, in [`Tables::links`].
    pub(super) outermost_link: u32,
    pub(super) label: LabelId,
}

#[derive(Debug)]
pub(super) struct Tables {
    pub(super) automaton: Automaton,
    pub(super) table: ActionTable,
    pub(super) chains: Vec<UnitChain>,
    /// By the unit chain below, if any, and by the handle.
    chain_ids: Memo<u32>,
    /// Each is a unit rule that is more than a step down a ladder of levels, and the link below it.
    pub(super) links: Vec<(HandleId, u32)>,
    /// The unit chains of the action being learnt that are still to be looked at.
    branches: Vec<u32>,
}

impl Tables {
    pub(super) fn new(grammar: &Grammar) -> Tables {
        let (automaton, table) = (Automaton::new(grammar), ActionTable::new());
        let (chains, chain_ids, links, branches) = Default::default();
        Tables { automaton, table, chains, chain_ids, links, branches }
    }

    #[inline(always)]
    pub(super) fn get(
        &mut self,
        cx: &mut Context<'_>,
        below: State,
        handle: HandleId,
        tokens: SymbolSet,
    ) -> Result<Action, Halt> {
        match self.table.get(Head::new(below, handle, 0), tokens) {
            Some(&known) => Ok(known),
            None => self.learn(cx, below, handle, tokens),
        }
    }

    #[inline(never)]
    fn learn(
        &mut self,
        cx: &mut Context<'_>,
        below: State,
        handle: HandleId,
        tokens: SymbolSet,
    ) -> Result<Action, Halt> {
        let first = self.table.options.len();
        let links = self.add_options(cx, below, handle, tokens)?;
        let (first_option, count) = (first as u32, (self.table.options.len() - first) as u32);
        let found = match self.table.options[first..] {
            [] => Action { chain: NONE, ..Action::default() },
            [only] => match self.appending(cx, below, only, tokens)? {
                Some(appending) => Action { first_option, ..appending },
                None => self.table.options.swap_remove(first),
            },
            _ => Action {
                kind: ActionKind::Fork,
                head: Head::default().with_operand(count),
                first_option,
                ..Action::default()
            },
        };
        let Automaton { ahfa, handles, .. } = &self.automaton;
        if ahfa.state_count().max(handles.count()) >= (1 << KEY_BITS) - 1 {
            return Err(Halt::Unsuited);
        }
        cx.meter.spend(LINK_WORK * links)?;
        self.table.insert(Head::new(below, handle, 0), tokens, found);
        Ok(found)
    }

    /// Follows the unit rules above `handle`, and returns how many states that led through.
    fn add_options(
        &mut self,
        cx: &Context<'_>,
        below: State,
        handle: HandleId,
        tokens: SymbolSet,
    ) -> Result<usize, Halt> {
        let mut next = Some(self.chain(NONE, handle)?);
        // Before `ANYTHING`, every state on the way is wanted.
        let bits = (tokens != ANYTHING).then(|| Bits::of(cx.sets.members(tokens).iter().copied()));
        self.branches.clear();
        for visited in 0..MOST_LINKS {
            let Some(chain) = next.take().or_else(|| self.branches.pop()) else {
                return Ok(visited);
            };
            let UnitChain { symbol, label, .. } = self.chains[chain as usize];
            let (state, options) = (self.automaton.goto(below, symbol), self.table.options.len());
            if let Some(rule) = bits.and_then(|it| self.automaton.sole_unit_rule(state, it)) {
                next = Some(self.chain(chain, rule)?);
                continue;
            }
            let landed =
                Action { chain, label, head: Head::default().on(state), ..Action::default() };
            self.automaton.find_lr_actions(cx, state, tokens);
            for index in 0..self.automaton.lr_actions.len() {
                match self.automaton.lr_actions[index] {
                    LrAction::ReduceUnit(rule) => {
                        let above = self.chain(chain, rule)?;
                        self.branches.extend(next.replace(above));
                    }
                    LrAction::Shift(next, operand) => {
                        let is_in_sequence = self.automaton.grammar.inner().bnf.is_items(symbol);
                        let shift = Action {
                            kind: ActionKind::Shift,
                            head: Head::new(state, next, operand),
                            ..landed
                        };
                        self.table.options.push(Action { is_in_sequence, ..shift });
                    }
                    LrAction::Reduce(next) => {
                        let (kind, operand) = self.automaton.handles.get(next).reduction();
                        self.table.options.push(Action {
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

    /// The unit chain of `handle` alone, or of that unit rule above the unit chain `below`.
    #[inline(always)]
    fn chain(&mut self, below: u32, handle: HandleId) -> Result<u32, Halt> {
        if let Some(known) = self.chain_ids.get(below as usize, handle.index()) {
            return Ok(known);
        }
        let chain = self.new_chain(below, handle)?;
        self.chains.push(chain);
        Ok(self.chain_ids.insert(below as usize, handle.index(), self.chains.len() as u32 - 1))
    }

    #[cold]
    fn new_chain(&mut self, below: u32, handle: HandleId) -> Result<UnitChain, Halt> {
        let label = self.automaton.label(handle).unwrap_or(SPLICED);
        let Automaton { grammar, handles, labels, .. } = &mut self.automaton;
        let (rule, symbol) = (handles.get(handle), handles.get(handle).symbol);
        if grammar.inner().bnf.is_cyclic(symbol) {
            return Err(Halt::Unsuited);
        }
        let Some((&below, field)) = self.chains.get(below as usize).zip(rule.unit) else {
            return Ok(UnitChain { symbol, handle, outermost_link: NONE, label });
        };
        if rule.role == Some(Role::Loosen) {
            return Ok(UnitChain { symbol, ..below });
        }
        let label = match (below.label != SPLICED).then(|| labels.in_field(below.label, field)) {
            Some(child) if label == SPLICED => child,
            Some(child) => labels.chain(label, child),
            None => label,
        };
        self.links.push((handle, below.outermost_link));
        Ok(UnitChain {
            symbol,
            handle: below.handle,
            outermost_link: self.links.len() as u32 - 1,
            label,
        })
    }

    /// If the outermost rule of `unit chain` is spliced, the label that it has as the root.
    pub(super) fn missing_root(&self, chain: u32) -> Option<LabelId> {
        let (grammar, chain) = (&self.automaton.grammar, &self.chains[chain as usize]);
        let link = |index: u32| self.links.get(index as usize);
        let units =
            std::iter::successors(link(chain.outermost_link), |it| link(it.1)).map(|it| it.0);
        let (handle, label) = units.chain([chain.handle]).find_map(|handle| {
            let production = grammar.inner().completes(self.automaton.handles.get(handle).rule?)?;
            Some((handle, label_of(grammar, production, true)?))
        })?;
        self.automaton.label(handle).is_none().then_some(label)
    }

    /// A sequence that grows leads to the state that it was in, whatever is under it. So if `only`
    /// adds an item, and the token is then shifted, one action does both.
    fn appending(
        &mut self,
        cx: &Context<'_>,
        below: State,
        only: Action,
        tokens: SymbolSet,
    ) -> Result<Option<Action>, Halt> {
        let automaton = &mut self.automaton;
        if only.kind != ActionKind::Reduce
            || tokens == END
            || !automaton.adds_an_item(only.head.handle())
        {
            return Ok(None);
        }
        automaton.find_lr_actions(cx, below, tokens);
        let [LrAction::Shift(next, operand)] = automaton.lr_actions[..] else {
            return Ok(None);
        };
        let chain = self.chain(NONE, only.head.handle())?;
        let head = Head::new(below, next, operand);
        Ok(Some(Action { kind: ActionKind::Append, is_in_sequence: true, chain, head, ..only }))
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.automaton.memory_usage()
            + self.table.memory_usage()
            + self.chain_ids.memory_usage()
            + size_of_val(&self.chains[..])
            + size_of_val(&self.links[..])
    }
}
