//! A forest as one self-contained web page. The page holds the forest as data, in the form that
//! `page/forest.js` describes, and its script shows one tree of it at a time.

use std::{
    fmt::{self, Display},
    ops::Range,
};

use earleme_notation::{
    grammar::{self as rules, SymbolId},
    scanless::Input,
};

use super::{
    json::{list, string},
    readings,
};
use crate::{Error, Forest, NodeKind, Recovery, SharedForest, SyntaxError, Tree, Visit};

const MARKUP: &str = include_str!("page/page.html");
const STYLE: &str = include_str!("page/page.css");

/// Each file uses only those before it.
const SCRIPT: &str = concat!(
    include_str!("page/forest.js"),
    include_str!("page/source.js"),
    include_str!("page/outline.js"),
    include_str!("page/main.js"),
);

impl SharedForest<'_> {
    /// A web page with the input and a foldable tree side by side, where a click in either finds the
    /// other. It lists the ambiguities, and can switch between their readings. It opens with the
    /// first choice of each node; [`Forest::show_html`] opens with the grammar's first parse.
    pub fn show_html(&self) -> impl Display {
        self.page(&[])
    }

    /// `readings` has the choice to open with for each node, or is empty.
    fn page(&self, readings: &[usize]) -> impl Display {
        let nodes = list(|| {
            self.nodes.nodes().map(|parent| {
                let children = move || {
                    parent
                        .choices()
                        .map(|choice| list(move || choice.children().map(|child| child.index())))
                };
                node(parent.kind(), Some(parent.symbol()), parent.span(), list(children))
            })
        });
        page(self.origin.input, self.nodes.grammar(), nodes, readings, &[])
    }
}

impl Forest<'_, '_> {
    /// The [page](SharedForest::show_html) of all the parses, which opens with the
    /// [first](Self::first_tree).
    ///
    /// ```
    /// let grammar = earleme::Grammar::from_slif("e ::= e '-' e | [0-9]")?;
    /// assert!(grammar.parse_all("1-2-3")?.show_html()?.starts_with("<!DOCTYPE html>"));
    /// # Ok::<(), earleme::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn show_html(&mut self) -> Result<String, Error> {
        let tree = self.first_tree()?;
        let forest = self.shared()?;
        Ok(forest.page(&readings::of(&tree, &forest)).to_string())
    }
}

impl Recovery<'_> {
    /// The [page](SharedForest::show_html) of the repaired tree, which lists the errors.
    ///
    /// ```
    /// let grammar = earleme::Grammar::from_slif("pair ::= '(' [a-z] ')'")?;
    /// assert!(grammar.recover("(x")?.show_html().to_string().contains("expected ')'"));
    /// # Ok::<(), earleme::Error>(())
    /// ```
    pub fn show_html(&self) -> impl Display {
        let tree = self.tree();
        let nodes = list(|| nodes_of(tree));
        page(tree.origin.input, tree.nodes.root().grammar(), nodes, &[], self.errors())
    }
}

fn page(
    input: Input<'_>,
    grammar: &rules::Grammar,
    nodes: impl Display,
    readings: &[usize],
    errors: &[SyntaxError],
) -> impl Display {
    fmt::from_fn(move |f| {
        let source = input.code_points(0..input.as_bytes().len());
        let is_utf8 = source.len() == input.as_bytes().len();
        let symbols = list(|| grammar.symbols().iter().map(|symbol| string(symbol.name())));
        let readings = list(|| {
            let later = readings.iter().enumerate().filter(|&(_, &reading)| reading > 0);
            later.map(|(node, reading)| format!("[{node},{reading}]"))
        });
        let errors = list(|| errors.iter().map(error));

        writeln!(f, "{MARKUP}<style>\n{STYLE}</style>")?;
        write!(f, r#"<script type="application/json" id="forest">"#)?;
        write!(f, r#"{{"source":{},"utf8":{is_utf8},"symbols":{symbols},"#, string(&source))?;
        write!(f, r#""nodes":{nodes},"readings":{readings},"errors":{errors}}}"#)?;
        writeln!(f, "</script>\n<script>\n{SCRIPT}</script>")
    })
}

/// A tree is a forest with one choice at each node.
fn nodes_of(tree: &Tree<'_>) -> impl Iterator<Item = impl Display> {
    // The children so far of each node that has been entered and not left.
    let mut open = Vec::<Vec<usize>>::new();
    let mut count = 0;
    tree.nodes.root().walk_concrete().filter_map(move |visit| {
        let Visit::Leave(left) = visit else {
            open.push(Vec::new());
            return None;
        };
        let children = open.pop()?;
        if let Some(siblings) = open.last_mut() {
            siblings.push(count);
        }
        count += 1;
        let choices = fmt::from_fn(move |f| write!(f, "[{}]", list(|| &children)));
        Some(node(left.kind(), left.symbol(), left.span(), choices))
    })
}

fn node(
    kind: NodeKind,
    symbol: Option<SymbolId>,
    Range { start, end }: Range<usize>,
    choices: impl Display,
) -> impl Display {
    let kind = match kind {
        NodeKind::Token if start == end => "invented",
        NodeKind::Token => "token",
        NodeKind::Null => "null",
        NodeKind::Part => "part",
        NodeKind::Skipped => "skipped",
        _ => "rule",
    };
    let symbol = symbol.map_or(-1, |symbol| symbol.index() as i64);
    fmt::from_fn(move |f| write!(f, r#"["{kind}",{symbol},{start},{end},{choices}]"#))
}

fn error(error: &SyntaxError) -> impl Display {
    let diagnostic = error.diagnostic();
    let offset = error.position().offset();
    let Range { start, end } = diagnostic.span().unwrap_or(offset..offset);
    let remarks = list(|| diagnostic.remarks().map(string));
    fmt::from_fn(move |f| write!(f, "[{start},{end},{},{remarks}]", string(diagnostic.message())))
}
