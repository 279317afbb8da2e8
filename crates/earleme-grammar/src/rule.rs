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
    /// Positions with their labels, sorted.
    pub(crate) labels: Vec<(usize, Box<str>)>,
    /// The least number of items, if this is a sequence.
    pub(crate) minimum: Option<u32>,
    pub(crate) maximum: Option<u32>,
    pub(crate) separator: Option<SymbolId>,
    pub(crate) proper: bool,
    pub(crate) keeps_separators: bool,
    pub(crate) precedence: Option<Precedence>,
    pub(crate) rank: i32,
    pub(crate) null_ranking: Option<NullRanking>,
    /// `None` if it is inherited.
    pub(crate) discards: Option<bool>,
    pub(crate) layout: Option<bool>,
    name: Option<Box<str>>,
    action: Option<Box<str>>,
    default_action: Option<Box<str>>,
    class: Option<Box<str>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Precedence {
    pub(crate) level: u32,
    pub(crate) associativity: Associativity,
    /// Whether the level is one of an operator table, and not one of Marpa's strict ones.
    pub(crate) is_table: bool,
}

/// Which operands of a rule with a precedence may be of that same precedence.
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
    /// No operand, so the operator cannot be chained.
    Neither,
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
            labels: Vec::new(),
            minimum: None,
            maximum: None,
            separator: None,
            proper: false,
            keeps_separators: false,
            precedence: None,
            rank: 0,
            null_ranking: None,
            discards: None,
            layout: None,
            name: None,
            action: None,
            default_action: None,
            class: None,
        }
    }

    /// The sequence `lhs ::= item*`.
    pub fn zero_or_more(lhs: SymbolId, item: SymbolId) -> Rule {
        Rule::counted(lhs, item, 0, None)
    }

    /// The sequence `lhs ::= item+`.
    pub fn one_or_more(lhs: SymbolId, item: SymbolId) -> Rule {
        Rule::counted(lhs, item, 1, None)
    }

    /// The sequence of at least `minimum` items, and at most `maximum` if given.
    ///
    /// Without a separator, empty items are not counted. If the item can be empty and too few are
    /// not, one null node at the end stands for the rest.
    pub fn counted(lhs: SymbolId, item: SymbolId, minimum: u32, maximum: Option<u32>) -> Rule {
        Rule { minimum: Some(minimum), maximum, ..Rule::new(lhs, [item]) }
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

    /// Labels the child at `position` of the right side; for a sequence, every item. The label of a
    /// [spliced](crate::Visibility::Spliced) symbol goes to those of its children that have none.
    #[must_use]
    pub fn with_label(mut self, position: usize, label: &str) -> Rule {
        match self.find_label(position) {
            Ok(at) => self.labels[at] = (position, label.into()),
            Err(at) => self.labels.insert(at, (position, label.into())),
        }
        self
    }

    /// Gives the rule a strict precedence among the rules of its left side; higher binds tighter.
    ///
    /// As in Marpa, every occurrence of the left side is an operand, one that would have to bind
    /// tighter than the tightest level may be of any level, and precedence has no effect until the
    /// left side has two levels.
    #[must_use]
    pub fn with_precedence(self, level: u32, associativity: Associativity) -> Rule {
        Rule { precedence: Some(Precedence { level, associativity, is_table: false }), ..self }
    }

    /// Puts the rule on a level of its left side's operator table; higher binds tighter.
    ///
    /// Only an occurrence of the left side at the very start or end of the rule is an operand. The
    /// levels choose among the parses of the plain rules as precedence climbing does, and lose no
    /// sentence but a chain of [`Associativity::Neither`]. Where two operators of one level meet,
    /// the associativity of the left one decides. A rule that has no level is on the loosest.
    ///
    /// ```
    /// use earleme_grammar::{Associativity::Left, GrammarBuilder, Rule};
    ///
    /// let mut builder = GrammarBuilder::new();
    /// let e = builder.symbol("e");
    /// let [x, times, not] = ["x", "*", "!"].map(|name| builder.terminal(name));
    /// builder.rule(Rule::new(e, [x]));
    /// builder.rule(Rule::new(e, [e, times, e]).with_operator_level(1, Left));
    /// // Though it is looser, this can begin the right operand of `*`.
    /// builder.rule(Rule::new(e, [not, e]).with_operator_level(0, Left));
    /// assert!(builder.build(e).is_ok());
    /// ```
    #[must_use]
    pub fn with_operator_level(self, level: u32, associativity: Associativity) -> Rule {
        Rule { precedence: Some(Precedence { level, associativity, is_table: true }), ..self }
    }

    /// Whether a lexer may discard text between the rule's children, and reserves words for them.
    /// Descendants inherit the setting until one of them has its own; at the root it is true.
    #[must_use]
    pub fn with_discard(self, discards: bool) -> Rule {
        Rule { discards: Some(discards), ..self }
    }

    /// Sets the rank, 0 by default. Among the parses of an ambiguous input, higher comes first.
    #[must_use]
    pub fn with_rank(self, rank: i32) -> Rule {
        Rule { rank, ..self }
    }

    /// Ranks the ways to null the rule's symbols, from left to right and before anything else about
    /// its children. Only the first ten symbols that may be empty are ranked.
    #[must_use]
    pub fn with_null_ranking(self, null_ranking: NullRanking) -> Rule {
        Rule { null_ranking: Some(null_ranking), ..self }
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
        self.minimum.map(|count| count as usize)
    }

    /// The greatest number of items of a sequence, if it has one.
    pub fn maximum(&self) -> Option<usize> {
        self.maximum.map(|count| count as usize)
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

    /// The label of the child at `position` of the right side.
    pub fn label(&self, position: usize) -> Option<&str> {
        let (_, label) = &self.labels[self.find_label(position).ok()?];
        Some(label)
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

    /// Where the label of `position` is among the labels, or would be.
    fn find_label(&self, position: usize) -> Result<usize, usize> {
        self.labels.binary_search_by_key(&position, |&(labelled, _)| labelled)
    }

    /// Every symbol on the right side, the separator included.
    pub(crate) fn uses(&self) -> impl Iterator<Item = SymbolId> {
        self.rhs.iter().copied().chain(self.separator)
    }
}
