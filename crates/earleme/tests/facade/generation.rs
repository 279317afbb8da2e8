use earleme::Grammar;

use crate::{JSON, STATEMENTS, slif};

fn sentences(grammar: &Grammar, seed: u64, count: usize) -> Vec<String> {
    grammar.sentences(seed).take(count).map(Result::unwrap).collect()
}

#[test]
fn every_sentence_parses() {
    let abnf = Grammar::from_abnf("list = word *(\",\" LWSP word)\nword = 1*4ALPHA / %x100-10FFFF")
        .unwrap();
    let awkward = slif(
        "s ::= (word | 'if' | nothing)+  word ~ [fi]+  nothing ~ [^\\s\\S]  :lexeme ~ 'if' priority => 1  :discard ~ [_]",
    );
    for grammar in
        [slif(JSON), slif(STATEMENTS), slif("a ::= a | b b | 'x'  b ::= a |"), abnf, awkward]
    {
        let sentences = sentences(&grammar, 1, 100);
        assert_eq!(sentences.len(), 100);
        assert!(sentences.iter().any(|sentence| *sentence != sentences[0]));
        sentences.iter().for_each(|sentence| grammar.recognize(sentence).unwrap());
    }
}

#[test]
fn the_seed_decides_the_sentences_and_the_size_bounds_them() {
    let grammar = slif("e ::= e e e | 'x'");
    assert_eq!(sentences(&grammar, 5, 20), sentences(&grammar, 5, 20));
    assert_ne!(sentences(&grammar, 5, 20), sentences(&grammar, 6, 20));
    assert_eq!(
        grammar.sentences(0).with_size(8).take(200).map(|it| it.unwrap().len()).max(),
        Some(9)
    );
}

#[test]
fn a_grammar_whose_sentences_cannot_be_lexed_gives_none() {
    assert!(slif("s ::= run 'a'  run ~ [a]+").sentences(0).next().is_none());
}

#[test]
fn completion_lists_followers_and_half_typed_lexemes() {
    let grammar = slif(STATEMENTS);
    let complete = |text| -> Vec<(&str, usize)> {
        grammar.complete(text).unwrap().iter().map(|it| (it.terminal(), it.start())).collect()
    };
    assert_eq!(complete("let x"), [("'='", 5)]);
    assert_eq!(complete("wh"), [("'while'", 0), ("'='", 2), ("'('", 2)]);
    assert_eq!(complete("x = \"unfin"), [("text", 4)]);
    assert_eq!(complete("x = a ="), [("'=='", 6)]);
    assert_eq!(grammar.complete("x = = 1").unwrap_err().span(), Some(4..5));

    let nested = slif("s ::= nest '.'  nest ~ '(' nest* ')'");
    assert_eq!(nested.complete("(()").unwrap()[0].terminal(), "nest");
}

#[test]
fn the_size_is_only_an_upper_bound() {
    assert_eq!(slif("s ::= 'a'").sentences(0).with_size(usize::MAX).next().unwrap().unwrap(), "a");
}
