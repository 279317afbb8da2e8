//! Ways into the tree of a grammar's text.

use earleme_scanless::semantics::Node;

pub(super) fn first_child(node: Node<'_>) -> Node<'_> {
    node.children().next().expect("the notation gives the node a child")
}

/// The child before the last if there is one, and the last.
pub(super) fn last_two(node: Node<'_>) -> (Option<Node<'_>>, Node<'_>) {
    let mut children = node.children();
    let mut before = None;
    let mut last = children.next().expect("the notation gives the node a child");
    for child in children {
        before = Some(last);
        last = child;
    }
    (before, last)
}
