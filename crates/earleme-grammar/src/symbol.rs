//! The author's symbols.

use crate::{SymbolId, guard::LayoutToken};

/// A symbol of a built grammar, with what the analysis found out about it.
#[derive(Clone, Debug)]
pub struct Symbol {
    pub(crate) id: SymbolId,
    pub(crate) name: Box<str>,
    pub(crate) visibility: Visibility,
    pub(crate) keeps_null_node: bool,
    pub(crate) terminal: bool,
    pub(crate) layout_token: Option<LayoutToken>,
    pub(crate) facts: Facts,
    pub(crate) token_action: Option<Box<str>>,
    pub(crate) token_class: Option<Box<str>>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Facts {
    pub(crate) nullable: bool,
    /// Derives some string that is not empty.
    pub(crate) solid: bool,
    pub(crate) accessible: bool,
    pub(crate) cyclic: bool,
    pub(crate) right_recursive: bool,
}

/// How the nodes of a symbol appear in trees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Visibility {
    /// The symbol has a node of its own.
    #[default]
    Named,
    /// The symbol stands for a group written inside another rule. It has a node of its own, and
    /// unless an action is bound to it, its value is that of its children.
    Group,
    /// The symbol has no node: its children take its place. A terminal, or the root of a
    /// tree, is never spliced.
    Spliced,
}

impl Symbol {
    /// The symbol's id.
    pub fn id(&self) -> SymbolId {
        self.id
    }

    /// The symbol's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How the symbol appears in trees.
    pub fn visibility(&self) -> Visibility {
        self.visibility
    }

    /// Whether the input may supply this symbol. It may have rules as well.
    pub fn is_terminal(&self) -> bool {
        self.terminal
    }

    /// The name of the action that is applied to the value of each token of this terminal.
    pub fn token_action(&self) -> Option<&str> {
        self.token_action.as_deref()
    }

    /// The class of this terminal's tokens; see [`Rule::with_class`](crate::Rule::with_class).
    pub fn token_class(&self) -> Option<&str> {
        self.token_class.as_deref()
    }

    /// Whether the symbol derives the empty string.
    pub fn is_nullable(&self) -> bool {
        self.facts.nullable
    }

    /// Whether the symbol derives the empty string and nothing else.
    pub fn is_nulling(&self) -> bool {
        self.facts.nullable && !self.facts.solid
    }

    /// Whether the symbol derives any string at all.
    pub fn is_productive(&self) -> bool {
        self.facts.nullable || self.facts.solid
    }

    /// Whether the rules lead from the start symbol to this one.
    pub fn is_accessible(&self) -> bool {
        self.facts.accessible
    }

    /// Whether the symbol derives itself with nothing on either side.
    pub fn is_cyclic(&self) -> bool {
        self.facts.cyclic
    }

    /// Whether the symbol derives a string that ends in itself.
    pub fn is_right_recursive(&self) -> bool {
        self.facts.right_recursive
    }
}
