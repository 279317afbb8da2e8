//! What one `.g4` file says outside its rules.

use earleme_scanless::semantics::{Node, Tree};

use super::source::{Source, child, within};
use crate::{span::Span, syntax::kind_of};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Kind {
    #[default]
    Combined,
    Lexer,
    Parser,
}

pub(super) struct File {
    tree: Tree,
    /// Where it begins among all the files.
    base: usize,
    pub(super) header: Header,
}

#[derive(Default)]
pub(super) struct Header {
    pub(super) kind: Kind,
    pub(super) name: Span,
    pub(super) imports: Vec<Span>,
    pub(super) vocabulary: Option<Span>,
    pub(super) ignores_case: Option<bool>,
    pub(super) tokens: Vec<Span>,
    pub(super) channels: Vec<Span>,
    pub(super) modes: Vec<Span>,
    pub(super) rule_count: usize,
}

impl File {
    pub(super) fn new(tree: Tree, source: Source<'_>) -> File {
        let mut header = Header::default();
        for item in items(&tree) {
            match kind_of(&item) {
                "rule" => header.rule_count += 1,
                "kind" if source.text(item) == "lexer" => header.kind = Kind::Lexer,
                "kind" if source.text(item) == "parser" => header.kind = Kind::Parser,
                "name" => header.name = source.span(item),
                "options" => {
                    header.ignores_case = source.ignores_case(item).or(header.ignores_case);
                    if let Some(name) = source.setting(item, "tokenVocab") {
                        header.vocabulary = Some(source.span(name));
                    }
                }
                "imports" => {
                    // In `import Alias = Name`, the last name is the file's.
                    let imports = within(item, "import");
                    header.imports.extend(imports.filter_map(|import| source.names(import).last()));
                }
                "tokens" => header.tokens.extend(source.names(item)),
                "channels" => header.channels.extend(source.names(item)),
                "mode" => header.modes.extend(source.names(item)),
                _ => {}
            }
        }
        File { tree, base: source.base, header }
    }

    /// `text` is that of all the files.
    pub(super) fn source<'t>(&self, text: &'t str) -> Source<'t> {
        Source { text: &text[self.base..], base: self.base }
    }

    pub(super) fn rules(&self) -> impl Iterator<Item = Node<'_>> {
        items(&self.tree).filter(|item| kind_of(item) == "rule")
    }

    pub(super) fn has_lexer_rules(&self) -> bool {
        self.rules().filter_map(|rule| child(rule, "name")).any(is_token_name)
    }

    /// The name of the mode that holds the rule at `offset`, unless that is the default one.
    pub(super) fn mode_at(&self, offset: usize) -> Option<Span> {
        let modes = &self.header.modes;
        modes[..modes.partition_point(|mode| mode.start < offset)].last().cloned()
    }
}

pub(super) fn is_token_name(name: Node<'_>) -> bool {
    child(name, "a token name").is_some()
}

/// The parts of the file's first line, and then all that follows it.
fn items(tree: &Tree) -> impl Iterator<Item = Node<'_>> {
    let nodes = tree.root().children().flat_map(|part| part.children());
    nodes.map(|node| match kind_of(&node) {
        "item" => node.children().next().unwrap_or(node),
        _ => node,
    })
}
