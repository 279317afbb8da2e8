//! Writes the tables, and tests that they are current. To renew them, run
//! `UPDATE_EXPECT=1 cargo test -p earleme-notation meta`; twice, if SLIF's own has changed.

use std::fmt::Write;

use earleme_scanless::{
    CharClass, Lexicon, PatternId,
    grammar::{Grammar, Rule, internal::RuleExt},
    internal::{LexiconExt, Shape, Sought},
};
use expect_test::{ExpectFile, expect_file};

use super::{
    slif::Source,
    table::{Separator, Table},
    tables,
};
use crate::{compile::read_and_lower, notation::Notation, options::Options};

/// A class with more ranges than this must be one of [`LARGE_CLASSES`].
const MOST_RANGES: usize = 20;

const LARGE_CLASSES: &[&str] =
    &[r"\w", r"[\w\s]", r"[\w\s,]", r"\p{Lu}", r"[a-z\xc0-\x{fffd}--\p{Lu}]"];

#[test]
fn the_table_of_slif_is_current() {
    check("SLIF", super::slif::source(), &tables::slif::TABLE, expect_file!["tables/slif.rs"]);
}

#[test]
fn the_table_of_abnf_is_current() {
    let source = read(include_str!("../abnf/abnf.bnf"));
    check("ABNF", source, &tables::abnf::TABLE, expect_file!["tables/abnf.rs"]);
}

#[test]
fn the_table_of_antlr_is_current() {
    let source = read(include_str!("../antlr/antlr.bnf"));
    check("ANTLR", source, &tables::antlr::TABLE, expect_file!["tables/antlr.rs"]);
}

#[test]
fn the_table_of_ixml_is_current() {
    let source = read(include_str!("../ixml/ixml.bnf"));
    check("Invisible XML", source, &tables::ixml::TABLE, expect_file!["tables/ixml.rs"]);
}

fn read(text: &str) -> Source {
    let lowered = read_and_lower(text, Notation::Slif, &Options::new()).unwrap();
    Source { builder: lowered.builder, lexicon: lowered.lexicon, start: lowered.start }
}

fn check(title: &str, source: Source, table: &Table, file: ExpectFile) {
    let Source { builder, lexicon, start } = source;
    let grammar = builder.build(start).unwrap();
    let text = write_table(title, &grammar, &lexicon);
    let is_current = file.data() == text;
    file.assert_eq(&text);
    if is_current {
        let rebuilt = table.build(true, &|_| true);
        let [source, rebuilt] = [&grammar, rebuilt.grammar()]
            .map(|grammar| format!("{:#?}\n{:#?}", grammar.symbols(), grammar.rules()));
        let difference = source.lines().zip(rebuilt.lines()).find(|(left, right)| left != right);
        assert_eq!(difference, None, "the grammar uses something that a table cannot say");
    }
}

fn write_table(title: &str, grammar: &Grammar, lexicon: &Lexicon) -> String {
    let symbols = grammar
        .symbols()
        .iter()
        .map(|symbol| format!("({:?}, {:?})", symbol.name(), symbol.visibility()));
    let mut patterns = Patterns { lexicon, listed: Vec::new() };
    let sought = lexicon.sought().expect("only lexemes and discards");
    let sought: Vec<String> =
        sought.into_iter().map(|sought| patterns.write_sought(sought)).collect();
    let fields = [
        ("symbols", symbols.collect()),
        ("rules", grammar.rules().iter().map(write_rule).collect()),
        ("patterns", patterns.write_all()),
        ("sought", sought),
    ];
    let mut text = format!(
        "//! The grammar of {title}. Do not edit this: `meta/generate.rs` writes it.\n\n\
         use earleme_scanless::grammar::Visibility::*;\n\n\
         use crate::meta::table::{{Pattern::*, Rule::*, Sought::*, *}};\n\n\
         #[rustfmt::skip]\n\
         pub(in crate::meta) static TABLE: Table = Table {{\n    start: {},\n",
        grammar.start().index()
    );
    for (name, rows) in fields {
        writeln!(text, "    {name}: &[").unwrap();
        for row in rows {
            writeln!(text, "        {row},").unwrap();
        }
        text += "    ],\n";
    }
    text + "};\n"
}

fn write_rule(rule: &Rule) -> String {
    let lhs = rule.lhs().index();
    let rhs = Vec::from_iter(rule.rhs().iter().map(|symbol| symbol.index()));
    let hidden = Vec::from_iter((0..rhs.len()).filter(|&position| rule.is_hidden(position)));
    let separator = rule.children().nth(rhs.len()).map(|child| Separator {
        symbol: child.symbol.index().try_into().expect("a small grammar"),
        is_proper: rule.is_proper(),
        is_kept: !child.is_hidden,
    });
    match (rule.minimum(), rule.discards()) {
        (None, Some(false)) => format!("Verbatim({lhs}, &{rhs:?})"),
        (None, _) => format!("Plain({lhs}, &{rhs:?}, &{hidden:?})"),
        (Some(minimum), _) => format!(
            "Sequence {{ lhs: {lhs}, item: {}, minimum: {minimum}, separator: {separator:?} }}",
            rhs[0]
        ),
    }
}

/// Numbers the patterns that are used. One that is a mere concatenation is written out in its users.
struct Patterns<'l> {
    lexicon: &'l Lexicon,
    listed: Vec<PatternId>,
}

impl<'l> Patterns<'l> {
    fn shape(&self, pattern: PatternId) -> Shape<'l> {
        self.lexicon.shape(pattern).expect("no assertion or lazy quantifier")
    }

    fn index(&mut self, mut pattern: PatternId) -> usize {
        while let Shape::Choice(alternatives) = self.shape(pattern)
            && let [&[only]] = alternatives[..]
        {
            pattern = only;
        }
        self.listed.iter().position(|&listed| listed == pattern).unwrap_or_else(|| {
            self.listed.push(pattern);
            self.listed.len() - 1
        })
    }

    fn indices(&mut self, parts: &[PatternId]) -> Vec<usize> {
        let mut pending = Vec::from_iter(parts.iter().rev().copied());
        let mut indices = Vec::new();
        while let Some(part) = pending.pop() {
            match self.shape(part) {
                Shape::Literal(parts) => pending.extend(parts.iter().rev()),
                Shape::Choice(only) if only.len() == 1 => pending.extend(only[0].iter().rev()),
                _ => indices.push(self.index(part)),
            }
        }
        indices
    }

    fn write_sought(&mut self, sought: Sought<'_>) -> String {
        match sought {
            Sought::Lexeme { terminal, pattern, priority, not_before } => format!(
                "Lexeme {{ terminal: {}, pattern: {}, priority: {priority}, not_before: {:?} }}",
                terminal.index(),
                self.index(pattern),
                not_before.map(|after| self.index(after)),
            ),
            Sought::Discard { name, pattern } => {
                format!("Discard {{ name: {name:?}, pattern: {} }}", self.index(pattern))
            }
        }
    }

    fn write_all(mut self) -> Vec<String> {
        let mut rows = Vec::new();
        while let Some(&pattern) = self.listed.get(rows.len()) {
            rows.push(match self.shape(pattern) {
                Shape::Class(class) => write_class(class),
                Shape::Literal(parts) => {
                    format!(
                        "Literal({:?})",
                        String::from_iter(parts.iter().map(|&part| self.character(part)))
                    )
                }
                Shape::Choice(alternatives) => {
                    let written =
                        alternatives.iter().map(|parts| format!("&{:?}", self.indices(parts)));
                    format!("Choice(&[{}])", Vec::from_iter(written).join(", "))
                }
            });
        }
        rows
    }

    fn character(&self, pattern: PatternId) -> char {
        match self.shape(pattern) {
            Shape::Class(class)
                if let [only] = class.ranges()
                    && only.start() == only.end() =>
            {
                *only.start()
            }
            _ => panic!("a literal in any case"),
        }
    }
}

fn write_class(class: &CharClass) -> String {
    let ranges = class.ranges().iter().map(|range| (*range.start(), *range.end()));
    let write = |ranges: Vec<(char, char)>| {
        let written = ranges.iter().map(|(first, last)| {
            format!("('{}', '{}')", first.escape_default(), last.escape_default())
        });
        Vec::from_iter(written).join(", ")
    };
    if class.ranges().len() <= MOST_RANGES {
        return format!("Class(&[{}])", write(ranges.collect()));
    }
    let regex =
        LARGE_CLASSES.iter().find(|regex| CharClass::from_regex(regex).as_ref() == Ok(class));
    let ascii =
        ranges.filter(|(first, _)| first.is_ascii()).map(|(first, last)| (first, last.min('\x7f')));
    format!(
        "LargeClass(&[{}], {:?})",
        write(ascii.collect()),
        regex.expect("one of `LARGE_CLASSES`")
    )
}
