//! Trees and syntax errors as XML.

mod characters;
mod document;
mod failure;
mod marked;
mod plain;

use std::{fmt, io};

use self::document::State;
use crate::{Error, Grammar, Node, Recovery, SyntaxError, Tree};

/// A well-formed XML document.
///
/// For a grammar in Invisible XML, it is the serialization that the grammar's marks specify. For any
/// other, it has an element for each node. The `ixml:state` attribute of its root says whether the
/// input is `ambiguous`, or `failed` to parse.
///
/// A document is made whole, so a tree that cannot be serialized leaves no partial output.
///
/// ```
/// use earleme::{Grammar, Xml};
///
/// let grammar = Grammar::from_ixml("pair: @key, -'=', value. key: [L]+. value: [Nd]+.")?;
/// let xml = Xml::from_tree(&grammar, &grammar.parse_first("width=80")?)?;
/// assert_eq!(xml.as_str(), r#"<pair key="width"><value>80</value></pair>"#);
/// xml.write_to(std::io::stdout())?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Serializing a tree fails if it is of another grammar, or if the document would exceed
/// [`Limit::Memory`](crate::Limit::Memory). With Invisible XML, a dynamic error is an
/// [`ErrorKind::Xml`](crate::ErrorKind::Xml), whose diagnostic has its
/// [code](crate::Diagnostic::code).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Xml(String);

impl Xml {
    /// The document for a parse.
    pub fn from_tree(grammar: &Grammar, tree: &Tree<'_>) -> Result<Xml, Error> {
        Xml::new(grammar, tree.root(), State::of(grammar).ambiguous_if(tree.is_ambiguous()))
    }

    /// The document whose root is `node`. A node does not know whether its input has other parses,
    /// so the document does not say.
    pub fn from_node(grammar: &Grammar, node: Node<'_, '_>) -> Result<Xml, Error> {
        Xml::new(grammar, node, State::of(grammar))
    }

    /// The document for a repaired text, which has `failed` if there were errors.
    pub fn from_recovery(grammar: &Grammar, recovery: &Recovery<'_>) -> Result<Xml, Error> {
        let state = State::of(grammar).ambiguous_if(recovery.tree().is_ambiguous());
        Xml::new(grammar, recovery.tree().root(), state.failed_if(!recovery.errors().is_empty()))
    }

    /// An element for every node of a parse, hidden ones included, with discarded text between them.
    /// It does not heed the marks of Invisible XML.
    pub fn from_concrete_tree(grammar: &Grammar, tree: &Tree<'_>) -> Result<Xml, Error> {
        check_family(grammar, tree.root())?;
        let state = State::of(grammar).ambiguous_if(tree.is_ambiguous());
        plain::serialize(grammar, tree.root(), state, plain::Detail::Concrete).map(Xml)
    }

    /// The document that says where an input `failed`, and what was expected there.
    ///
    /// ```
    /// let grammar = earleme::Grammar::from_ixml("number: [Nd]+.")?;
    /// let error = grammar.parse_first("1st").unwrap_err();
    /// let xml = earleme::Xml::from_error(&grammar, error.syntax().unwrap());
    /// assert!(xml.as_str().starts_with(r#"<failure line="1" column="2" "#));
    /// # Ok::<(), earleme::Error>(())
    /// ```
    pub fn from_error(grammar: &Grammar, error: &SyntaxError) -> Xml {
        Xml(failure::serialize(error, State::of(grammar).failed_if(true)))
    }

    /// The text of the document. It has no declaration, and no space that the tree does not have.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Writes the document in UTF-8.
    ///
    /// # Errors
    ///
    /// Those of `writer`.
    pub fn write_to(&self, mut writer: impl io::Write) -> io::Result<()> {
        writer.write_all(self.0.as_bytes())
    }

    fn new(grammar: &Grammar, top: Node<'_, '_>, state: State) -> Result<Xml, Error> {
        check_family(grammar, top)?;
        match grammar.definition().markup() {
            Some(markup) => marked::serialize(grammar, markup, top, state).map(Xml),
            None => plain::serialize(grammar, top, state, plain::Detail::Visible).map(Xml),
        }
    }
}

impl fmt::Display for Xml {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl From<Xml> for String {
    fn from(xml: Xml) -> String {
        xml.0
    }
}

fn check_family(grammar: &Grammar, node: Node<'_, '_>) -> Result<(), Error> {
    let is_own = node.origin.family == grammar.family();
    if is_own { Ok(()) } else { Err(Error::usage("the tree is of another grammar")) }
}
