//! The JSON output. It is written as the tree is walked, since a serializer would recurse on the
//! tree's depth.

use std::{
    io::{Result, Write},
    ops::Range,
};

use earleme::{Node, NodeKind, SyntaxError, Tree, Visit};

use crate::session::Input;

pub(crate) fn write_rejection(out: &mut impl Write, error: &SyntaxError) -> Result<()> {
    out.write_all(br#"{"accepted":false,"error":"#)?;
    write_error(out, error)?;
    out.write_all(b"}\n")
}

/// For an input that was neither accepted nor rejected.
pub(crate) fn write_failure(out: &mut impl Write, message: &str) -> Result<()> {
    out.write_all(br#"{"accepted":false,"failure":"#)?;
    write_string(out, message)?;
    out.write_all(b"}\n")
}

/// `errors` are those that were repaired to get the tree.
pub(crate) fn write_parse(
    out: &mut impl Write,
    input: &Input,
    tree: &Tree<'_>,
    errors: &[SyntaxError],
    concrete: bool,
) -> Result<()> {
    if let [first, ..] = errors {
        out.write_all(br#"{"accepted":false,"error":"#)?;
        write_error(out, first)?;
        out.write_all(br#","errors":"#)?;
        write_list(out, errors, write_error)?;
    } else {
        write!(out, r#"{{"accepted":true,"ambiguous":{}"#, tree.is_ambiguous())?;
    }
    out.write_all(br#","tree":"#)?;
    if concrete {
        write_tree(out, input, tree.root().walk_concrete())?;
        out.write_all(br#","discarded":"#)?;
        write_list(out, tree.discarded(), |out, discarded| {
            write_head(out, discarded.symbol(), discarded.span())?;
            write_text(out, input, discarded.span())?;
            out.write_all(b"}")
        })?;
    } else {
        write_tree(out, input, tree.root().walk())?;
    }
    out.write_all(b"}\n")
}

pub(crate) fn write_tree<'t, 'i: 't>(
    out: &mut impl Write,
    input: &Input,
    walk: impl Iterator<Item = Visit<Node<'t, 'i>>>,
) -> Result<()> {
    let mut follows_sibling = false;
    for visit in walk {
        match visit {
            Visit::Enter(node) => {
                out.write_all(if follows_sibling { b"," } else { b"" })?;
                write_head(out, node.symbol(), node.span())?;
                if let Some(label) = node.label() {
                    out.write_all(br#","label":"#)?;
                    write_string(out, label)?;
                }
                if let Some(name) = node.rule().and_then(|rule| rule.name()) {
                    out.write_all(br#","rule":"#)?;
                    write_string(out, name)?;
                }
                match node.kind() {
                    _ if has_children(node) => out.write_all(br#","children":["#)?,
                    NodeKind::Null => out.write_all(br#","null":true"#)?,
                    _ => write_text(out, input, node.span())?,
                }
            }
            Visit::Leave(node) => out.write_all(match node.kind() {
                _ if has_children(node) => b"]}",
                NodeKind::Skipped => br#","skipped":true}"#,
                _ if node.is_invented() => br#","invented":true}"#,
                _ => b"}",
            })?,
        }
        follows_sibling = matches!(visit, Visit::Leave(_));
    }
    Ok(())
}

/// A null root has children if all the input was skipped.
fn has_children(node: Node<'_, '_>) -> bool {
    node.kind() == NodeKind::Rule || (node.kind() == NodeKind::Null && !node.span().is_empty())
}

fn write_head(out: &mut impl Write, symbol: &str, span: Range<usize>) -> Result<()> {
    let mut digits = itoa::Buffer::new();
    out.write_all(br#"{"symbol":"#)?;
    write_string(out, symbol)?;
    out.write_all(br#","start":"#)?;
    out.write_all(digits.format(span.start).as_bytes())?;
    out.write_all(br#","end":"#)?;
    out.write_all(digits.format(span.end).as_bytes())
}

fn write_text(out: &mut impl Write, input: &Input, span: Range<usize>) -> Result<()> {
    out.write_all(br#","text":"#)?;
    write_string(out, &input.text(span))
}

fn write_error(out: &mut impl Write, error: &SyntaxError) -> Result<()> {
    let position = error.position();
    let diagnostic = error.diagnostic();
    let offset = position.offset();
    let line = position.line();
    let column = position.column();
    write!(out, r#"{{"offset":{offset},"line":{line},"column":{column},"expected":"#)?;
    write_list(out, error.expected(), |out, name| write_string(out, name))?;
    out.write_all(br#","message":"#)?;
    write_string(
        out,
        &[diagnostic.message()]
            .into_iter()
            .chain(diagnostic.remarks())
            .collect::<Vec<_>>()
            .join("; "),
    )?;
    if let Some(repair) = error.repair() {
        let Range { start, end } = repair.skipped();
        write!(out, r#","repair":{{"start":{start},"end":{end},"inserted":"#)?;
        write_list(out, repair.inserted(), |out, name| write_string(out, name))?;
        out.write_all(b"}")?;
    }
    out.write_all(b"}")
}

fn write_list<W: Write, T>(
    out: &mut W,
    items: &[T],
    write_item: impl Fn(&mut W, &T) -> Result<()>,
) -> Result<()> {
    out.write_all(b"[")?;
    for (index, item) in items.iter().enumerate() {
        out.write_all(if index == 0 { b"" } else { b"," })?;
        write_item(out, item)?;
    }
    out.write_all(b"]")
}

/// Beyond what JSON requires, this escapes the characters that do not show.
pub(crate) fn write_string(out: &mut impl Write, mut text: &str) -> Result<()> {
    let is_special =
        |character: char| matches!(character, '"' | '\\') || earleme::is_invisible(character);
    out.write_all(b"\"")?;
    while let Some((at, special)) =
        text.char_indices().find(|&(_, character)| is_special(character))
    {
        out.write_all(&text.as_bytes()[..at])?;
        match special {
            '"' => out.write_all(br#"\""#),
            '\\' => out.write_all(br"\\"),
            '\n' => out.write_all(br"\n"),
            '\r' => out.write_all(br"\r"),
            '\t' => out.write_all(br"\t"),
            _ => special
                .encode_utf16(&mut [0; 2])
                .iter()
                .try_for_each(|unit| write!(out, "\\u{unit:04x}")),
        }?;
        text = &text[at + special.len_utf8()..];
    }
    out.write_all(text.as_bytes())?;
    out.write_all(b"\"")
}
