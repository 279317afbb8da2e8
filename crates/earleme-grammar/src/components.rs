//! Strongly connected components, by Tarjan's algorithm with an explicit stack.

use std::slice;

use crate::lists::Lists;

const UNSET: u32 = u32::MAX;

/// The strongly connected components of a directed graph. They are numbered so that no edge
/// leads to a higher number.
#[derive(Clone, Debug)]
pub struct Components {
    component: Vec<u32>,
    has_cycle: Vec<bool>,
}

/// A node on the path of the search.
struct Visit<'g> {
    successors: slice::Iter<'g, u32>,
    place: u32,
    /// The earliest place of an open node that it is known to lead to.
    low: u32,
}

struct Search<'g> {
    graph: &'g Lists<u32>,
    found: Components,
    /// The nodes that have been reached, and are in no component yet.
    open: Vec<u32>,
    /// By node, its place in `open`, which serves as its time of arrival.
    places: Vec<u32>,
    path: Vec<Visit<'g>>,
}

impl<'g> Search<'g> {
    fn search_from(&mut self, root: usize) {
        let mut visit = self.arrive_at(root);
        loop {
            if let Some(&next) = visit.successors.next() {
                let next = next as usize;
                if self.places[next] == UNSET {
                    self.path.push(visit);
                    visit = self.arrive_at(next);
                } else if self.found.component[next] == UNSET {
                    visit.low = visit.low.min(self.places[next]);
                }
                continue;
            }
            let leads_further_back = visit.low < visit.place;
            if !leads_further_back {
                self.close_component(&visit);
            }
            let Some(mut parent) = self.path.pop() else { break };
            if leads_further_back {
                parent.low = parent.low.min(visit.low);
            }
            visit = parent;
        }
        debug_assert!(self.open.is_empty());
    }

    #[inline]
    fn arrive_at(&mut self, node: usize) -> Visit<'g> {
        let place = self.open.len() as u32;
        self.places[node] = place;
        self.open.push(node as u32);
        Visit { successors: self.graph.get(node).iter(), place, low: UNSET }
    }

    /// Makes a component of the open nodes from that of `first` on.
    #[inline]
    fn close_component(&mut self, first: &Visit<'_>) {
        let number = self.found.count() as u32;
        for member in self.open.drain(first.place as usize..) {
            self.found.component[member as usize] = number;
        }
        self.found.has_cycle.push(first.low == first.place);
    }
}

impl Components {
    pub fn new(nodes: usize, edges: Vec<(usize, usize)>) -> Components {
        let edges = edges.iter().map(|&(from, to)| (from, to as u32));
        Components::of_graph(&Lists::new(nodes, edges))
    }

    /// `graph` has the successors of each node.
    pub fn of_graph(graph: &Lists<u32>) -> Components {
        let nodes = graph.key_count();
        let found =
            Components { component: vec![UNSET; nodes], has_cycle: Vec::with_capacity(nodes) };
        let mut search =
            Search { graph, found, open: Vec::new(), places: vec![UNSET; nodes], path: Vec::new() };
        for root in 0..nodes {
            if search.places[root] == UNSET {
                search.search_from(root);
            }
        }
        search.found
    }

    /// The number of components.
    pub fn count(&self) -> usize {
        self.has_cycle.len()
    }

    /// The component of `node`.
    #[inline]
    pub fn of(&self, node: usize) -> usize {
        self.component[node] as usize
    }

    /// The component of `node`, if `node` lies on a cycle.
    #[inline]
    pub fn cycle_of(&self, node: usize) -> Option<u32> {
        self.has_cycle[self.of(node)].then_some(self.component[node])
    }
}

#[cfg(test)]
mod tests {
    use super::Components;

    #[test]
    fn finds_cycles_and_numbers_them_bottom_up() {
        let components = Components::new(5, vec![(0, 1), (1, 2), (2, 1), (2, 3), (4, 4)]);
        let on_cycle: Vec<bool> = (0..5).map(|node| components.cycle_of(node).is_some()).collect();
        assert_eq!(on_cycle, [false, true, true, false, true]);
        assert_eq!(components.of(1), components.of(2));
        assert!(components.of(3) < components.of(1) && components.of(1) < components.of(0));
    }
}
