//! What holds for every grammar of one notation. Each front end has a constant that says so, and
//! nothing after the front ends asks which notation it serves.

use earleme_scanless::grammar::{Grammar, SymbolId};

use crate::notation::{Conventions, Notation};

#[derive(Debug)]
pub(crate) struct Dialect {
    pub(crate) notation: Notation,
    pub(crate) conventions: Conventions,
    /// The symbol that the grammar's text could mean by a name which no symbol has exactly.
    pub(crate) find_loosely: fn(&Grammar, &str) -> Option<SymbolId>,

    pub(crate) numbering: Numbering,
    pub(crate) sharing: Sharing,
    pub(crate) places: Places,
    /// Makes the name of a helper from the text of its term.
    pub(crate) helper_name: fn(&str) -> String,

    /// Whether it is an error, and no warning, that the start symbol has no sentences.
    pub(crate) start_must_finish: bool,
    /// Whether the author chooses if a list may end in its separator, and so can be warned about it.
    pub(crate) has_trailing_separators: bool,

    /// Help for a syntax error, given the text before it and after it.
    pub(crate) advice: fn(&str, &str) -> Option<&'static str>,
    /// A rule to show to the author of a grammar that has none.
    pub(crate) example_rule: &'static str,
    /// Help for a name that is not defined, given the text before it and the name.
    pub(crate) advice_on_name: fn(&str, &str) -> Option<&'static str>,
    /// The code of the error for a name that is not defined.
    pub(crate) undefined_code: Option<&'static str>,
}

/// The order in which symbols and rules get their ids. Users see it in the index of a rule, in lists
/// of expected terminals, and in the sentences of a seed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Numbering {
    /// As they are met in the text.
    ByMention,
    /// The names that are defined come first. Then, rule by rule, its parts come before it.
    PartsFirst,
}

/// Which terms have one helper between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sharing {
    None,
    /// Short ones that are written alike.
    ByText,
    /// Those that come to the same rules.
    ByRules,
}

/// Where messages about a group point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Places {
    /// At the whole group, whether they are about it or one of its branches.
    Group,
    /// At a branch. Nothing is said of the group as a whole.
    Branch,
}
