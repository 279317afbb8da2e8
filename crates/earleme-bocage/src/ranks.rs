//! Which alternatives are left when only the highest rank is kept.

use earleme_recognizer::grammar::internal::Production;

/// Keeps the rules of the highest rank, and of each the best way to null its symbols.
#[derive(Default)]
pub(crate) struct RankFilter<'a> {
    last_kept: Option<&'a Production>,
}

impl<'a> RankFilter<'a> {
    /// It must be asked about the productions of one span in their order of preference.
    pub(crate) fn keeps(&mut self, production: &'a Production) -> bool {
        if self.last_kept.is_some_and(|kept| kept.outranks(production)) {
            return false;
        }
        debug_assert!(self.last_kept.is_none_or(|kept| kept.rank == production.rank));
        self.last_kept = Some(production);
        true
    }
}
