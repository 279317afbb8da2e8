//! Trees in which every symbol still has its node.

use std::{cmp::Ordering, rc::Rc};

use super::patterns::{Alternative, GoalId, Patterns};
use crate::outline::{Label, Outline};

#[derive(Debug)]
pub(super) struct Tree {
    pub(super) goal: GoalId,
    pub(super) label: Label,
    pub(super) children: Vec<Child>,
}

#[derive(Clone, Debug)]
pub(super) struct Child {
    pub(super) tree: Rc<Tree>,
    pub(super) is_hidden: bool,
}

impl Tree {
    pub(super) fn null(patterns: &Patterns, goal: GoalId, earleme: usize) -> Tree {
        let label = Label::new(patterns.goals[goal].symbol, None, earleme..earleme);
        Tree { goal, label, children: Vec::new() }
    }

    pub(super) fn weight(&self) -> i32 {
        self.label.weight() + self.children.iter().map(|child| child.tree.weight()).sum::<i32>()
    }

    /// The tree with its spliced symbols replaced by their children.
    pub(super) fn outline(&self, patterns: &Patterns) -> Outline {
        let mut children = Vec::new();
        for &Child { ref tree, is_hidden } in &self.children {
            let (child, grammar) = (tree.outline(patterns), &patterns.grammar);
            let symbol = child.label.symbol;
            let is_spliced =
                grammar.spliced.contains(&symbol) && !grammar.terminals.contains(&symbol);
            for outline in if is_spliced { child.children } else { vec![child] } {
                children.push(Outline { is_hidden: outline.is_hidden || is_hidden, ..outline });
            }
        }
        Outline { label: self.label, is_hidden: false, children }
    }

    /// Compares two trees for one goal that begin at one earleme. The lesser comes first.
    pub(super) fn ordered_choice(&self, other: &Tree, patterns: &Patterns) -> Ordering {
        if self.is_null() && other.is_null() {
            return Ordering::Equal;
        }
        let [(left, lefts), (right, rights)] = [self, other].map(|tree| tree.unfold(patterns));
        let by_children = || {
            let mut orders = lefts.iter().zip(&rights).map(|(a, b)| a.ordered_choice(b, patterns));
            orders.find(|order| order.is_ne()).unwrap_or(rights.len().cmp(&lefts.len()))
        };
        // Only two tokens can differ in nothing but their length.
        left.cmp(&right).then_with(by_children).then(other.label.end.cmp(&self.label.end))
    }

    fn is_null(&self) -> bool {
        self.label.start == self.label.end
    }

    /// The alternative and the children that ordered choice sees. For a null node they are the most
    /// preferred rule that can be empty and its null children, of which a sequence has none.
    fn unfold(&self, patterns: &Patterns) -> (Alternative, Vec<Rc<Tree>>) {
        let mut alternatives = patterns.goals[self.goal].alternatives.iter().copied();
        let unfolded = alternatives.find_map(|alternative| {
            let children = if self.is_null() {
                let rule = alternative.rule?;
                let goals = patterns.null_children(rule)?.into_iter();
                let goals = goals.filter(|_| !patterns.is_sequence(rule));
                goals.map(|goal| Rc::new(Tree::null(patterns, goal, self.label.end))).collect()
            } else if alternative.rule == self.label.rule {
                self.children.iter().map(|child| Rc::clone(&child.tree)).collect()
            } else {
                return None;
            };
            Some((alternative, children))
        });
        unfolded.expect("a tree meets its goal")
    }
}
