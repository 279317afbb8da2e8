//! Runs the DFA and the recognizer for nested root patterns side by side.

use std::cmp::Ordering;

use earleme_semantics::grammar::{Limit, LimitError, Limits, internal::Meter};

use super::{
    backtracking,
    compiled::{Automata, Source},
    dfa::Dfa,
    nested::{NestedMatcher, NestedSource},
    roots::{Match, RootSet, RootSets},
    search::{Guards, Outcome, Search, SearchContext, Searched, Unfinished},
};
use crate::{
    lexicon::{RootPatternId, back_references::Program},
    text::Input,
};

/// The automata of one lexicon, as far as they have been built.
#[derive(Debug)]
pub(crate) struct Matcher {
    root_sets: RootSets,
    dfa: Dfa,
    /// Made when it is first needed.
    nested: Option<NestedMatcher>,
    /// A guard is tried in the middle of a search, whose states it must not flush.
    of_guards: Option<Box<Matcher>>,
}

impl Matcher {
    pub(crate) fn new(automata: &Automata) -> Matcher {
        Matcher {
            root_sets: RootSets::default(),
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
        self.root_sets.intern(roots)
    }

    #[inline]
    pub(crate) fn roots(&self, list: RootSet) -> &[RootPatternId] {
        self.root_sets.get(list)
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
    ) -> Result<Searched, LimitError> {
        if search.enough == usize::MAX && search.bound.is_none() {
            let known = self
                .match_known(source.automata, search.roots, &search.input, search.start)
                .or_else(|| self.dfa.match_settled(source.automata, search));
            if let Some(found) = known {
                return Ok(Searched { found, reach: found.reach_if_known(&search.input) });
            }
        }
        self.search(source, search, meter)
    }

    /// Without a bound, the search stops where an earlier one has failed.
    pub(crate) fn unfinished(
        &mut self,
        source: Source<'_>,
        search: Search<'_>,
        meter: &mut Meter,
    ) -> Result<Unfinished, LimitError> {
        // Taking no guard to match can only make fewer attempts count as failures.
        let guards: &mut Guards<'_> = &mut |_, offset, _| {
            Ok(Searched { found: Match::new(offset, RootSet::EMPTY), reach: offset })
        };
        let cx = &mut SearchContext::new(meter, &mut self.root_sets, guards);
        let (outcome, state) = self.dfa.search(source, cx, search)?;
        let mut end = outcome.viable_end;
        let mut roots = self.dfa.unfinished(source.automata, state);
        for root in cx.root_sets.get(search.roots).to_vec() {
            if source.automata.nfa.is_regular(root) {
                continue;
            }
            let viable_end = if let Some(program) = program_of(source, root) {
                backtracking::run(program, search, cx)?.viable_end
            } else if let Some(nested) = nested_matcher(&mut self.nested, source) {
                let alone = Search { roots: cx.root_sets.intern(vec![root]), ..search };
                nested.search(nested_source(source), cx, alone)?.viable_end
            } else {
                continue;
            };
            if viable_end > end {
                end = viable_end;
                roots.clear();
            }
            if viable_end == end {
                roots.push(root);
            }
        }
        roots.sort_unstable();
        roots.dedup();
        Ok(Unfinished { end, roots })
    }

    fn search(
        &mut self,
        source: Source<'_>,
        search: Search<'_>,
        meter: &mut Meter,
    ) -> Result<Searched, LimitError> {
        let Matcher { root_sets, dfa, nested, of_guards } = self;
        let guards: &mut Guards<'_> = &mut |guard, offset, meter| {
            // A guard has no guard, so this goes no deeper.
            let matcher = of_guards.get_or_insert_with(|| Box::new(Matcher::new(source.automata)));
            let search = Search::new(matcher.list(vec![guard]), search.input, offset);
            matcher.find(source, search.content_with(offset), meter)
        };
        let cx = &mut SearchContext::new(meter, root_sets, guards);
        let (outcome, _) = dfa.search(source, cx, search)?;
        let mut regular = outcome.found;
        // An alarm takes a character, so it tells nothing of an empty match.
        let may_nest = cx.is_alarmed || search.takes_any_match();
        if may_nest && !source.patterns.programs.is_empty() {
            regular = with_referring(source, cx, search, regular)?;
        }
        let nested = if may_nest { nested_matcher(nested, source) } else { None };
        let Some(nested) = nested else {
            return Ok(Searched { found: regular, reach: cx.reach });
        };

        let Outcome { found, viable_end } = nested.search(nested_source(source), cx, search)?;
        cx.note_stop(search.input, viable_end, viable_end > search.start);
        let found = longer(cx.root_sets, regular, found);
        Ok(Searched { found, reach: cx.reach })
    }
}

fn program_of(source: Source<'_>, root: RootPatternId) -> Option<&Program> {
    let nfa = &source.automata.nfa;
    if nfa.is_regular(root) {
        None
    } else {
        source.patterns.program(nfa.roots[root.index()].pattern)
    }
}

/// The longest among `found` and the matches of the root patterns that have back-references.
fn with_referring(
    source: Source<'_>,
    cx: &mut SearchContext<'_>,
    search: Search<'_>,
    mut found: Match,
) -> Result<Match, LimitError> {
    for index in 0..cx.root_sets.get(search.roots).len() {
        let root = cx.root_sets.get(search.roots)[index];
        if let Some(program) = program_of(source, root)
            && let Some(end) = backtracking::run(program, search, cx)?.end
            && (end > search.start || search.takes_any_match())
        {
            let roots = cx.unguarded(vec![root], |root| source.automata.nfa.guard_of(root), end)?;
            found = longer(cx.root_sets, found, Match::new(end, roots));
        }
    }
    Ok(found)
}

/// The longer of two matches from one position, or both if they are as long.
fn longer(root_sets: &mut RootSets, regular: Match, nested: Match) -> Match {
    if nested.roots == RootSet::EMPTY {
        return regular;
    }
    match nested.end().cmp(&regular.end()) {
        Ordering::Less => regular,
        Ordering::Greater => nested,
        Ordering::Equal => {
            let both = [root_sets.get(regular.roots), root_sets.get(nested.roots)].concat();
            Match::new(nested.end(), root_sets.intern(both))
        }
    }
}

/// The matcher in `slot`, which is made if need be, unless all root patterns are regular.
fn nested_matcher<'m>(
    slot: &'m mut Option<NestedMatcher>,
    source: Source<'_>,
) -> Option<&'m mut NestedMatcher> {
    let nested = source.automata.nested.as_ref()?;
    Some(slot.get_or_insert_with(|| nested.matcher(source.patterns, &source.automata.nfa)))
}

fn nested_source(source: Source<'_>) -> NestedSource<'_> {
    let Automata { alphabet, nfa, .. } = source.automata;
    NestedSource { patterns: source.patterns, alphabet, nfa }
}
