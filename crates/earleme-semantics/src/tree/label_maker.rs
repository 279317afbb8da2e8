//! Makes the labels of unit chains and of fields, as they are met.

use std::sync::Arc;

use earleme_bocage::grammar::{
    Grammar, Visibility,
    internal::{FieldId, GrammarExt, Memo, ProductionId, Role},
};

use super::labels::{Label, LabelId, Labels};

/// The label of the node that `production` makes, if it makes one. A root always does.
pub(crate) fn label_of(
    grammar: &Grammar,
    production: ProductionId,
    is_root: bool,
) -> Option<LabelId> {
    let Role::Rule(rule) = grammar.inner().bnf.production(production).role else { return None };
    let symbol = &grammar.symbols()[grammar.rules()[rule.index()].lhs().index()];
    if symbol.visibility() == Visibility::Spliced && !is_root {
        return None;
    }
    Some(LabelId::rule(grammar, rule))
}

/// Makes each label once. Trees share the labels, which are copied only to add one.
#[derive(Debug)]
pub(crate) struct LabelMaker {
    pub(crate) labels: Arc<Labels>,
    /// By the parent's label and the child's.
    chains: Memo<LabelId>,
    /// By label and field.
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
        if let Some(known) = self.chains.get(parent.index(), child.index()) {
            return known;
        }
        let made = self.add(Label { only_child: child, ..*self.labels.get(parent) });
        self.chains.insert(parent.index(), child.index(), made)
    }

    /// `label` as `field`, unless it has a field of its own.
    #[inline(always)]
    pub(crate) fn in_field(&mut self, label: LabelId, field: FieldId) -> LabelId {
        if field == FieldId::default() { label } else { self.in_some_field(label, field) }
    }

    #[inline(never)]
    fn in_some_field(&mut self, label: LabelId, field: FieldId) -> LabelId {
        if let Some(known) = self.fields.get(label.index(), field.index()) {
            return known;
        }
        let plain = *self.labels.get(label);
        let has_field = plain.field != FieldId::default();
        let made = if has_field { label } else { self.add(Label { field, ..plain }) };
        self.fields.insert(label.index(), field.index(), made)
    }

    fn add(&mut self, label: Label) -> LabelId {
        Arc::make_mut(&mut self.labels).add(label)
    }
}
