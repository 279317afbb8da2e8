//! Grammars of several files.

use super::*;

#[test]
fn a_split_grammar_reads_with_the_modes_of_its_lexer() {
    let grammar = of_files(&TAGS).unwrap().keeping_discarded();
    let tree = grammar.parse(r#"a b<c ="<d>">e"#).unwrap();
    let leaves = tree.root().descendants().filter(|it| it.children().next().is_none());
    let texts: Vec<_> = leaves.map(|it| it.text()).filter(|it| !it.is_empty()).collect();
    assert_eq!(texts, ["a b", "<", "c", "=", r#""<d>""#, ">", "e"]);
    assert_eq!(
        tree.discarded().iter().map(|it| (it.span().start, it.span().end)).collect::<Vec<_>>(),
        [(5, 6)]
    );
}

#[test]
fn the_importer_and_then_the_first_import_decide_what_a_rule_is() {
    let grammar = of_files(&[
        ("G.g4", "grammar G; import A, Other = B; s: a b c W; a: 'g';"),
        ("A.g4", "parser grammar A; import Deep; a: 'a';"),
        ("Deep.g4", "parser grammar Deep; b: 'd';"),
        ("B.g4", "grammar B; b: 'b'; c: 'c'; W: [w-z];"),
    ]);
    check_trees(
        &grammar.unwrap(),
        &[("gdcw", "s(a(g) b(d) c(c) w)"), ("adcw", "rejected at 0"), ("gbcw", "rejected at 1")],
    );
}

#[test]
fn a_loader_is_asked_only_for_files_that_were_not_given() {
    let options = Options::new().with_file("A.g4", "parser grammar A; a: 'a';").with_loader(
        |name| match name {
            "B.g4" => Ok("parser grammar B; b: 'b';".into()),
            _ => Err(io::Error::other("not here")),
        },
    );
    let read = |text| Grammar::new(text, Notation::Antlr, &options);
    check_trees(&read("grammar G; import A, B; s: a b;").unwrap(), &[("ab", "s(a(a) b(b))")]);
    let error = read("grammar G; import C; s: 'c';").unwrap_err();
    assert_eq!(error.diagnostics()[0].message(), "cannot read `C.g4`: not here");
}

#[test]
fn a_missing_file_is_named() {
    check_messages(
        &TAGS[..1],
        false,
        expect![[r#"
        error: cannot read `TagsLexer.g4`: give its text with `Options::with_file`
         --> TagsParser.g4:2:24
          |
        2 | options { tokenVocab = TagsLexer; }
          |                        ^^^^^^^^^"#]],
    );
}

#[test]
fn messages_point_into_the_right_file() {
    let main = ("P.g4", "parser grammar P;\noptions { tokenVocab = L; }\ns : A t ;");
    check_messages(
        &[main, ("L.g4", "lexer grammar L;\nA : 'a' -> pushMode(M) ;")],
        false,
        expect![[r#"
            error: `t` is not defined
             --> P.g4:3:7
              |
            3 | s : A t ;
              |       ^
              = help: did you mean `s`?

            error: `M` is not defined
             --> L.g4:2:21
              |
            2 | A : 'a' -> pushMode(M) ;
              |                     ^"#]],
    );
    check_messages(
        &[main, ("L.g4", "lexer grammar L;\n\nA : ( 'a' ;")],
        false,
        expect![[r#"
        error: expected an `element`, ')', '|', '->', '#', '<', '?' or one of 2 others, found `;`
         --> L.g4:3:11
          |
        3 | A : ( 'a' ;
          |     - `primary` began here
          |           ^"#]],
    );
}

#[test]
fn a_ring_of_imports_through_the_main_grammar_is_an_error() {
    let files = [("G.g4", "grammar G; import A; s: a;"), ("A.g4", "grammar A; import G; a: 'a';")];
    check_messages(
        &files,
        false,
        expect![[r#"
        error: the imports form a ring: `G` imports `A` imports `G`
         --> A.g4:1:19
          |
        1 | grammar A; import G; a: 'a';
          |                   ^"#]],
    );
}

#[test]
fn a_ring_among_imported_parts_is_a_warning() {
    let files = [
        ("G.g4", "grammar G; import A; s: a b;"),
        ("A.g4", "parser grammar A; import B; a: 'a';"),
        ("B.g4", "parser grammar B; import A; b: 'b';"),
    ];
    check_trees(&of_files(&files).unwrap(), &[("ab", "s(a(a) b(b))")]);
    check_messages(
        &files,
        true,
        expect![[r#"
        warning: the imports form a ring: `A` imports `B` imports `A`
         --> B.g4:1:26
          |
        1 | parser grammar B; import A; b: 'b';
          |                          ^
          = note: each file is read once"#]],
    );
}

#[test]
fn a_combined_grammar_gives_its_literals_to_those_whose_vocabulary_it_is() {
    let grammar = of_files(&[
        ("P.g4", "parser grammar P; options { tokenVocab = C; } s : 'let' ID | ID '=' ID ;"),
        ("C.g4", "grammar C; t : 'let' '=' 'in' ; ID : [a-z]+ ; GAP : ' ' -> skip ;"),
    ]);
    check_trees(
        &grammar.unwrap(),
        &[("let x", "s(let x)"), ("x = y", "s(x = y)"), ("let in", "rejected at 4")],
    );
}
