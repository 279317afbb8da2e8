//! Compiles the regular tops into one nondeterministic automaton.
//!
//! A pattern is written out wherever it is used. A set of mutually recursive patterns is regular if
//! all its rules recur only at their left end, or all only at their right end, and then it takes one
//! state for each pattern (Mohri and Nederhof, 2001).

use std::cell::LazyCell;

use earleme_semantics::grammar::internal::{Components, Shortest};
use hashbrown::HashSet;

use regex_syntax::hir::Look;

use super::tops::{Top, TopId};
use crate::lexing::{
    PatternId,
    patterns::{Form, Pattern, Patterns},
};

pub(super) type State = u32;

#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    from: State,
    pub(super) to: State,
    pub(super) label: Label,
}

/// What it takes to follow an edge.
#[derive(Clone, Copy, Debug)]
pub(super) enum Label {
    Nothing,
    Class(PatternId),
    Assertion(Look),
    /// A match of this ordered pattern, which is not written out.
    Ordered(PatternId),
}

#[derive(Debug, Default)]
pub(super) struct Nfa {
    pub(super) tops: Vec<Top>,
    /// Whether every top is regular, and has no guard.
    pub(super) is_plain: bool,
    /// By top, its start state if it is regular. Its accepting state is the next one.
    pub(super) starts: Vec<Option<State>>,
    /// By top, where a search begins. For one that is not regular, that is a stub that reads any
    /// first character of it and comes to an *alarm*, so that the fast path knows when to give up.
    pub(super) entries: Vec<State>,
    /// By state.
    pub(super) owners: Vec<TopId>,
    edges: Vec<Edge>,
    /// By state, and one more.
    first_edges: Vec<u32>,
}

/// A set of mutually recursive patterns, or one pattern that is not recursive.
#[derive(Clone)]
struct Family {
    members: Vec<PatternId>,
    is_left_linear: bool,
    is_right_linear: bool,
    /// A bound on the states and edges that writing it out takes; the maximum if it is not regular.
    size: u64,
}

struct Compiler<'a> {
    patterns: &'a Patterns,
    components: Components,
    families: Vec<Family>,
    nfa: Nfa,
    /// Patterns to be written out between two states.
    pending: Vec<(PatternId, State, State)>,
}

impl Nfa {
    /// Takes in as many tops as are regular and fit in `capacity` states.
    pub(super) fn new(patterns: &Patterns, tops: &[Top], mut capacity: u64) -> Nfa {
        let uses = patterns.ids().flat_map(|lhs| {
            written_out(patterns, lhs).iter().flatten().map(move |it| (lhs.index(), it.index()))
        });
        let components = Components::new(patterns.len(), uses.collect());
        let families = families(patterns, &components);
        let nfa = Nfa { tops: tops.to_vec(), ..Nfa::default() };
        let mut compiler = Compiler { patterns, components, families, nfa, pending: Vec::new() };
        let shortest = LazyCell::new(|| patterns.shortest());
        for &Top { pattern, .. } in tops {
            let rest = capacity.checked_sub(compiler.family(pattern).size);
            let start = rest.map(|_| compiler.add_top(pattern));
            let entry = start.unwrap_or_else(|| compiler.add_stub(pattern, &shortest));
            compiler.nfa.entries.push(entry);
            compiler.nfa.starts.push(start);
            capacity = rest.unwrap_or(capacity);
        }
        let mut nfa = compiler.nfa;
        nfa.is_plain =
            nfa.starts.iter().all(Option::is_some) && tops.iter().all(|it| it.guard.is_none());

        nfa.first_edges = vec![0; nfa.owners.len() + 1];
        for edge in &nfa.edges {
            nfa.first_edges[edge.from as usize + 1] += 1;
        }
        for state in 0..nfa.owners.len() {
            nfa.first_edges[state + 1] += nfa.first_edges[state];
        }
        let mut next_places = nfa.first_edges.clone();
        for edge in nfa.edges.clone() {
            nfa.edges[next_places[edge.from as usize] as usize] = edge;
            next_places[edge.from as usize] += 1;
        }
        nfa
    }

    pub(super) fn edges(&self, state: State) -> &[Edge] {
        &self.edges[self.first_edges[state as usize] as usize
            ..self.first_edges[state as usize + 1] as usize]
    }

    /// The top that `state` accepts, if it is an accepting state.
    pub(super) fn accepts(&self, state: State) -> Option<TopId> {
        let top = *self.owners.get(state as usize)?;
        (self.starts[top.index()].map(|start| start + 1) == Some(state)).then_some(top)
    }

    pub(super) fn is_alarm(&self, state: State) -> bool {
        let top = self.owners.get(state as usize).map(|top| top.index());
        top.is_some_and(|top| self.starts[top].is_none() && self.entries[top] + 1 == state)
    }

    pub(super) fn guard_of(&self, top: TopId) -> Option<TopId> {
        self.tops[top.index()].guard
    }
}

/// The alternatives of `pattern`, unless it is one edge.
fn written_out(patterns: &Patterns, pattern: PatternId) -> &[Vec<PatternId>] {
    if patterns.form(pattern).is_threaded() { &[] } else { patterns.alternatives(pattern) }
}

fn families(patterns: &Patterns, components: &Components) -> Vec<Family> {
    let empty =
        Family { members: Vec::new(), is_left_linear: true, is_right_linear: true, size: 2 };
    let mut families = vec![empty; components.count()];
    for pattern in 0..patterns.len() {
        families[components.of(pattern)].members.push(PatternId::new(pattern));
    }
    // Components are numbered from the bottom up, so the sizes of the parts are known.
    for index in 0..families.len() {
        let (earlier, [family, ..]) = families.split_at_mut(index) else { continue };
        for rhs in family.members.iter().flat_map(|&member| written_out(patterns, member)) {
            family.size = family.size.saturating_add(2);
            for (position, part) in rhs.iter().enumerate() {
                match earlier.get(components.of(part.index())) {
                    Some(other) => family.size = family.size.saturating_add(other.size),
                    None => {
                        family.is_left_linear &= position == 0;
                        family.is_right_linear &= position == rhs.len() - 1;
                    }
                }
            }
        }
        if !family.is_left_linear && !family.is_right_linear {
            family.size = u64::MAX;
        }
    }
    families
}

impl Compiler<'_> {
    fn family(&self, pattern: PatternId) -> &Family {
        &self.families[self.components.of(pattern.index())]
    }

    fn state(&mut self) -> State {
        self.nfa.owners.push(TopId::new(self.nfa.starts.len()));
        self.nfa.owners.len() as State - 1
    }

    fn add_top(&mut self, pattern: PatternId) -> State {
        let (start, accept) = (self.state(), self.state());
        self.pending.push((pattern, start, accept));
        // No edge made for a pattern leads into its `from` or out of its `to`, so they can be shared.
        while let Some((pattern, from, to)) = self.pending.pop() {
            let mut add_edge = |label| self.nfa.edges.push(Edge { from, to, label });
            match self.patterns.get(pattern) {
                Pattern::Class(class) if class.ranges().is_empty() => {}
                Pattern::Class(_) => add_edge(Label::Class(pattern)),
                Pattern::Rules(Form::Assertion(look), _) => add_edge(Label::Assertion(*look)),
                Pattern::Rules(form, _) if form.is_threaded() => add_edge(Label::Ordered(pattern)),
                _ if self.components.cycle_of(pattern.index()).is_some() => {
                    self.add_recursion(pattern, from, to)
                }
                Pattern::Rules(_, alternatives) => {
                    alternatives.iter().for_each(|rhs| self.add_path(rhs, from, to))
                }
            }
        }
        start
    }

    fn add_stub(&mut self, pattern: PatternId, shortest: &Shortest) -> State {
        let (from, to) = (self.state(), self.state());
        let (mut pending, mut seen) = (vec![pattern], HashSet::new());
        while let Some(pattern) = pending.pop() {
            if self.patterns.class(pattern).is_some() {
                self.nfa.edges.push(Edge { from, to, label: Label::Class(pattern) });
            }
            for rhs in self.patterns.alternatives(pattern) {
                let empty =
                    rhs.iter().take_while(|it| shortest.length(it.index()) == Some(0)).count();
                pending.extend(rhs.iter().take(empty + 1).filter(|&&part| seen.insert(part)));
            }
        }
        from
    }

    fn add_recursion(&mut self, pattern: PatternId, from: State, to: State) {
        let Family { members, is_left_linear, .. } = self.family(pattern).clone();
        let states: Vec<State> = members.iter().map(|_| self.state()).collect();
        let state_of =
            |pattern: &PatternId| members.binary_search(pattern).ok().map(|index| states[index]);
        for (&member, &state) in members.iter().zip(&states) {
            // A member's state is where it has been read if the recursion is on the left, and where
            // it is about to be read if on the right.
            for rhs in self.patterns.alternatives(member) {
                match (is_left_linear, &rhs[..]) {
                    (true, [first, rest @ ..]) if let Some(first) = state_of(first) => {
                        self.add_path(rest, first, state)
                    }
                    (true, _) => self.add_path(rhs, from, state),
                    (false, [rest @ .., last]) if let Some(last) = state_of(last) => {
                        self.add_path(rest, state, last)
                    }
                    (false, _) => self.add_path(rhs, state, to),
                }
            }
            if member == pattern {
                let (from, to) = if is_left_linear { (state, to) } else { (from, state) };
                self.add_path(&[], from, to);
            }
        }
    }

    fn add_path(&mut self, parts: &[PatternId], mut from: State, to: State) {
        let Some((&last, rest)) = parts.split_last() else {
            return self.nfa.edges.push(Edge { from, to, label: Label::Nothing });
        };
        for &part in rest {
            let next = self.state();
            self.pending.push((part, from, next));
            from = next;
        }
        self.pending.push((last, from, to));
    }
}
