//! Parses a language whose blocks are indented: `cargo run --example indentation -- FILE`.
//!
//! The grammar asks for an event after each line break. There the reader compares the new line's
//! indentation with the open blocks, and invents the tokens that open and close them.

use std::error::Error;

use earleme::{Grammar, Notation, Options, Stop, Tree};

const GRAMMAR: &str = r"
    file      ::= (newline?) lines
    lines     ::= line+
    line      ::= words (newline) | words (':' newline INDENT) lines (DEDENT)
    words     ::= word+

    word      ~ [\w]+
    newline   ~ (blank* [\r]? [\n])+ blank*
    blank     ~ [ ]
    :lexeme   ~ newline  pause => after  event => line
    :discard  ~ [ ]
";

const SAMPLE: &str = "\
if hungry:
    cook
    while hot:
        wait

    eat
sleep
";

fn parse<'i>(grammar: &Grammar, text: &'i str) -> Result<Tree<'i>, Box<dyn Error>> {
    let (mut reader, mut open) = (grammar.reader(text), Vec::new());
    loop {
        let width = match reader.resume()? {
            Stop::Events if reader.offset() == text.len() => 0,
            Stop::Events => {
                text[reader.events()[0].span()].bytes().rev().take_while(|&it| it == b' ').count()
            }
            // The last line need not end in a line break.
            Stop::Rejected
                if reader.offset() == text.len() && reader.supply("newline", 0).is_ok() =>
            {
                0
            }
            _ => return Ok(reader.finish()?.only_tree()?),
        };
        if width > open.last().copied().unwrap_or(0) {
            open.push(width);
            reader.supply("INDENT", 0)?;
        }
        while open.pop_if(|block| *block > width).is_some() {
            reader.supply("DEDENT", 0)?;
        }
        if width != open.last().copied().unwrap_or(0) {
            return Err(format!(
                "the line at byte {} lines up with no open block",
                reader.offset()
            )
            .into());
        }
    }
}

fn grammar() -> Result<Grammar, earleme::Error> {
    Grammar::new(GRAMMAR, Notation::Slif, &Options::new().with_terminals(["INDENT", "DEDENT"]))
}

fn with_braces(tree: &Tree<'_>) -> String {
    tree.root().fold(|node, children: Vec<String>| match node.symbol() {
        "word" => node.text().into(),
        "lines" => format!("{{ {} }}", children.join("; ")),
        _ => children.join(" "),
    })
}

fn main() -> Result<(), Box<dyn Error>> {
    let text = std::env::args().nth(1).map_or(Ok(SAMPLE.into()), std::fs::read_to_string)?;
    println!("{}", with_braces(&parse(&grammar()?, &text)?));
    Ok(())
}

#[test]
fn blocks_follow_the_indentation() {
    let grammar = grammar().unwrap();
    let read = |text| {
        parse(&grammar, text).map(|tree| with_braces(&tree)).map_err(|error| error.to_string())
    };
    assert_eq!(read(SAMPLE).unwrap(), "{ if hungry { cook; while hot { wait }; eat }; sleep }");
    assert_eq!(read("a:\n  b:\n    c").unwrap(), "{ a { b { c } } }");
    assert_eq!(
        read("a:\n    b\n  c\n").unwrap_err(),
        "the line at byte 11 lines up with no open block"
    );
    assert!(read("a\n  b\n").unwrap_err().contains("found INDENT"));
}
