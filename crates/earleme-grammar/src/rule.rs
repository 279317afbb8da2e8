//! The author's rules.

use crate::SymbolId;

/// One alternative for a symbol: a fixed right side, or a sequence of one item.
///
/// ```
/// use earleme_grammar::{Associativity, GrammarBuilder, Rule};
///
/// let mut builder = GrammarBuilder::new();
/// let (e, caret) = (builder.symbol("e"), builder.terminal("^"));
/// let power = Rule::new(e, [e, caret, e]).with_precedence(2, Associativity::Right);
/// builder.rule(power.with_hidden(1).with_action("power"));
/// ```
#[derive(Clone, Debug)]
pub struct Rule {
    pub(crate) lhs: SymbolId,
    pub(crate) rhs: Vec<SymbolId>,
    pub(crate) hidden: Vec<usize>,
    /// The least number of items, if this is a sequence.
    pub(crate) minimum: Option<u8>,
    pub(crate) separator: Option<SymbolId>,
    pub(crate) proper: bool,
    pub(crate) keeps_separators: bool,
    pub(crate) precedence: Option<(u32, Associativity)>,
    pub(crate) rank: i32,
    pub(crate) null_ranking: NullRanking,
    name: Option<Box<str>>,
    action: Option<Box<str>>,
    default_action: Option<Box<str>>,
    class: Option<Box<str>>,
}

/// Which operands of a rule with a precedence may be of that same precedence.
///
/// An operand is an occurrence of the rule's left side on its right side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Associativity {
    /// The first operand. The others must bind tighter.
    #[default]
    Left,
    /// The last operand. The others must bind tighter.
    Right,
    /// Every operand may be of any precedence, as between parentheses.
    Group,
}

/// Which parse comes first when a rule can match the same input with different symbols empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NullRanking {
    /// The one whose empty symbols are furthest to the right.
    #[default]
    Low,
    /// The one whose empty symbols are furthest to the left.
    High,
}

impl Rule {
    /// The rule `lhs ::= rhs`. The right side may be empty.
    pub fn new(lhs: SymbolId, rhs: impl IntoIterator<Item = SymbolId>) -> Rule {
        Rule {
            lhs,
            rhs: rhs.into_iter().collect(),
            hidden: Vec::new(),
            minimum: None,
            separator: None,
            proper: false,
            keeps_separators: false,
            precedence: None,
            rank: 0,
            null_ranking: NullRanking::Low,
            name: None,
            action: None,
            default_action: None,
            class: None,
        }
    }

    /// The sequence `lhs ::= item*`.
    pub fn zero_or_more(lhs: SymbolId, item: SymbolId) -> Rule {
        Rule { minimum: Some(0), ..Rule::new(lhs, [item]) }
    }

    /// The sequence `lhs ::= item+`.
    pub fn one_or_more(lhs: SymbolId, item: SymbolId) -> Rule {
        Rule { minimum: Some(1), ..Rule::new(lhs, [item]) }
    }

    /// Puts `separator` between the items of a sequence, and allows one after the last item.
    /// Separators are hidden in trees.
    #[must_use]
    pub fn with_separator(self, separator: SymbolId) -> Rule {
        Rule { separator: Some(separator), ..self }
    }

    /// Whether to forbid a separator after the last item of a sequence.
    #[must_use]
    pub fn with_proper(self, proper: bool) -> Rule {
        Rule { proper, ..self }
    }

    /// Whether the separators of a sequence are visible in trees.
    #[must_use]
    pub fn with_separators_kept(self, keeps_separators: bool) -> Rule {
        Rule { keeps_separators, ..self }
    }

    /// Hides the symbol at `position` of the right side from actions.
    #[must_use]
    pub fn with_hidden(mut self, position: usize) -> Rule {
        if let Err(at) = self.hidden.binary_search(&position) {
            self.hidden.insert(at, position);
        }
        self
    }

    /// Gives the rule a precedence among the rules of its left side; higher binds tighter.
    ///
    /// As in Marpa, an operand that would have to bind tighter than the tightest level may be of
    /// any level, and precedence has no effect until the left side has two levels.
    #[must_use]
    pub fn with_precedence(self, level: u32, associativity: Associativity) -> Rule {
        Rule { precedence: Some((level, associativity)), ..self }
    }

    /// Sets the rank, 0 by default. Among the parses of an ambiguous input, higher comes first.
    #[must_use]
    pub fn with_rank(self, rank: i32) -> Rule {
        Rule { rank, ..self }
    }

    /// Sets the order of parses that differ in which symbols are empty.
    #[must_use]
    pub fn with_null_ranking(self, null_ranking: NullRanking) -> Rule {
        Rule { null_ranking, ..self }
    }

    /// Names this alternative.
    #[must_use]
    pub fn with_name(self, name: &str) -> Rule {
        Rule { name: Some(name.into()), ..self }
    }

    /// Names the action that computes this rule's value.
    #[must_use]
    pub fn with_action(self, action: &str) -> Rule {
        Rule { action: Some(action.into()), ..self }
    }

    /// Names the action to use if the rule has none, and none is named after its left side.
    #[must_use]
    pub fn with_default_action(self, action: &str) -> Rule {
        Rule { default_action: Some(action.into()), ..self }
    }

    /// Gives the rule's nodes a class: a label that many rules may share, like Marpa's `bless`.
    #[must_use]
    pub fn with_class(self, class: &str) -> Rule {
        Rule { class: Some(class.into()), ..self }
    }

    /// The left side.
    pub fn lhs(&self) -> SymbolId {
        self.lhs
    }

    /// The right side. That of a sequence is its item.
    pub fn rhs(&self) -> &[SymbolId] {
        &self.rhs
    }

    /// The least number of items of a sequence, or `None` if this rule is not one.
    pub fn minimum(&self) -> Option<usize> {
        self.minimum.map(usize::from)
    }

    /// The separator of a sequence.
    pub fn separator(&self) -> Option<SymbolId> {
        self.separator
    }

    /// Whether a sequence forbids a separator after its last item.
    pub fn is_proper(&self) -> bool {
        self.proper
    }

    /// Whether the symbol at `position` of the right side is hidden.
    pub fn is_hidden(&self, position: usize) -> bool {
        self.hidden.binary_search(&position).is_ok()
    }

    /// The number of children that are not hidden, or `None` for a sequence.
    pub fn arity(&self) -> Option<usize> {
        self.minimum.is_none().then(|| self.rhs.len().saturating_sub(self.hidden.len()))
    }

    /// The rank.
    pub fn rank(&self) -> i32 {
        self.rank
    }

    /// The name of this alternative.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The name of the rule's own action.
    pub fn action(&self) -> Option<&str> {
        self.action.as_deref()
    }

    /// The name of the action to fall back on.
    pub fn default_action(&self) -> Option<&str> {
        self.default_action.as_deref()
    }

    /// The class of the rule's nodes.
    pub fn class(&self) -> Option<&str> {
        self.class.as_deref()
    }

    /// Every symbol on the right side, the separator included.
    pub(crate) fn uses(&self) -> impl Iterator<Item = SymbolId> {
        self.rhs.iter().copied().chain(self.separator)
    }
}
