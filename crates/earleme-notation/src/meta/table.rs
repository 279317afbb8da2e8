//! A grammar as constant data. Symbols and patterns are known by their indices.

use earleme_scanless::{
    CharClass, Lexeme, Lexicon, PatternId, Scanless,
    grammar::{
        self, GrammarBuilder, SymbolId, Visibility,
        internal::{GrammarBuilderExt, IdExt},
    },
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
    /// Leaves out the literals that are not wanted. No symbol can be found by its name.
    pub(super) fn build(&self, is_ascii: bool, is_wanted: &dyn Fn(&str) -> bool) -> Scanless {
        let mut builder = GrammarBuilder::new();
        builder.reserve(self.symbols.len(), self.rules.len());
        for &(name, visibility) in self.symbols {
            builder.fresh_symbol(name, visibility);
        }
        let (mut lexicon, ids) = self.patterns(is_ascii, is_wanted);
        let mut is_left_out = [false; Index::MAX as usize + 1];
        for sought in self.sought {
            let id = |index: Index| ids[usize::from(index)];
            match *sought {
                Sought::Lexeme { terminal, pattern, priority, not_before } => {
                    builder.mark_terminal(symbol(terminal));
                    is_left_out[usize::from(terminal)] = id(pattern).is_none();
                    let Some(pattern) = id(pattern) else { continue };
                    let mut lexeme =
                        Lexeme::new(symbol(terminal), pattern).with_priority(priority.into());
                    if let Some(after) = not_before.and_then(id) {
                        lexeme = lexeme.with_not_before(after);
                    }
                    lexicon.add_lexeme(lexeme);
                }
                Sought::Discard { name, pattern } => {
                    if let Some(pattern) = id(pattern) {
                        lexicon.add_discard(name, pattern, None);
                    }
                }
            }
        }
        for rule in self.rules {
            let rhs = if let Rule::Plain(_, rhs, _) = *rule { rhs } else { &[] };
            if !rhs.iter().any(|&part| is_left_out[usize::from(part)]) {
                builder.rule(rule.build());
            }
        }
        let scanless =
            builder.build(symbol(self.start)).and_then(|grammar| Scanless::new(grammar, lexicon));
        scanless.expect("a valid grammar")
    }

    /// A lexicon with the patterns, and the id of each unless it is left out.
    fn patterns(
        &self,
        is_ascii: bool,
        is_wanted: &dyn Fn(&str) -> bool,
    ) -> (Lexicon, Vec<Option<PatternId>>) {
        let mut lexicon = Lexicon::new();
        let ids = self.patterns.iter().map(|pattern| match *pattern {
            Pattern::LargeClass(_, regex) if !is_ascii => {
                Some(lexicon.class(CharClass::from_regex(regex).expect("a valid class")))
            }
            Pattern::Class(ranges) | Pattern::LargeClass(ranges, _) => Some(
                lexicon.class(CharClass::new(ranges.iter().map(|&(first, last)| first..=last))),
            ),
            Pattern::Literal(text) => is_wanted(text).then(|| lexicon.literal(text, false)),
            Pattern::Choice(_) => Some(lexicon.pattern()),
        });
        let ids: Vec<Option<PatternId>> = ids.collect();
        for (pattern, &id) in self.patterns.iter().zip(&ids) {
            let (Pattern::Choice(alternatives), Some(id)) = (pattern, id) else { continue };
            for parts in *alternatives {
                let part = |&index: &Index| ids[usize::from(index)].expect("no part is a literal");
                lexicon.add_alternative(id, parts.iter().map(part));
            }
        }
        (lexicon, ids)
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
