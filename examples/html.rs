//! Puts the missing end tags into liberal HTML: `cargo run --example html -- FILE`.
//!
//! The grammar is of ideal HTML, in which every element is closed. When the parser rejects a tag
//! and wishes for an end tag instead, the lexer grants the wish. That is the Ruby Slippers.

use std::error::Error;

use earleme::{Grammar, NodeKind, Notation, Options};

/// `END` ends whichever element is innermost. A paragraph holds only inline content, and an item or
/// a cell holds none of its own kind, which is how the parser knows that they have ended.
const GRAMMAR: &str = "
    page      ::= (flow | item | row | cell)*
    flow      ::= inline | paragraph | block
    inline    ::= TEXT | INLINE inlines END
    inlines   ::= inline*
    paragraph ::= PARAGRAPH inlines END
    block     ::= BLOCK (flow | item | row | cell)* END
    item      ::= ITEM flow* END
    row       ::= ROW (flow | cell)* END
    cell      ::= CELL flow* END
";

const TERMINALS: [&str; 8] = ["TEXT", "INLINE", "PARAGRAPH", "BLOCK", "ITEM", "ROW", "CELL", "END"];
const VOID: &str = "area base br col embed hr img input link meta param source track wbr";
const INLINE: &str =
    "a abbr b big cite code em font i kbd label q s samp small span strong sub sup tt u var";

const SAMPLE: &str = "<ul><li>One<li>Two <b>bold</ul><p>First<p>Second</i>";

/// The next tag, comment or run of text, and the name if it is a tag. That of an end tag has a `/`.
fn next_piece(rest: &str) -> (&str, Option<String>) {
    let through =
        |closer: &str| &rest[..rest.find(closer).map_or(rest.len(), |at| at + closer.len())];
    let name = rest
        .strip_prefix('<')
        .and_then(|tag| tag.split(|it: char| it.is_whitespace() || it == '>').next());
    match name.map(|name| name.trim_end_matches('/').to_lowercase()) {
        Some(name) if name.starts_with("!--") => (through("-->"), None),
        Some(name) if name == "script" || name == "style" => (through(&format!("</{name}>")), None),
        Some(name) if name.trim_start_matches('/').starts_with(char::is_alphabetic) => {
            let is_void = through(">").ends_with("/>") || VOID.split(' ').any(|void| void == name);
            (through(">"), (!is_void).then_some(name))
        }
        _ => (
            &rest[..rest
                .match_indices('<')
                .find(|&(at, _)| at > 0)
                .map_or(rest.len(), |(at, _)| at)],
            None,
        ),
    }
}

fn terminal_of(name: &str) -> &'static str {
    match name {
        "p" => "PARAGRAPH",
        "li" | "dt" | "dd" | "option" => "ITEM",
        "tr" => "ROW",
        "td" | "th" => "CELL",
        _ if INLINE.split(' ').any(|inline| inline == name) => "INLINE",
        _ => "BLOCK",
    }
}

/// `html` with every element closed, and without the end tags that close nothing.
fn repair(mut html: &str) -> Result<String, earleme::Error> {
    let grammar = Grammar::new(GRAMMAR, Notation::Slif, &Options::new().with_terminals(TERMINALS))?;
    let mut reader = grammar.token_reader();
    // The text of each token, and the names of the open elements.
    let (mut texts, mut open): (Vec<String>, Vec<String>) = (Vec::new(), Vec::new());
    while !html.is_empty() || !open.is_empty() {
        let (piece, name) = next_piece(html);
        let terminal = match name.as_deref().map(|name| (name, name.strip_prefix('/'))) {
            _ if piece.is_empty() => None,
            None => Some("TEXT"),
            Some((name, None)) => Some(terminal_of(name)),
            Some((_, Some(ended))) if open.last().is_some_and(|it| it == ended) => Some("END"),
            Some((_, Some(ended))) if open.iter().any(|it| it == ended) => None,
            Some(_) => {
                html = &html[piece.len()..];
                continue;
            }
        };
        if terminal.is_some_and(|terminal| reader.read(terminal).is_ok()) {
            html = &html[piece.len()..];
            texts.push(piece.into());
            match name {
                Some(_) if terminal == Some("END") => _ = open.pop(),
                name => open.extend(name),
            }
        } else {
            reader.read("END")?;
            texts.extend(open.pop().map(|name| format!("</{name}>")));
        }
    }
    let tree = reader.finish()?.only_tree()?;
    let tokens = tree.root().descendants().filter(|node| node.kind() == NodeKind::Token);
    Ok(tokens.map(|token| &*texts[token.span().start]).collect())
}

fn main() -> Result<(), Box<dyn Error>> {
    let bytes = std::env::args().nth(1).map_or(Ok(SAMPLE.into()), std::fs::read)?;
    println!("{}", repair(&String::from_utf8_lossy(&bytes))?);
    Ok(())
}

#[test]
fn missing_end_tags_are_supplied() {
    assert_eq!(
        repair(SAMPLE).unwrap(),
        "<ul><li>One</li><li>Two <b>bold</b></li></ul><p>First</p><p>Second</p>"
    );
    let table = "<table><tr><td>a < b<br><td><!-- <p> --><tr><th>c";
    let closed =
        "<table><tr><td>a < b<br></td><td><!-- <p> --></td></tr><tr><th>c</th></tr></table>";
    assert_eq!(repair(table).unwrap(), closed);
}
