//! The GLR parser must give the chart's answers: the same trees, the same errors in the same words, and
//! the same repairs. The inputs are long enough to pass several anchors.

use earleme::{
    Engine, Error, ErrorKind, Grammar, Limit, Limits, NodeKind, Notation, Options, Order,
    SyntaxError, Token, Tree, Visit,
};
use fastrand::Rng;

use crate::{
    JSON, LANGUAGE, seeded,
    shortcuts::{check_navigation, random_grammar},
    slif,
    streams::{GRAMMARS, described, streamed},
};

/// All that can be seen of a tree, or of the error in its place.
fn seen(result: Result<Tree<'_>, Error>) -> Result<String, (ErrorKind, Option<Box<SyntaxError>>)> {
    match result {
        Ok(tree) => {
            Ok(format!("{} {} {:?}", described(tree.root()), tree.is_ambiguous(), tree.discarded()))
        }
        Err(error) => Err((error.kind(), error.syntax().cloned().map(Box::new))),
    }
}

/// Checks that each call that takes a whole text answers alike on both engines.
#[track_caller]
pub(crate) fn check_engines(grammar: &Grammar, text: &str) {
    let chart = grammar.with_engine(Engine::Chart);
    assert_eq!(seen(grammar.parse_first(text)), seen(chart.parse_first(text)), "on {text:?}");
    let error = |grammar: &Grammar| grammar.recognize(text).err().map(|it| it.syntax().cloned());
    assert_eq!(error(grammar), error(&chart), "on {text:?}");
}

#[track_caller]
pub(crate) fn check_recovery(grammar: &Grammar, text: &str) {
    let (tree, errors) = grammar.recover(text).unwrap().into_parts();
    let (expected_tree, expected_errors) =
        grammar.with_engine(Engine::Chart).recover(text).unwrap().into_parts();
    for (error, expected) in errors.iter().zip(&expected_errors) {
        assert_eq!(error, expected, "on {text:?}");
    }
    assert_eq!(errors.len(), expected_errors.len(), "on {text:?}");
    check_skipped(&tree, &errors);
    if text.len() < 200 {
        check_navigation(tree.root());
    }
    assert_eq!(seen(Ok(tree)), seen(Ok(expected_tree)), "on {text:?}");
}

/// Each skip is one node, in order among its siblings, under the deepest node that lies around it.
fn check_skipped(tree: &Tree<'_>, errors: &[SyntaxError]) {
    let nodes = tree.root().walk_concrete().filter_map(Visit::entered);
    let skipped: Vec<_> = nodes.filter(|node| node.kind() == NodeKind::Skipped).collect();
    let repairs = errors.iter().map(|error| error.repair().unwrap().skipped());
    assert!(skipped.iter().map(|node| node.span()).eq(repairs.filter(|span| !span.is_empty())));
    for node in skipped {
        let parent = node.parent().unwrap();
        assert!(parent.span().start <= node.span().start && node.span().end <= parent.span().end);
        let siblings: Vec<_> = parent.concrete_children().map(|child| child.span()).collect();
        assert!(siblings.is_sorted_by(|left, right| left.end <= right.start), "{siblings:?}");
    }
}

/// `text` with a few characters deleted, repeated or replaced, some of them close together.
pub(crate) fn damaged(text: &str, rng: &mut Rng) -> String {
    let mut characters: Vec<char> = text.chars().chain(['=']).collect();
    let mut at = 0;
    for _ in 0..rng.usize(1..=4) {
        at = if rng.bool() { rng.usize(..) } else { at + rng.usize(..40) } % characters.len();
        let other = characters[rng.usize(..characters.len())];
        match rng.u8(..3) {
            0 if characters.len() > 1 => _ = characters.remove(at),
            1 => characters.insert(at, other),
            _ => characters[at] = other,
        }
    }
    characters.pop();
    characters.into_iter().collect()
}

fn for_all_inputs(cases: usize, mut check: impl FnMut(&Grammar, &str, &mut Rng)) {
    let (rng, cases) = &mut seeded(cases);
    for &(notation, source, _) in GRAMMARS {
        for order in [Order::Local, Order::OrderedChoice] {
            let grammar = Grammar::new(source, notation, &Options::new().with_order(order));
            let grammar = grammar.unwrap().keeping_discarded();
            for _ in 0..*cases {
                let size = [30, 6_000][rng.usize(..2)];
                let sentence = grammar.sentences(rng.u64(..)).with_size(size).next();
                check(&grammar, &sentence.unwrap().unwrap(), rng);
            }
        }
    }
}

#[test]
fn errors_and_repairs_are_those_of_the_chart() {
    for_all_inputs(3, |grammar, text, rng| {
        let text = damaged(text, rng);
        check_engines(grammar, &text);
        check_recovery(grammar, &text);
    });
}

#[test]
fn so_they_are_by_random_grammars() {
    let (rng, cases) = &mut seeded(40);
    for _ in 0..*cases {
        let source = random_grammar(rng);
        let order = [Order::Local, Order::OrderedChoice][rng.usize(..2)];
        let options = Options::new().with_order(order);
        let Ok(grammar) = Grammar::new(&source, Notation::Slif, &options) else { continue };
        let sentences = grammar.sentences(rng.u64(..)).with_size(8).take(8);
        let sentences: Vec<String> = sentences.flatten().collect();
        if sentences.is_empty() {
            continue;
        }
        let count = [3, 700][rng.usize(..2)];
        let text: String = (0..count).map(|_| &**rng.choice(&sentences).unwrap()).collect();
        let text = damaged(&text, rng);
        println!("in {order:?} by\n{source}");
        check_engines(&grammar, &text);
        check_recovery(&grammar, &text);
    }
}

#[test]
fn given_tokens_parse_as_their_text_does() {
    for_all_inputs(2, |grammar, text, rng| {
        let mut tokens: Vec<Token> = grammar.tokens(text).map(Result::unwrap).collect();
        let chart = grammar.with_engine(Engine::Chart);
        for _ in 0..2 {
            let parsed = |grammar: &Grammar| {
                let tree = seen(grammar.reader(text).parse_first_with(tokens.clone()));
                let is_sentence = grammar.reader(text).recognize_with(tokens.clone()).is_ok();
                assert_eq!(is_sentence, tree.is_ok());
                tree
            };
            assert_eq!(parsed(grammar), parsed(&chart), "on {text:?}");
            if !tokens.is_empty() {
                tokens.remove(rng.usize(..tokens.len()));
            }
        }
    });
    let json = slif(JSON).keeping_discarded();
    let text = format!("[{}null]", r#"{"a": [1, true]}, "#.repeat(500));
    let tokens = json.tokens(&text).map(Result::unwrap);
    assert_eq!(seen(json.parse_tokens(&text, tokens)), seen(json.parse(&text)));
}

#[test]
fn a_faulty_token_is_reported_unless_an_error_comes_first() {
    let grammar = slif("s ::= 'a' 'b' 'c'");
    let kind = |names: &[&'static str]| {
        let tokens = (0..).zip(names).map(|(at, name)| Token::new(name, at..at + 1));
        grammar.parse_tokens("abcd", tokens).unwrap_err().kind()
    };
    assert_eq!(kind(&["'a'", "'b'", "'c'", "other"]), ErrorKind::Usage);
    assert_eq!(kind(&["'a'", "other"]), ErrorKind::Usage);
    assert_eq!(kind(&["'a'", "'c'", "other"]), ErrorKind::Syntax);
}

#[test]
fn a_stream_words_an_error_as_a_whole_parse_does() {
    for_all_inputs(2, |grammar, text, rng| {
        let text = damaged(text, rng);
        let words = |error: Error| {
            let error = error.syntax().unwrap();
            (error.position(), error.expected().to_vec(), format!("{:?}", error.construct()))
        };
        let expected = grammar.recognize(&text).err().map(words);
        for engine in [Engine::Auto, Engine::Chart] {
            let grammar = grammar.with_engine(engine);
            let (_, error) = streamed(&mut grammar.stream(), text.as_bytes(), || rng.usize(1..999));
            assert_eq!(error.map(words), expected, "on {text:?}");
        }
    });
}

#[test]
fn a_message_does_not_depend_on_what_was_parsed_before() {
    let (rng, cases) = &mut seeded(40);
    let used = slif(LANGUAGE);
    for sentence in slif(LANGUAGE).sentences(rng.u64(..)).with_size(60).take(*cases) {
        let text = damaged(&sentence.unwrap(), rng);
        assert_eq!(seen(used.parse_first(&text)), seen(slif(LANGUAGE).parse_first(&text)));
    }
}

#[test]
fn a_late_error_takes_no_more_memory_than_the_valid_text() {
    let records = r#"{"a": [1, 2, 3], "b": null},"#.repeat(40_000);
    let json = slif(JSON).with_limits(Limits::new().with(Limit::Memory, 1 << 20)).unwrap();
    assert!(json.recognize(&format!("[{records} 1]")).is_ok());
    assert_eq!(
        json.with_engine(Engine::Chart).recognize(&format!("[{records} 1]")).unwrap_err().kind(),
        ErrorKind::Limit
    );
    let error = json.recognize(&format!("[{records} 1 2]")).unwrap_err();
    assert_eq!(error.span().unwrap().start, records.len() + 4);
}

/// A chart that completed every level at each symbol of the stack would meet the limit on work.
#[test]
fn an_error_under_a_deep_stack_is_found_in_linear_time() {
    let grammar = slif("s ::= 'i' s | 'i' s 'e' s | 'i'");
    let error = grammar.recognize(&format!("{}?", "i".repeat(100_000))).unwrap_err();
    assert_eq!(error.span(), Some(100_000..100_001));
}

/// Seeding the chart anew at each of them would meet the limit on work.
#[test]
fn many_errors_under_a_deep_stack_are_repaired_in_linear_time() {
    let grammar = slif("list ::= item list | '.'  item ::= 'a' 'b' 'c'");
    let text = format!("{}.", format!("{}ac", "abc".repeat(20)).repeat(4_000));
    assert_eq!(grammar.recover(&text).unwrap().errors().len(), 4_000);
}
