//! A forest as a Graphviz graph.

use std::fmt::{self, Display};

use earleme_notation::ahfa::internal::DotText;

use crate::{ForestNode, NodeKind, Printable, SharedForest};

/// The most characters of a token that its label shows.
const MOST_CHARACTERS: usize = 40;

impl SharedForest<'_> {
    /// Draws the forest for Graphviz. A node with several choices is shaded, and has a numbered
    /// circle for each.
    pub fn show_dot(&self) -> impl Display {
        fmt::from_fn(|f| {
            writeln!(
                f,
                "digraph forest {{\n  ordering=out;\n  node [fontname=monospace];\n  edge [arrowhead=none];"
            )?;
            self.nodes().rev().try_for_each(|node| write_node(f, node))?;
            writeln!(f, "}}")
        })
    }
}

fn write_node(f: &mut fmt::Formatter<'_>, node: ForestNode<'_, '_>) -> fmt::Result {
    let index = node.index();
    let symbol = DotText(Printable::lines(node.symbol()));
    let span = node.span();
    let is_ambiguous = node.choices().len() > 1;
    write!(f, "  n{index} [")?;
    match node.kind() {
        NodeKind::Token => {
            let text = DotText(Printable::lines(node.origin.input.excerpt(span, MOST_CHARACTERS)));
            write!(f, "shape=box, label=\"{symbol}\\n{text}\"")
        }
        NodeKind::Null => write!(f, "style=dotted, label=\"{symbol}\\nempty\""),
        NodeKind::Part => write!(f, "shape=hexagon, label=\"part of {symbol}\\n{span:?}\""),
        _ => write!(f, "label=\"{symbol}\\n{span:?}\""),
    }?;
    writeln!(f, "{}];", if is_ambiguous { ", style=filled, fillcolor=moccasin" } else { "" })?;
    for (number, choice) in (1..).zip(node.choices()) {
        let mut parent = format!("n{index}");
        if is_ambiguous {
            parent = format!("n{index}_{number}");
            writeln!(
                f,
                "  {parent} [shape=circle, width=0.3, fixedsize=true, label=\"{number}\"];"
            )?;
            writeln!(f, "  n{index} -> {parent} [style=dashed];")?;
        }
        choice.children().try_for_each(|child| writeln!(f, "  {parent} -> n{};", child.index()))?;
    }
    Ok(())
}
