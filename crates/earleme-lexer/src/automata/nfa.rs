//! Compiles the regular root patterns into one nondeterministic automaton.
//!
//! A pattern is written out wherever it is used. A set of mutually recursive patterns is regular if
//! all its rules recur only at their left end, or all only at their right end, and then it takes one
//! state for each pattern (Mohri and Nederhof, 2001).

use std::cell::LazyCell;

use earleme_semantics::grammar::internal::{Components, Lists};
use hashbrown::HashSet;
use regex_syntax::hir::Look;

use crate::lexicon::{
    PatternId, RootPattern, RootPatternId,
    patterns::{Form, Patterns},
};

pub(super) type State = u32;

#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub(super) to: State,
    pub(super) kind: EdgeKind,
}

/// What it takes to follow an edge.
#[derive(Clone, Copy, Debug)]
pub(super) enum EdgeKind {
    Nothing,
    Class(PatternId),
    Assertion(Look),
    /// A match of this ordered pattern, which is not written out.
    Ordered(PatternId),
}

#[derive(Debug)]
pub(super) struct Nfa {
    pub(super) roots: Vec<RootPattern>,
    /// Whether every root pattern is regular, and has no guard.
    pub(super) is_plain: bool,
    /// By root pattern, its start state if it is regular. Its accepting state is the next one.
    starts: Vec<Option<State>>,
    /// By root pattern, where a search begins. For one that is not regular, that is a stub that reads any
    /// first character of it and comes to an *alarm*, so that the fast path knows when to give up.
    pub(super) entries: Vec<State>,
    /// By state.
    pub(super) owners: Vec<RootPatternId>,
    /// By state.
    edges: Lists<Edge>,
}

/// A set of mutually recursive patterns, or one pattern that is not recursive.
#[derive(Clone, Copy)]
struct Family {
    is_left_linear: bool,
    is_right_linear: bool,
    /// A bound on the states and edges that writing it out takes; the maximum if it is not regular.
    size: u64,
}

struct Compiler<'a> {
    patterns: &'a Patterns,
    components: &'a Components,
    /// By component, sorted.
    members: &'a Lists<PatternId>,
    /// By component.
    families: Vec<Family>,
    /// The root pattern that is being compiled.
    root: RootPatternId,
    owners: Vec<RootPatternId>,
    edges: Vec<(State, Edge)>,
    pending: Vec<Hole>,
}

/// A pattern that is still to be written out between two states.
struct Hole {
    pattern: PatternId,
    from: State,
    to: State,
}

impl Nfa {
    /// Takes in as many root patterns as are regular and fit in `capacity` states.
    pub(super) fn new(patterns: &Patterns, roots: &[RootPattern], mut capacity: u64) -> Nfa {
        let components = &Components::of_graph(&uses(patterns));
        let members = patterns.ids().map(|pattern| (components.of(pattern.index()), pattern));
        let members = &Lists::new(components.count(), members);
        let mut compiler = Compiler::new(patterns, components, members);
        let mut starts = Vec::with_capacity(roots.len());
        let mut entries = Vec::with_capacity(roots.len());
        let is_nullable = LazyCell::new(|| patterns.nullable());
        for (index, &RootPattern { pattern, .. }) in roots.iter().enumerate() {
            compiler.root = RootPatternId::new(index);
            let size = compiler.families[components.of(pattern.index())].size;
            if size <= capacity {
                capacity -= size;
                let start = compiler.add_root(pattern);
                starts.push(Some(start));
                entries.push(start);
            } else {
                starts.push(None);
                entries.push(compiler.add_stub(pattern, &is_nullable));
            }
        }
        let Compiler { owners, edges, .. } = compiler;
        let edges =
            Lists::new(owners.len(), edges.iter().map(|&(from, edge)| (from as usize, edge)));
        let is_plain =
            starts.iter().all(Option::is_some) && roots.iter().all(|root| root.guard.is_none());
        Nfa { roots: roots.to_vec(), is_plain, starts, entries, owners, edges }
    }

    #[inline]
    pub(super) fn edges(&self, state: State) -> &[Edge] {
        self.edges.get(state as usize)
    }

    pub(super) fn is_regular(&self, root: RootPatternId) -> bool {
        self.starts[root.index()].is_some()
    }

    /// The root pattern that `state` accepts, if it is an accepting state.
    pub(super) fn accepts(&self, state: State) -> Option<RootPatternId> {
        let root = *self.owners.get(state as usize)?;
        let start = self.starts[root.index()]?;
        if state == start + 1 { Some(root) } else { None }
    }

    pub(super) fn is_alarm(&self, state: State) -> bool {
        let Some(&root) = self.owners.get(state as usize) else { return false };
        !self.is_regular(root) && state == self.entries[root.index()] + 1
    }

    pub(super) fn guard_of(&self, root: RootPatternId) -> Option<RootPatternId> {
        self.roots[root.index()].guard
    }
}

/// The alternatives of `pattern`, unless it is one edge.
fn written_out(patterns: &Patterns, pattern: PatternId) -> impl Iterator<Item = &[PatternId]> {
    let most = if patterns.form(pattern).is_threaded() { 0 } else { usize::MAX };
    patterns.alternatives(pattern).take(most)
}

/// By pattern, the parts that are written out within it, other than classes.
fn uses(patterns: &Patterns) -> Lists<u32> {
    let mut uses = Vec::new();
    for lhs in patterns.ids() {
        for rhs in written_out(patterns, lhs) {
            for &part in rhs {
                if patterns.class(part).is_none() {
                    uses.push((lhs, part.index() as u32));
                }
            }
        }
    }
    Lists::new(patterns.len(), uses.iter().map(|&(lhs, part)| (lhs.index(), part)))
}

impl Family {
    /// That of a class, or of any other pattern that is one edge.
    const EDGE: Family = Family { is_left_linear: true, is_right_linear: true, size: 2 };
}

impl<'a> Compiler<'a> {
    fn new(
        patterns: &'a Patterns,
        components: &'a Components,
        members: &'a Lists<PatternId>,
    ) -> Self {
        let mut families = vec![Family::EDGE; components.count()];
        // Components are numbered from the bottom up, so the sizes of the parts are known.
        for index in 0..families.len() {
            let mut family = Family::EDGE;
            for rhs in members.get(index).iter().flat_map(|&member| written_out(patterns, member)) {
                family.size = family.size.saturating_add(2);
                for (position, part) in rhs.iter().enumerate() {
                    let other = components.of(part.index());
                    if other == index {
                        family.is_left_linear &= position == 0;
                        family.is_right_linear &= position == rhs.len() - 1;
                    } else {
                        debug_assert!(other < index || patterns.class(*part).is_some());
                        family.size = family.size.saturating_add(families[other].size);
                    }
                }
            }
            let is_referring =
                |&member: &PatternId| matches!(patterns.form(member), Form::Referring(_));
            if !(family.is_left_linear || family.is_right_linear)
                || members.get(index).iter().any(is_referring)
            {
                family.size = u64::MAX;
            }
            families[index] = family;
        }
        Compiler {
            patterns,
            components,
            members,
            families,
            root: RootPatternId::new(0),
            owners: Vec::with_capacity(patterns.size()),
            edges: Vec::with_capacity(patterns.size()),
            pending: Vec::new(),
        }
    }

    fn state(&mut self) -> State {
        self.owners.push(self.root);
        self.owners.len() as State - 1
    }

    fn add_edge(&mut self, from: State, to: State, kind: EdgeKind) {
        self.edges.push((from, Edge { to, kind }));
    }

    fn add_root(&mut self, pattern: PatternId) -> State {
        let start = self.state();
        let accept = self.state();
        self.add_part(pattern, start, accept);
        // No edge made for a pattern leads into its `from` or out of its `to`, so they can be shared.
        while let Some(Hole { pattern, from, to }) = self.pending.pop() {
            let form = self.patterns.form(pattern);
            if let Form::Assertion(look) = form {
                self.add_edge(from, to, EdgeKind::Assertion(look));
            } else if form.is_threaded() {
                self.add_edge(from, to, EdgeKind::Ordered(pattern));
            } else if self.components.cycle_of(pattern.index()).is_some() {
                self.add_recursion(pattern, from, to);
            } else {
                for rhs in self.patterns.alternatives(pattern) {
                    self.add_path(rhs, from, to);
                }
            }
        }
        start
    }

    fn add_stub(&mut self, pattern: PatternId, is_nullable: &[bool]) -> State {
        let entry = self.state();
        let alarm = self.state();
        let mut pending = vec![pattern];
        let mut seen = HashSet::new();
        while let Some(pattern) = pending.pop() {
            if self.patterns.class(pattern).is_some() {
                self.add_edge(entry, alarm, EdgeKind::Class(pattern));
            }
            for rhs in self.patterns.alternatives(pattern) {
                let empty = rhs.iter().take_while(|part| is_nullable[part.index()]).count();
                pending.extend(rhs.iter().take(empty + 1).filter(|&&part| seen.insert(part)));
            }
        }
        entry
    }

    fn add_recursion(&mut self, pattern: PatternId, from: State, to: State) {
        let component = self.components.of(pattern.index());
        let members = self.members.get(component);
        let Family { is_left_linear, is_right_linear, .. } = self.families[component];
        debug_assert!(is_left_linear || is_right_linear);
        let first_state = self.owners.len() as State;
        self.owners.extend(members.iter().map(|_| self.root));
        let state_of = |pattern: &PatternId| {
            members.binary_search(pattern).ok().map(|index| first_state + index as State)
        };
        for (&member, state) in members.iter().zip(first_state..) {
            // A member's state is where it has been read if the recursion is on the left, and where
            // it is about to be read if on the right.
            for rhs in self.patterns.alternatives(member) {
                match (is_left_linear, rhs) {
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
                self.add_edge(from, to, EdgeKind::Nothing);
            }
        }
    }

    fn add_path(&mut self, parts: &[PatternId], mut from: State, to: State) {
        let Some((&last, rest)) = parts.split_last() else {
            return self.add_edge(from, to, EdgeKind::Nothing);
        };
        for &part in rest {
            let next = self.state();
            self.add_part(part, from, next);
            from = next;
        }
        self.add_part(last, from, to);
    }

    #[inline]
    fn add_part(&mut self, part: PatternId, from: State, to: State) {
        match self.patterns.class(part) {
            Some(class) if class.ranges().is_empty() => {}
            Some(_) => self.add_edge(from, to, EdgeKind::Class(part)),
            None => self.pending.push(Hole { pattern: part, from, to }),
        }
    }
}
