//! What is asked of a matcher, and what it has to work with.

use earleme_semantics::grammar::{LimitError, internal::Meter};

use super::roots::{Match, RootPatternId, RootSet, RootSets};
use crate::text::Input;

/// A search for the longest match of some root patterns at one position.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Search<'i> {
    pub(super) roots: RootSet,
    pub(super) input: Input<'i>,
    pub(super) start: usize,
    /// The first match that ends here or later will do.
    pub(super) enough: usize,
    /// If there is one, the search follows the input just up to it, whatever has failed before.
    pub(super) bound: Option<usize>,
}

impl<'i> Search<'i> {
    pub(crate) fn new(roots: RootSet, input: Input<'i>, start: usize) -> Search<'i> {
        Search { roots, input, start, enough: usize::MAX, bound: None }
    }

    /// With `end` at the start, even an empty match will do.
    pub(crate) fn content_with(self, end: usize) -> Search<'i> {
        Search { enough: end, ..self }
    }

    pub(crate) fn bounded(self, bound: Option<usize>) -> Search<'i> {
        Search { bound, ..self }
    }

    pub(super) fn takes_any_match(&self) -> bool {
        self.enough <= self.start
    }
}

/// What a search came to.
#[derive(Clone, Copy, Debug)]
pub(super) struct Outcome {
    pub(super) found: Match,
    /// How far the input is the beginning of some root pattern.
    pub(super) reach: usize,
}

/// Says whether the guard, which is a root pattern, matches at an offset.
pub(super) type Guards<'a> =
    dyn FnMut(RootPatternId, usize, &mut Meter) -> Result<bool, LimitError> + 'a;

pub(super) struct Workshop<'a> {
    pub(super) meter: &'a mut Meter,
    pub(super) lists: &'a mut RootSets,
    pub(super) guards: &'a mut Guards<'a>,
    pub(super) has_met_end: &'a mut bool,
    /// Whether a root pattern that is not regular may have begun.
    pub(super) is_alarmed: bool,
}

impl Workshop<'_> {
    /// Those of `roots` whose match up to `end` counts.
    pub(super) fn unguarded(
        &mut self,
        roots: Vec<RootPatternId>,
        guard_of: impl Fn(RootPatternId) -> Option<RootPatternId>,
        end: usize,
    ) -> Result<RootSet, LimitError> {
        let mut kept = Vec::with_capacity(roots.len());
        for root in roots {
            let is_barred =
                guard_of(root).map_or(Ok(false), |it| (self.guards)(it, end, self.meter))?;
            kept.extend((!is_barred).then_some(root));
        }
        Ok(self.lists.intern(kept))
    }
}
