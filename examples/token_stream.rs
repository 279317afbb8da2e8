//! Parses indented blocks with an ANTLR grammar: `cargo run --example token_stream -- FILE`.
//!
//! ANTLR users do this in a subclass of the lexer. Here the tokens are taken from the grammar, those
//! that open and close blocks are put among them, and the result is parsed.

use std::error::Error;

use earleme::{Grammar, Token};

const GRAMMAR: &str = include_str!("Outline.g4");

const SAMPLE: &str = "\
morning:
    wake
    until ready:
        stir
leave
";

fn tokens_with_blocks<'g>(
    grammar: &'g Grammar,
    text: &str,
) -> Result<Vec<Token<'g>>, Box<dyn Error>> {
    let mut found = grammar.tokens(text).collect::<Result<Vec<_>, _>>()?;
    // The last line need not end in a line break.
    if found.last().is_some_and(|it| it.symbol() != "NEWLINE") {
        found.push(Token::new("NEWLINE", text.len()..text.len()));
    }
    let (mut tokens, mut widths) = (Vec::new(), vec![0]);
    for token in found {
        let (is_newline, span) = (token.symbol() == "NEWLINE", token.span());
        tokens.push(token);
        if !is_newline {
            continue;
        }
        let end = span.end;
        let width =
            if end == text.len() { 0 } else { span.len() - text[span].trim_end_matches(' ').len() };
        if widths.last() < Some(&width) {
            widths.push(width);
            tokens.push(Token::new("INDENT", end..end));
        }
        while widths.pop_if(|it| *it > width).is_some() {
            tokens.push(Token::new("DEDENT", end..end));
        }
        if widths.last() != Some(&width) {
            return Err(format!("no block is indented as the line at byte {end} is").into());
        }
    }
    Ok(tokens)
}

fn bracketed(text: &str) -> Result<String, Box<dyn Error>> {
    let grammar = Grammar::from_antlr(GRAMMAR)?;
    let tree = grammar.parse_tokens(text, tokens_with_blocks(&grammar, text)?)?;
    Ok(tree.root().fold(|node, parts: Vec<String>| match node.symbol() {
        "WORD" => format!("{} ", node.text()),
        "line" => parts.concat().trim_end().into(),
        "block" => format!("[{}]", parts.join(", ")),
        _ => parts.concat(),
    }))
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1);
    println!("{}", bracketed(&path.map_or(Ok(SAMPLE.into()), std::fs::read_to_string)?)?);
    Ok(())
}

#[test]
fn blocks_open_and_close_with_the_indentation() {
    assert_eq!(bracketed(SAMPLE).unwrap(), "[morning [wake, until ready [stir]], leave]");
    assert_eq!(bracketed("\r\né:\r\n b:\r\n\r\n  c").unwrap(), "[é [b [c]]]");
    let error = |text| bracketed(text).unwrap_err().to_string();
    assert_eq!(error("a:\n  b\n c"), "no block is indented as the line at byte 8 is");
    assert_eq!(
        error("a\n b"),
        "line 2, column 2: expected WORD or the end of the input, found `INDENT`"
    );
}
