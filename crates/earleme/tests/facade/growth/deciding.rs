//! The GLR parser drops stacks that the order has decided against, and puts off deep reductions. That
//! must keep it linear, and change no answer.

use earleme::{Engine, Grammar, Limit, Limits, Notation, Options, Order};
use fastrand::Rng;

use crate::{
    engines::check_engines,
    seeded, slif,
    streams::{outermost, streamed},
};

const ORDERS: [Order; 2] = [Order::Local, Order::OrderedChoice];

/// Rules for `X` around `Y` that leave it open where one `Y` or `X` ends.
const LAYERS: &[&str] = &[
    "X ::= Y+",
    "X ::= Y Y*",
    "X ::= Y | X Y",
    "X ::= X Y | Y",
    "X ::= Y X?",
    "X ::= Y X | Y",
    "X ::= Y+ | T",
    "X ::= T? Y+",
    "X ::= Y+ T?",
    "X ::= Y | T",
    "X ::= Y | Xa  Xa ::= Y+",
    "X ::= Xa | Y  Xa ::= T* Y+",
    "X ::= Y Xa*  Xa ::= T X",
    "X ::= Y Xa*  Xa ::= T X | T Y",
    "X ::= Y Xa?  Xa ::= T X",
    "X ::= Y | T X | T X T X",
    "X ::= Y | X T X",
    "X ::= Y > X T X > X T",
    "X ::= Xa* Y  Xa ::= Y T",
    "X ::= Xa Y T X Xa | Xa Y T?  Xa ::= T*",
    "X ::= Y+ separator => T",
    "X ::= Y | '(' X+ ')'",
    "X ::= Xa ';' | Xb ','  Xa ::= '(' Y*  Xb ::= '(' Y*",
    "X ::= Xa | Xb  Xa ::= '(' Xc T  Xb ::= '(' Xc T?  Xc ::= Y+",
];

fn layered_grammar(rng: &mut Rng) -> String {
    let names = ["top", "item", "p", "q"];
    let count = rng.usize(2..=names.len());
    let mut text = String::new();
    for (index, name) in names[..count].iter().enumerate() {
        let inner = if index + 1 < count { names[index + 1] } else { "'x'" };
        for character in rng.choice(LAYERS).unwrap().chars() {
            match character {
                'X' => text += name,
                'Y' => text += inner,
                'T' => text += rng.choice(["','", "','", "';'", "'x'"]).unwrap(),
                _ => text.push(character),
            }
        }
        text.push('\n');
    }
    text
}

/// `text` with some short part of it many times over, which is often still a sentence.
fn pumped(text: &str, rng: &mut Rng) -> String {
    let start = rng.usize(..text.len());
    let end = text.len().min(start + rng.usize(1..=3));
    [&text[..start], &text[start..end].repeat(rng.usize(8..24)), &text[end..]].concat()
}

#[test]
fn deciding_early_changes_no_answer() {
    let (mut rng, cases) = seeded(60);
    let mut accepted = 0;
    for _ in 0..cases {
        let source = layered_grammar(&mut rng);
        let options = Options::new().with_order(rng.choice(ORDERS).unwrap());
        let grammar = Grammar::new(&source, Notation::Slif, &options).unwrap();
        let sentences = grammar.sentences(rng.u64(..)).with_size(12).take(6).flatten();
        for sentence in sentences.filter(|it| (1..30).contains(&it.len())).collect::<Vec<_>>() {
            let text = pumped(&sentence, &mut rng);
            println!("{:?}\n{source}", grammar.order());
            check_engines(&grammar, &text);
            let Ok(tree) = grammar.with_engine(Engine::Chart).parse_first(&text) else { continue };
            let mut stream = grammar.stream().each("item").unwrap();
            let (items, error) = streamed(&mut stream, text.as_bytes(), || rng.usize(1..20));
            assert_eq!((items, error.is_none()), (outermost(tree.root(), "item"), true), "{text}");
            accepted += 1;
        }
    }
    assert!(accepted > cases, "only {accepted} inputs were sentences");
}

/// Checks that the first tree of `unit` many times takes no more than so many `steps` for each.
#[track_caller]
fn assert_linear(rules: &str, [prefix, unit, suffix]: [&str; 3], steps: u64) {
    let count = 4_000;
    let options = Options::new().with_limits(Limits::new().with(Limit::Work, steps * count));
    let grammar = Grammar::new(&format!("grammar G; {rules}"), Notation::Antlr, &options).unwrap();
    let text = [prefix, &unit.repeat(count as usize), suffix].concat();
    assert_eq!(grammar.parse(&text).err().map(|error| error.to_string()), None);
    check_engines(&grammar, &[prefix, &unit.repeat(40), suffix].concat());
}

#[test]
fn a_list_of_lists_is_linear() {
    assert_linear("s : b* EOF ; b : i+ ; i : 'x' ;", ["", "x", ""], 1_000);
    let page = "s : (text | block)* EOF ; text : 'x'+ ; block : 'i'* top+ ; top : inline | 'p' ;
        inline : text+ ;";
    assert_linear(page, ["", "x", ""], 5_000);
    assert_linear(page, ["p", "x", "px"], 10_000);
}

#[test]
fn so_it_is_where_it_could_be_part_of_either_of_two_rules() {
    let rules = "s : a ';' EOF | b '.' EOF ; a : '{' t* '}' ; b : '{' t* '}' ; t : 'x'+ ;";
    assert_linear(rules, ["{", "x", "};"], 80_000);
}

#[test]
fn padding_that_may_follow_a_right_recursion_is_linear() {
    let rules = "s : '[' v n ']' EOF ; v : n '1' ',' v n | n '1' ','? ; n : '_'* ;";
    assert_linear(rules, ["[", "_1,", "_]"], 3_000);
}

#[test]
fn operators_that_any_level_could_take_are_linear() {
    assert_linear("s : e EOF ; e : p ('+' e)* ; p : 'x' ;", ["x", "+x", ""], 80_000);
}

#[test]
fn a_name_that_could_become_a_type_at_any_dot_is_linear() {
    let rules = "s : p ';' EOF | t '.' 'new' EOF ; p : 'x' ('.' p)? ;
        t : (p '.')? '@'* 'x' '<'? c? ; c : '.' '@'* 'x' '<'? c? ;";
    assert_linear(rules, ["x", ".x", ";"], 20_000);
}

#[test]
fn a_stream_forgets_a_list_that_never_has_one_reading() {
    let limits = Limits::new().with(Limit::Memory, 4 << 20).with(Limit::InputLength, 1 << 18);
    for rules in [
        "list ::= more* item ';'  more ::= item ';'",
        "list ::= header? row*  header ::= name ';'  row ::= item ';'  name ::= 'x'",
        "list ::= batch*  batch ::= row+  row ::= item ';'",
    ] {
        let options = Options::new().with_order(Order::OrderedChoice).with_limits(limits.clone());
        let source = format!("{rules}  item ::= 'x'");
        let grammar = Grammar::new(&source, Notation::Slif, &options).unwrap();
        let mut stream = grammar.stream().each("item").unwrap();
        let (items, error) = streamed(&mut stream, "x;".repeat(300_000).as_bytes(), || 10_000);
        assert_eq!(error.map(|error| error.to_string()), None, "{rules}");
        assert!(items.len() >= 299_999, "{rules}");
    }
}

#[test]
fn a_stream_whose_gss_outgrows_the_memory_gives_way() {
    let limits = Limits::new().with(Limit::Memory, 32 << 20);
    let grammar = slif("e ::= e e e e | 'a'").with_limits(limits).unwrap();
    let mut stream = grammar.stream().each("e").unwrap();
    let (trees, error) = streamed(&mut stream, &[b'a'; 121], || 50);
    assert_eq!((trees.len(), error.map(|error| error.to_string())), (1, None));
}
