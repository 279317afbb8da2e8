//! The view of a token.

use std::ops::Range;

use crate::{Node, NodeKind};

/// A token in a typed tree.
///
/// ```
/// earleme::grammar!(mod pairs = "pair ::= '(' key:word '=' value:word ')'  word ~ [a-z]+");
///
/// let parsed = pairs::recover("(size=)")?;
/// assert_eq!(parsed.root().key().text(), "size");
/// assert!(parsed.root().value().is_invented());
/// assert_eq!(parsed.root().value().text(), "<missing>");
/// # Ok::<(), earleme::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Token<'t, 'i>(Node<'t, 'i>);

impl<'t, 'i> Token<'t, 'i> {
    /// The untyped node.
    #[inline]
    pub fn node(self) -> Node<'t, 'i> {
        self.0
    }

    /// Where it is in the input.
    #[inline]
    pub fn span(self) -> Range<usize> {
        self.0.span()
    }

    /// The text of the span, or `<missing>` if the token was [invented](Self::is_invented).
    #[inline]
    pub fn text(self) -> &'i str {
        text(self.0)
    }

    /// Whether it is not in the input, but was supplied by error recovery or by the caller.
    #[inline]
    pub fn is_invented(self) -> bool {
        is_invented(self.0)
    }
}

/// Wraps a node that is known to be a token, or the end of the input.
#[inline]
pub fn token<'t, 'i>(node: Node<'t, 'i>) -> Token<'t, 'i> {
    Token(node)
}

/// The text of any view.
#[inline]
pub fn text<'i>(node: Node<'_, 'i>) -> &'i str {
    if is_invented(node) { "<missing>" } else { node.text() }
}

/// Whether `node` has tokens, and all are invented.
#[inline]
pub fn is_invented(node: Node<'_, '_>) -> bool {
    node.span().is_empty() && node.kind() != NodeKind::Null
}
