//! Reads JSON into an enum that borrows from the input: `cargo run --example json -- FILE`.

use std::error::Error;

use earleme::{Actions, Grammar};

/// Strings are left as they were written, escapes and all.
#[derive(Debug, Default, PartialEq)]
enum Json<'i> {
    #[default]
    Null,
    Bool(bool),
    Number(f64),
    String(&'i str),
    Array(Vec<Json<'i>>),
    Object(Vec<Json<'i>>),
    Member(Box<[Json<'i>; 2]>),
}

fn read<'i>(grammar: &Grammar, text: &'i str) -> Result<Json<'i>, Box<dyn Error>> {
    let reader = Actions::new()
        .token("number", |text| text.parse().map(Json::Number))
        .rule("member", |pair| Ok(Json::Member(Box::new(pair))))
        .sequence("members", |members| Ok(Json::Object(members)))
        .sequence("elements", |elements| Ok(Json::Array(elements)))
        .bind(grammar)?;
    Ok(reader.evaluate_with(&grammar.parse(text)?, |token| {
        Ok(match token.text() {
            "null" => Json::Null,
            "true" => Json::Bool(true),
            "false" => Json::Bool(false),
            quoted => Json::String(&quoted[1..quoted.len() - 1]),
        })
    })?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let text = match std::env::args().nth(1) {
        Some(path) => std::fs::read_to_string(path)?,
        None => include_str!("sample.json").into(),
    };
    println!("{:#?}", read(&Grammar::from_slif(include_str!("json.bnf"))?, &text)?);
    Ok(())
}

#[test]
fn reads_every_kind_of_value() {
    let grammar = Grammar::from_slif(include_str!("json.bnf")).unwrap();
    let member = Json::Member(Box::new([Json::String("k"), Json::Array(Vec::new())]));
    let values =
        vec![Json::Null, Json::Bool(true), Json::Number(-150.0), Json::Object(vec![member])];
    assert_eq!(read(&grammar, r#"[null, true, -1.5e2, {"k": []}]"#).unwrap(), Json::Array(values));
}
