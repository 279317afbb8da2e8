//! XML for the notations that have no marks.

use earleme::{Grammar, Xml, XmlSerializer};
use expect_test::expect;
use roxmltree::Document;

use crate::{JSON, slif};

/// `xml` without the namespace of its state, once a parser has found it well-formed.
#[track_caller]
pub(crate) fn plainly(xml: &Xml) -> String {
    // The parser recurses on the depth of a document.
    if xml.as_str().len() < 10_000 {
        Document::parse(xml.as_str()).unwrap();
    }
    xml.as_str().replace(r#" xmlns:ixml="http://invisiblexml.org/NS""#, "").replace(" ixml:", " ")
}

#[track_caller]
fn serialized(grammar: &Grammar, input: &str) -> String {
    plainly(&XmlSerializer::new(grammar).tree(&grammar.parse_first(input).unwrap()).unwrap())
}

/// The text of `xml` as a parser reads it, with each `character` element put back.
fn text_of(xml: &Xml) -> String {
    let document = Document::parse(xml.as_str()).unwrap();
    let pieces = document.descendants().filter_map(|node| match node.attribute("code") {
        Some(code) => char::from_u32(u32::from_str_radix(code, 16).unwrap()).map(String::from),
        None => node.text().filter(|_| node.is_text()).map(String::from),
    });
    pieces.collect()
}

#[test]
fn a_symbol_that_is_no_name_goes_into_an_attribute() {
    let grammar =
        slif("größe ::= <two words> ('=') <1st>? \"<\\0\"  <two words> ~ [a-z]+  <1st> ::= '&'");
    expect![[r#"<größe><token symbol="two words">ab</token><node symbol="1st?"><node symbol="1st"><token symbol="'&amp;'">&amp;</token></node></node><token symbol="&quot;&lt;\0&quot;">&lt;<character code="0000"/></token></größe>"#]].assert_eq(&serialized(&grammar, "ab=&<\0"));
    let grammar = Grammar::from_abnf("a-b = 1*DIGIT [c] e\nc = \"'\"\ne = \"\"").unwrap();
    expect![[r#"<a-b><DIGIT><token symbol="%x30-39">1</token></DIGIT><e/></a-b>"#]]
        .assert_eq(&serialized(&grammar, "1"));
}

#[test]
fn any_text_comes_back_from_a_parser() {
    let grammar = slif(r"text ::= piece*  piece ~ /(?s).{1,3}/");
    let mut rng = fastrand::Rng::with_seed(0);
    for _ in 0..200 {
        let awkward = "<>&\"']]\r\n\t \0\u{1b}\u{7f}\u{85}\u{2028}\u{202e}\u{fffe}\u{ffff}é😺";
        let awkward: Vec<char> = awkward.chars().collect();
        let input: String = (0..rng.usize(..12)).filter_map(|_| rng.choice(&awkward)).collect();
        let xml = XmlSerializer::new(&grammar).tree(&grammar.parse(&input).unwrap()).unwrap();
        assert_eq!(text_of(&xml), input);
        assert!(!xml.as_str().contains(|it: char| it.is_control() && !"\n\t".contains(it)));
    }
}

#[test]
fn a_concrete_document_holds_the_whole_input() {
    let grammar = slif(JSON);
    for input in [" [1 , {\"a\" : [ ] } ]\r\n", "[1 2 ? , ", "?"] {
        let xml = XmlSerializer::new(&grammar)
            .with_concrete(true)
            .recovery(&grammar.recover(input).unwrap());
        assert_eq!(text_of(&xml.unwrap()), input);
    }
}

#[test]
fn the_root_tells_of_ambiguity_and_repairs() {
    let grammar = slif("e ::= e ('-') e | n  n ~ [0-9]");
    assert!(serialized(&grammar, "1-2-3").starts_with(r#"<e state="ambiguous"><e>"#));
    let xml = XmlSerializer::new(&grammar).recovery(&grammar.recover("1-").unwrap()).unwrap();
    expect![[r#"<e state="failed"><e><n>1</n></e><e><n invented="true"/></e></e>"#]]
        .assert_eq(&plainly(&xml));
}

#[test]
fn bytes_are_code_points() {
    let grammar = Grammar::from_abnf("a = *OCTET").unwrap();
    let tree = grammar.byte_reader(b"\xe9\0").finish().unwrap().first_tree().unwrap();
    assert_eq!(text_of(&XmlSerializer::new(&grammar).tree(&tree).unwrap()), "é\0");
}
