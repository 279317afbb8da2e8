//! Names that Rust would not take as they are.

earleme::grammar!(pub mod awkward = r#"
    self    ::= type:word span:word text <two words> two_words 1st:option größe 名前 error actions
    text    ::= word
    <two words> ::= word
    two_words   ::= word
    option  ::= word  name => Some | '```'  name => In | '<b>[x]'  name => 'self' | "\u202e"
    größe   ::= word
    名前     ::= 名前:word
    error   ::= word  name => Some
    actions ::= result | vec | your_actions | s
    result  ::= '1'
    vec     ::= '2'
    your_actions ::= '3'
    s       ::= '4'
    word    ~ [a-z]
"#);

#[test]
fn keywords_collisions_and_other_scripts_get_names() {
    let parsed = awkward::parse("abcdefghi2").unwrap();
    let it: awkward::Self_ = parsed.root();
    let (first, second): (awkward::TwoWords, awkward::TwoWords2) =
        (it.two_words(), it.two_words_2());
    assert_eq!([it.type_().text(), it.span_().text(), it.text_().text()], ["a", "b", "c"]);
    assert_eq!([first.text(), second.text(), it.größe().text()], ["d", "e", "g"]);
    assert_eq!([it.名前().名前().text(), it.error().text()], ["h", "i"]);
    assert!(matches!(it._1st(), awkward::Option::Some(_)));
    assert!(matches!(it.actions(), awkward::Actions_::Vec(_)));
}
