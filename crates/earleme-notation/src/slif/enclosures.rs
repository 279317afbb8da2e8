//! Decides what the groups and repetitions of a `::=` rule become, and what their labels stand for.
//!
//! Each makes a node, except that parentheses with one branch only hide what they hold, and that `?`
//! takes the branches of its group for its own.
//!
//! In `result:('->' type)?` the label stands for `type`, so that punctuation and parentheses can come
//! and go. Only a group with no such *heir* keeps the label itself.

use crate::form::{Alternative, Enclosure, TermId, TermKind, Terms};

/// What a term is directly within.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Setting {
    Branch,
    Option,
    Repetition,
}

/// The most telling thing within a term.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Content {
    Literals,
    Symbols,
    Labels,
}

/// Settles the terms of one alternative, from the top down. A bare repetition stays bare.
pub(super) fn settle(terms: &mut Terms<'_>, roots: &[TermId]) {
    let compounds = roots.iter().filter(|&&root| !terms[root].is_leaf());
    let mut pending = Vec::from_iter(compounds.map(|&root| (root, Setting::Branch)));
    while let Some((id, setting)) = pending.pop() {
        settle_term(terms, id, setting);
        let within = match terms[id].kind {
            TermKind::Optional(..) => Setting::Option,
            TermKind::Repetition(_) => Setting::Repetition,
            _ => Setting::Branch,
        };
        let compounds = terms[id].parts().filter(|&part| !terms[part].is_leaf());
        pending.extend(compounds.map(|part| (part, within)));
    }
}

fn settle_term(terms: &mut Terms<'_>, id: TermId, setting: Setting) {
    let heirs = if terms[id].label.is_some() { heirs(terms, id) } else { Vec::new() };
    let term = &mut terms[id];
    let handed_down = if heirs.is_empty() { None } else { term.label.take() };

    term.is_hidden = setting == Setting::Branch && term.is_run();
    let may_open = term.is_hidden || setting == Setting::Option;
    let is_open = may_open && term.label.is_none();
    if !is_open && term.enclosure != Enclosure::Bare {
        term.enclosure = Enclosure::Node;
        // Its rules have the label, so they are not those of the same term without it.
        if let Some(label) = &handed_down {
            term.name = format!("{label}:{}", term.name).into();
        }
    }
    for heir in heirs {
        debug_assert!(terms[heir].label.is_none());
        terms[heir].label.clone_from(&handed_down);
    }
}

/// The parts of a term that take its label. There are none if the term keeps it.
fn heirs(terms: &Terms<'_>, id: TermId) -> Vec<TermId> {
    match &terms[id].kind {
        TermKind::Optional(item, _) => vec![*item],
        TermKind::Repetition(repetition) => vec![repetition.item],
        TermKind::Choice(branches) => heirs_of_group(terms, branches).unwrap_or_default(),
        _ => Vec::new(),
    }
}

/// One for each branch that is not empty. They must be one symbol, or all literals.
fn heirs_of_group(terms: &Terms<'_>, branches: &[Alternative]) -> Option<Vec<TermId>> {
    let mut heirs = Vec::new();
    for branch in branches.iter().filter(|branch| !branch.terms.is_empty()) {
        heirs.push(heir_of_branch(terms, &branch.terms)?);
    }
    let first = &terms[*heirs.first()?];
    let is_literal = |&heir: &TermId| {
        matches!(
            terms[heir].kind,
            TermKind::Literal(_) | TermKind::End | TermKind::Guard(_) | TermKind::Layout(_)
        )
    };
    let are_alike =
        heirs.iter().all(|&heir| terms[heir].name == first.name) || heirs.iter().all(is_literal);
    are_alike.then_some(heirs)
}

/// The one term that matters most: a symbol more than a literal, and then one that is not hidden.
fn heir_of_branch(terms: &Terms<'_>, branch: &[TermId]) -> Option<TermId> {
    let weights =
        Vec::from_iter(branch.iter().map(|&id| (content(terms, id), !terms[id].is_run())));
    let greatest @ (content, _) = weights.iter().max()?;
    let first = weights.iter().position(|weight| weight == greatest)?;
    let is_alone = !weights[first + 1..].contains(greatest);
    (is_alone && *content != Content::Labels).then_some(branch[first])
}

/// Separators do not count.
fn content(terms: &Terms<'_>, root: TermId) -> Content {
    let mut content = Content::Literals;
    let mut pending = vec![root];
    while let Some(id) = pending.pop() {
        let term = &terms[id];
        match &term.kind {
            _ if term.label.is_some() => return Content::Labels,
            TermKind::Name => content = Content::Symbols,
            TermKind::Repetition(repetition) => pending.push(repetition.item),
            _ => pending.extend(term.parts()),
        }
    }
    content
}
