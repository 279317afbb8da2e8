//! What a module will hold, with every name decided.

mod build;
mod census;
mod evaluation;
mod names;
mod rules;
mod variants;

use earleme_notation::{
    Definition,
    grammar::{RuleId, SymbolId},
};
use indexmap::IndexMap;
use proc_macro2::Ident;

pub(crate) struct Model<'g> {
    pub(crate) definition: &'g Definition,
    pub(crate) symbols: IndexMap<SymbolId, SymbolView<'g>>,
    /// By symbol, the rule that its null nodes are taken for.
    pub(crate) null_rules: Vec<Option<RuleId>>,
}

/// The type of a symbol, or of a group that has a label.
pub(crate) struct SymbolView<'g> {
    pub(crate) symbol: SymbolId,
    pub(crate) name: Ident,
    pub(crate) shape: Shape,
    /// Their ids are consecutive.
    pub(crate) alternatives: Vec<Alternative<'g>>,
    /// The type of its value in `Actions`. Without one, actions are given the view itself.
    pub(crate) value: Option<Ident>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    /// The view of its one alternative.
    Struct,
    /// An enum of the views of its alternatives.
    Enum,
    /// An enum with no data, since each alternative is some literals.
    Plain,
}

/// One rule, or all the rules of a symbol that have one name.
pub(crate) struct Alternative<'g> {
    pub(crate) id: u32,
    pub(crate) rules: Vec<RuleId>,
    /// What the grammar calls it.
    given_name: Option<&'g str>,
    pub(crate) variant: Ident,
    /// The struct with its fields.
    pub(crate) view: Ident,
    pub(crate) fields: Vec<Field<'g>>,
    /// Its method in `Actions`. If its symbol has a value and it has none, it passes its argument on.
    pub(crate) action: Option<Ident>,
}

pub(crate) struct Field<'g> {
    /// The label, or else the name of the symbol.
    pub(crate) name: &'g str,
    pub(crate) accessor: Ident,
    /// The ids of each label and symbol that it can be in a tree.
    pub(crate) keys: Vec<(u32, u32)>,
    pub(crate) count: Count,
    pub(crate) content: Content,
    /// Whether the action takes it.
    pub(crate) is_argument: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Count {
    One,
    Optional,
    Exactly(usize),
    Repeated,
}

pub(crate) enum Content {
    Token,
    /// A plain enum of tokens.
    Choice {
        name: Ident,
        variants: Vec<(Ident, SymbolId)>,
    },
    Symbol(SymbolId),
}

impl<'g> Model<'g> {
    /// The view of the start symbol.
    pub(crate) fn start(&self) -> &SymbolView<'g> {
        &self.symbols[&self.definition.scanless().grammar().start()]
    }

    /// Every alternative with its symbol, in the order of their ids.
    pub(crate) fn alternatives(&self) -> impl Iterator<Item = (&SymbolView<'g>, &Alternative<'g>)> {
        self.symbols
            .values()
            .flat_map(|view| view.alternatives.iter().map(move |alternative| (view, alternative)))
    }

    /// The symbol of `field`, if that has a value.
    pub(crate) fn evaluated(&self, field: &Field<'_>) -> Option<&SymbolView<'g>> {
        Some(&self.symbols[&field.symbol()?]).filter(|view| view.value.is_some())
    }
}

impl<'g> Alternative<'g> {
    /// The fields that its action takes.
    pub(crate) fn arguments(&self) -> impl Iterator<Item = &Field<'g>> {
        self.fields.iter().filter(|field| field.is_argument)
    }
}

impl Field<'_> {
    fn symbol(&self) -> Option<SymbolId> {
        if let Content::Symbol(symbol) = self.content { Some(symbol) } else { None }
    }
}
