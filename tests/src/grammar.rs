//! Grammars as plain data.

use std::{collections::BTreeSet, fmt};

/// A symbol is one character, so that a right side or an input can be written as a string.
pub type Symbol = char;

/// A grammar, as its author wrote it.
#[derive(Clone)]
pub struct Grammar {
    /// The start symbol.
    pub start: Symbol,
    /// The rules, in order.
    pub rules: Vec<Rule>,
    /// The symbols that the input may supply. They may have rules as well.
    pub terminals: BTreeSet<Symbol>,
    /// The symbols whose children take their place in trees.
    pub spliced: BTreeSet<Symbol>,
}

/// One alternative for a symbol.
#[derive(Clone, Debug)]
pub struct Rule {
    /// The left side.
    pub lhs: Symbol,
    /// The right side.
    pub body: Body,
    /// Higher comes first.
    pub rank: i32,
    /// If the ways to null its symbols are ranked, whether empty ones are preferred.
    pub ranks_nulls_high: Option<bool>,
}

/// The right side of a rule.
#[derive(Clone, Debug)]
pub enum Body {
    /// So many symbols, one after another.
    Fixed {
        /// The symbols.
        rhs: Vec<Symbol>,
        /// The positions of those that are hidden.
        hidden: BTreeSet<usize>,
        /// A higher level binds tighter.
        precedence: Option<(u32, Associativity)>,
    },
    /// Any number of one symbol.
    Sequence {
        /// The symbol.
        item: Symbol,
        /// Whether there may be no item at all.
        is_optional: bool,
        /// What stands between two items.
        separator: Option<Separator>,
    },
}

/// What stands between the items of a sequence.
#[derive(Clone, Copy, Debug)]
pub struct Separator {
    /// The symbol.
    pub symbol: Symbol,
    /// Whether it is forbidden after the last item.
    pub is_proper: bool,
    /// Whether it is visible in trees.
    pub is_kept: bool,
}

/// Which operand of a rule may be of the rule's own precedence.
#[derive(Clone, Copy, Debug)]
pub enum Associativity {
    /// The first.
    Left,
    /// The last.
    Right,
    /// Every operand may be of any precedence.
    Group,
}

impl Grammar {
    /// A grammar for the left side of the first rule, whose terminals are its lowercase symbols.
    pub fn new(rules: impl IntoIterator<Item = Rule>) -> Grammar {
        let rules: Vec<Rule> = rules.into_iter().collect();
        let terminals = rules.iter().flat_map(Rule::uses).filter(|it| it.is_lowercase()).collect();
        Grammar { start: rules[0].lhs, rules, terminals, spliced: BTreeSet::new() }
    }

    /// Every symbol that is mentioned.
    pub fn symbols(&self) -> BTreeSet<Symbol> {
        let in_rules = self.rules.iter().flat_map(|rule| rule.uses().into_iter().chain([rule.lhs]));
        in_rules.chain(self.terminals.iter().copied()).chain([self.start]).collect()
    }
}

impl Rule {
    /// The rule `lhs ::= body`, with the default ranking.
    pub fn new(lhs: Symbol, body: Body) -> Rule {
        Rule { lhs, body, rank: 0, ranks_nulls_high: None }
    }

    /// The rule `lhs ::= rhs`, with each character of `rhs` a symbol.
    pub fn fixed(lhs: Symbol, rhs: &str) -> Rule {
        let rhs = rhs.chars().collect();
        Rule::new(lhs, Body::Fixed { rhs, hidden: BTreeSet::new(), precedence: None })
    }

    /// The rule `lhs ::= rhs` at a level of precedence.
    pub fn operator(lhs: Symbol, rhs: &str, level: u32, associativity: Associativity) -> Rule {
        let (rhs, precedence) = (rhs.chars().collect(), Some((level, associativity)));
        Rule::new(lhs, Body::Fixed { rhs, hidden: BTreeSet::new(), precedence })
    }

    pub(crate) fn precedence(&self) -> Option<(u32, Associativity)> {
        match self.body {
            Body::Fixed { precedence, .. } => precedence,
            Body::Sequence { .. } => None,
        }
    }

    fn uses(&self) -> Vec<Symbol> {
        match &self.body {
            Body::Fixed { rhs, .. } => rhs.clone(),
            Body::Sequence { item, separator, .. } => {
                [*item].into_iter().chain(separator.map(|it| it.symbol)).collect()
            }
        }
    }
}

/// A rule a line, since this is what a failed test shows.
impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Grammar { start, rules, terminals, spliced } = self;
        let [terminals, spliced] = [terminals, spliced].map(String::from_iter);
        write!(f, "start {start}, terminals {terminals:?}, spliced {spliced:?}")?;
        rules.iter().enumerate().try_for_each(|(index, rule)| write!(f, "\n{index}: {rule}"))
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ::=", self.lhs)?;
        match &self.body {
            Body::Fixed { rhs, hidden, precedence } => {
                for (position, symbol) in rhs.iter().enumerate() {
                    write!(f, " {}{symbol}", if hidden.contains(&position) { "~" } else { "" })?;
                }
                precedence.iter().try_for_each(|it| write!(f, "  precedence {it:?}"))?;
            }
            Body::Sequence { item, is_optional, separator } => {
                write!(f, " {item}{}", if *is_optional { '*' } else { '+' })?;
                separator.iter().try_for_each(|it| write!(f, "  {it:?}"))?;
            }
        }
        if self.rank != 0 {
            write!(f, "  rank {}", self.rank)?;
        }
        f.write_str(
            self.ranks_nulls_high.map_or("", |it| if it { "  nulls high" } else { "  nulls low" }),
        )
    }
}
