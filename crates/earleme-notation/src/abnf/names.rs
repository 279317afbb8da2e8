//! The names of a grammar, which do not heed case.

use hashbrown::HashMap;

/// What is known of a name.
#[derive(Clone, Copy, Default)]
pub(super) struct Entry<'t> {
    /// How it was first spelt. Definitions are read before uses.
    pub(super) spelling: &'t str,
    /// Whether the grammar gives it alternatives.
    pub(super) is_changed: bool,
    /// The index of the grammar's first rule for it with `=`, as opposed to `=/`.
    pub(super) definition: Option<usize>,
    /// Whether a rule of the grammar uses it.
    pub(super) is_used: bool,
    pub(super) is_used_in_capitals: bool,
}

/// By lower-case name.
#[derive(Default)]
pub(super) struct Names<'t>(HashMap<String, Entry<'t>>);

impl<'t> Names<'t> {
    pub(super) fn entry(&mut self, written: &'t str) -> &mut Entry<'t> {
        let new = Entry { spelling: written, ..Entry::default() };
        self.0.entry(written.to_lowercase()).or_insert(new)
    }

    pub(super) fn get(&self, name: &str) -> Entry<'t> {
        self.0.get(&name.to_lowercase()).copied().unwrap_or_default()
    }
}
