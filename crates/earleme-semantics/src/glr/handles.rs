//! What has just been read: a token, or the whole of a factored rule.

use std::ops::Range;

use earleme_bocage::grammar::{
    Grammar, Visibility, define_id,
    internal::{
        Dotted, DottedRule, FieldId, GrammarExt, Inner, InnerSymbol, Role, Slot, SymbolExt,
    },
};
use hashbrown::HashMap;

use crate::tree::{LabelId, LabelMaker};

define_id! {
    #[derive(Default)]
    pub(super) struct HandleId
}

impl HandleId {
    /// What is on top before the first token, and after the end.
    pub(super) const NOTHING: HandleId = HandleId(0);
}

#[derive(Clone, Debug)]
pub(super) struct Handle {
    pub(super) symbol: InnerSymbol,
    /// With its dot at the end; `None` for a token.
    pub(super) rule: Option<DottedRule>,
    pub(super) role: Option<Role>,
    /// The number of children that are not empty.
    pub(super) length: u32,
    /// In [`Handles::edits`].
    edits: Range<u32>,
    /// If it has one child, which can be in a unit chain with it: that child's field.
    pub(super) unit: Option<FieldId>,
}

/// What a rule does to the records of its children, beyond enclosing them.
#[derive(Clone, Copy, Debug)]
pub(super) enum ChildEdit {
    /// Hides this child, or gives it a field.
    Mark { child: u32, hidden: bool, field: FieldId },
    /// Puts a null node before this child, or after all of them.
    Null { child: u32, hidden: bool, label: LabelId },
}

#[derive(Debug)]
pub(super) struct Handles {
    list: Vec<Handle>,
    edits: Vec<ChildEdit>,
    of_rules: HashMap<DottedRule, HandleId>,
    /// By symbol.
    of_tokens: Vec<HandleId>,
    /// By symbol, whether it is a terminal that every rule hides and none labels.
    is_hidden: Vec<bool>,
}

impl Handle {
    fn token(symbol: InnerSymbol) -> Handle {
        Handle { symbol, rule: None, role: None, length: 0, edits: 0..0, unit: None }
    }

    #[inline(always)]
    pub(super) fn has_edits(&self) -> bool {
        !self.edits.is_empty()
    }

    /// How many cells a reduction of this rule pops. Its last child is not in a cell yet.
    #[inline(always)]
    pub(super) fn popped(&self) -> u32 {
        self.length - 1
    }
}

impl Handles {
    pub(super) fn new(inner: &Inner) -> Handles {
        let bnf = &inner.bnf;
        let symbols = (0..bnf.symbol_count()).map(InnerSymbol::new);
        let mut is_hidden: Vec<bool> = symbols.map(|symbol| bnf.is_terminal(symbol)).collect();
        for slot in bnf.productions().flat_map(|(id, _)| bnf.slots(id)) {
            is_hidden[slot.symbol.index()] &= slot.hidden && slot.field == FieldId::default();
        }
        Handles {
            list: vec![Handle::token(inner.start)],
            edits: Vec::new(),
            of_rules: HashMap::new(),
            of_tokens: vec![HandleId::NOTHING; bnf.symbol_count()],
            is_hidden,
        }
    }

    pub(super) fn is_always_hidden(&self, terminal: InnerSymbol) -> bool {
        self.is_hidden[terminal.index()]
    }

    #[inline(always)]
    pub(super) fn get(&self, handle: HandleId) -> &Handle {
        &self.list[handle.index()]
    }

    /// The marks, then the null nodes after the last child, and then the others from right to left.
    #[inline(always)]
    pub(super) fn edits(&self, handle: &Handle) -> &[ChildEdit] {
        &self.edits[handle.edits.start as usize..handle.edits.end as usize]
    }

    pub(super) fn count(&self) -> usize {
        self.list.len()
    }

    pub(super) fn of_token(&mut self, terminal: InnerSymbol) -> HandleId {
        let known = &mut self.of_tokens[terminal.index()];
        if *known == HandleId::NOTHING {
            *known = HandleId::new(self.list.len());
            self.list.push(Handle::token(terminal));
        }
        *known
    }

    pub(super) fn of_rule(
        &mut self,
        grammar: &Grammar,
        labels: &mut LabelMaker,
        rule: DottedRule,
    ) -> HandleId {
        if let Some(&known) = self.of_rules.get(&rule) {
            return known;
        }
        let id = HandleId::new(self.list.len());
        let handle = self.describe(grammar, labels, rule);
        self.list.push(handle);
        self.of_rules.insert(rule, id);
        id
    }

    fn describe(&mut self, grammar: &Grammar, labels: &mut LabelMaker, rule: DottedRule) -> Handle {
        let inner = grammar.inner();
        let children = inner.earlier_dots(rule);
        let complete = inner.dotted(rule);
        let length = children.len() as u32;

        let first_mark = self.edits.len();
        for (child, dotted) in (0..).zip(children) {
            let Some(slot) = awaited_slot(inner, dotted) else { continue };
            let must_hide = slot.hidden && !self.is_always_hidden(slot.symbol);
            if must_hide || slot.field != FieldId::default() {
                self.edits.push(ChildEdit::Mark { child, hidden: slot.hidden, field: slot.field });
            }
        }

        let first_null = self.edits.len();
        self.add_nulls(grammar, labels, complete, length);
        for (child, dotted) in children.iter().enumerate().rev() {
            let first = self.edits.len();
            self.add_nulls(grammar, labels, dotted, child as u32);
            self.edits[first..].reverse();
        }

        let unit = match children {
            [only] if self.edits.len() == first_null => {
                unit_field(grammar, awaited_slot(inner, only), first_null > first_mark)
            }
            _ => None,
        };
        Handle {
            symbol: complete.lhs,
            rule: Some(rule),
            role: Some(inner.bnf.production(complete.production).role),
            length,
            edits: first_mark as u32..self.edits.len() as u32,
            unit,
        }
    }

    /// Adds an edit for each null node that the dot of `dotted` has just passed.
    fn add_nulls(
        &mut self,
        grammar: &Grammar,
        labels: &mut LabelMaker,
        dotted: &Dotted,
        child: u32,
    ) {
        let bnf = &grammar.inner().bnf;
        for position in dotted.nulled.clone() {
            let slot = bnf.slot(bnf.slot_at(dotted.production, position));
            if grammar.symbols()[slot.source.index()].has_null_node() {
                let label = labels.in_field(LabelId::null(slot.source), slot.field);
                self.edits.push(ChildEdit::Null { child, hidden: slot.hidden, label });
            }
        }
    }
}

/// The slot after the dot, unless a piece of the production is awaited there.
fn awaited_slot<'g>(inner: &'g Inner, dotted: &Dotted) -> Option<&'g Slot> {
    let (_, place) = dotted.awaited?;
    Some(inner.bnf.slot(inner.slot_at(place)?))
}

/// The field of a rule's only child, if the two can be in one unit chain.
fn unit_field(grammar: &Grammar, slot: Option<&Slot>, is_marked: bool) -> Option<FieldId> {
    let Some(slot) = slot else { return Some(FieldId::default()) };
    if slot.hidden {
        return None;
    }
    if !is_marked {
        return Some(FieldId::default());
    }
    // The field of a spliced child has to be handed down, so a chain ends above it.
    let is_spliced = grammar.symbols()[slot.source.index()].visibility() == Visibility::Spliced;
    if is_spliced || grammar.inner().bnf.is_items(slot.symbol) {
        return None;
    }
    Some(slot.field)
}
