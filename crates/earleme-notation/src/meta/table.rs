//! A grammar as constant data. Symbols and patterns are known by their indices.

use earleme_scanless::{
    CharClass, Lexeme, Lexicon, PatternId,
    grammar::{self, GrammarBuilder, SymbolId, Visibility},
};

pub(super) type Index = u8;

pub(super) struct Table {
    pub(super) start: Index,
    pub(super) symbols: &'static [(&'static str, Visibility)],
    pub(super) rules: &'static [Rule],
    pub(super) patterns: &'static [Pattern],
    pub(super) sought: &'static [Sought],
}

pub(super) enum Rule {
    /// The two sides, and the positions that are hidden.
    Plain(Index, &'static [Index], &'static [Index]),
    /// The two sides of a rule within which nothing is discarded.
    Verbatim(Index, &'static [Index]),
    Sequence {
        lhs: Index,
        item: Index,
        minimum: u8,
        separator: Option<Separator>,
    },
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Separator {
    pub(super) symbol: Index,
    pub(super) is_proper: bool,
    pub(super) is_kept: bool,
}

pub(super) enum Pattern {
    Class(&'static [(char, char)]),
    /// The ASCII part of a class that is too large to list, and a regular expression for all of it.
    LargeClass(&'static [(char, char)], &'static str),
    Literal(&'static str),
    Choice(&'static [&'static [Index]]),
}

pub(super) enum Sought {
    Lexeme { terminal: Index, pattern: Index, priority: i8, not_before: Option<Index> },
    Discard { name: &'static str, pattern: Index },
}

fn symbol(index: Index) -> SymbolId {
    SymbolId::new(index.into())
}

impl Table {
    /// The rules, and the start symbol. No symbol can be found by its name.
    pub(super) fn rules(&self) -> (GrammarBuilder, SymbolId) {
        let mut builder = GrammarBuilder::new();
        builder.reserve(self.symbols.len(), self.rules.len());
        self.symbols
            .iter()
            .for_each(|&(name, visibility)| _ = builder.fresh_symbol(name, visibility));
        self.rules.iter().for_each(|rule| _ = builder.rule(rule.build()));
        for sought in self.sought {
            if let Sought::Lexeme { terminal, .. } = *sought {
                builder.mark_terminal(symbol(terminal));
            }
        }
        (builder, symbol(self.start))
    }

    pub(super) fn lexicon(&self, is_ascii: bool) -> Lexicon {
        let mut lexicon = Lexicon::new();
        let ids: Vec<PatternId> =
            self.patterns.iter().map(|it| it.declare(&mut lexicon, is_ascii)).collect();
        let id = |index: Index| ids[usize::from(index)];
        for (pattern, &lhs) in self.patterns.iter().zip(&ids) {
            let Pattern::Choice(alternatives) = pattern else { continue };
            for parts in *alternatives {
                lexicon.add_alternative(lhs, parts.iter().copied().map(id));
            }
        }
        for sought in self.sought {
            match *sought {
                Sought::Lexeme { terminal, pattern, priority, not_before } => {
                    let lexeme =
                        Lexeme::new(symbol(terminal), id(pattern)).with_priority(priority.into());
                    lexicon.add_lexeme(
                        not_before.map(id).into_iter().fold(lexeme, Lexeme::with_not_before),
                    );
                }
                Sought::Discard { name, pattern } => lexicon.add_discard(name, id(pattern), None),
            }
        }
        lexicon
    }
}

impl Rule {
    fn build(&self) -> grammar::Rule {
        let plain =
            |lhs, rhs: &[Index]| grammar::Rule::new(symbol(lhs), rhs.iter().copied().map(symbol));
        match *self {
            Rule::Plain(lhs, rhs, hidden) => hidden
                .iter()
                .fold(plain(lhs, rhs), |rule, &position| rule.with_hidden(position.into())),
            Rule::Verbatim(lhs, rhs) => plain(lhs, rhs).with_discard(false),
            Rule::Sequence { lhs, item, minimum, separator } => {
                let rule = grammar::Rule::counted(symbol(lhs), symbol(item), minimum.into(), None);
                let Some(Separator { symbol: between, is_proper, is_kept }) = separator else {
                    return rule;
                };
                rule.with_separator(symbol(between))
                    .with_proper(is_proper)
                    .with_separators_kept(is_kept)
            }
        }
    }
}

impl Pattern {
    /// Adds the pattern, but for its alternatives.
    fn declare(&self, lexicon: &mut Lexicon, is_ascii: bool) -> PatternId {
        match *self {
            Pattern::LargeClass(_, regex) if !is_ascii => {
                lexicon.class(CharClass::from_regex(regex).expect("a valid class"))
            }
            Pattern::Class(ranges) | Pattern::LargeClass(ranges, _) => {
                lexicon.class(CharClass::new(ranges.iter().map(|&(first, last)| first..=last)))
            }
            Pattern::Literal(text) => lexicon.literal(text, false),
            Pattern::Choice(_) => lexicon.pattern(),
        }
    }
}
