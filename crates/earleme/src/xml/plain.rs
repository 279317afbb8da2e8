//! An element for each node, for grammars that say nothing of XML.

use std::ops::Range;

use super::{
    characters::is_portable_name,
    document::{Document, State},
};
use crate::{Error, Grammar, Limit, Node, NodeKind, Visit};

/// If there is a `concrete` extent, the document has hidden nodes too, and all the input within it.
pub(super) fn serialize(
    grammar: &Grammar,
    top: Node<'_, '_>,
    concrete: Option<Range<usize>>,
    mut state: State,
) -> Result<String, Error> {
    let mut document = Document::default();
    let input = top.origin;
    let walk = if concrete.is_some() { top.cursor.walk_concrete() } else { top.cursor.walk() };
    let mut written = concrete.as_ref().map_or(0, |extent| extent.start);
    let mut write = |document: &mut Document<'_>, span: Range<usize>| {
        let start = if concrete.is_some() { written } else { span.start };
        if start < span.end {
            document.text(&input.code_points(start..span.end));
            written = span.end;
        }
    };
    for visit in walk {
        let Visit::Enter(cursor) = visit else {
            if let (1, Some(extent)) = (document.depth(), &concrete) {
                write(&mut document, extent.end..extent.end);
            }
            document.close();
            continue;
        };
        let node = Node { cursor, ..top };
        // Discarded text goes to the outermost element that it can.
        if document.depth() > 0 {
            write(&mut document, node.span().start..node.span().start);
        }
        open(&mut document, node);
        if matches!(node.kind(), NodeKind::Token | NodeKind::Skipped) {
            write(&mut document, node.span());
        }
        state = state.failed_if(node.kind() == NodeKind::Skipped);
        grammar.limits().check(Limit::Memory, document.len())?;
    }
    Ok(document.finish(state))
}

fn open<'t>(document: &mut Document<'t>, node: Node<'t, '_>) {
    match node.kind() {
        NodeKind::Skipped => return document.open("ixml:skipped"),
        _ if is_portable_name(node.symbol()) => document.open(node.symbol()),
        kind => {
            document.open(if kind == NodeKind::Token { "token" } else { "node" });
            document.attribute("symbol", node.symbol());
        }
    }
    if let Some(label) = node.label() {
        document.attribute("label", label);
    }
    if node.is_invented() {
        document.attribute("invented", "true");
    }
    if node.is_hidden() {
        document.attribute("hidden", "true");
    }
}
