//! The text between tokens.

use std::{ops::Range, sync::Arc};

/// A piece of text that was skipped between tokens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Discarded {
    pub(super) name: Arc<str>,
    pub(super) span: Range<usize>,
}

impl Discarded {
    /// The name of the discard that matched.
    pub fn symbol(&self) -> &str {
        &self.name
    }

    /// Its bytes in the input.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }
}
