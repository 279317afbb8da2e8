//! Ways into the tree of one file, with spans that count through all the files.

use earleme_scanless::semantics::Node;

use crate::{span::Span, syntax::kind_of};

/// A file's text, and where it begins among all the files.
#[derive(Clone, Copy)]
pub(super) struct Source<'t> {
    pub(super) text: &'t str,
    pub(super) base: usize,
}

impl<'t> Source<'t> {
    pub(super) fn span(self, node: Node<'_>) -> Span {
        let span = node.span();
        self.base + span.start..self.base + span.end
    }

    pub(super) fn text(self, node: Node<'_>) -> &'t str {
        &self.text[node.span()]
    }

    /// The spans of the names within `node`.
    pub(super) fn names(self, node: Node<'_>) -> impl Iterator<Item = Span> {
        within(node, "name").map(move |name| self.span(name))
    }

    /// The value of the option or trait called `key` within `node`.
    pub(super) fn setting<'n>(self, node: Node<'n>, key: &str) -> Option<Node<'n>> {
        let settings = within(node, "option").chain(within(node, "trait"));
        settings
            .filter(|&setting| child(setting, "name").is_some_and(|name| self.text(name) == key))
            .find_map(|setting| child(setting, "value"))
    }

    /// The same, as text without its quotes.
    pub(super) fn setting_text(self, node: Node<'_>, key: &str) -> Option<&'t str> {
        Some(self.text(self.setting(node, key)?).trim_matches('\''))
    }

    pub(super) fn ignores_case(self, options: Node<'_>) -> Option<bool> {
        Some(self.setting_text(options, "caseInsensitive")? == "true")
    }
}

pub(super) fn child<'n>(node: Node<'n>, kind: &str) -> Option<Node<'n>> {
    node.children().find(|child| kind_of(child) == kind)
}

pub(super) fn within<'n>(node: Node<'n>, kind: &str) -> impl Iterator<Item = Node<'n>> {
    let nodes = node.walk_concrete().filter_map(|visit| visit.entered());
    nodes.filter(move |node| kind_of(node) == kind)
}
