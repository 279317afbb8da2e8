//! Parses a language whose blocks are indented: `cargo run --example indentation -- FILE`.

use std::error::Error;

use earleme::{Grammar, Tree};

const GRAMMAR: &str = r"
    lines ::= line+
    line  ::= words (:newline) | words (':' :newline :indent) lines (:dedent)
    words ::= word+

    word     ~ [\w]+
    :discard ~ [ \t]+
    :discard ~ /#.*/
";

const SAMPLE: &str = "\
if hungry:
    cook
# A comment neither opens nor closes a block.
    while hot:
        wait

    eat
sleep
";

fn with_braces(tree: &Tree<'_>) -> String {
    tree.root().fold(|node, children: Vec<String>| match node.symbol() {
        "word" => node.text().into(),
        "lines" => format!("{{ {} }}", children.join("; ")),
        _ => children.join(" "),
    })
}

fn main() -> Result<(), Box<dyn Error>> {
    let text = std::env::args().nth(1).map_or(Ok(SAMPLE.into()), std::fs::read_to_string)?;
    println!("{}", with_braces(&Grammar::from_slif(GRAMMAR)?.parse(&text)?));
    Ok(())
}

#[test]
fn blocks_follow_the_indentation() {
    let grammar = Grammar::from_slif(GRAMMAR).unwrap();
    let read = |text| {
        grammar.parse(text).map(|tree| with_braces(&tree)).map_err(|error| error.to_string())
    };
    assert_eq!(read(SAMPLE).unwrap(), "{ if hungry { cook; while hot { wait }; eat }; sleep }");
    assert_eq!(read("a:\n  b:\n    c").unwrap(), "{ a { b { c } } }");
    assert!(read("a:\n    b\n  c\n").unwrap_err().contains("lines up with no open block"));
    assert!(read("a\n  b\n").unwrap_err().contains("no block begins here"));
}
