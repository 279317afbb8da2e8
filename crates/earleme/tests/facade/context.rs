//! Layout, guards, closers that the opener chooses, and free text.

use earleme::{Grammar, Node};

use crate::{check_language, engines::check_recovery, slif};

pub(crate) const BLOCKS: &str = r"
    program   ::= statement*
    statement ::= value :newline | 'if' word :newline :indent statement+ :dedent
    value     ::= word | '(' value* ')'  layout => 0
    word ~ [a-e]+
    :discard ~ /[ \t]+|;.*/";

#[track_caller]
fn error(grammar: &Grammar, text: &str) -> (usize, String) {
    let error = grammar.recognize(text).unwrap_err();
    (error.span().unwrap().start, error.to_string())
}

fn texts(root: Node<'_, '_>, symbol: &str) -> Vec<String> {
    let nodes = root.descendants().filter(|node| node.symbol() == symbol);
    nodes.map(|node| node.text().into()).collect()
}

#[test]
fn comments_and_blank_lines_neither_open_nor_close_a_block() {
    let tree = slif(BLOCKS).parse("if a\n; note\n\n  b\n      ; note\n  (c\nd)\ne").unwrap();
    let block = "if a\n; note\n\n  b\n      ; note\n  (c\nd)";
    assert_eq!(texts(tree.root(), "statement"), [block, "b", "(c\nd)", "e"]);
}

#[test]
fn a_fault_of_indentation_is_one_error_in_plain_words() {
    let grammar = slif(BLOCKS);
    for (text, offset, words) in [
        (" a\nb\n", 1, "the first line is indented"),
        ("a\n  b\nc\n", 4, "no block begins here"),
        ("if a\nb\nc\n", 5, "indent"),
        ("if a\n    b\n  c\nd\n", 13, "lines up with no open block"),
        ("if a\n  b\n\tc\nd\n", 10, "tabs and spaces"),
    ] {
        let (start, message) = error(&grammar, text);
        assert!(start == offset && message.contains(words), "{message} at {start} of {text:?}");
        assert_eq!(grammar.recover(text).unwrap().errors().len(), 1, "on {text:?}");
        check_recovery(&grammar, text);
    }
}

#[test]
fn a_repair_does_not_take_whole_lines_for_a_few_tokens() {
    let grammar = slif(&BLOCKS.replace("| '(' value* ')'  layout => 0", ""));
    let recovery = grammar.recover("if a\n  b c\n  d\ne a\nb\n").unwrap();
    assert_eq!(recovery.errors().len(), 2);
    assert!(texts(recovery.tree().root(), "statement").contains(&"d".into()));
}

#[test]
fn completion_offers_what_the_indentation_allows() {
    let grammar = slif(BLOCKS);
    let offered = |text: &str| -> Vec<String> {
        let offers = grammar.reader(text).offers().unwrap();
        offers.iter().map(|offer| offer.terminal().into()).collect()
    };
    assert!(offered("if a\n  ").contains(&"'if'".into()));
    assert!(offered("if a\n  b\n").contains(&"'if'".into()));
    assert!(!offered("if a ").contains(&"'if'".into()));
    assert_eq!(offered("if a\n  b ; no"), [""; 0]);
}

#[test]
fn guards_make_semicolons_optional() {
    let grammar = slif(
        r"all ::= (call (';' | :next-line))*  call ::= word | call :same-line '(' ')' | '(' ')'
          word ~ [a-z]+  :discard ~ /\s+/",
    );
    check_language(&grammar, &["a", "a; b", "a\nb", "a ()\n()"], &["a b", "a\n;;"]);
    assert_eq!(texts(grammar.parse("a\n()").unwrap().root(), "call"), ["a", "()"]);
    let rendered = grammar.recognize("a b").unwrap_err().render("input", false);
    assert!(rendered.contains("would fit here on a new line"), "{rendered}");
}

#[test]
fn an_opener_chooses_its_closer() {
    let grammar = slif(r"all ::= long+  long ~ /(?s)\[(=*)\[.*?\]\1\]/");
    let tree = grammar.parse("[=[a]]b]==]]=][[c]]").unwrap();
    assert_eq!(texts(tree.root(), "long"), ["[=[a]]b]==]]=]", "[[c]]"]);
    check_language(&grammar, &["[[]]"], &["[=[a]]", "[[a]=]"]);

    let refusal = Grammar::from_slif(r"all ::= twice  twice ~ /(a+)\1/").unwrap_err();
    assert!(refusal.render("grammar", false).contains("lazy"), "{refusal:?}");
}

#[test]
fn a_fallback_is_tried_only_where_nothing_else_matches() {
    let grammar = slif(
        r"all ::= (number | text)*  number ~ [0-9]+  text ~ /[^ ]+/  :lexeme ~ text fallback => 1
          :discard ~ ' '",
    );
    let tree = grammar.parse("12ab a1").unwrap();
    assert_eq!(texts(tree.root(), "number"), ["12"]);
    assert_eq!(texts(tree.root(), "text"), ["ab", "a1"]);
}
