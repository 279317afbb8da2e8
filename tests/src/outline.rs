//! The form in which the trees of the reference and the engine are compared.

use std::{fmt, ops::Range};

use crate::Symbol;

/// A tree as its user sees it. Without a rule it is a token or, if it is empty, a null node.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Outline {
    pub(crate) label: Label,
    pub(crate) is_hidden: bool,
    pub(crate) children: Vec<Outline>,
}

/// What a node is, apart from its parent and children.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Label {
    pub(crate) symbol: Symbol,
    pub(crate) rule: Option<usize>,
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl Label {
    pub(crate) fn new(symbol: Symbol, rule: Option<usize>, span: Range<usize>) -> Label {
        Label { symbol, rule, start: span.start, end: span.end }
    }

    /// An arbitrary weight. It is whole, so that sums are exact, and small, so that some tie.
    pub(crate) fn weight(self) -> i32 {
        let rule = self.rule.map_or(0, |rule| rule + 1);
        let mix = self.symbol as usize + 31 * rule + 101 * self.start + 1009 * self.end;
        (mix * mix % 8191 % 9) as i32 - 4
    }
}

impl Outline {
    /// The same tree with nothing hidden.
    pub(crate) fn revealed(&self) -> Outline {
        let children = self.children.iter().map(Outline::revealed).collect();
        Outline { label: self.label, is_hidden: false, children }
    }
}

impl fmt::Debug for Outline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Label { symbol, rule, start, end } = self.label;
        write!(f, "{}{symbol}@{start}..{end}", if self.is_hidden { "~" } else { "" })?;
        rule.map_or(Ok(()), |rule| write!(f, "#{rule}{:?}", self.children))
    }
}

/// Every way to pick one of each of `lists`, with the last varying fastest; at most `limit` ways.
pub(crate) fn product<T: Clone>(lists: &[impl AsRef<[T]>], limit: usize) -> Vec<Vec<T>> {
    lists.iter().fold(vec![Vec::new()], |picks, list| {
        let extended = picks.iter().flat_map(|pick| {
            list.as_ref().iter().map(move |next| pick.iter().chain([next]).cloned().collect())
        });
        extended.take(limit).collect()
    })
}
