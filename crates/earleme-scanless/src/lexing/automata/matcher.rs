//! Runs the DFA and the recognizer for nested root patterns side by side.

use earleme_semantics::grammar::{Limit, LimitError, Limits, internal::Meter};

use super::{
    compiled::Automata,
    dfa::{Dfa, Source},
    nested::NestedMatcher,
    roots::{Match, RootPatternId, RootSet, RootSets},
    search::{Guards, Outcome, Search, Workshop},
};
use crate::text::Input;

/// The automata of one lexicon, as far as they have been built.
#[derive(Debug)]
pub(crate) struct Matcher {
    lists: RootSets,
    dfa: Dfa,
    /// Made when it is first needed.
    nested: Option<NestedMatcher>,
    /// A guard is tried in the middle of a search, whose states it must not flush.
    of_guards: Option<Box<Matcher>>,
    has_met_end: bool,
}

impl Matcher {
    pub(crate) fn new(automata: &Automata) -> Matcher {
        Matcher {
            lists: RootSets::default(),
            dfa: Dfa::new(automata),
            nested: None,
            of_guards: None,
            has_met_end: false,
        }
    }

    pub(crate) fn meet_end(&mut self) {
        self.has_met_end = true;
    }

    /// Whether more input could have changed the outcome of some search since the last call.
    pub(crate) fn take_end_met(&mut self) -> bool {
        let of_guards =
            self.of_guards.as_mut().is_some_and(|it| std::mem::take(&mut it.has_met_end));
        std::mem::take(&mut self.has_met_end) | of_guards
    }

    /// Forgets where attempts have failed, because the input has changed.
    pub(crate) fn forget_input(&mut self) {
        self.dfa.forget_input();
        self.of_guards.iter_mut().for_each(|it| it.dfa.forget_input());
    }

    /// Whether it holds more than should be kept for the next input.
    pub(crate) fn is_overgrown(&self, limits: &Limits) -> bool {
        let of_guards = self.of_guards.as_ref().map_or(0, |it| it.dfa.lasting_memory());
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
        source: Source<'_>,
        search: Search<'_>,
        meter: &mut Meter,
    ) -> Result<Match, LimitError> {
        let (automata, Search { roots, input, start, .. }) = (source.1, search);
        let is_usual = search.enough == usize::MAX && search.bound.is_none();
        let known = || {
            self.match_known(automata, roots, &input, start)
                .or_else(|| self.dfa.match_settled(automata, search))
        };
        is_usual.then(known).flatten().map_or_else(|| self.search(source, search, meter), Ok)
    }

    /// How far the input is the beginning of some root pattern, and the root patterns that could read on from there.
    /// Without a bound, the search stops where an earlier one has failed.
    pub(crate) fn unfinished(
        &mut self,
        source @ (_, automata): Source<'_>,
        search: Search<'_>,
        meter: &mut Meter,
    ) -> Result<(usize, Vec<RootPatternId>), LimitError> {
        // Taking no guard to match can only make fewer attempts count as failures.
        let workshop = &mut Workshop {
            meter,
            lists: &mut self.lists,
            guards: &mut |_, _, _| Ok(false),
            has_met_end: &mut false,
            is_alarmed: false,
        };
        let (Outcome { mut reach, .. }, state) = self.dfa.search(source, workshop, search)?;
        let mut roots = self.dfa.unfinished(automata, state);
        for root in workshop.lists.get(search.roots).to_vec() {
            if automata.nfa.starts[root.index()].is_none()
                && let Some(nested) = made(&mut self.nested, source)
            {
                let alone = Search { roots: workshop.lists.intern(vec![root]), ..search };
                let its_reach = nested
                    .search((source.0, &automata.alphabet, &automata.nfa), workshop, alone)?
                    .reach;
                roots.retain(|_| reach >= its_reach);
                roots.extend((its_reach >= reach).then_some(root));
                reach = reach.max(its_reach);
            }
        }
        roots.sort_unstable();
        roots.dedup();
        Ok((reach, roots))
    }

    fn search(
        &mut self,
        source @ (patterns, automata): Source<'_>,
        search: Search<'_>,
        meter: &mut Meter,
    ) -> Result<Match, LimitError> {
        let Matcher { lists, dfa, nested, of_guards, has_met_end } = self;
        let guards: &mut Guards<'_> = &mut |guard, offset, meter| {
            // A guard has no guard, so this goes no deeper.
            let matcher = of_guards.get_or_insert_with(|| Box::new(Matcher::new(automata)));
            let search = Search::new(matcher.list(vec![guard]), search.input, offset);
            Ok(matcher.find(source, search.content_with(offset), meter)?.roots != RootSet::EMPTY)
        };
        let workshop = &mut Workshop { meter, lists, guards, has_met_end, is_alarmed: false };
        let regular = dfa.search(source, workshop, search)?.0.found;
        // An alarm takes a character, so it tells nothing of an empty match.
        let may_nest = workshop.is_alarmed || search.takes_any_match();
        let Some(nested) = may_nest.then(|| made(nested, source)).flatten() else {
            return Ok(regular);
        };
        let Outcome { found, reach } =
            nested.search((patterns, &automata.alphabet, &automata.nfa), workshop, search)?;
        *workshop.has_met_end |= reach == search.input.len() && reach > search.start;
        Ok(match found.end().cmp(&regular.end()) {
            _ if found.roots == RootSet::EMPTY => regular,
            std::cmp::Ordering::Less => regular,
            std::cmp::Ordering::Greater => found,
            std::cmp::Ordering::Equal => {
                let both =
                    [workshop.lists.get(regular.roots), workshop.lists.get(found.roots)].concat();
                Match::new(found.end(), workshop.lists.intern(both))
            }
        })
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
