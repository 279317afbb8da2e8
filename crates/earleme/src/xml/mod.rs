//! Trees and syntax errors as XML.

mod characters;
mod document;
mod failure;
mod marked;
mod plain;

use std::{fmt, io, ops::Range};

use earleme_notation::internal::DefinitionExt;

use self::document::State;
use crate::{Error, Grammar, Node, Recovery, SyntaxError, Tree};

/// Makes XML documents of a grammar's parses.
///
/// For a grammar in Invisible XML, a document is what the grammar's marks specify. For any other, it
/// has an element for each node. The `ixml:state` attribute of its root says whether the input is
/// `ambiguous`, or `failed` to parse.
///
/// ```
/// use earleme::{Grammar, XmlSerializer};
///
/// let grammar = Grammar::from_ixml("pair: @key, -'=', value. key: [L]+. value: [Nd]+.")?;
/// let xml = XmlSerializer::new(&grammar).tree(&grammar.parse_first("width=80")?)?;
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
#[derive(Clone, Debug)]
pub struct XmlSerializer<'g> {
    grammar: &'g Grammar,
    is_concrete: bool,
}

/// A well-formed XML document, from an [`XmlSerializer`].
///
/// It is made whole before it is written, so a tree that cannot be serialized leaves no partial
/// output. It has no declaration, and no indentation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Xml(String);

impl<'g> XmlSerializer<'g> {
    /// A serializer for the trees of `grammar`.
    pub fn new(grammar: &'g Grammar) -> XmlSerializer<'g> {
        XmlSerializer { grammar, is_concrete: false }
    }

    /// Whether to write an element for every node, hidden ones included, with discarded text between
    /// them. That does not heed the marks of Invisible XML. It is false by default.
    #[must_use]
    pub fn with_concrete(self, is_concrete: bool) -> XmlSerializer<'g> {
        XmlSerializer { is_concrete, ..self }
    }

    /// The document for a parse.
    pub fn tree(&self, tree: &Tree<'_>) -> Result<Xml, Error> {
        self.whole(tree, State::of(self.grammar))
    }

    /// The document whose root is `node`. A node does not know whether its input has other parses,
    /// so the document may not say.
    pub fn node(&self, node: Node<'_, '_>) -> Result<Xml, Error> {
        self.part(node, node.span(), State::of(self.grammar))
    }

    /// The document for a repaired text, which has `failed` if there were errors.
    pub fn recovery(&self, recovery: &Recovery<'_>) -> Result<Xml, Error> {
        self.whole(
            recovery.tree(),
            State::of(self.grammar).failed_if(!recovery.errors().is_empty()),
        )
    }

    /// The document that says where an input `failed`, and what was expected there.
    ///
    /// ```
    /// let grammar = earleme::Grammar::from_ixml("number: [Nd]+.")?;
    /// let error = grammar.parse_first("1st").unwrap_err();
    /// let xml = earleme::XmlSerializer::new(&grammar).failure(error.syntax().unwrap());
    /// assert!(xml.as_str().starts_with(r#"<failure line="1" column="2" "#));
    /// # Ok::<(), earleme::Error>(())
    /// ```
    pub fn failure(&self, error: &SyntaxError) -> Xml {
        Xml(failure::serialize(error, State::of(self.grammar).failed_if(true)))
    }

    fn whole(&self, tree: &Tree<'_>, state: State) -> Result<Xml, Error> {
        let extent = if tree.origin.start.is_some() {
            tree.root().span()
        } else {
            0..tree.origin.input.as_bytes().len()
        };
        self.part(tree.root(), extent, state.ambiguous_if(tree.is_ambiguous()))
    }

    /// `extent` is the input that a concrete document holds.
    fn part(&self, top: Node<'_, '_>, extent: Range<usize>, state: State) -> Result<Xml, Error> {
        let grammar = self.grammar;
        if top.origin.family != grammar.family() {
            return Err(Error::usage("the tree is of another grammar"));
        }
        match grammar.definition().markup() {
            Some(markup) if !self.is_concrete => marked::serialize(grammar, markup, top, state),
            _ => plain::serialize(grammar, top, self.is_concrete.then_some(extent), state),
        }
        .map(Xml)
    }
}

impl Xml {
    /// The text of the document.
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
