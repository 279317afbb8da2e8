//! What is asked of a matcher, and what it has to work with.

use earleme_semantics::grammar::{LimitError, internal::Meter};

use super::roots::{Match, RootSet, RootSets};
use crate::{lexicon::RootPatternId, text::Input};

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

    pub(super) fn is_content_with(&self, found: Match) -> bool {
        found.roots != RootSet::EMPTY && found.end() >= self.enough
    }
}

/// What a search came to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Searched {
    pub(crate) found: Match,
    /// No byte from here on had a say. It is beyond the input if the end of that did.
    pub(crate) reach: usize,
}

/// How far a text is the beginning of a match.
#[derive(Clone, Debug)]
pub struct Unfinished {
    /// Where it breaks off.
    pub end: usize,
    /// The root patterns that could read on from there.
    pub roots: Vec<RootPatternId>,
}

/// What one automaton came to.
#[derive(Clone, Copy, Debug)]
pub(super) struct Outcome {
    pub(super) found: Match,
    /// How far the input is the beginning of some root pattern.
    pub(super) viable_end: usize,
}

/// Looks for any match of a guard, which is a root pattern, at an offset.
pub(super) type Guards<'a> =
    dyn FnMut(RootPatternId, usize, &mut Meter) -> Result<Searched, LimitError> + 'a;

/// What the automata share during one search.
pub(super) struct SearchContext<'a> {
    pub(super) meter: &'a mut Meter,
    pub(super) root_sets: &'a mut RootSets,
    guards: &'a mut Guards<'a>,
    /// That of the search so far.
    pub(super) reach: usize,
    /// Whether a root pattern that is not regular may have begun.
    pub(super) is_alarmed: bool,
}

impl<'a> SearchContext<'a> {
    pub(super) fn new(
        meter: &'a mut Meter,
        root_sets: &'a mut RootSets,
        guards: &'a mut Guards<'a>,
    ) -> SearchContext<'a> {
        SearchContext { meter, root_sets, guards, reach: 0, is_alarmed: false }
    }

    /// Notes that an automaton has stopped before the character at `offset`, and whether any character
    /// there could have made a difference.
    pub(super) fn note_stop(&mut self, input: Input<'_>, offset: usize, wants_more: bool) {
        let reach = if offset == input.len() && wants_more {
            input.len() + 1
        } else {
            input.len().min(offset + char::MAX_LEN_UTF8)
        };
        self.reach = self.reach.max(reach);
    }

    /// Those of `roots` whose match up to `end` counts.
    pub(super) fn unguarded(
        &mut self,
        roots: Vec<RootPatternId>,
        guard_of: impl Fn(RootPatternId) -> Option<RootPatternId>,
        end: usize,
    ) -> Result<RootSet, LimitError> {
        let mut kept = Vec::with_capacity(roots.len());
        for root in roots {
            if let Some(guard) = guard_of(root) {
                let searched = (self.guards)(guard, end, self.meter)?;
                self.reach = self.reach.max(searched.reach);
                if searched.found.roots != RootSet::EMPTY {
                    continue;
                }
            }
            kept.push(root);
        }
        Ok(self.root_sets.intern(kept))
    }
}
