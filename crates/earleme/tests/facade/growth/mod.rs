//! Work that is linear in the input. The limit on work allows a fixed amount for each token, so a
//! parse that grows faster runs into it.

mod cases;
mod deciding;
mod search;
mod work;

use earleme::{Grammar, Limit, Limits, Notation, Options, Order};

/// Parses `text` by GLR and with a chart, in both orders.
fn assert_linear(notation: Notation, grammar: &str, text: &str) {
    for order in [Order::Local, Order::OrderedChoice] {
        let limits = Limits::new().with(Limit::Work, 4_000 * text.len() as u64);
        let options = Options::new().with_order(order).with_limits(limits);
        let parser = Grammar::new(grammar, notation, &options).unwrap();
        let outcomes = [
            parser.parse_first(text).map(drop),
            parser.parse_all(text).and_then(|mut it| it.first_tree()).map(drop),
        ];
        assert_eq!(
            outcomes.map(|it| it.err().map(|it| it.to_string())),
            [None, None],
            "{order:?}: {grammar}"
        );
    }
}

#[test]
fn rules_that_the_input_never_uses_cost_nothing() {
    let chain: String = (0..200).map(|it| format!("c{it} ::= 'c' c{}\n", it + 1)).collect();
    let grammar = format!(
        "z ::= l 'x' | r 'y' | c0  l ::= l i | i  i ::= 'a'  r ::= 'a' r | 'a'\n{chain} c200 ::= 'c'"
    );
    assert_linear(Notation::Slif, &grammar, &("a".repeat(30_000) + "x"));
}

/// Every way to put one kind of short ambiguity into one kind of list.
#[test]
fn ambiguity_within_short_spans_is_linear() {
    let lists = [
        r#"list = item [ "," gap list ]"#,
        r#"list = item / item "," gap list"#,
        r#"list = item / list "," gap item"#,
        r#"list = item *( "," gap item )"#,
        r#"list = item rest   rest = [ "," gap list ]"#,
        r#"list = item [ more ]   more = "," gap item [ more ]"#,
    ];
    let items = [
        ("item = *SP ALPHA   gap = *SP", "a, "),
        ("item = [SP] ALPHA [SP]   gap = [SP]", "a , "),
        ("item = gap 1*word   word = 1*ALPHA   gap = *SP", "abc,  "),
        ("item = ALPHA / \"a\"   gap = [SP] [SP]", "a, "),
    ];
    for (list, (item, unit)) in lists.into_iter().flat_map(|list| items.map(|item| (list, item))) {
        assert_linear(Notation::Abnf, &format!("{list}\n{item}\n"), &(unit.repeat(6_000) + "a"));
    }
}

/// A reader that is resumed makes every set in full, and one that is finished looks ahead.
#[test]
fn looking_ahead_changes_no_parse_and_no_error() {
    let grammars = [
        "list ::= item | item ',' gap list  item ::= gap word  gap ::= '_'*  word ~ [ab]+  :discard ~ ' '",
        "e ::= e e | e ',' e | '_' e | 'a' | 'ab' | 'b' :end  :discard ~ ' '",
        "s ::= l ',' 'b' | l  l ::= i l | i  i ::= 'a' | 'a' 'a' | '_' i? | ',' 'a' | 'ab'  :discard ~ ' '",
    ];
    let rng = &mut fastrand::Rng::with_seed(0);
    for grammar in grammars.map(|it| Grammar::from_slif(it).unwrap()) {
        for sentence in grammar.sentences(1).with_size(150).take(40) {
            let mut text = sentence.unwrap();
            if rng.bool() {
                text.insert(rng.usize(..=text.len()), rng.choice([',', '_', 'b', '?']).unwrap());
            }
            let [exact, ahead] = [true, false].map(|is_exact| {
                let mut reader = grammar.reader(&text);
                if is_exact {
                    reader.resume().unwrap();
                }
                let parses =
                    reader.finish().map(|mut it| (it.count().unwrap(), it.first_tree().unwrap()));
                parses.map_err(|it| (it.span(), it.expected().to_vec()))
            });
            assert_eq!(ahead, exact, "{text}");
        }
    }
}
