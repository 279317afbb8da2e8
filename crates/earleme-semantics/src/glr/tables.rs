//! Works out all that comes of a handle before some token, through any chain of unit rules.

use earleme_bocage::grammar::{
    Grammar,
    internal::{Context, GrammarExt, InnerSymbol, Memo, Role, SymbolSet},
};

use super::{
    action_table::{Action, ActionKind, ActionTable, Head, KEY_BITS},
    automaton::{Automaton, LrAction, TerminalFilter},
    halt::Halt,
    handles::HandleId,
    ids::{ANYTHING, ChainId, END, LinkId, NONE, State},
};
use crate::tree::{LabelId, label_of};

/// The most unit rules that one action may go through, counting all its branches.
const MOST_LINKS: usize = 1 << 12;

/// The work of learning one link.
const LINK_WORK: usize = 100;

/// A handle with some unit rules above it. Each is made once, whatever the state and the token.
#[derive(Clone, Copy, Debug)]
pub(super) struct UnitChain {
    pub(super) symbol: InnerSymbol,
    pub(super) handle: HandleId,
    pub(super) outermost_link: LinkId,
    pub(super) label: LabelId,
}

/// A unit rule in a chain. A mere step down a ladder of precedence levels has none.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub(super) rule: HandleId,
    pub(super) below: LinkId,
}

#[derive(Debug)]
pub(super) struct Tables {
    pub(super) automaton: Automaton,
    pub(super) actions: ActionTable,
    chains: Vec<UnitChain>,
    /// By the unit chain below, if any, and by the handle.
    chain_ids: Memo<ChainId>,
    links: Vec<Link>,
    /// The unit chains of the action being learnt that are still to be looked at.
    branches: Vec<ChainId>,
}

impl Tables {
    pub(super) fn new(grammar: &Grammar) -> Tables {
        Tables {
            automaton: Automaton::new(grammar),
            actions: ActionTable::new(),
            chains: Vec::new(),
            chain_ids: Memo::default(),
            links: Vec::new(),
            branches: Vec::new(),
        }
    }

    #[inline(always)]
    pub(super) fn chain(&self, id: ChainId) -> &UnitChain {
        &self.chains[id as usize]
    }

    /// `None` for [`NONE`].
    #[inline(always)]
    pub(super) fn link(&self, id: LinkId) -> Option<Link> {
        self.links.get(id as usize).copied()
    }

    /// What becomes of `handle`, which begins in the state `below`, before `tokens`.
    #[inline(always)]
    pub(super) fn action(
        &mut self,
        cx: &mut Context<'_>,
        below: State,
        handle: HandleId,
        tokens: SymbolSet,
    ) -> Result<Action, Halt> {
        match self.actions.get(Head::new(below, handle, 0), tokens) {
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
        let first = self.actions.options.len();
        let links = self.add_options(cx, below, handle, tokens)?;
        let first_option = first as u32;
        let action = match self.actions.options[first..] {
            [] => Action { chain: NONE, ..Action::default() },
            [only] => match self.appending(cx, below, only, tokens)? {
                Some(appending) => Action { first_option, ..appending },
                None => self.actions.options.swap_remove(first),
            },
            ref options => Action {
                kind: ActionKind::Fork,
                head: Head::default().with_operand(options.len() as u32),
                first_option,
                ..Action::default()
            },
        };
        let Automaton { ahfa, handles, .. } = &self.automaton;
        if ahfa.state_count().max(handles.count()) >= (1 << KEY_BITS) - 1 {
            return Err(Halt::Unsuited);
        }
        cx.meter.spend(LINK_WORK * links)?;
        self.actions.insert(Head::new(below, handle, 0), tokens, action);
        Ok(action)
    }

    /// Follows the unit rules above `handle`, and returns how many states that led through.
    fn add_options(
        &mut self,
        cx: &Context<'_>,
        below: State,
        handle: HandleId,
        tokens: SymbolSet,
    ) -> Result<usize, Halt> {
        // Before `ANYTHING`, every state on the way is wanted, so none may be passed over.
        let filter = match tokens {
            ANYTHING => None,
            _ => Some(TerminalFilter::of(cx.sets.members(tokens).iter().copied())),
        };
        let mut next = Some(self.chain_of(NONE, handle)?);
        self.branches.clear();
        for visited in 0..MOST_LINKS {
            let Some(chain) = next.take().or_else(|| self.branches.pop()) else {
                return Ok(visited);
            };
            let UnitChain { symbol, label, .. } = *self.chain(chain);
            let state = self.automaton.goto(below, symbol);
            if let Some(filter) = filter
                && let Some(rule) = self.automaton.sole_unit_rule(state, filter)
            {
                next = Some(self.chain_of(chain, rule)?);
                continue;
            }
            let earlier_options = self.actions.options.len();
            let landed =
                Action { chain, label, head: Head::default().on(state), ..Action::default() };
            self.automaton.find_lr_actions(cx, state, tokens);
            for index in 0..self.automaton.lr_actions.len() {
                match self.automaton.lr_actions[index] {
                    LrAction::ReduceUnit(rule) => {
                        let longer = self.chain_of(chain, rule)?;
                        if let Some(other) = next.replace(longer) {
                            self.branches.push(other);
                        }
                    }
                    LrAction::Shift(token, target) => self.actions.options.push(Action {
                        kind: ActionKind::Shift,
                        is_in_sequence: self.automaton.grammar.inner().bnf.is_items(symbol),
                        head: Head::new(state, token, target),
                        ..landed
                    }),
                    LrAction::Reduce(rule) => {
                        let handle = self.automaton.handles.get(rule);
                        self.actions.options.push(Action {
                            kind: ActionKind::reducing(handle),
                            head: Head::new(state, rule, handle.popped()),
                            ..landed
                        });
                    }
                }
            }
            if tokens == ANYTHING && self.actions.options.len() == earlier_options {
                self.actions.options.push(landed);
            }
        }
        Err(Halt::Unsuited)
    }

    /// The unit chain of `handle` alone, or of that unit rule above the unit chain `below`.
    #[inline(always)]
    pub(super) fn chain_of(&mut self, below: ChainId, handle: HandleId) -> Result<ChainId, Halt> {
        if let Some(known) = self.chain_ids.get(below as usize, handle.index()) {
            return Ok(known);
        }
        let id = self.chains.len() as ChainId;
        let chain = self.new_chain(below, handle)?;
        self.chains.push(chain);
        Ok(self.chain_ids.insert(below as usize, handle.index(), id))
    }

    #[cold]
    fn new_chain(&mut self, below: ChainId, id: HandleId) -> Result<UnitChain, Halt> {
        let mut label = self.automaton.label(id);
        let Automaton { grammar, handles, labels, .. } = &mut self.automaton;
        let handle = handles.get(id);
        let symbol = handle.symbol;
        if grammar.inner().bnf.is_cyclic(symbol) {
            return Err(Halt::Unsuited);
        }
        if below == NONE {
            return Ok(UnitChain { symbol, handle: id, outermost_link: NONE, label });
        }
        let below = self.chains[below as usize];
        if handle.role == Some(Role::Loosen) {
            return Ok(UnitChain { symbol, ..below });
        }
        if below.label != LabelId::SPLICED {
            let field = handle.unit.expect("only a unit rule is put above a chain");
            let child = labels.in_field(below.label, field);
            label = if label == LabelId::SPLICED { child } else { labels.chain(label, child) };
        }
        let outermost_link = self.links.len() as LinkId;
        self.links.push(Link { rule: id, below: below.outermost_link });
        Ok(UnitChain { symbol, handle: below.handle, outermost_link, label })
    }

    /// If the outermost rule of `chain` is spliced, the label that it has as the root.
    pub(super) fn missing_root(&self, chain: ChainId) -> Option<LabelId> {
        let Automaton { grammar, handles, .. } = &self.automaton;
        let chain = self.chain(chain);
        let links =
            std::iter::successors(self.link(chain.outermost_link), |link| self.link(link.below));
        for handle in links.map(|link| link.rule).chain([chain.handle]) {
            if let Some(rule) = handles.get(handle).rule
                && let Some(production) = grammar.inner().completes(rule)
                && let Some(label) = label_of(grammar, production, true)
            {
                let is_spliced = self.automaton.label(handle) == LabelId::SPLICED;
                return is_spliced.then_some(label);
            }
        }
        None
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
        let rule = only.head.handle();
        if only.kind != ActionKind::Reduce || tokens == END || !self.automaton.adds_an_item(rule) {
            return Ok(None);
        }
        self.automaton.find_lr_actions(cx, below, tokens);
        let [LrAction::Shift(token, target)] = self.automaton.lr_actions[..] else {
            return Ok(None);
        };
        Ok(Some(Action {
            kind: ActionKind::Append,
            is_in_sequence: true,
            chain: self.chain_of(NONE, rule)?,
            head: Head::new(below, token, target),
            ..only
        }))
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.automaton.memory_usage()
            + self.actions.memory_usage()
            + self.chain_ids.memory_usage()
            + size_of_val(&self.chains[..])
            + size_of_val(&self.links[..])
    }
}
