//! Notices when ambiguous left recursion makes choosing from the root down cost more than a bocage.
//!
//! Each level of a left recursion is a decision at the same origin, over nearly the same ends as the
//! level around it. A bocage goes from the leaves up, and has each of those once. But it has a node for
//! every way to divide every span, which is far more where the ambiguity is not of that kind.

use earleme_recognizer::{Recognizer, internal::RecognizerExt};

/// So many decisions within each other at one origin are taken for a recursion.
const DEEP: usize = 32;

#[derive(Debug, Default)]
pub(super) struct LeftRecursion {
    /// The nodes of all the deep decisions so far.
    nodes: usize,
    /// Worked out once `nodes` shows that it may matter.
    most_and_nodes: Option<usize>,
}

impl LeftRecursion {
    /// Notes a decision of so many `nodes`, within `depth` others of the same origin.
    pub(super) fn is_too_costly(
        &mut self,
        recognizer: &mut Recognizer,
        depth: usize,
        nodes: usize,
    ) -> bool {
        if depth < DEEP {
            return false;
        }
        self.nodes += nodes;
        if self.nodes <= recognizer.earleme() {
            return false;
        }
        let and_nodes = *self.most_and_nodes.get_or_insert_with(|| most_and_nodes(recognizer));
        self.nodes > and_nodes
    }
}

/// An estimate of the and-nodes in the whole chart: each entry may advance all those at its origin.
fn most_and_nodes(recognizer: &mut Recognizer) -> usize {
    let chart = recognizer.chart();
    let mut entries = 0;
    let mut and_nodes = 0_usize;
    for earleme in 0..=chart.earleme() {
        for entry in chart.entries(earleme) {
            entries += 1;
            and_nodes = and_nodes.saturating_add(1 + chart.entries(entry.origin).len());
        }
    }
    recognizer.meter().charge(entries);
    and_nodes
}
