//! Runs the DFA and the recognizer for nested root patterns side by side.

use std::cmp::Ordering;

use earleme_semantics::grammar::{Limit, LimitError, Limits, internal::Meter};

use super::{
    compiled::Automata,
    dfa::{Dfa, Source},
    nested::NestedMatcher,
    roots::{Match, RootSet, RootSets},
    search::{Guards, Outcome, Search, Searched, Unfinished, Workshop},
};
use crate::{lexicon::RootPatternId, text::Input};

/// The automata of one lexicon, as far as they have been built.
#[derive(Debug)]
pub(crate) struct Matcher {
    lists: RootSets,
    dfa: Dfa,
    /// Made when it is first needed.
    nested: Option<NestedMatcher>,
    /// A guard is tried in the middle of a search, whose states it must not flush.
    of_guards: Option<Box<Matcher>>,
}

impl Matcher {
    pub(crate) fn new(automata: &Automata) -> Matcher {
        Matcher {
            lists: RootSets::default(),
            dfa: Dfa::new(automata),
            nested: None,
            of_guards: None,
        }
    }

    /// Forgets where attempts have failed, because the input has changed.
    pub(crate) fn forget_input(&mut self) {
        self.dfa.forget_input();
        if let Some(of_guards) = &mut self.of_guards {
            of_guards.dfa.forget_input();
        }
    }

    /// Whether it holds more than should be kept for the next input.
    pub(crate) fn is_overgrown(&self, limits: &Limits) -> bool {
        let of_guards = self.of_guards.as_ref().map_or(0, |matcher| matcher.dfa.lasting_memory());
        (self.dfa.lasting_memory() + of_guards) as u64 > limits.get(Limit::Cache)
    }

    pub(crate) fn list(&mut self, roots: Vec<RootPatternId>) -> RootSet {
        self.lists.intern(roots)
    }

    #[inline]
    pub(crate) fn roots(&self, list: RootSet) -> &[RootPatternId] {
        self.lists.get(list)
    }

    /// The longest match, if nothing new or unusual is on the way to it.
    #[inline(always)]
    pub(crate) fn match_known(
        &self,
        automata: &Automata,
        roots: RootSet,
        input: &Input<'_>,
        start: usize,
    ) -> Option<Match> {
        self.dfa.match_known(automata, roots, input, start)
    }

    pub(crate) fn find(
        &mut self,
        source @ (_, automata): Source<'_>,
        search: Search<'_>,
        meter: &mut Meter,
    ) -> Result<Searched, LimitError> {
        if search.enough == usize::MAX && search.bound.is_none() {
            let known = self
                .match_known(automata, search.roots, &search.input, search.start)
                .or_else(|| self.dfa.match_settled(automata, search));
            if let Some(found) = known {
                return Ok(Searched { found, reach: found.reach_if_known(&search.input) });
            }
        }
        self.search(source, search, meter)
    }

    /// Without a bound, the search stops where an earlier one has failed.
    pub(crate) fn unfinished(
        &mut self,
        source @ (patterns, automata): Source<'_>,
        search: Search<'_>,
        meter: &mut Meter,
    ) -> Result<Unfinished, LimitError> {
        // Taking no guard to match can only make fewer attempts count as failures.
        let guards: &mut Guards<'_> = &mut |_, offset, _| {
            Ok(Searched { found: Match::new(offset, RootSet::EMPTY), reach: offset })
        };
        let workshop = &mut Workshop::new(meter, &mut self.lists, guards);
        let (outcome, state) = self.dfa.search(source, workshop, search)?;
        let mut end = outcome.viable_end;
        let mut roots = self.dfa.unfinished(automata, state);
        for root in workshop.lists.get(search.roots).to_vec() {
            if automata.nfa.starts[root.index()].is_some() {
                continue;
            }
            let Some(nested) = made(&mut self.nested, source) else { continue };
            let alone = Search { roots: workshop.lists.intern(vec![root]), ..search };
            let outcome =
                nested.search((patterns, &automata.alphabet, &automata.nfa), workshop, alone)?;
            if outcome.viable_end > end {
                end = outcome.viable_end;
                roots.clear();
            }
            if outcome.viable_end == end {
                roots.push(root);
            }
        }
        roots.sort_unstable();
        roots.dedup();
        Ok(Unfinished { end, roots })
    }

    fn search(
        &mut self,
        source @ (patterns, automata): Source<'_>,
        search: Search<'_>,
        meter: &mut Meter,
    ) -> Result<Searched, LimitError> {
        let Matcher { lists, dfa, nested, of_guards } = self;
        let guards: &mut Guards<'_> = &mut |guard, offset, meter| {
            // A guard has no guard, so this goes no deeper.
            let matcher = of_guards.get_or_insert_with(|| Box::new(Matcher::new(automata)));
            let search = Search::new(matcher.list(vec![guard]), search.input, offset);
            matcher.find(source, search.content_with(offset), meter)
        };
        let workshop = &mut Workshop::new(meter, lists, guards);
        let (Outcome { found: regular, .. }, _) = dfa.search(source, workshop, search)?;
        // An alarm takes a character, so it tells nothing of an empty match.
        let may_nest = workshop.is_alarmed || search.takes_any_match();
        let Some(nested) = (if may_nest { made(nested, source) } else { None }) else {
            return Ok(Searched { found: regular, reach: workshop.reach });
        };

        let Outcome { found, viable_end } =
            nested.search((patterns, &automata.alphabet, &automata.nfa), workshop, search)?;
        workshop.note_stop(search.input, viable_end, viable_end > search.start);
        let found = match found.end().cmp(&regular.end()) {
            _ if found.roots == RootSet::EMPTY => regular,
            Ordering::Less => regular,
            Ordering::Greater => found,
            Ordering::Equal => {
                let both =
                    [workshop.lists.get(regular.roots), workshop.lists.get(found.roots)].concat();
                Match::new(found.end(), workshop.lists.intern(both))
            }
        };
        Ok(Searched { found, reach: workshop.reach })
    }
}

/// The matcher in `slot`, unless all root patterns are regular.
fn made<'m>(
    slot: &'m mut Option<NestedMatcher>,
    (patterns, automata): Source<'_>,
) -> Option<&'m mut NestedMatcher> {
    let nested = automata.nested.as_ref()?;
    Some(slot.get_or_insert_with(|| nested.matcher(patterns, &automata.nfa)))
}
