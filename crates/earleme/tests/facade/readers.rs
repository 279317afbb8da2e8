use earleme::{ErrorKind, Stop};

use crate::{JSON, slif};

#[test]
fn a_prefix_can_be_evaluated_while_input_arrives() {
    let grammar = slif("list ::= item+  item ::= 'a' 'b'");
    let mut reader = grammar.token_reader();
    ["'a'", "'b'", "'a'", "'b'", "'a'"].iter().for_each(|terminal| reader.read(terminal).unwrap());
    assert_eq!(
        reader.forest_of("list", 0..2).unwrap().only_tree().unwrap().to_string(),
        "list(item('a' 'b'))"
    );
    assert_eq!(reader.forest_of("item", 2..4).unwrap().only_tree().unwrap().root().span(), 2..4);
    assert_eq!(reader.forest_of("item", 1..3).unwrap_err().kind(), ErrorKind::Syntax);
    reader.read("'b'").unwrap();
    assert_eq!(reader.finish().unwrap().count().unwrap(), 1);
}

#[test]
fn tokens_may_overlap_and_leave_empty_sets() {
    let grammar = slif("s ::= 'long' | 'short' 'rest'");
    let mut reader = grammar.token_reader();
    reader.offer("'long'", 5).unwrap();
    reader.offer("'short'", 2).unwrap();
    reader.advance().unwrap();
    assert!(reader.expected().is_empty() && !reader.is_exhausted());
    reader.advance().unwrap();
    reader.offer("'rest'", 3).unwrap();
    assert_eq!(reader.finish().unwrap().count().unwrap(), 2);
}

#[test]
fn progress_is_in_the_authors_rules() {
    let grammar = slif("s ::= a? b? c? 'x' s | 'y'  a ~ 'a'  b ~ 'b'  c ~ 'c'");
    let mut reader = grammar.reader("ac");
    assert_eq!(reader.resume().unwrap(), Stop::Rejected);
    let progress: Vec<String> =
        reader.progress(reader.earleme()).iter().map(ToString::to_string).collect();
    assert_eq!(progress, ["s ::= a? b? c? . 'x' s @0", "c? ::= c . @1"]);
}

#[test]
fn a_reader_can_skip_and_go_back() {
    let grammar = slif(JSON);
    let mut reader = grammar.reader("[1 é 2]");
    reader.keep_discarded();
    assert_eq!((reader.resume().unwrap(), reader.offset()), (Stop::Rejected, 3));
    let checkpoint = reader.checkpoint();
    reader.supply("']'", 2).unwrap();
    assert_eq!(reader.resume().unwrap(), Stop::Rejected);
    reader.rollback(&checkpoint).unwrap();
    reader.supply("','", 0).unwrap();
    reader.skip(2).unwrap();
    let tree = reader.finish().unwrap().only_tree().unwrap();
    assert_eq!(tree.to_string(), r#"value(array(elements(value("1") value("2"))))"#);
    assert_eq!(tree.discarded().iter().map(|it| it.span()).collect::<Vec<_>>(), [2..3, 5..6]);
}

#[test]
fn misuse_is_an_error_and_changes_nothing() {
    let (grammar, other) = (slif("s ::= 'é' 'b'"), slif("s ::= 'é' 'b'"));
    let mut tokens = grammar.token_reader();
    let start = tokens.checkpoint();
    tokens.read("'é'").unwrap();
    let stale = tokens.checkpoint();
    tokens.rollback(&start).unwrap();
    let mut text = grammar.reader("éb");
    for outcome in [
        tokens.rollback(&stale),
        tokens.rollback(&other.token_reader().checkpoint()),
        tokens.read(other.terminal("'é'").unwrap()),
        tokens.read("s"),
        tokens.offer("'é'", 0),
        tokens.forest_of("nope", 0..0).map(drop),
        text.supply("'é'", 1),
        text.skip(4),
        text.rollback(&grammar.reader("éb").checkpoint()),
    ] {
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Usage);
    }
    assert_eq!((tokens.expected(), text.resume().unwrap()), (vec!["'é'"], Stop::End));
}

#[test]
fn a_null_node_lies_within_its_parent() {
    let tree =
        slif("s ::= 'x' t 'x'  t ::= n 'y' n  n ::=  :discard ~ [ ]").parse("x  y  x").unwrap();
    let nulls = tree.root().descendants().filter(|node| node.symbol() == "n");
    assert_eq!(nulls.map(|node| node.span()).collect::<Vec<_>>(), [3..3, 4..4]);
}

#[test]
fn a_rejected_token_says_where_and_that_the_input_could_end() {
    let grammar = slif("s ::= 'a' 'b'?");
    let mut reader = grammar.token_reader();
    reader.read("'a'").unwrap();
    let error = reader.read("'a'").unwrap_err();
    assert_eq!(error.earleme(), Some(1));
    assert_eq!(error.to_string(), "earleme 1: expected 'b' or the end of the input, found 'a'");
    assert_eq!(
        reader.read("b").unwrap_err().to_string(),
        "the grammar has no terminal `b`, but has `'b'`"
    );
}
