//! Parses a grammar's text with the grammar of its notation.

use earleme_scanless::{
    Reader, Scanless, Scratch, SyntaxError,
    internal::{Engines, Goal, ReaderExt},
    semantics::{Node, NodeKind, Tree},
};
use hashbrown::HashSet;

use crate::{error::NotationError, meta, report::Report};

/// The most syntax errors that are looked for in one grammar. A file that is no grammar at all has
/// errors everywhere, and only its first few are of use.
const MOST_ERRORS: usize = 20;

/// Keeps what is learnt from one text for the next, as long as they take the same grammar.
#[derive(Default)]
pub(crate) struct Parser(Option<(&'static Scanless, Box<Scratch>)>);

impl Parser {
    /// The first tree of `text`, which has the offsets of the report's. If there are syntax errors, the
    /// names that are not defined are reported with them. `key` gives what a name is looked up by,
    /// unless it needs no definition.
    pub(crate) fn parse(
        &mut self,
        text: &str,
        report: &mut Report<'_>,
        key: impl Fn(&str) -> Option<String>,
    ) -> Result<Tree, NotationError> {
        let grammar = meta::grammar_for(report.dialect.notation, text);
        let used = self.0.take().filter(|(other, _)| std::ptr::eq(*other, grammar));
        let scratch = used.map_or_else(|| Scratch::new(grammar), |(_, scratch)| scratch);
        let mut reader = Reader::new(scratch, text.into());
        let tree = reader.parse(Goal::FirstTree, Engines::Both)?.tree;
        let scratch = reader.into_scratch();
        let Some(tree) = tree else {
            report_errors(Reader::new(scratch, text.into()), text, report, &key)?;
            return Err(NotationError::new(std::mem::take(&mut report.errors)));
        };
        self.0 = Some((grammar, scratch));
        Ok(tree)
    }
}

/// The first tree of the report's text, if the part of the grammar that it has the keywords for is
/// enough to tell. That part is cheaper to build and to learn where a notation has many keywords.
pub(crate) fn parse_trimmed(report: &Report<'_>) -> Result<Option<Tree>, NotationError> {
    // With Unicode's classes, a grammar is worth building only once.
    if !report.text.is_ascii() {
        return Ok(None);
    }
    let scratch = Scratch::new(&meta::trimmed_to(report.dialect.notation, report.text));
    Ok(Reader::new(scratch, report.text.into()).parse(Goal::FirstTree, Engines::Both)?.tree)
}

#[cold]
fn report_errors(
    mut reader: Reader<'_>,
    text: &str,
    report: &mut Report<'_>,
    key: &dyn Fn(&str) -> Option<String>,
) -> Result<(), NotationError> {
    let errors = reader.first_errors(MOST_ERRORS)?;
    if let Some(tree) = reader.first_tree()?.filter(|_| errors.len() < MOST_ERRORS) {
        report_undefined(&tree, &errors, text, report, key);
    }
    for error in &errors {
        let (before, after) = text.split_at(error.position().offset());
        let advice = (report.dialect.advice)(before, after);
        let diagnostic = error.diagnostic().clone();
        report.errors.push(match advice {
            Some(help) => diagnostic.with_help(help),
            None => diagnostic,
        });
    }
    Ok(())
}

/// The repairs that made `tree` are guesses, so a name near one may be anything, and is let be.
fn report_undefined(
    tree: &Tree,
    errors: &[SyntaxError],
    text: &str,
    report: &mut Report<'_>,
    key: impl Fn(&str) -> Option<String>,
) {
    let nodes = || tree.root().walk_concrete().filter_map(|visit| visit.entered());
    let names = |node: Node<'_>| (kind_of(&node) == "a name").then(|| node.span());
    let mut doubtful: Vec<_> =
        errors.iter().map(|it| line_around(text, it.position().offset())).collect();
    let invented = nodes().filter(|it| it.kind() == NodeKind::Token && it.span().is_empty());
    doubtful.extend(invented.map(|it| line_around(text, it.span().start)));

    let words = doubtful.iter().flat_map(|line| {
        text[line.clone()].split(|it: char| !it.is_alphanumeric() && !"_-".contains(it))
    });
    let left_sides =
        nodes().filter(|it| kind_of(it) == "rule").filter_map(|it| names(it.children().next()?));
    let left_sides: Vec<&str> = left_sides.map(|span| &text[span]).collect();
    let supplied = report.options.terminals.iter().map(|name| &**name);
    let mut known: HashSet<String> =
        words.chain(left_sides.iter().copied()).chain(supplied).filter_map(&key).collect();

    let right_sides = nodes().filter(|it| matches!(kind_of(it), "term" | "repetition" | "element"));
    for span in right_sides.flat_map(|it| it.children()).filter_map(names) {
        let is_doubtful = doubtful.iter().any(|line| line.contains(&span.start) || span.is_empty());
        if !is_doubtful && key(&text[span.clone()]).is_some_and(|key| known.insert(key)) {
            report.undefined(
                text[span.clone()].trim_matches(['<', '>']),
                span,
                left_sides.iter().copied(),
            );
        }
    }
}

fn line_around(text: &str, offset: usize) -> std::ops::Range<usize> {
    let start = text[..offset].rfind('\n').map_or(0, |at| at + 1);
    start..text[offset..].find('\n').map_or(text.len(), |at| offset + at)
}

/// The name of a node's symbol in the grammar of the notation.
#[inline]
pub(crate) fn kind_of<'t>(node: &Node<'t>) -> &'t str {
    node.symbol().map_or("", |symbol| node.grammar().name(symbol))
}

#[cfg(test)]
mod tests {
    use earleme_scanless::semantics::Tree;

    use super::{Parser, parse_trimmed};
    use crate::{options::Options, report::Report, slif};

    #[test]
    fn trimming_the_grammar_changes_no_tree() {
        let nodes = |tree: &Tree| {
            let nodes = tree.root().walk_concrete().filter_map(|visit| visit.entered());
            Vec::from_iter(nodes.map(|node| (node.symbol(), node.span())))
        };
        let options = Options::new();
        for text in [
            include_str!("antlr/antlr.bnf"),
            include_str!("ixml/ixml.bnf"),
            "a ::= b inaccessible is ok by default",
            "event ::= start symbol is",
            "a ::=",
        ] {
            let report = &mut Report::new(text, &slif::DIALECT, &options);
            let whole = Parser::default().parse(text, report, |_| None).unwrap();
            assert_eq!(parse_trimmed(report).unwrap().as_ref().map(nodes), Some(nodes(&whole)));
        }
    }
}
