//! Places in a grammar's text.

/// Bytes of the text, counted through all its files.
pub(crate) type Span = std::ops::Range<usize>;
