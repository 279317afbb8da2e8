//! The data in the page of a forest.

use serde_json::{Value, json};

use crate::run_with;

fn data(words: &str, grammar: (&str, &str), input: &str) -> (i32, Value) {
    let outcome = run_with(format!("parse --format html {words}").trim_end(), grammar, input);
    let (_, rest) = outcome.out.split_once(r#"id="forest">"#).unwrap();
    (outcome.status, serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap())
}

/// The tree that the page opens with.
fn opening_tree(data: &Value) -> String {
    let number = |value: &Value| value.as_u64().unwrap() as usize;
    let mut trees: Vec<String> = Vec::new();
    for (index, node) in data["nodes"].as_array().unwrap().iter().enumerate() {
        let reading = data["readings"].as_array().unwrap().iter().find(|it| it[0] == index);
        let children = node[4][reading.map_or(0, |it| number(&it[1]))].as_array();
        let children = children.into_iter().flatten().map(|child| &*trees[number(child)]);
        let children = children.collect::<Vec<_>>().join(" ");
        let symbol = || data["symbols"][number(&node[1])].as_str().unwrap();
        let text = &data["source"].as_str().unwrap()[number(&node[2])..number(&node[3])];
        trees.push(match node[0].as_str().unwrap() {
            "part" => children,
            "token" => text.into(),
            "invented" => format!("+{}", symbol()),
            "skipped" => format!("!{text}"),
            _ => format!("{}({children})", symbol()),
        });
    }
    trees.pop().unwrap()
}

#[test]
fn it_opens_with_the_first_parse_of_the_order() {
    let grammar = ("orders.bnf", "s ::= a b  a ::= 'x' | 'x' 'x'  b ::= 'x' | 'x' 'x'");
    let tree = |words| opening_tree(&data(words, grammar, "xxx").1);
    assert_eq!(tree("--order local"), "s(a(x x) b(x))");
    assert_eq!(tree("--order ordered-choice"), "s(a(x) b(x x))");
}

#[test]
fn it_shows_errors_and_their_repairs() {
    let grammar = ("repairs.bnf", "list ::= '(' item item item item ')'  item ::= [a-z]");
    let (status, data) = data("--recover", grammar, "(a<bcd");
    assert_eq!(status, 1);
    assert_eq!(opening_tree(&data), "list(( item(a) !< item(b) item(c) item(d) +')')");
    let errors = data["errors"].as_array().unwrap();
    assert_eq!(json!(errors.iter().map(|it| &it[0]).collect::<Vec<_>>()), json!([2, 6]));
    assert!(errors[1][2].as_str().unwrap().starts_with("expected ')'"));
}

#[test]
fn with_nothing_to_repair_it_has_every_parse() {
    let grammar = ("sound.bnf", "e ::= e e | 'x'");
    assert_eq!(data("--recover", grammar, "xxx"), data("", grammar, "xxx"));
}
