//! The indented tree, for people.

use std::io::{Result, Write};

use earleme::{Node, NodeKind, Printable, Tree, Visit};

use crate::session::Input;

/// Deeper nodes are given their depth as a number, so that the output stays linear in the tree.
const DEEPEST_INDENT: usize = 60;

pub(crate) fn write(
    out: &mut impl Write,
    input: &Input,
    tree: &Tree<'_>,
    concrete: bool,
) -> Result<()> {
    if !concrete {
        return write_nodes(out, input, tree.root().walk());
    }
    write_nodes(out, input, tree.root().walk_concrete())?;
    out.write_all(if tree.discarded().is_empty() { b"" } else { b"discarded:\n" })?;
    tree.discarded().iter().try_for_each(|discarded| {
        writeln!(
            out,
            "  {} {:?} {}",
            Printable::new(discarded.symbol()),
            discarded.span(),
            Printable::quoted(&input.text(discarded.span()))
        )
    })
}

fn write_nodes<'t, 'i: 't>(
    out: &mut impl Write,
    input: &Input,
    walk: impl Iterator<Item = Visit<Node<'t, 'i>>>,
) -> Result<()> {
    let mut depth = 0;
    for visit in walk {
        let Visit::Enter(node) = visit else {
            depth -= 1;
            continue;
        };
        out.write_all(&[b' '; 2 * DEEPEST_INDENT][..2 * depth.min(DEEPEST_INDENT)])?;
        if depth > DEEPEST_INDENT {
            write!(out, "[{depth}] ")?;
        }
        let symbol = Printable::new(node.symbol());
        let span = node.span();
        match node.kind() {
            NodeKind::Null => writeln!(out, "{symbol} {span:?} (empty)"),
            NodeKind::Skipped => {
                writeln!(out, "(skipped) {span:?} {}", Printable::quoted(&input.text(node.span())))
            }
            NodeKind::Token if node.is_invented() => writeln!(out, "{symbol} {span:?} (invented)"),
            NodeKind::Token => {
                writeln!(out, "{symbol} {span:?} {}", Printable::quoted(&input.text(node.span())))
            }
            _ => writeln!(out, "{symbol} {span:?}"),
        }?;
        depth += 1;
    }
    Ok(())
}
