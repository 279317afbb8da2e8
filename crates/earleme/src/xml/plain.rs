//! An element for each node, for grammars that say nothing of XML.

use std::ops::Range;

use earleme_notation::scanless::Input;

use super::{
    characters::is_portable_name,
    document::{Document, State},
};
use crate::{Error, Grammar, Limit, Node, NodeKind, Visit};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Detail {
    Visible,
    /// Hidden nodes too, and the text between tokens.
    Concrete,
}

pub(super) fn serialize(
    grammar: &Grammar,
    top: Node<'_, '_>,
    mut state: State,
    detail: Detail,
) -> Result<String, Error> {
    let (mut document, input) = (Document::default(), top.origin.input);
    let walk =
        if detail == Detail::Concrete { top.cursor.walk_concrete() } else { top.cursor.walk() };
    // How much of the input has been written, if all of it is to be.
    let mut written = (detail == Detail::Concrete).then_some(0);
    for visit in walk {
        match visit {
            Visit::Enter(cursor) => {
                let node = Node { cursor, ..top };
                if document.depth() > 0 {
                    fill_gap(&mut document, input, &mut written, node.span().start);
                }
                open(&mut document, node, detail);
                if matches!(node.kind(), NodeKind::Token | NodeKind::Skipped) {
                    let Range { start, end } = node.span();
                    fill_gap(&mut document, input, &mut written, start);
                    document.text(&input.code_points(start..end));
                    written = written.map(|it| it.max(end));
                }
                state = state.failed_if(node.kind() == NodeKind::Skipped);
                grammar.limits().check(Limit::Memory, document.len())?;
            }
            Visit::Leave(_) => {
                if document.depth() == 1 {
                    fill_gap(&mut document, input, &mut written, input.as_bytes().len());
                }
                document.close();
            }
        }
    }
    Ok(document.finish(state))
}

fn open<'t>(document: &mut Document<'t>, node: Node<'t, '_>, detail: Detail) {
    match node.kind() {
        NodeKind::Skipped => return document.open("ixml:skipped"),
        _ if is_portable_name(node.symbol()) => document.open(node.symbol()),
        kind => {
            document.open(if kind == NodeKind::Token { "token" } else { "node" });
            document.attribute("symbol", node.symbol());
        }
    }
    if let Some(label) = node.cursor.label() {
        document.attribute("label", label);
    }
    if node.is_invented() {
        document.attribute("invented", "true");
    }
    if detail == Detail::Concrete && node.is_hidden() {
        document.attribute("hidden", "true");
    }
}

/// Writes the input from `written` up to `end`.
fn fill_gap(
    document: &mut Document<'_>,
    input: Input<'_>,
    written: &mut Option<usize>,
    end: usize,
) {
    if let Some(start) = written.filter(|&start| start < end) {
        document.text(&input.code_points(start..end));
        *written = Some(end);
    }
}
