//! ANTLR grammars. The expected tokens and trees are those of ANTLR 4.13, unless a test says otherwise.

mod files;
mod lexer;
mod modes;
mod options;
mod parser;

use std::io;

use earleme::{Error, ErrorKind, Grammar, Notation, Options, Order, Token};
use expect_test::{Expect, expect};

/// Text with tags, in which strings are put together by `more`.
const TAGS: [(&str, &str); 2] = [
    (
        "TagsParser.g4",
        "parser grammar TagsParser;
options { tokenVocab = TagsLexer; }
page : (TEXT | tag)* EOF ;
tag : '<' NAME ('=' STRING)? '>' ;",
    ),
    (
        "TagsLexer.g4",
        r#"lexer grammar TagsLexer;
OPEN : '<' -> pushMode(TAG) ;
TEXT : [a-z ]+ ;
mode TAG;
CLOSE : '>' -> popMode ;
NAME : [a-z]+ ;
IS : '=' ;
GAP : ' ' -> channel(HIDDEN) ;
QUOTE : '"' -> more, pushMode(QUOTED) ;
mode QUOTED;
STRING : '"' -> popMode ;
INSIDE : [a-z<>] -> more ;"#,
    ),
];

#[track_caller]
fn combined(rules: &str) -> Grammar {
    Grammar::from_antlr(&format!("grammar G; {rules}")).unwrap()
}

/// The first of `files` is the main one.
fn of_files(files: &[(&str, &str)]) -> Result<Grammar, Error> {
    let options = files.iter().fold(Options::new(), |it, (name, text)| it.with_file(name, text));
    Grammar::new(files[0].1, Notation::Antlr, &options)
}

fn rejection(error: &Error) -> String {
    assert_eq!(error.kind(), ErrorKind::Syntax, "{error}");
    format!("rejected at {}", error.span().unwrap().start)
}

#[track_caller]
fn check_trees(grammar: &Grammar, cases: &[(&str, &str)]) {
    for (input, expected) in cases {
        let tree = grammar.parse(input).map_or_else(|it| rejection(&it), |it| it.to_string());
        assert_eq!(tree.replace('"', ""), *expected, "on {input:?}");
    }
}

/// Each token as `SYMBOL:text`, in parentheses if it is discarded.
#[track_caller]
fn check_tokens(rules: &str, cases: &[(&str, &str)]) {
    let grammar = Grammar::from_antlr(&format!("lexer grammar L; {rules}")).unwrap();
    for (input, expected) in cases {
        let tokens = grammar.tokens(input).map(|token| match token {
            Ok(it) if it.is_discarded() => format!("({}:{})", it.symbol(), &input[it.span()]),
            Ok(it) => format!("{}:{}", it.symbol(), &input[it.span()]),
            Err(error) => rejection(&error),
        });
        assert_eq!(tokens.collect::<Vec<_>>().join(" "), *expected, "on {input:?}");
    }
}

/// The errors of the grammar, or else its warnings.
#[track_caller]
fn check_messages(files: &[(&str, &str)], is_valid: bool, expected: Expect) {
    let grammar = of_files(files);
    assert_eq!(grammar.is_ok(), is_valid);
    expected.assert_eq(&match grammar {
        Ok(grammar) => grammar
            .warnings()
            .iter()
            .map(|it| it.render(files[0].0, false))
            .collect::<Vec<_>>()
            .join("\n"),
        Err(error) => error.render(files[0].0, false),
    });
}
