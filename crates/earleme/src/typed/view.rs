//! What the types of symbols and alternatives have in common.

use super::contract::{OfSymbol, Wrapper};
use crate::Node;

/// The type of a symbol or an alternative, made by [`grammar!`](crate::grammar). It is not for you to
/// implement.
///
/// A view wraps a [`Node`], and has `node`, `span`, `text` and `is_invented` as a
/// [`Token`](crate::typed::Token) does. A choice among literals is a plain enum, and has none of them.
pub trait View: Copy {
    /// This view, for a tree that lives for `'t` and an input that lives for `'i`.
    type In<'t, 'i: 't>: View + Wrapper<'t, 'i>;
}

/// The [`View`] of a symbol that a text can be parsed as.
pub trait Start: View + OfSymbol {}

impl<'t, 'i> Node<'t, 'i> {
    /// This node as a `V`, if it is of that symbol or alternative, and of the same grammar.
    ///
    /// ```
    /// earleme::grammar!(mod lists = "list ::= '[' list* ']'");
    ///
    /// let tree = lists::grammar().parse("[[][[]]]")?;
    /// let lists = tree.root().descendants().filter_map(|node| node.cast::<lists::List>());
    /// assert!(lists.map(|it| it.list().count()).eq([2, 0, 1, 0]));
    /// # Ok::<(), earleme::Error>(())
    /// ```
    pub fn cast<V: View>(&self) -> Option<V::In<'t, 'i>> {
        let schema = V::In::<'t, 'i>::SCHEMA;
        let fits = self.origin.family == schema.grammar().family()
            && V::In::<'t, 'i>::ALTERNATIVES.contains(&schema.alternative(*self));
        fits.then(|| Wrapper::wrap(*self))
    }
}
