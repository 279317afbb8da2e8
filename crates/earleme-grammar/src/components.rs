//! Strongly connected components, by Tarjan's algorithm with an explicit stack.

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
    successors: std::slice::Iter<'g, u32>,
    place: u32,
    /// The earliest place of an open node that it is known to lead to.
    low: u32,
}

impl<'g> Visit<'g> {
    #[inline]
    fn begin(graph: &'g Lists<u32>, node: usize, places: &mut [u32], open: &mut Vec<u32>) -> Self {
        places[node] = open.len() as u32;
        open.push(node as u32);
        Visit { successors: graph.get(node).iter(), place: places[node], low: UNSET }
    }
}

impl Components {
    pub fn new(nodes: usize, edges: Vec<(usize, usize)>) -> Components {
        Components::of_graph(&Lists::new(nodes, edges.iter().map(|&(from, to)| (from, to as u32))))
    }

    /// `graph` has the successors of each node.
    pub fn of_graph(graph: &Lists<u32>) -> Components {
        let nodes = graph.key_count();
        let (mut component, mut has_cycle) = (vec![UNSET; nodes], Vec::with_capacity(nodes));
        // A node's place in `open` serves as its time of arrival.
        let (mut places, mut open, mut path) = (vec![UNSET; nodes], Vec::new(), Vec::new());
        let mut roots = 0..nodes;
        while let Some(root) = roots.find(|&root| places[root] == UNSET) {
            let mut visit = Visit::begin(graph, root, &mut places, &mut open);
            loop {
                if let Some(next) = visit.successors.next().map(|&next| next as usize) {
                    if places[next] == UNSET {
                        let inner = Visit::begin(graph, next, &mut places, &mut open);
                        path.push(std::mem::replace(&mut visit, inner));
                    } else if component[next] == UNSET {
                        visit.low = visit.low.min(places[next]);
                    }
                    continue;
                }
                if visit.low >= visit.place {
                    for member in open.drain(visit.place as usize..) {
                        component[member as usize] = has_cycle.len() as u32;
                    }
                    has_cycle.push(std::mem::replace(&mut visit.low, UNSET) == visit.place);
                }
                let Some(outer) = path.pop() else { break };
                visit = Visit { low: outer.low.min(visit.low), ..outer };
            }
        }
        Components { component, has_cycle }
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
