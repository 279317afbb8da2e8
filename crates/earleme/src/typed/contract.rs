//! What generated code says of each view. Users see only `View` and `Start`, which stand on these.

use std::ops::Range;

use super::schema::Schema;
use crate::Node;

/// A view of the nodes of some alternatives.
pub trait Wrapper<'t, 'i> {
    /// That of its grammar.
    const SCHEMA: &'static Schema;

    /// The ids of the alternatives whose nodes have this view.
    const ALTERNATIVES: Range<u32>;

    /// `node` must be of one of those.
    fn wrap(node: Node<'t, 'i>) -> Self;
}

/// A view of all the nodes of a symbol.
pub trait OfSymbol {
    /// The id of the symbol.
    const SYMBOL: u32;
}
