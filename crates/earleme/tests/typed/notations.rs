//! The same views from ABNF, ANTLR and Invisible XML.

use crate::texts;

#[test]
fn abnf_has_views() {
    earleme::grammar!(mod http = r#"
request = method SP 1*("/" segment) [":" 2DIGIT]
method  = "GET" / "POST"
segment = *ALPHA
"#, notation = "abnf");

    let parsed = http::parse("post /a//bc:80").unwrap();
    let request = parsed.root();
    assert_eq!(request.method(), http::Method::Post);
    assert_eq!(texts!(request.segment()), ["a", "", "bc"]);
    assert_eq!(texts!(request.digit()), ["8", "0"]);
}

earleme::grammar!(pub mod sums = "tests/typed/grammars/SumParser.g4");

struct Total;

earleme::actions! {
    impl sums::Actions for Total {
        type File = Vec<i32>;
        type Sum = i32;
        file(_, sums) => sums;
        number(_, digits) => digits.text().len() as i32;
        parentheses(_, inner) => inner;
        binary(_, left, op, right) => match op {
            sums::SumBinaryOp::Times => left * right,
            sums::SumBinaryOp::Plus => left + right,
            sums::SumBinaryOp::Minus => left - right,
        };
    }
}

#[test]
fn antlr_has_views_and_actions_by_its_own_labels() {
    let parsed = sums::parse("11 + 111 * 11; (1 - 111)").unwrap();
    assert_eq!(texts!(parsed.root().sums()), ["11 + 111 * 11", "(1 - 111)"]);
    assert_eq!(parsed.root().evaluate(&mut Total).unwrap(), [8, -2]);
}

#[test]
fn a_token_of_several_antlr_rules_is_no_literal() {
    earleme::grammar!(mod words = "
        grammar Words;
        word  : OTHER | YES ;
        YES   : 'yes' ;
        JA    : 'ja' -> type(YES) ;
        OTHER : 'other' ;
    ", notation = "antlr");
    assert!(
        matches!(words::parse("ja").unwrap().root(), words::Word::Yes(it) if it.text() == "ja")
    );
}

#[test]
fn invisible_xml_has_views() {
    earleme::grammar!(mod lists = r#"
        list: items.
        -items: item; item, -",", items.
        item: ["a"-"z"]+.
    "#, notation = "ixml");
    assert_eq!(texts!(lists::parse("ab,c,d").unwrap().root().item()), ["ab", "c", "d"]);
}
