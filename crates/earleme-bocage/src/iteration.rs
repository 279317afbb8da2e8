//! The iteration stack, which lists parses in the local order.
//!
//! The stack holds the current parse in preorder, predecessors before causes. That is a rule and
//! its splits from the last to the first, then its children from left to right. The next parse
//! takes the next and-node at the last place that has one, and the first everywhere after it.

use earleme_recognizer::grammar::LimitError;

use crate::{
    Bocage,
    nodes::{OrId, Step, StepId},
};

#[derive(Debug, Default)]
pub(crate) struct IterationStack {
    pub(crate) steps: Vec<Step>,
    /// In step with `steps`.
    choices: Vec<Choice>,
    has_begun: bool,
}

#[derive(Clone, Copy, Debug)]
struct Choice {
    node: OrId,
    and_node: u32,
    parent: Option<StepId>,
    is_cause: bool,
}

impl IterationStack {
    /// Moves to the next parse, and returns its root.
    pub(crate) fn next(&mut self, bocage: &mut Bocage<'_>) -> Result<Option<StepId>, LimitError> {
        let mut pending = match std::mem::replace(&mut self.has_begun, true) {
            true => self.backtrack(bocage),
            false => vec![Choice { node: OrId::ROOT, and_node: 0, parent: None, is_cause: false }],
        };
        while let Some(choice) = pending.pop() {
            bocage.expand(choice.node)?;
            let id = StepId::new(self.steps.len());
            if let Some(parent) = choice.parent.map(|parent| &mut self.steps[parent.index()]) {
                *if choice.is_cause { &mut parent.cause } else { &mut parent.predecessor } =
                    Some(id);
            }
            let and_node = bocage.and_nodes(choice.node)[choice.and_node as usize];
            let (slot, middle, end) = (and_node.slot, and_node.middle, bocage.key(choice.node).end);
            self.steps.push(Step { slot, middle, end, predecessor: None, cause: None });
            self.choices.push(choice);
            pending.extend(
                [true, false].into_iter().filter_map(|it| self.first_choice(bocage, id, it)),
            );
        }
        Ok((!self.steps.is_empty()).then_some(StepId::new(0)))
    }

    /// Cuts the stack back to the last choice that has an alternative, and returns what has to be
    /// chosen anew, last first.
    fn backtrack(&mut self, bocage: &Bocage<'_>) -> Vec<Choice> {
        let is_spent =
            |it: &mut Choice| it.and_node as usize + 1 == bocage.and_nodes(it.node).len();
        while self.choices.pop_if(is_spent).is_some() {}
        let changed = self.choices.pop();
        self.steps.truncate(self.choices.len());
        let Some(mut below) = changed else { return Vec::new() };
        let mut pending = vec![Choice { and_node: below.and_node + 1, ..below }];
        while let Some(parent) = below.parent {
            if !below.is_cause {
                pending.extend(self.first_choice(bocage, parent, true));
            }
            below = self.choices[parent.index()];
        }
        pending.reverse();
        pending
    }

    /// The first choice for the cause or the predecessor of `parent`, if it has that child.
    fn first_choice(&self, bocage: &Bocage<'_>, parent: StepId, is_cause: bool) -> Option<Choice> {
        let Choice { node, and_node, .. } = self.choices[parent.index()];
        let node = bocage.and_nodes(node)[and_node as usize].children()[usize::from(is_cause)]?;
        Some(Choice { node, and_node: 0, parent: Some(parent), is_cause })
    }
}
