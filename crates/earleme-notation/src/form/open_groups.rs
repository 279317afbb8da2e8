//! Helps a front end to read nested groups from left to right, without recursion.

use super::term::{Alternative, TermId};
use crate::span::Span;

/// The groups that have been opened and not yet closed. The body of a rule counts as one.
#[derive(Default)]
pub(crate) struct OpenGroups {
    /// Those of the innermost group, so far.
    branches: Vec<Alternative>,
    /// Those of the groups around it, outermost first.
    outer: Vec<Vec<Alternative>>,
}

impl OpenGroups {
    pub(crate) fn open(&mut self) {
        self.outer.push(std::mem::take(&mut self.branches));
    }

    /// Adds a branch to the innermost group. The terms that are pushed from now on are its.
    pub(crate) fn begin_branch(&mut self, branch: Alternative) {
        // Many groups have one branch, as do nearly all the rules of a large lexer.
        if self.branches.is_empty() {
            self.branches.reserve_exact(1);
        }
        self.branches.push(branch);
    }

    pub(crate) fn push(&mut self, term: TermId) {
        self.branch().terms.push(term);
    }

    /// Takes back the last term, for an operator to apply to.
    pub(crate) fn pop(&mut self) -> TermId {
        self.branch().terms.pop().expect("an operator has its operand")
    }

    /// The branches of the innermost group. If nothing is written in it, it has an empty one at `span`.
    pub(crate) fn close(&mut self, span: Span) -> Vec<Alternative> {
        if self.branches.is_empty() {
            self.begin_branch(Alternative::at(span));
        }
        let outer = self.outer.pop().expect("a group is open");
        std::mem::replace(&mut self.branches, outer)
    }

    fn branch(&mut self) -> &mut Alternative {
        self.branches.last_mut().expect("a term is within a branch")
    }
}
