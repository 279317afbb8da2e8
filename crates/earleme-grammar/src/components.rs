//! Strongly connected components, by Tarjan's algorithm with an explicit stack.

const UNSET: u32 = u32::MAX;

/// The strongly connected components of a directed graph. They are numbered so that no edge
/// leads to a higher number.
#[derive(Clone, Debug)]
pub struct Components {
    component: Vec<u32>,
    has_cycle: Vec<bool>,
}

impl Components {
    pub fn new(nodes: usize, mut edges: Vec<(usize, usize)>) -> Components {
        edges.sort_unstable();
        let first_edge = |node: usize| edges.partition_point(|&(from, _)| from < node);
        let mut found = Components { component: vec![UNSET; nodes], has_cycle: Vec::new() };
        let (mut order, mut low) = (vec![UNSET; nodes], vec![0; nodes]);
        let (mut visited, mut open, mut path) = (0, Vec::new(), Vec::new());

        for root in 0..nodes {
            if order[root] == UNSET {
                path.push((root, first_edge(root)));
            }
            while let Some((node, edge)) = path.pop() {
                if order[node] == UNSET {
                    (order[node], low[node]) = (visited, visited);
                    visited += 1;
                    open.push(node);
                }
                if let Some(&(_, next)) = edges.get(edge).filter(|&&(from, _)| from == node) {
                    path.push((node, edge + 1));
                    if order[next] == UNSET {
                        path.push((next, first_edge(next)));
                    } else if found.component[next] == UNSET {
                        low[node] = low[node].min(order[next]);
                    }
                } else if low[node] == order[node] {
                    while let Some(member) = open.pop_if(|member| order[*member] >= order[node]) {
                        found.component[member] = found.has_cycle.len() as u32;
                    }
                    found.has_cycle.push(false);
                } else if let Some(&(parent, _)) = path.last() {
                    low[parent] = low[parent].min(low[node]);
                }
            }
        }
        for &(from, to) in &edges {
            found.has_cycle[found.component[from] as usize] |=
                found.component[from] == found.component[to];
        }
        found
    }

    /// The number of components.
    pub fn count(&self) -> usize {
        self.has_cycle.len()
    }

    /// The component of `node`.
    pub fn of(&self, node: usize) -> usize {
        self.component[node] as usize
    }

    /// The component of `node`, if `node` lies on a cycle.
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
