//! One parse of one input.

use std::{
    fmt,
    hash::{Hash, Hasher},
    iter::{FusedIterator, successors},
    ops::Range,
};

use earleme_notation::semantics;

use crate::{Discarded, NodeKind, Printable, Rule, Statistics, Visit, origin::Origin};

/// One parse, in the rules as their author wrote them. It borrows the input, and nothing else.
///
/// It displays on one line: a rule node as `symbol(children)`, a null node as `symbol()`, and a
/// token as its quoted text, or as its symbol if it has none. Nothing about a tree recurses, so any
/// depth is safe.
///
/// ```
/// let grammar = earleme::Grammar::from_slif("pair ::= key ('=') key  key ~ [a-z]+")?;
/// let tree = grammar.parse("left=right")?;
/// let keys: Vec<&str> = tree.root().children().map(|key| key.text()).collect();
/// assert_eq!(keys, ["left", "right"]);
/// # Ok::<(), earleme::Error>(())
/// ```
#[derive(Clone)]
pub struct Tree<'i> {
    pub(crate) nodes: semantics::Tree,
    pub(crate) origin: Origin<'i>,
    pub(crate) discarded: Vec<Discarded>,
    pub(crate) weight: f64,
}

impl<'i> Tree<'i> {
    /// The root.
    #[inline]
    pub fn root(&self) -> Node<'_, 'i> {
        Node { cursor: self.nodes.root(), origin: &self.origin }
    }

    /// The deepest node, hidden or not, whose span holds `offset`. In discarded text that is the
    /// smallest node with tokens on both sides, if there is one. This takes time linear in the number
    /// of children of the nodes on the way down.
    ///
    /// ```
    /// let grammar = earleme::Grammar::from_slif("pair ::= key '=' key  key ~ [a-z]+")?;
    /// let tree = grammar.parse("left=right")?;
    /// assert_eq!(tree.node_at(6).map(|it| it.text()), Some("right"));
    /// assert_eq!(tree.node_at(6).and_then(|it| it.parent()), Some(tree.root()));
    /// # Ok::<(), earleme::Error>(())
    /// ```
    pub fn node_at(&self, offset: usize) -> Option<Node<'_, 'i>> {
        let holds = |node: &Node<'_, 'i>| node.span().contains(&offset);
        successors(Some(self.root()).filter(holds), |node| node.concrete_children().find(holds))
            .last()
    }

    /// Whether the input has any other parse.
    pub fn is_ambiguous(&self) -> bool {
        self.nodes.is_ambiguous()
    }

    /// The text that was skipped between tokens, such as comments, if the
    /// [grammar](crate::Grammar::keeping_discarded) or the [reader](crate::Reader::keep_discarded)
    /// was asked to keep it.
    pub fn discarded(&self) -> &[Discarded] {
        &self.discarded
    }

    /// The tree's weight if it came from [`Forest::weighted_trees`](crate::Forest::weighted_trees),
    /// and otherwise zero.
    pub fn weight(&self) -> f64 {
        self.weight
    }

    /// Counts its nodes, hidden ones too.
    pub fn statistics(&self) -> Statistics {
        Statistics::new(&semantics::internal::Tally::of(&self.nodes))
    }
}

/// Trees are equal if they are of one grammar and one input, and have the same rules, tokens and
/// spans.
impl PartialEq for Tree<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.nodes == other.nodes && self.origin.input.as_bytes() == other.origin.input.as_bytes()
    }
}

impl Eq for Tree<'_> {}

impl fmt::Display for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.root().fmt(f)
    }
}

impl fmt::Debug for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Tree({self})")
    }
}

/// A cursor that points at one node of a [`Tree`]. It displays as a tree does.
#[derive(Clone, Copy)]
pub struct Node<'t, 'i> {
    pub(crate) cursor: semantics::Node<'t>,
    pub(crate) origin: &'t Origin<'i>,
}

impl<'t, 'i> Node<'t, 'i> {
    /// What the node stands for.
    #[inline]
    pub fn kind(&self) -> NodeKind {
        self.cursor.kind()
    }

    /// The name of the node's symbol. A literal or a group is named as it was written, and skipped
    /// input has an empty name.
    #[inline]
    pub fn symbol(&self) -> &'t str {
        self.cursor.symbol().map_or("", |symbol| self.cursor.grammar().name(symbol))
    }

    /// The rule of a rule node.
    #[inline]
    pub fn rule(&self) -> Option<Rule<'t>> {
        Some(Rule { grammar: self.cursor.grammar(), id: self.cursor.rule()? })
    }

    /// The label that the node has in its parent's rule.
    #[inline]
    pub fn label(&self) -> Option<&'t str> {
        self.cursor.label()
    }

    /// The class that the `bless` adverb gives to this node.
    pub fn class(&self) -> Option<&'t str> {
        let grammar = self.cursor.grammar();
        match self.kind() {
            NodeKind::Token => grammar.symbol(self.cursor.symbol()?)?.token_class(),
            _ => grammar.rule(self.cursor.rule()?)?.class(),
        }
    }

    /// From the start of the node's first token to the end of its last: in bytes of a text, or in
    /// earlemes if the tokens came from a [`TokenReader`](crate::TokenReader).
    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.cursor.span()
    }

    /// The text of the span. It is empty if the input was tokens, or was bytes that are not UTF-8
    /// here.
    #[inline]
    pub fn text(&self) -> &'i str {
        self.origin.text(self.span())
    }

    /// The bytes of the span; none if the input was tokens.
    pub fn bytes(&self) -> &'i [u8] {
        self.origin.bytes(self.span())
    }

    /// Whether this is a token that is not in the input, but was supplied by the caller or by error
    /// recovery.
    pub fn is_invented(&self) -> bool {
        self.kind() == NodeKind::Token && self.span().is_empty()
    }

    /// Whether the node is a separator, was hidden by parentheses, or is skipped input.
    pub fn is_hidden(&self) -> bool {
        self.cursor.is_hidden()
    }

    /// The children that are not hidden, from left to right.
    #[inline]
    pub fn children(&self) -> Children<'t, 'i> {
        Children { cursors: self.cursor.children(), origin: self.origin }
    }

    /// The child at `index` among those that are not hidden. This takes time linear in `index`.
    #[inline]
    pub fn child(&self, index: usize) -> Option<Node<'t, 'i>> {
        self.children().nth(index)
    }

    /// The first of the [`fields`](Self::fields) called `name`.
    pub fn field(&self, name: &str) -> Option<Node<'t, 'i>> {
        self.fields(name).next()
    }

    /// The children with the label `name`, and those with no label whose symbol is `name`. They are
    /// found within groups and repetitions too, and hidden or not.
    ///
    /// ```
    /// let grammar = earleme::Grammar::from_slif("call ::= name '(' args:name* % ',' ')'  name ~ [a-z]+")?;
    /// let tree = grammar.parse("max(a,b)")?;
    /// assert_eq!(tree.root().field("name").map(|it| it.text()), Some("max"));
    /// assert!(tree.root().fields("args").map(|it| it.text()).eq(["a", "b"]));
    /// # Ok::<(), earleme::Error>(())
    /// ```
    pub fn fields<'n>(
        &self,
        name: &'n str,
    ) -> impl Iterator<Item = Node<'t, 'i>> + use<'t, 'i, 'n> {
        let origin = self.origin;
        let members = self.cursor.members().map(move |cursor| Node { cursor, origin });
        members.filter(move |member| member.label().unwrap_or_else(|| member.symbol()) == name)
    }

    /// The node that this one is a child of, hidden or not. The first call on a tree takes time
    /// linear in its size, and later ones constant time.
    pub fn parent(&self) -> Option<Node<'t, 'i>> {
        Some(Node { cursor: self.cursor.parent()?, origin: self.origin })
    }

    /// All the children, hidden ones included.
    #[inline]
    pub fn concrete_children(&self) -> Children<'t, 'i> {
        Children { cursors: self.cursor.concrete_children(), origin: self.origin }
    }

    /// Enters and leaves this node and each descendant that is not hidden, depth first. Skipped input
    /// is visited too.
    #[inline]
    pub fn walk(&self) -> impl Iterator<Item = Visit<Node<'t, 'i>>> + use<'t, 'i> {
        self.lift(self.cursor.walk())
    }

    /// Enters and leaves this node and all its descendants, depth first.
    #[inline]
    pub fn walk_concrete(&self) -> impl Iterator<Item = Visit<Node<'t, 'i>>> + use<'t, 'i> {
        self.lift(self.cursor.walk_concrete())
    }

    /// The nodes of [`walk`](Self::walk), each before its children.
    #[inline]
    pub fn descendants(&self) -> impl Iterator<Item = Node<'t, 'i>> + use<'t, 'i> {
        let origin = self.origin;
        self.cursor.descendants().map(move |cursor| Node { cursor, origin })
    }

    /// Computes a value from the bottom up, without naming any actions. `action` is given each node
    /// that is not hidden, with the values of its children.
    ///
    /// ```
    /// let grammar = earleme::Grammar::from_slif("nest ::= ('(') nest* (')')")?;
    /// let depth = grammar.parse("(()(()))")?.root().fold(|node, children: Vec<usize>| {
    ///     children.into_iter().max().unwrap_or(0) + usize::from(node.symbol() == "nest")
    /// });
    /// assert_eq!(depth, 3);
    /// # Ok::<(), earleme::Error>(())
    /// ```
    pub fn fold<V>(&self, mut action: impl FnMut(Node<'t, 'i>, Vec<V>) -> V) -> V {
        let Ok(value) = self
            .try_fold::<V, std::convert::Infallible>(|node, children| Ok(action(node, children)));
        value
    }

    /// As [`fold`](Self::fold), with an action that can fail.
    ///
    /// # Errors
    ///
    /// The first error of `action`.
    pub fn try_fold<V, E>(
        &self,
        mut action: impl FnMut(Node<'t, 'i>, Vec<V>) -> Result<V, E>,
    ) -> Result<V, E> {
        self.cursor
            .evaluate(|cursor, children| action(Node { cursor, ..*self }, children.collect()))
    }

    #[inline]
    fn lift(
        &self,
        walk: semantics::Walk<'t>,
    ) -> impl Iterator<Item = Visit<Node<'t, 'i>>> + use<'t, 'i> {
        let origin = self.origin;
        walk.map(move |visit| match visit {
            Visit::Enter(cursor) => Visit::Enter(Node { cursor, origin }),
            Visit::Leave(cursor) => Visit::Leave(Node { cursor, origin }),
        })
    }
}

/// Nodes are equal if they are the same node of the same tree, so a node can be the key of a table.
impl PartialEq for Node<'_, '_> {
    fn eq(&self, other: &Self) -> bool {
        self.cursor == other.cursor
    }
}

impl Eq for Node<'_, '_> {}

impl Hash for Node<'_, '_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.cursor.hash(state);
    }
}

impl fmt::Display for Node<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut gap = "";
        for visit in self.walk() {
            let (Visit::Enter(node) | Visit::Leave(node)) = visit;
            let text = || node.origin.code_points(node.span());
            let is_leaf = matches!(node.kind(), NodeKind::Token | NodeKind::Skipped);
            match visit {
                Visit::Enter(_) if node.kind() == NodeKind::Skipped => {
                    write!(f, "{gap}!{}", Printable::quoted(&text()))
                }
                Visit::Enter(_) if is_leaf && text().is_empty() => {
                    write!(f, "{gap}{}", node.symbol())
                }
                Visit::Enter(_) if is_leaf => write!(f, "{gap}{}", Printable::quoted(&text())),
                Visit::Enter(_) => write!(f, "{gap}{}(", node.symbol()),
                Visit::Leave(_) => f.write_str(if is_leaf { "" } else { ")" }),
            }?;
            gap = if matches!(visit, Visit::Enter(_)) { "" } else { " " };
        }
        Ok(())
    }
}

impl fmt::Debug for Node<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cursor.fmt(f)
    }
}

/// The children of a [`Node`].
#[derive(Clone, Debug)]
pub struct Children<'t, 'i> {
    cursors: semantics::Children<'t>,
    origin: &'t Origin<'i>,
}

impl<'t, 'i> Iterator for Children<'t, 'i> {
    type Item = Node<'t, 'i>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        Some(Node { cursor: self.cursors.next()?, origin: self.origin })
    }
}

impl FusedIterator for Children<'_, '_> {}
