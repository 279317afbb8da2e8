//! What the facade may touch beyond the public API. It may change in any release.

use std::sync::Arc;

use earleme_scanless::{
    Locator,
    grammar::{RuleId, SymbolId},
    internal::ScanlessExt,
};

use crate::{definition::Definition, error::NotationError, usage};
pub use crate::{
    markup::{Empty, Mark, Markup, Naming, Role},
    usage::Usage,
};

/// What serializers and reports need to know of a grammar's text.
pub trait DefinitionExt {
    /// How its trees are serialized, if the grammar says so.
    fn markup(&self) -> Option<&Markup>;

    /// A locator for the [text](Definition::text), which knows its files.
    fn locator(&self) -> Locator<'_>;

    /// The same grammar, with trees that show which rule was used for every symbol.
    fn unspliced(&self) -> Result<Definition, NotationError>;

    /// What is left over by trees that have nodes of `rules`, and null nodes of `nulled`.
    fn usage(&self, rules: &[RuleId], nulled: &[SymbolId]) -> Usage;
}

impl DefinitionExt for Definition {
    #[inline]
    fn markup(&self) -> Option<&Markup> {
        self.source.markup.as_ref()
    }

    fn locator(&self) -> Locator<'_> {
        self.source.locator()
    }

    fn unspliced(&self) -> Result<Definition, NotationError> {
        let scanless = self.scanless.unspliced().map_err(|error| self.source.explain(&error))?;
        Ok(Definition { scanless, source: Arc::clone(&self.source), ..*self })
    }

    fn usage(&self, rules: &[RuleId], nulled: &[SymbolId]) -> Usage {
        usage::find(self.scanless.grammar(), &self.source, rules, nulled)
    }
}
