//! The grammar as plain BNF, with precedence and sequences rewritten and nullables still in place.
//! Forests are built over these productions.

use std::{borrow::Cow, cmp::Reverse, ops::Range};

use crate::{
    NullRanking, Rule, RuleId, SymbolId, define_id,
    guard::{Condition, ConditionId},
    ids::FieldId,
    symbol::Facts,
};

define_id! {
    /// A symbol of the rewritten grammar. The author's symbols come first, and keep their indices.
    pub struct InnerSymbol
}

define_id! {
    pub struct ProductionId
}

define_id! {
    /// The slots of one production have consecutive ids.
    pub struct SlotId
}

impl From<SymbolId> for InnerSymbol {
    #[inline]
    fn from(symbol: SymbolId) -> InnerSymbol {
        InnerSymbol::new(symbol.index())
    }
}

/// What an inner symbol is to the author's symbol that it was made from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Derivative {
    Itself,
    /// The tokens of a terminal that also has rules.
    Token,
    /// The symbol at this precedence level or a tighter one.
    Level(usize),
    /// The items of this sequence.
    Items(RuleId),
    /// So many items of this sequence.
    Counted(RuleId, u32),
    Start,
    /// The rest of a production, from this position on.
    Piece(ProductionId, usize),
}

/// What the place of a node in its tree demands of it. A symbol has a *variant* for each setting
/// that it is used in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Setting {
    /// No token follows the node.
    pub at_end: bool,
    /// Its parent discards nothing, and reserves no words.
    pub is_verbatim: bool,
    /// Nothing may be discarded before its first token.
    pub is_joined: bool,
    /// Its parent has no layout.
    pub is_unlaid: bool,
    /// A line break before its first token is only discarded.
    pub is_free: bool,
    /// What the gap before its first token must meet, and what it leaves for the gap after its last.
    pub meets: ConditionId,
    pub leaves: ConditionId,
}

#[derive(Clone, Debug)]
pub(crate) struct InnerSymbolData {
    pub(crate) setting: Setting,
    pub(crate) source: SymbolId,
    pub(crate) derivative: Derivative,
    pub(crate) terminal: bool,
    pub(crate) facts: Facts,
}

/// What a production means to the author.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// It is this rule, or the whole of this sequence.
    Rule(RuleId),
    /// It gathers the items of this sequence.
    Items(RuleId),
    /// It lets a tighter precedence level stand for a looser one.
    Loosen,
    /// It lets a token stand for a terminal that also has rules.
    Token,
    Start,
    /// It lets the end of the input be empty.
    End,
    /// It lets a guard be empty.
    Guard,
}

/// Whether a slot covers input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Presence {
    /// It always does.
    Solid,
    /// It may or may not.
    Optional,
    /// It never does.
    Empty,
}

#[derive(Clone, Copy, Debug)]
pub struct Slot {
    pub symbol: InnerSymbol,
    /// The author's symbol that `symbol` was made from.
    pub source: SymbolId,
    pub production: ProductionId,
    pub presence: Presence,
    pub hidden: bool,
    pub field: FieldId,
    pub terminal: bool,
    /// Whether this is the first slot of its production.
    pub first: bool,
    /// Whether all earlier slots of the production can be empty.
    pub may_lead: bool,
    /// Whether it is a nonterminal that is never empty, comes after a slot that is never empty, and is in
    /// the first piece of its production.
    pub is_anchored: bool,
    /// Whether an empty child here is the last choice instead of the first.
    pub null_last: bool,
}

#[derive(Clone, Debug)]
pub struct Production {
    pub lhs: InnerSymbol,
    pub role: Role,
    pub rank: i32,
    /// Among the productions of one rule, those with a lower number null its symbols better.
    pub null_rank: u16,
    /// `None` unless it is of an operator table.
    pub operands: Option<Operands>,
    /// Whether the production derives some string that is not empty.
    pub solid: bool,
    pub nullable: bool,
    pub(crate) slots: Range<usize>,
}

/// On which sides a production of an operator table has operands.
#[derive(Clone, Copy, Debug)]
pub struct Operands {
    pub left: bool,
    pub right: bool,
}

impl SlotId {
    /// The slot before this one. It means nothing if this is the first of its production.
    #[inline]
    #[must_use]
    pub fn previous(self) -> SlotId {
        SlotId(self.0.wrapping_sub(1))
    }
}

impl Production {
    /// The author's rule that this production is, or is a part of.
    pub fn rule(&self) -> Option<RuleId> {
        match self.role {
            Role::Rule(rule) | Role::Items(rule) => Some(rule),
            Role::Loosen | Role::Token | Role::Start | Role::End | Role::Guard => None,
        }
    }

    /// Whether keeping only the highest rank drops `other` where both derive one span.
    pub fn outranks(&self, other: &Production) -> bool {
        self.rank > other.rank || (self.role == other.role && self.null_rank < other.null_rank)
    }
}

/// A slot as a rewrite asks for it. The analysis narrows its presence to what the symbol allows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DraftSlot {
    pub(crate) symbol: InnerSymbol,
    pub(crate) presence: Presence,
    pub(crate) hidden: bool,
    pub(crate) field: FieldId,
}

impl DraftSlot {
    pub(crate) fn new(symbol: impl Into<InnerSymbol>) -> DraftSlot {
        DraftSlot {
            symbol: symbol.into(),
            presence: Presence::Optional,
            hidden: false,
            field: FieldId::default(),
        }
    }

    pub(crate) fn with(self, presence: Presence) -> DraftSlot {
        DraftSlot { presence, ..self }
    }
}

impl From<&Slot> for DraftSlot {
    fn from(slot: &Slot) -> DraftSlot {
        let Slot { symbol, presence, hidden, field, .. } = *slot;
        DraftSlot { symbol, presence, hidden, field }
    }
}

/// Where a production stands among the alternatives of its symbol.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Ranking {
    pub(crate) rank: i32,
    pub(crate) null_rank: u16,
    pub(crate) null_last: bool,
    pub(crate) operands: Option<Operands>,
}

impl From<&Rule> for Ranking {
    fn from(rule: &Rule) -> Ranking {
        let null_last = rule.null_ranking == Some(NullRanking::High);
        Ranking { rank: rule.rank, null_rank: 0, null_last, operands: None }
    }
}

/// A production that has been taken out of the grammar, for a rewrite to change.
#[derive(Clone, Debug)]
pub(crate) struct Draft<'s> {
    pub(crate) lhs: InnerSymbol,
    pub(crate) role: Role,
    pub(crate) ranking: Ranking,
    pub(crate) slots: Cow<'s, [DraftSlot]>,
}

#[derive(Clone, Debug, Default)]
pub struct Bnf {
    pub(crate) symbols: Vec<InnerSymbolData>,
    pub(crate) productions: Vec<Production>,
    pub(crate) slots: Vec<Slot>,
    /// The labels of all rules, sorted. Their ids count from one.
    pub(crate) fields: Vec<Box<str>>,
    /// It is empty unless some terminal is guarded.
    pub(crate) conditions: Vec<Condition>,
}

impl Bnf {
    /// A grammar with nothing in it yet, but with the room that `rules` usually take.
    pub(crate) fn with_room_for(symbols: usize, rules: &[Rule]) -> Bnf {
        let sequences = rules.iter().filter(|rule| rule.minimum.is_some()).count();
        let slots: usize = rules.iter().map(|rule| rule.rhs.len()).sum();
        Bnf {
            symbols: Vec::with_capacity(symbols + symbols / 4 + sequences + 1),
            productions: Vec::with_capacity(rules.len() + 4 * sequences + 2),
            slots: Vec::with_capacity(slots + 6 * sequences + 1),
            fields: Vec::new(),
            conditions: Vec::new(),
        }
    }

    pub fn symbol_count(&self) -> usize {
        self.symbols.len()
    }

    pub(crate) fn symbol_ids(&self) -> impl Iterator<Item = InnerSymbol> + use<> {
        (0..self.symbols.len()).map(InnerSymbol::new)
    }

    /// The author's symbol that `symbol` was made from. That of a sequence's items is the item.
    #[inline]
    pub fn source(&self, symbol: InnerSymbol) -> SymbolId {
        self.symbols[symbol.index()].source
    }

    /// The author's symbol that `symbol` is an instance of, unless it is only a part of a rule.
    pub fn instance_of(&self, symbol: InnerSymbol) -> Option<SymbolId> {
        let data = &self.symbols[symbol.index()];
        match data.derivative {
            Derivative::Itself | Derivative::Token | Derivative::Level(_) => Some(data.source),
            _ => None,
        }
    }

    /// Whether `symbol` stands for only the tighter precedence levels of the author's symbol.
    pub fn is_level(&self, symbol: InnerSymbol) -> bool {
        matches!(self.symbols[symbol.index()].derivative, Derivative::Level(_))
    }

    pub fn field_name(&self, field: FieldId) -> Option<&str> {
        let index = field.index().checked_sub(1)?;
        self.fields.get(index).map(Box::as_ref)
    }

    fn field_called(&self, name: &str) -> FieldId {
        match self.fields.binary_search_by(|field| field.as_ref().cmp(name)) {
            Ok(index) => FieldId::new(index + 1),
            Err(_) => FieldId::default(),
        }
    }

    /// The slot for the symbol at `position` of `rule`.
    pub(crate) fn slot_of(&self, rule: &Rule, position: usize) -> DraftSlot {
        let field = rule.label(position).map(|label| self.field_called(label)).unwrap_or_default();
        DraftSlot { hidden: rule.is_hidden(position), field, ..DraftSlot::new(rule.rhs[position]) }
    }

    /// Whether the child in `slot` is no more than the beginning of its parent, as ordered choice
    /// sees it: the earlier items of a sequence, or the left operand of an operator.
    pub fn is_beginning(&self, slot: &Slot) -> bool {
        if !slot.first {
            return false;
        }
        let operands = self.production(slot.production).operands;
        self.is_items(slot.symbol) || operands.is_some_and(|operands| operands.left)
    }

    pub fn setting(&self, symbol: InnerSymbol) -> Setting {
        self.symbols[symbol.index()].setting
    }

    pub fn has_conditions(&self) -> bool {
        !self.conditions.is_empty()
    }

    pub fn condition(&self, id: ConditionId) -> &Condition {
        &self.conditions[id.index()]
    }

    pub fn is_terminal(&self, symbol: InnerSymbol) -> bool {
        self.symbols[symbol.index()].terminal
    }

    pub fn is_nullable(&self, symbol: InnerSymbol) -> bool {
        self.symbols[symbol.index()].facts.nullable
    }

    /// Whether `symbol` stands for the rest of a production.
    pub fn is_piece(&self, symbol: InnerSymbol) -> bool {
        matches!(self.symbols[symbol.index()].derivative, Derivative::Piece(..))
    }

    /// Whether `symbol` gathers the items of a sequence.
    pub fn is_items(&self, symbol: InnerSymbol) -> bool {
        let derivative = self.symbols[symbol.index()].derivative;
        matches!(derivative, Derivative::Items(_) | Derivative::Counted(..))
    }

    /// Sorts the productions of one symbol: higher rank first, then the earlier alternative.
    pub fn preference(&self, production: ProductionId) -> impl Ord + use<> {
        (Reverse(self.production(production).rank), production)
    }

    pub fn is_cyclic(&self, symbol: InnerSymbol) -> bool {
        self.symbols[symbol.index()].facts.cyclic
    }

    pub fn productions(&self) -> impl Iterator<Item = (ProductionId, &Production)> {
        (0..).map(ProductionId::new).zip(&self.productions)
    }

    #[inline]
    pub fn production(&self, production: ProductionId) -> &Production {
        &self.productions[production.index()]
    }

    #[inline]
    pub fn slots(&self, production: ProductionId) -> &[Slot] {
        &self.slots[self.production(production).slots.clone()]
    }

    #[inline]
    pub fn slot(&self, slot: SlotId) -> &Slot {
        &self.slots[slot.index()]
    }

    /// The slot after `slot`, unless that is the last of its production.
    pub fn next_slot(&self, slot: SlotId) -> Option<SlotId> {
        let next = slot.index() + 1;
        if self.slots.get(next)?.first { None } else { Some(SlotId::new(next)) }
    }

    /// The last slot of a production that has any.
    #[inline]
    pub fn last_slot(&self, production: ProductionId) -> SlotId {
        debug_assert!(!self.slots(production).is_empty());
        SlotId::new(self.production(production).slots.end - 1)
    }

    pub fn slot_at(&self, production: ProductionId, position: u32) -> SlotId {
        SlotId::new(self.production(production).slots.start + position as usize)
    }

    /// How many slots of its production come before `slot`.
    pub fn position(&self, slot: SlotId) -> usize {
        slot.index() - self.production(self.slot(slot).production).slots.start
    }

    pub(crate) fn add_symbol(&mut self, source: SymbolId, derivative: Derivative) -> InnerSymbol {
        self.symbols.push(InnerSymbolData {
            setting: Setting::default(),
            source,
            derivative,
            terminal: false,
            facts: Facts::default(),
        });
        InnerSymbol::new(self.symbols.len() - 1)
    }

    pub(crate) fn add_production(
        &mut self,
        lhs: InnerSymbol,
        role: Role,
        ranking: Ranking,
        slots: impl IntoIterator<Item = DraftSlot>,
    ) {
        let Ranking { rank, null_rank, null_last, operands } = ranking;
        let production = ProductionId::new(self.productions.len());
        let start = self.slots.len();
        self.slots.extend(slots.into_iter().enumerate().map(|(position, draft)| Slot {
            symbol: draft.symbol,
            source: self.symbols[draft.symbol.index()].source,
            production,
            presence: draft.presence,
            hidden: draft.hidden,
            field: draft.field,
            terminal: false,
            first: position == 0,
            may_lead: false,
            is_anchored: false,
            null_last,
        }));
        self.productions.push(Production {
            lhs,
            role,
            rank,
            null_rank,
            operands,
            solid: false,
            nullable: false,
            slots: start..self.slots.len(),
        });
    }

    pub(crate) fn add_draft(&mut self, draft: &Draft<'_>) {
        self.add_production(draft.lhs, draft.role, draft.ranking, draft.slots.iter().copied());
    }

    /// Takes out all the productions, and returns those that `keep` wants, in order, with their slots
    /// in `store`. What the analysis found is forgotten, except the presence of each slot.
    pub(crate) fn take_productions<'s>(
        &mut self,
        store: &'s mut Vec<DraftSlot>,
        keep: impl Fn(&Production) -> bool,
    ) -> Vec<Draft<'s>> {
        *store = self.slots.iter().map(DraftSlot::from).collect();
        let mut drafts = Vec::with_capacity(self.productions.len());
        for production in self.productions.drain(..).filter(keep) {
            let Production { lhs, role, rank, null_rank, operands, slots, .. } = production;
            let null_last = self.slots[slots.clone()].iter().any(|slot| slot.null_last);
            let ranking = Ranking { rank, null_rank, null_last, operands };
            drafts.push(Draft { lhs, role, ranking, slots: Cow::Borrowed(&store[slots]) });
        }
        self.slots.clear();
        for symbol in &mut self.symbols {
            symbol.facts = Facts::default();
        }
        drafts
    }

    /// Adds `lhs ::= symbol`, a production that the author did not write.
    pub(crate) fn add_unit(&mut self, lhs: InnerSymbol, role: Role, symbol: InnerSymbol) {
        self.add_production(lhs, role, Ranking::default(), [DraftSlot::new(symbol)]);
    }
}
