//! Right sides that have no left side yet.

use earleme_scanless::grammar::{Rule, SymbolId};

use crate::span::Span;

/// One symbol of a right side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Item<'f> {
    pub(super) symbol: SymbolId,
    pub(super) label: Option<&'f str>,
    pub(super) is_hidden: bool,
}

/// One right side.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Branch<'f> {
    pub(super) items: Vec<Item<'f>>,
    /// `None` if its place is that of the term which gets it a left side.
    pub(super) span: Option<&'f Span>,
}

/// The right side of a sequence rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Sequence<'f> {
    pub(super) item: Item<'f>,
    pub(super) minimum: u32,
    pub(super) maximum: Option<u32>,
    pub(super) separator: Option<SeparatorSymbol>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct SeparatorSymbol {
    pub(super) symbol: SymbolId,
    pub(super) is_proper: bool,
    pub(super) is_kept: bool,
}

/// What a term comes to.
#[derive(Clone, Debug)]
pub(super) enum Value<'f> {
    Item(Item<'f>),
    /// These get a symbol only if they cannot be written in the term's place.
    Branches(Vec<Branch<'f>>),
}

impl<'f> Value<'f> {
    /// That of a term which has not been evaluated, or whose value has been taken.
    pub(super) const NONE: Value<'f> = Value::Branches(Vec::new());

    /// `items`, one after the other.
    pub(super) fn run(items: Vec<Item<'f>>) -> Value<'f> {
        Value::Branches(vec![Branch::new(items)])
    }

    pub(super) fn into_branches(self) -> Vec<Branch<'f>> {
        match self {
            Value::Item(item) => vec![Branch::new(vec![item])],
            Value::Branches(branches) => branches,
        }
    }

    pub(super) fn hide(&mut self) {
        match self {
            Value::Item(item) => item.is_hidden = true,
            Value::Branches(branches) => {
                for item in branches.iter_mut().flat_map(|branch| &mut branch.items) {
                    item.is_hidden = true;
                }
            }
        }
    }
}

impl From<SymbolId> for Item<'_> {
    fn from(symbol: SymbolId) -> Self {
        Item { symbol, label: None, is_hidden: false }
    }
}

impl From<SymbolId> for Value<'_> {
    fn from(symbol: SymbolId) -> Self {
        Value::Item(symbol.into())
    }
}

impl<'f> Branch<'f> {
    pub(super) fn new(items: Vec<Item<'f>>) -> Branch<'f> {
        Branch { items, span: None }
    }
}

impl Sequence<'_> {
    pub(super) fn rule(&self, lhs: SymbolId) -> Rule {
        let mut rule = Rule::counted(lhs, self.item.symbol, self.minimum, self.maximum);
        if let Some(label) = self.item.label {
            rule = rule.with_label(0, label);
        }
        if let Some(SeparatorSymbol { symbol, is_proper, is_kept }) = self.separator {
            rule = rule.with_separator(symbol).with_proper(is_proper).with_separators_kept(is_kept);
        }
        rule
    }
}

pub(super) fn plain_rule(lhs: SymbolId, items: &[Item<'_>]) -> Rule {
    let mut rule = Rule::new(lhs, items.iter().map(|item| item.symbol));
    for (position, item) in items.iter().enumerate() {
        if item.is_hidden {
            rule = rule.with_hidden(position);
        }
        if let Some(label) = item.label {
            rule = rule.with_label(position, label);
        }
    }
    rule
}
