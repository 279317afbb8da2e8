//! The notations, and what each says about the inputs of its grammars.

use earleme_scanless::bocage::Order;

/// A way of writing grammars.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// The notation of Marpa's scanless interface, with inline groups, quantifiers and regular
    /// expressions added.
    #[default]
    Slif,
    /// Augmented BNF, as printed in RFCs.
    Abnf,
    /// The `.g4` files of ANTLR 4. [`Options::with_file`](crate::Options::with_file) gives those
    /// that the main one refers to.
    Antlr,
    /// Invisible XML, whose marks say how a parse is serialized.
    Ixml,
}

/// How the inputs of a grammar are to be read. It follows from the grammar's notation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conventions {
    /// The order of parses, unless the caller chooses another.
    pub default_order: Order,
    /// Whether the first parse is the one that is meant, so that ambiguity is no fault.
    pub order_settles_ambiguity: bool,
    /// Whether a byte-order mark at the start of an input is passed over.
    pub ignores_byte_order_mark: bool,
    /// Whether the grammar sees every line end as a line feed.
    pub normalizes_line_ends: bool,
}

impl Conventions {
    /// An input is taken as it is, and may have several parses.
    pub(crate) const PLAIN: Conventions = Conventions {
        default_order: Order::Local,
        order_settles_ambiguity: false,
        ignores_byte_order_mark: false,
        normalizes_line_ends: false,
    };
}
