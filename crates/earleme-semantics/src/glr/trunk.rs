//! Settles the beginning of a stretch that never has just one reading.
//!
//! In `(x ';')* x ';'` each `x` may be the last, so two stacks are always alive. But all but their
//! last few tokens have been read alike. The *trunk* is the latest stack that all those alive descend
//! from. It is settled, and the tokens after it are read again into a new GSS.

use super::{
    action_table::Head,
    gss::{EdgeId, Gss, NodeId},
    halt::Halt,
    handles::HandleId,
    ids::NONE,
    parser::GlrParser,
    steps::Settled,
};

/// A stack that can be settled.
#[derive(Clone, Copy, Debug)]
pub(super) struct Trunk {
    /// There is one way down from it.
    pub(super) node: NodeId,
    /// The token on top of that.
    pub(super) head: Head,
    /// How many tokens have been read after that one.
    pub(super) later: u32,
}

/// The shifts of one token that the stacks alive descend from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Shifts {
    None,
    One(NodeId, HandleId),
    Several,
}

impl GlrParser {
    /// The trunk, if it is in the later half of the stretch, so that reading again costs less than is
    /// gained. If there is one, the GSS is of no further use but for its steps.
    #[cold]
    pub(super) fn find_trunk(&mut self) -> Option<Trunk> {
        self.gss.postpone_trunk();
        if !self.gss.is_eager {
            // When this is done is not the same for all inputs.
            self.precedents.stop_learning();
        }
        // A choice that cannot be made may be within a stack that will die.
        let is_used = self.find_used_edges().ok()?;
        let gss = &self.gss;
        let used = || gss.edges.iter().zip(&is_used).filter(|&(_, &is_used)| is_used);
        let ambiguous = used().filter(|(edge, _)| edge.derivation.next_packed != NONE);
        let first_ambiguous = ambiguous.map(|(edge, _)| edge.column).min();

        // The rival of an edge after the trunk may not descend from it, and then does not come again.
        // That must not hide that the input is ambiguous.
        let (node, handle) = self.latest_common_shift(&is_used)?;
        if first_ambiguous > Some(gss.column(node)) {
            return None;
        }
        let later = gss.next_column - 1 - gss.column(node);
        let state = gss.state(&self.stack.cells, node);
        let head = Head::new(state, handle, self.tables.automaton.goto_over(state, handle));
        self.unlink_unused(node, &is_used);
        Some(Trunk { node, head, later })
    }

    /// By edge, whether it is on a stack that is alive, or in the chosen derivation of one that is.
    fn find_used_edges(&mut self) -> Result<Vec<bool>, Halt> {
        let GlrParser { gss, chooser, tables, stack, .. } = self;
        let mut is_used = vec![false; gss.edges.len()];
        let living = gss.living_nodes();
        let mut edges: Vec<EdgeId> =
            living.into_iter().flat_map(|node| gss.edges_of(node)).collect();
        while let Some(edge) = edges.pop() {
            if edge < gss.floor
                || std::mem::replace(&mut is_used[(edge - gss.floor) as usize], true)
            {
                continue;
            }
            if chooser.order.is_some() && gss.edge_mut(edge).derivation.next_packed != NONE {
                chooser.choose(gss, Settled { tables, cells: &stack.cells }, edge)?;
            }
            let derivation = gss.edge_mut(edge).derivation;
            edges.extend(gss.children_of(tables, derivation));
        }
        Ok(is_used)
    }

    /// The latest node with one used way down, from which a token has been shifted in just one way.
    fn latest_common_shift(&self, is_used: &[bool]) -> Option<(NodeId, HandleId)> {
        let gss = &self.gss;
        // By the column of the node.
        let mut shifts = vec![Shifts::None; gss.length() as usize];
        for (edge, _) in gss.edges.iter().zip(is_used).filter(|&(_, &is_used)| is_used) {
            if edge.derivation.children != NONE || edge.below < gss.floor {
                continue;
            }
            let shift = Shifts::One(edge.below, self.tables.chain(edge.derivation.chain).handle);
            let known = &mut shifts[(gss.column(edge.below) - gss.floor) as usize];
            *known =
                if *known == Shifts::None || *known == shift { shift } else { Shifts::Several };
        }
        // A node comes after all those that are below it.
        let mut is_linear: Vec<bool> = Vec::with_capacity(gss.nodes.len());
        for node in gss.floor..gss.floor + gss.nodes.len() as NodeId {
            let below = sole_used_edge(gss, node, is_used).map(|edge| gss.below(edge));
            is_linear.push(match below {
                Some(below) => below < gss.floor || is_linear[(below - gss.floor) as usize],
                None => false,
            });
        }
        let later_half = shifts.len() / 2;
        shifts.into_iter().skip(later_half).rev().find_map(|shifts| match shifts {
            Shifts::One(node, handle) if is_linear[(node - gss.floor) as usize] => {
                Some((node, handle))
            }
            _ => None,
        })
    }

    /// Leaves each node from `node` down with only its used edge.
    fn unlink_unused(&mut self, mut node: NodeId, is_used: &[bool]) {
        while node >= self.gss.floor {
            let edge = sole_used_edge(&self.gss, node, is_used).expect("a trunk is linear");
            self.gss.node_mut(node).first_edge = edge;
            self.gss.edge_mut(edge).next = NONE;
            node = self.gss.below(edge);
        }
    }
}

fn sole_used_edge(gss: &Gss, node: NodeId, is_used: &[bool]) -> Option<EdgeId> {
    let mut used = gss.edges_of(node).filter(|&edge| is_used[(edge - gss.floor) as usize]);
    let first = used.next();
    if used.next().is_none() { first } else { None }
}
