//! The parts of a right side.

use std::{
    borrow::Cow,
    ops::{Index, IndexMut},
};

use earleme_scanless::grammar::{
    Associativity, Limit, LimitError, Limits, NullRanking,
    internal::{Guard, LayoutToken},
};

use super::literal::{CharactersId, LiteralId};
use crate::span::Span;

/// It is nearly always a piece of the text.
pub(crate) type Name<'t> = Cow<'t, str>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TermId(u32);

impl TermId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// All the terms of a grammar. Each is a part of at most one other.
#[derive(Default)]
pub(crate) struct Terms<'t>(Vec<Term<'t>>);

pub(crate) struct Term<'t> {
    pub(crate) kind: TermKind,
    pub(crate) enclosure: Enclosure,
    /// The name that it refers to, or else the term as it was written.
    pub(crate) name: Name<'t>,
    pub(crate) span: Span,
    pub(crate) label: Option<Name<'t>>,
    pub(crate) is_hidden: bool,
    /// How deeply choices nest in it.
    pub(crate) depth: u32,
}

pub(crate) enum TermKind {
    /// A use of a rule or a terminal.
    Name,
    /// A use of a rule that leaves the rule's children in its place.
    SplicedName,
    /// The end of the input.
    End,
    /// It is empty, and matches only where this holds.
    Guard(Guard),
    /// A line break, or a change of indentation.
    Layout(LayoutToken),
    /// Text that is one token, or a part of one.
    Literal(LiteralId),
    /// Text of which each character is a token.
    Characters(CharactersId),
    /// A name or a literal that stands for a type of token, by its index in the vocabulary.
    Token(usize),
    /// Any type of token of the vocabulary.
    AnyToken,
    /// Words for people, which match nothing.
    Prose,
    /// It is empty, and has this text in a serialization.
    Insertion(Box<str>),
    /// It has been reported, so the grammar will not be built.
    Mistake,
    /// Any one token, or in a lexical rule any one character, that the term does not match.
    Complement(TermId),
    /// It has at least one branch.
    Choice(Vec<Alternative>),
    Optional(TermId, Absence),
    Repetition(Repetition),
}

/// What a term of a structural rule becomes. A *helper* is a symbol that makes no node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Enclosure {
    /// Its branches join those of the term around it. It gets a helper only if they cannot.
    Open,
    /// A helper, unless it comes to one run of symbols.
    Helper,
    /// A symbol that makes a node, and is shared by the terms of the same name.
    Node,
    /// It is a repetition and a whole alternative, so its items are the children of the rule. Among
    /// other alternatives, it has a node that it shares with no other term.
    Bare,
}

/// Where the empty branch of an option comes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Absence {
    First,
    Last,
    /// Last, unless the item has an empty branch already.
    LastIfNew,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Repetition {
    pub(crate) item: TermId,
    pub(crate) minimum: u32,
    /// Never below the minimum.
    pub(crate) maximum: Option<u32>,
    pub(crate) separator: Option<Separator>,
    pub(crate) unrolling: Unrolling,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Separator {
    pub(crate) term: TermId,
    /// Whether it is forbidden after the last item.
    pub(crate) is_proper: bool,
    /// Whether it shows in trees.
    pub(crate) is_kept: bool,
}

/// Which rules a repetition becomes. They match the same texts, but differ in how empty items count
/// and in the order of parses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unrolling {
    /// One sequence rule.
    Sequence,
    /// A right recursion that prefers to stop. It has no count above one, and no separator.
    Reluctant,
    /// Plain recursive rules, in which empty items count. It has no count above one.
    Recursion,
    /// The same parses as `Recursion`, in rules by which ordered choice makes each item as long as it can.
    Greedy,
    /// A copy of the item for each that is counted. It has no separator.
    Copies,
    /// A list with commas and blanks between its items, in which empty elements are not counted.
    CommaList,
}

impl Repetition {
    /// `item`, any number of times from `minimum` up.
    pub(crate) fn unbounded(item: TermId, minimum: u32, unrolling: Unrolling) -> Repetition {
        Repetition { item, minimum, maximum: None, separator: None, unrolling }
    }
}

/// One right side of a rule, or one branch of a choice.
#[derive(Default)]
pub(crate) struct Alternative {
    pub(crate) terms: Vec<TermId>,
    pub(crate) span: Span,
    /// How many of its rule's levels bind tighter.
    pub(crate) looseness: u32,
    pub(crate) associativity: Associativity,
    pub(crate) adverbs: Option<Box<Adverbs>>,
}

/// What few alternatives say about themselves.
#[derive(Default, PartialEq)]
pub(crate) struct Adverbs {
    pub(crate) rank: i32,
    pub(crate) null_ranking: Option<NullRanking>,
    pub(crate) discards: Option<bool>,
    pub(crate) layout: Option<bool>,
    pub(crate) name: Option<String>,
    pub(crate) action: Option<String>,
    pub(crate) default_action: Option<String>,
    pub(crate) class: Option<NodeClass>,
    /// What a diagram says beside it.
    pub(crate) note: Option<String>,
}

/// The class that nodes or tokens are given.
#[derive(Clone, PartialEq)]
pub(crate) enum NodeClass {
    None,
    /// The name of their symbol.
    OfSymbol,
    Named(String),
}

impl NodeClass {
    pub(crate) fn name(&self, symbol: &str) -> Option<String> {
        match self {
            NodeClass::None => None,
            NodeClass::OfSymbol => Some(symbol.replace(' ', "_")),
            NodeClass::Named(name) => Some(name.clone()),
        }
    }
}

impl Alternative {
    /// One that has no terms yet.
    pub(crate) fn at(span: Span) -> Alternative {
        Alternative { span, ..Alternative::default() }
    }
}

impl<'t> Term<'t> {
    pub(crate) fn new(kind: TermKind, name: impl Into<Name<'t>>, span: Span) -> Term<'t> {
        let name = name.into();
        Term {
            kind,
            enclosure: Enclosure::Open,
            name,
            span,
            label: None,
            is_hidden: false,
            depth: 0,
        }
    }

    pub(crate) fn enclosed(self, enclosure: Enclosure) -> Term<'t> {
        Term { enclosure, ..self }
    }

    /// The terms directly within it, in the order of the text.
    pub(crate) fn parts(&self) -> impl Iterator<Item = TermId> {
        let (branches, others): (&[Alternative], _) = match self.kind {
            TermKind::Choice(ref branches) => (branches, [None, None]),
            TermKind::Complement(item) | TermKind::Optional(item, _) => (&[], [Some(item), None]),
            TermKind::Repetition(Repetition { item, separator, .. }) => {
                (&[], [Some(item), separator.map(|separator| separator.term)])
            }
            _ => (&[], [None, None]),
        };
        terms_of(branches).chain(others.into_iter().flatten())
    }

    /// Whether it is just a use of `name`.
    pub(crate) fn is_name(&self, name: &str) -> bool {
        matches!(self.kind, TermKind::Name) && self.name == name
    }

    /// Whether it is a group of one branch.
    pub(crate) fn is_run(&self) -> bool {
        matches!(&self.kind, TermKind::Choice(branches) if branches.len() == 1)
    }

    pub(crate) fn is_leaf(&self) -> bool {
        use TermKind::{Choice, Complement, Optional, Repetition};
        !matches!(self.kind, Choice(_) | Complement(_) | Optional(..) | Repetition(_))
    }
}

/// The terms of all of `alternatives`, in order.
pub(super) fn terms_of(alternatives: &[Alternative]) -> impl Iterator<Item = TermId> {
    alternatives.iter().flat_map(|alternative| alternative.terms.iter().copied())
}

impl<'t> Terms<'t> {
    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn reserve(&mut self, additional: usize) {
        self.0.reserve(additional);
    }

    /// Adds a term that has no parts.
    #[inline]
    pub(crate) fn add_leaf(&mut self, term: Term<'t>) -> TermId {
        debug_assert!(term.is_leaf());
        self.push(term)
    }

    /// Adds a term whose parts have been added.
    pub(crate) fn add(
        &mut self,
        mut term: Term<'t>,
        limits: &Limits,
    ) -> Result<TermId, LimitError> {
        term.depth = term.parts().map(|part| self[part].depth).max().unwrap_or(0);
        if let TermKind::Choice(branches) = &term.kind {
            debug_assert!(!branches.is_empty());
            term.depth += 1;
            limits.check(Limit::Nesting, term.depth as usize)?;
        } else if let TermKind::Repetition(Repetition { minimum, maximum, .. }) = term.kind {
            debug_assert!(maximum.is_none_or(|maximum| minimum <= maximum));
        }
        Ok(self.push(term))
    }

    #[inline]
    fn push(&mut self, term: Term<'t>) -> TermId {
        let id = u32::try_from(self.0.len()).expect("a text has fewer terms than bytes");
        self.0.push(term);
        TermId(id)
    }

    /// `roots` and all that is within them, each after its parts.
    pub(crate) fn postorder(&self, roots: impl IntoIterator<Item = TermId>) -> Vec<TermId> {
        self.postorder_within(roots, |_| true)
    }

    /// The same, without the parts of the terms that are not to be entered.
    pub(crate) fn postorder_within(
        &self,
        roots: impl IntoIterator<Item = TermId>,
        is_entered: impl Fn(&Term<'t>) -> bool,
    ) -> Vec<TermId> {
        let mut pending = Vec::from_iter(roots);
        if pending.iter().all(|&root| self[root].is_leaf()) {
            return pending;
        }
        // Taking each term before its parts, and those from the right, gives the reverse.
        let mut order = Vec::with_capacity(2 * pending.len());
        while let Some(id) = pending.pop() {
            order.push(id);
            if !self[id].is_leaf() && is_entered(&self[id]) {
                pending.extend(self[id].parts());
            }
        }
        order.reverse();
        order
    }
}

impl<'t> Index<TermId> for Terms<'t> {
    type Output = Term<'t>;

    fn index(&self, id: TermId) -> &Term<'t> {
        &self.0[id.index()]
    }
}

impl<'t> IndexMut<TermId> for Terms<'t> {
    fn index_mut(&mut self, id: TermId) -> &mut Term<'t> {
        &mut self.0[id.index()]
    }
}
