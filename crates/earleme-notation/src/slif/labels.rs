//! Decides what the label of a group stands for.
//!
//! In `result:('->' type)?` it stands for `type`, so that punctuation and parentheses can come and go.
//! Only a group with no such *heir* keeps the label itself.

use super::terms::{Content, TermId, TermKind, Terms};

impl Terms {
    /// The term of each branch that takes the label of their group, unless the group keeps it. They
    /// must be one symbol, or all literals.
    pub(super) fn heirs(&self, branches: &[Vec<TermId>]) -> Option<Vec<TermId>> {
        let heirs = branches.iter().filter(|it| !it.is_empty()).map(|it| self.heir(it));
        let heirs: Vec<TermId> = heirs.collect::<Option<_>>()?;
        let first = &self[*heirs.first()?];
        let are_alike = heirs.iter().all(|&it| self[it].name == first.name)
            || heirs.iter().all(|&it| matches!(self[it].kind, TermKind::Literal | TermKind::End));
        are_alike.then_some(heirs)
    }

    /// The one term that matters most: a symbol more than a literal, and then one that is not hidden.
    fn heir(&self, branch: &[TermId]) -> Option<TermId> {
        let weight = |&term: &TermId| {
            let is_hidden = matches!(&self[term].kind, TermKind::Group(it) if it.len() <= 1);
            (self.content(term), !is_hidden)
        };
        let most = branch.iter().map(weight).max().filter(|most| most.0 != Content::Labels)?;
        let mut candidates = branch.iter().copied().filter(|term| weight(term) == most);
        candidates.next().filter(|_| candidates.next().is_none())
    }
}
