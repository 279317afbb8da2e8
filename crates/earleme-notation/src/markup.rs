//! What the nodes of each symbol become in XML.

use std::fmt;

use earleme_scanless::grammar::{RuleId, SymbolId};

/// What a serializer needs to know of a grammar in Invisible XML, beyond its rules.
#[derive(Debug)]
pub struct Markup {
    /// By symbol.
    roles: Vec<Role>,
    /// By symbol.
    pub(crate) empties: Vec<Empty>,
    is_of_other_version: bool,
    has_plain_names: bool,
}

/// What the text says about serializing, before there are symbols to say it of.
pub(crate) struct Marks<'t> {
    /// The role of each name.
    pub(crate) roles: Vec<(&'t str, Role)>,
    pub(crate) is_of_other_version: bool,
    pub(crate) has_plain_names: bool,
}

/// What a symbol is to a serializer.
#[derive(Clone, Debug)]
pub enum Role {
    /// A group, an option, a repetition, or a rule where it is hidden: it is just its children.
    Content,
    /// A character of the input.
    Text,
    /// An insertion of this text.
    Insertion(Box<str>),
    /// A rule, with its own mark and the name that it goes by. A node's label overrides both.
    Rule(Mark, Box<str>),
    /// A rule that is hidden wherever it is used, so that its mark and name apply only at the root.
    Spliced(Mark, Box<str>),
}

/// What a nonterminal is serialized as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// `^`, or no mark.
    Element,
    /// `@`.
    Attribute,
    /// `-`: only its children are.
    Hidden,
}

/// A mark and a name. It displays as the label of a node: `name`, `@name` or `-name`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Naming<'a> {
    /// The mark.
    pub mark: Mark,
    /// The name of the element or attribute.
    pub name: &'a str,
}

/// How a symbol derives the empty string. A tree leaves that out, but XML shows it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Empty {
    /// The rule to take, if its right side has anything to show. These never lead in a circle.
    pub rule: Option<RuleId>,
    /// A bound on the bytes and nodes of the symbol's content, which may be exponential in the
    /// grammar. It saturates.
    pub size: usize,
    /// Whether there is more than one way.
    pub is_ambiguous: bool,
}

impl Markup {
    /// The latest version that is known, which is assumed unless a known one is declared.
    pub const VERSION: &str = "1.1";

    /// No symbol has its role yet.
    pub(crate) fn new(marks: &Marks<'_>) -> Markup {
        Markup {
            roles: Vec::new(),
            empties: Vec::new(),
            is_of_other_version: marks.is_of_other_version,
            has_plain_names: marks.has_plain_names,
        }
    }

    /// Whether the grammar declares a version that is not known.
    pub fn is_of_other_version(&self) -> bool {
        self.is_of_other_version
    }

    /// Whether every name is in ASCII, where Invisible XML allows no name that XML does not.
    #[inline]
    pub fn has_plain_names(&self) -> bool {
        self.has_plain_names
    }

    /// What `symbol` is to a serializer.
    #[inline]
    pub fn role(&self, symbol: SymbolId) -> &Role {
        &self.roles[symbol.index()]
    }

    /// How `symbol` derives the empty string, if it does.
    #[inline]
    pub fn empty(&self, symbol: SymbolId) -> Empty {
        self.empties[symbol.index()]
    }

    pub(crate) fn symbol_count(&self) -> usize {
        self.roles.len()
    }

    /// Makes sure of a role for so many symbols. Those that have had none are content.
    pub(crate) fn extend_to(&mut self, symbol_count: usize) {
        self.roles.resize(self.roles.len().max(symbol_count), Role::Content);
    }

    pub(crate) fn set_role(&mut self, symbol: SymbolId, role: Role) {
        self.extend_to(symbol.index() + 1);
        self.roles[symbol.index()] = role;
    }
}

impl<'a> Naming<'a> {
    /// The naming that a node's label stands for.
    pub fn of_label(label: &'a str) -> Naming<'a> {
        match label.split_at_checked(1) {
            Some(("@", name)) => Naming { mark: Mark::Attribute, name },
            Some(("-", name)) => Naming { mark: Mark::Hidden, name },
            _ => Naming { mark: Mark::Element, name: label },
        }
    }
}

impl fmt::Display for Naming<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = match self.mark {
            Mark::Element => "",
            Mark::Attribute => "@",
            Mark::Hidden => "-",
        };
        write!(f, "{sign}{}", self.name)
    }
}
