//! How the nodes of a tree are written down, as far as that is the same for every input.

use std::sync::Arc;

use earleme_bocage::grammar::{
    Grammar, Visibility,
    internal::{FieldId, GrammarExt, Memo, ProductionId, Role, SlotId},
};

use crate::labels::{Label, LabelId, Labels};

/// How to write down a nonterminal that is not empty.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Plan {
    pub(crate) label: LabelId,
    last_slot: u32,
}

impl Plan {
    /// Stand-ins for `None`, which keep a plan in one register.
    const NO_LABEL: LabelId = LabelId::WRAPPER;
    const NO_SLOT: u32 = u32::MAX;

    pub(crate) fn new(label: Option<LabelId>, last_slot: Option<SlotId>) -> Plan {
        Plan {
            label: label.unwrap_or(Plan::NO_LABEL),
            last_slot: last_slot.map_or(Plan::NO_SLOT, |it| it.index() as u32),
        }
    }

    /// Whether it makes no node, so that its children go to its parent.
    #[inline(always)]
    pub(crate) fn is_spliced(self) -> bool {
        self.label == Plan::NO_LABEL
    }

    /// The last slot of the production that gives the children; `None` if the chain ends in a token.
    #[inline(always)]
    pub(crate) fn last_slot(self) -> Option<SlotId> {
        (self.last_slot != Plan::NO_SLOT).then_some(SlotId::new(self.last_slot as usize))
    }
}

/// The label of the node that `production` makes, if it makes one.
pub(crate) fn label_of(
    grammar: &Grammar,
    production: ProductionId,
    is_top: bool,
) -> Option<LabelId> {
    let Role::Rule(rule) = grammar.inner().bnf.production(production).role else { return None };
    let symbol = &grammar.symbols()[grammar.rules()[rule.index()].lhs().index()];
    (is_top || symbol.visibility() != Visibility::Spliced).then(|| LabelId::rule(grammar, rule))
}

/// Makes each label once. Trees share the labels, which are copied only to add one.
#[derive(Debug)]
pub(crate) struct LabelMaker {
    pub(crate) labels: Arc<Labels>,
    chains: Memo<LabelId>,
    fields: Memo<LabelId>,
}

impl LabelMaker {
    pub(crate) fn new(grammar: &Grammar) -> LabelMaker {
        LabelMaker {
            labels: Arc::new(Labels::new(grammar)),
            chains: Memo::default(),
            fields: Memo::default(),
        }
    }

    /// The label of a node like `parent` that has `child` as its only child.
    pub(crate) fn chain(&mut self, parent: LabelId, child: LabelId) -> LabelId {
        self.chains.get(parent.index(), child.index()).unwrap_or_else(|| {
            let label = Label { only_child: child, ..*self.labels.get(parent) };
            self.chains.insert(
                parent.index(),
                child.index(),
                Arc::make_mut(&mut self.labels).add(label),
            )
        })
    }

    /// `label` as `field`, unless it has a field of its own.
    #[inline(always)]
    pub(crate) fn in_field(&mut self, label: LabelId, field: FieldId) -> LabelId {
        if field == FieldId::default() { label } else { self.in_some_field(label, field) }
    }

    #[inline(never)]
    fn in_some_field(&mut self, label: LabelId, field: FieldId) -> LabelId {
        self.fields.get(label.index(), field.index()).unwrap_or_else(|| {
            let plain = *self.labels.get(label);
            let made = match plain.field == FieldId::default() {
                true => Arc::make_mut(&mut self.labels).add(Label { field, ..plain }),
                false => label,
            };
            self.fields.insert(label.index(), field.index(), made)
        })
    }
}
