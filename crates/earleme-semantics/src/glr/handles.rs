//! What has just been read: a token, or the whole of a factored rule.

use std::ops::Range;

use earleme_bocage::grammar::{
    Grammar, Visibility, define_id,
    internal::{DottedRule, FieldId, GrammarExt, Inner, InnerSymbol, Role, Slot, SymbolExt},
};
use hashbrown::HashMap;

use super::action_table::ActionKind;
use crate::{labels::LabelId, plans::LabelMaker};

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
    pub(super) edits: Range<u32>,
    /// If it has one child, which can be in a chain with it: that child's field.
    pub(super) unit: Option<FieldId>,
}

/// What a rule does to the records of its children, beyond enclosing them.
#[derive(Clone, Copy, Debug)]
pub(super) enum ChildEdit {
    Mark {
        child: u32,
        hidden: bool,
        field: FieldId,
    },
    /// A null node before this child, or after all of them.
    Null {
        child: u32,
        hidden: bool,
        label: LabelId,
    },
}

#[derive(Debug)]
pub(super) struct Handles {
    list: Vec<Handle>,
    pub(super) edits: Vec<ChildEdit>,
    of_rules: HashMap<DottedRule, HandleId>,
    /// By symbol.
    of_tokens: Vec<HandleId>,
    /// By symbol, whether it is a terminal that every rule hides and none labels.
    is_hidden: Vec<bool>,
}

impl Handles {
    pub(super) fn new(inner: &Inner) -> Handles {
        let bnf = &inner.bnf;
        let mut is_hidden: Vec<bool> =
            (0..bnf.symbol_count()).map(|it| bnf.is_terminal(InnerSymbol::new(it))).collect();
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
        *self.of_rules.entry(rule).or_insert_with(|| {
            self.list.push(Handle::rule(grammar, labels, rule, (&mut self.edits, &self.is_hidden)));
            HandleId::new(self.list.len() - 1)
        })
    }
}

impl Handle {
    /// The kind and the operand of an action that reduces this rule.
    pub(super) fn reduction(&self) -> (ActionKind, u32) {
        (
            if self.edits.is_empty() { ActionKind::Reduce } else { ActionKind::ReduceEditing },
            self.length - 1,
        )
    }

    fn token(symbol: InnerSymbol) -> Handle {
        Handle { symbol, rule: None, role: None, length: 0, edits: 0..0, unit: None }
    }

    /// Its child edits are the marks, the last null nodes, and then the others from right to left.
    fn rule(
        grammar: &Grammar,
        labels: &mut LabelMaker,
        rule: DottedRule,
        (edits, is_hidden): (&mut Vec<ChildEdit>, &[bool]),
    ) -> Handle {
        let (inner, first) = (grammar.inner(), edits.len());
        let (earlier, complete) = (inner.earlier_dots(rule), inner.dotted(rule));
        let slots = earlier.iter().map(|it| Some(inner.bnf.slot(inner.slot_at(it.awaited?.1)?)));
        let marked = (0..).zip(slots.clone()).filter_map(|(child, slot)| Some((child, slot?)));
        let marked = marked.filter(|(_, slot)| {
            (slot.hidden && !is_hidden[slot.symbol.index()]) || slot.field != FieldId::default()
        });
        edits.extend(marked.map(|(child, slot)| ChildEdit::Mark {
            child,
            hidden: slot.hidden,
            field: slot.field,
        }));
        let marks = edits.len() - first;

        for (child, dotted) in
            earlier.iter().chain([complete]).enumerate().collect::<Vec<_>>().into_iter().rev()
        {
            let nulled = dotted
                .nulled
                .clone()
                .map(|it| inner.bnf.slot(inner.bnf.slot_at(dotted.production, it)));
            let from = edits.len();
            edits.extend(
                nulled.filter(|it| grammar.symbols()[it.source.index()].has_null_node()).map(
                    |slot| {
                        let label = labels.in_field(LabelId::null(slot.source), slot.field);
                        ChildEdit::Null { child: child as u32, hidden: slot.hidden, label }
                    },
                ),
            );
            if child < earlier.len() {
                edits[from..].reverse();
            }
        }
        // The field of a spliced child has to be handed down, so a chain ends above it.
        let is_one_node = |slot: &Slot| {
            grammar.symbols()[slot.source.index()].visibility() != Visibility::Spliced
                && !inner.bnf.is_items(slot.symbol)
        };
        let unit = match slots.clone().next().flatten() {
            _ if earlier.len() > 1 || edits.len() > first + marks => None,
            Some(slot) if slot.hidden => None,
            Some(slot) if marks > 0 => is_one_node(slot).then_some(slot.field),
            _ => Some(FieldId::default()),
        };
        let edits = first as u32..edits.len() as u32;
        Handle {
            symbol: complete.lhs,
            rule: Some(rule),
            role: Some(inner.bnf.production(complete.production).role),
            length: earlier.len() as u32,
            edits,
            unit,
        }
    }
}
