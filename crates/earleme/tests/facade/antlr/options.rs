//! Tokens and an order that the caller gives.

use super::*;

#[test]
fn a_changed_stream_of_tokens_is_parsed_with_spans_in_bytes() {
    let grammar = combined("tokens { END } s: W+ END; W: [a-zé]+; GAP: ' ' -> skip;");
    let text = "é no b";
    let mut tokens: Vec<_> = grammar.tokens(text).map(Result::unwrap).collect();
    let error = grammar.parse_tokens(text, tokens.clone()).unwrap_err();
    assert_eq!(
        (rejection(&error).as_str(), error.expected()),
        ("rejected at 7", &["END", "W"].map(String::from)[..])
    );

    tokens[2] = tokens[2].clone().into_discarded();
    tokens.push(Token::new("END", 7..7));
    let tree = grammar.parse_tokens(text, tokens).unwrap();
    let children: Vec<_> = tree.root().children().map(|it| (it.symbol(), it.span())).collect();
    assert_eq!(children, [("W", 0..2), ("W", 6..7), ("END", 7..7)]);
}

#[test]
fn tokens_that_do_not_fit_the_text_or_the_grammar_are_refused() {
    let grammar = combined("s: W+; W: [a-zé];");
    for [first, second] in [
        [Token::new("W", 2..3), Token::new("W", 0..2)],
        [Token::new("W", 0..2), Token::new("W", 2..9)],
        [Token::new("W", 0..1), Token::new("W", 1..3)],
        [Token::new("W", 0..2), Token::new("NONE", 2..3)],
        [Token::new("W", 0..2), Token::new("s", 2..3)],
    ] {
        let error = grammar.parse_tokens("éa", [first.clone(), second.clone()]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Usage, "{first:?} {second:?}");
    }
}

#[test]
fn a_grammar_can_have_its_own_order() {
    let read = |text, notation, order| {
        Grammar::new(text, notation, &Options::new().with_order(order)).unwrap()
    };
    let words =
        |grammar: Grammar| grammar.parse_first("width.").unwrap().root().children().count() - 1;
    let abnf = "line = 1*word \".\"\nword = 1*ALPHA [SP]";
    assert_eq!(words(Grammar::from_abnf(abnf).unwrap()), 5);
    assert_eq!(words(read(abnf, Notation::Abnf, Order::OrderedChoice)), 1);

    let antlr = "grammar G; line: word+ '.'; word: L+; L: [a-z];";
    assert_eq!(words(Grammar::from_antlr(antlr).unwrap()), 1);
    assert_eq!(words(read(antlr, Notation::Antlr, Order::Local)), 5);
}
