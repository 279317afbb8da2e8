//! The iteration stack, which lists parses in the local order.
//!
//! The stack holds the current parse in preorder, predecessors before causes. That is a rule and
//! its splits from the last to the first, then its children from left to right. The next parse
//! takes the next and-node at the last place that has one, and the first everywhere after it.

use earleme_recognizer::grammar::LimitError;

use crate::{
    Bocage,
    nodes::{AndNode, OrId, Side, Step, StepId},
};

/// The work of putting one step on the stack.
const STEP_WORK: usize = 15;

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
    /// The step that it is a child of, and which child.
    parent: Option<(StepId, Side)>,
}

impl IterationStack {
    /// Moves to the next parse, and returns its root.
    pub(crate) fn next(&mut self, bocage: &mut Bocage<'_>) -> Result<Option<StepId>, LimitError> {
        let mut pending = if self.has_begun {
            self.backtrack(bocage)
        } else {
            vec![Choice { node: OrId::ROOT, and_node: 0, parent: None }]
        };
        self.has_begun = true;
        while let Some(choice) = pending.pop() {
            bocage.expand(choice.node)?;
            bocage.spend(STEP_WORK)?;
            let id = self.push(bocage, choice);
            pending.extend(self.first_choice(bocage, id, Side::Cause));
            pending.extend(self.first_choice(bocage, id, Side::Predecessor));
        }
        Ok(if self.steps.is_empty() { None } else { Some(StepId::new(0)) })
    }

    fn push(&mut self, bocage: &Bocage<'_>, choice: Choice) -> StepId {
        debug_assert_eq!(self.steps.len(), self.choices.len());
        let id = StepId::new(self.steps.len());
        match choice.parent {
            Some((parent, Side::Predecessor)) => self.steps[parent.index()].predecessor = Some(id),
            Some((parent, Side::Cause)) => self.steps[parent.index()].cause = Some(id),
            None => {}
        }
        let AndNode { slot, middle, .. } = bocage.and_nodes(choice.node)[choice.and_node as usize];
        let end = bocage.key(choice.node).end;
        self.steps.push(Step { slot, middle, end, predecessor: None, cause: None });
        self.choices.push(choice);
        id
    }

    /// Cuts the stack back to the last choice that has an alternative, and returns what has to be
    /// chosen anew, last first.
    fn backtrack(&mut self, bocage: &Bocage<'_>) -> Vec<Choice> {
        let is_spent = |choice: &mut Choice| {
            choice.and_node as usize + 1 == bocage.and_nodes(choice.node).len()
        };
        while self.choices.pop_if(is_spent).is_some() {}
        let changed = self.choices.pop();
        self.steps.truncate(self.choices.len());
        let Some(mut below) = changed else { return Vec::new() };
        let mut pending = vec![Choice { and_node: below.and_node + 1, ..below }];
        while let Some((parent, side)) = below.parent {
            if side == Side::Predecessor {
                pending.extend(self.first_choice(bocage, parent, Side::Cause));
            }
            below = self.choices[parent.index()];
        }
        pending.reverse();
        pending
    }

    /// The first choice for one child of `parent`, if it has that child.
    fn first_choice(&self, bocage: &Bocage<'_>, parent: StepId, side: Side) -> Option<Choice> {
        let Choice { node, and_node, .. } = self.choices[parent.index()];
        let node = bocage.and_nodes(node)[and_node as usize].child(side)?;
        Some(Choice { node, and_node: 0, parent: Some((parent, side)) })
    }
}
