//! What the records of a tree stand for.
//!
//! A label describes a node, and the label of its only child if that has the same span. So a chain
//! of seventeen unit rules is one record, and the chains that a grammar has are stored just once.

use earleme_bocage::grammar::{
    Grammar, RuleId, SymbolId, Visibility, define_id,
    internal::{FieldId, IdExt, SymbolExt},
};

use super::NodeKind;

define_id! {
    #[derive(Default)]
    pub(crate) struct LabelId
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(align(32))]
pub(crate) struct Label {
    pub(crate) id: LabelId,
    pub(crate) kind: NodeKind,
    /// Whether the symbol is a group.
    pub(crate) is_group: bool,
    pub(crate) symbol: SymbolId,
    pub(crate) rule: Option<RuleId>,
    pub(crate) field: FieldId,
    /// [`LabelId::NONE`] if the chain ends here.
    pub(crate) only_child: LabelId,
}

/// The two labels for skipped input, those of each symbol's tokens and null nodes, those of each rule,
/// and then the chains and fields met so far.
#[derive(Clone, Debug)]
pub(crate) struct Labels {
    pub(crate) grammar: Grammar,
    pub(crate) list: Vec<Label>,
    /// Whether some tokens count as null nodes.
    pub(crate) has_layout: bool,
}

impl LabelId {
    /// Beyond every label, so that one comparison looks for a child and checks its bounds.
    pub(crate) const NONE: LabelId = LabelId(u32::MAX);
    pub(crate) const SKIPPED: LabelId = LabelId(0);
    /// A root that holds skipped input beside a root that is a token.
    pub(crate) const WRAPPER: LabelId = LabelId(1);
    /// To a parser, which writes no wrapper, this says that a symbol makes no node.
    pub(crate) const SPLICED: LabelId = LabelId::WRAPPER;

    #[inline]
    pub(crate) fn token(symbol: SymbolId) -> LabelId {
        LabelId::new(2 + 2 * symbol.index())
    }

    #[inline]
    pub(crate) fn null(symbol: SymbolId) -> LabelId {
        LabelId::new(3 + 2 * symbol.index())
    }

    pub(crate) fn rule(grammar: &Grammar, rule: RuleId) -> LabelId {
        LabelId::new(2 + 2 * grammar.symbols().len() + rule.index())
    }
}

impl Labels {
    pub(crate) fn new(grammar: &Grammar) -> Labels {
        let label = |kind, symbol: SymbolId, rule| Label {
            id: LabelId::NONE,
            kind,
            is_group: !matches!(kind, NodeKind::Token | NodeKind::Skipped)
                && grammar.symbols()[symbol.index()].visibility() == Visibility::Group,
            symbol,
            rule,
            field: FieldId::default(),
            only_child: LabelId::NONE,
        };
        let mut list = Vec::from(
            [NodeKind::Skipped, NodeKind::Rule].map(|kind| label(kind, grammar.start(), None)),
        );
        let mut has_layout = false;
        for symbol in grammar.symbols() {
            let is_layout = symbol.layout_token().is_some();
            has_layout |= is_layout;
            let token = if is_layout { NodeKind::Null } else { NodeKind::Token };
            list.extend([token, NodeKind::Null].map(|kind| label(kind, symbol.id(), None)));
        }
        for (index, rule) in grammar.rules().iter().enumerate() {
            list.push(label(NodeKind::Rule, rule.lhs(), Some(RuleId::new(index))));
        }
        for (index, label) in list.iter_mut().enumerate() {
            label.id = LabelId::new(index);
        }
        Labels { grammar: grammar.clone(), list, has_layout }
    }

    #[inline]
    pub(crate) fn get(&self, label: LabelId) -> &Label {
        &self.list[label.index()]
    }

    #[inline]
    pub(crate) fn only_child(&self, label: &Label) -> Option<&Label> {
        self.list.get(label.only_child.index())
    }

    /// `label`, and those below it in its record.
    pub(crate) fn chain(&self, label: LabelId) -> impl Iterator<Item = &Label> {
        std::iter::successors(Some(self.get(label)), |parent| self.only_child(parent))
    }

    /// Adds a label like `label`, with an id of its own.
    pub(crate) fn add(&mut self, label: Label) -> LabelId {
        let id = LabelId::new(self.list.len());
        self.list.push(Label { id, ..label });
        id
    }
}
