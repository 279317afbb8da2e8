//! What one `.g4` file says, with spans that count through all the files.

use earleme_scanless::{
    grammar::{LimitError, Limits},
    semantics::{Node, Tree},
};

use crate::{draft::Span, syntax::kind_of};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Kind {
    #[default]
    Combined,
    Lexer,
    Parser,
}

#[derive(Debug, Default)]
pub(super) struct File {
    pub(super) kind: Kind,
    pub(super) name: Span,
    pub(super) imports: Vec<Span>,
    pub(super) vocabulary: Option<Span>,
    pub(super) ignores_case: Option<bool>,
    pub(super) tokens: Vec<Span>,
    pub(super) channels: Vec<Span>,
    pub(super) modes: Vec<Span>,
    pub(super) rules: Vec<Rule>,
}

#[derive(Debug, Default)]
pub(super) struct Rule {
    pub(super) name: Span,
    pub(super) is_lexical: bool,
    pub(super) is_fragment: bool,
    pub(super) mode: Option<Span>,
    pub(super) ignores_case: Option<bool>,
    /// Each comes after its parts.
    pub(super) elements: Vec<Element>,
    pub(super) alternatives: Vec<Alternative>,
    /// Its actions and predicates.
    pub(super) code: Vec<Span>,
}

#[derive(Debug, Default)]
pub(super) struct Alternative {
    pub(super) span: Span,
    pub(super) elements: Vec<usize>,
    pub(super) is_right_associative: bool,
    pub(super) commands: Vec<Command>,
    pub(super) tag: Option<Span>,
}

#[derive(Debug)]
pub(super) struct Command {
    pub(super) name: Span,
    pub(super) argument: Option<Span>,
}

#[derive(Debug)]
pub(super) struct Element {
    pub(super) span: Span,
    pub(super) label: Option<Span>,
    pub(super) form: Form,
}

#[derive(Debug)]
pub(super) enum Form {
    Reference,
    Literal,
    Range(Span, Span),
    Set,
    Wildcard,
    Complement(usize),
    Block(Vec<Alternative>),
    Repetition { item: usize, quantifier: Quantifier, is_greedy: bool },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Quantifier {
    Optional,
    Any,
    Some,
}

/// A file's text, and where it begins among all the files.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub(super) text: &'a str,
    pub(super) base: usize,
}

impl Source<'_> {
    pub(super) fn span(&self, node: Node<'_>) -> Span {
        self.base + node.span().start..self.base + node.span().end
    }

    pub(super) fn text(&self, node: Node<'_>) -> &str {
        &self.text[node.span()]
    }

    /// The spans of the names within `node`.
    fn names(&self, node: Node<'_>) -> impl Iterator<Item = Span> {
        within(node, "name").map(|it| self.span(it))
    }

    /// The value of the option or trait called `key` within `node`.
    fn setting<'t>(&self, node: Node<'t>, key: &str) -> Option<Node<'t>> {
        let settings = within(node, "option").chain(within(node, "trait"));
        settings
            .filter(|&it| child(it, "name").is_some_and(|it| self.text(it) == key))
            .find_map(|it| child(it, "value"))
    }

    fn ignores_case(&self, options: Node<'_>) -> Option<bool> {
        self.setting(options, "caseInsensitive")
            .map(|it| self.text(it).trim_matches('\'') == "true")
    }
}

pub(super) fn child<'t>(node: Node<'t>, kind: &str) -> Option<Node<'t>> {
    node.children().find(|it| kind_of(it) == kind)
}

fn within<'t>(node: Node<'t>, kind: &str) -> impl Iterator<Item = Node<'t>> {
    node.walk_concrete().filter_map(|it| it.entered()).filter(move |it| kind_of(it) == kind)
}

impl File {
    pub(super) fn new(
        tree: &Tree,
        source: Source<'_>,
        limits: &Limits,
    ) -> Result<File, LimitError> {
        let mut file = File::default();
        for node in tree.root().children().flat_map(|it| it.children()) {
            let item = node.children().next().filter(|_| kind_of(&node) == "item").unwrap_or(node);
            match kind_of(&item) {
                "kind" if source.text(item) == "lexer" => file.kind = Kind::Lexer,
                "kind" if source.text(item) == "parser" => file.kind = Kind::Parser,
                "name" => file.name = source.span(item),
                "options" => {
                    file.ignores_case = source.ignores_case(item).or(file.ignores_case);
                    file.vocabulary = source
                        .setting(item, "tokenVocab")
                        .map(|it| source.span(it))
                        .or(file.vocabulary);
                }
                "imports" => file
                    .imports
                    .extend(within(item, "import").filter_map(|it| source.names(it).last())),
                "tokens" => file.tokens.extend(source.names(item)),
                "channels" => file.channels.extend(source.names(item)),
                "mode" => file.modes.extend(source.names(item)),
                "rule" => file.rules.push(Rule {
                    mode: file.modes.last().cloned(),
                    ..Rule::new(item, source, limits)?
                }),
                _ => {}
            }
        }
        Ok(file)
    }
}

impl Rule {
    fn new(node: Node<'_>, source: Source<'_>, limits: &Limits) -> Result<Rule, LimitError> {
        let mut rule = Rule::default();
        for part in node.children().filter(|it| !it.span().is_empty()) {
            match kind_of(&part) {
                "name" => {
                    (rule.name, rule.is_lexical) =
                        (source.span(part), child(part, "a token name").is_some())
                }
                "modifier*" => {
                    rule.is_fragment = part.children().any(|it| source.text(it) == "fragment")
                }
                "prequel*" => {
                    rule.ignores_case = source.ignores_case(part);
                    rule.code.extend(within(part, "code").map(|it| source.span(it)));
                }
                "block" => rule.read_body(part, source, limits)?,
                _ => {}
            }
        }
        if rule.alternatives.is_empty() {
            rule.alternatives
                .push(Alternative { span: rule.name.clone(), ..Alternative::default() });
        }
        Ok(rule)
    }

    /// The alternatives of the rule and of all its subrules.
    pub(super) fn inner_alternatives(&self) -> impl Iterator<Item = &Alternative> {
        self.elements
            .iter()
            .flat_map(|it| if let Form::Block(all) = &it.form { &all[..] } else { &[] })
    }
}

impl Alternative {
    /// The alternative without its elements, and the node that has those.
    pub(super) fn new<'t>(node: Node<'t>, source: Source<'_>) -> (Alternative, Option<Node<'t>>) {
        let mut elements = None;
        let mut alternative = Alternative { span: source.span(node), ..Alternative::default() };
        for part in node.children().filter(|it| !it.span().is_empty()) {
            match kind_of(&part) {
                "element*" => elements = Some(part),
                "traits" => {
                    let side = source.setting(part, "assoc");
                    alternative.is_right_associative =
                        side.is_some_and(|it| source.text(it).trim_matches('\'') == "right");
                }
                "commands" => alternative.commands.extend(within(part, "command").map(|command| {
                    let mut parts = command.children().map(|it| source.span(it));
                    Command { name: parts.next().unwrap_or_default(), argument: parts.nth(1) }
                })),
                "tag" => alternative.tag = source.names(part).next(),
                _ => {}
            }
        }
        (alternative, elements)
    }
}
