//! Symbols, literals, groups and repetitions, taken from the tree of a grammar's text.

use std::ops::Index;

use earleme_scanless::{
    grammar::{Limit, LimitError},
    semantics::Node,
};

use super::names::symbol_name;
use crate::{
    draft::{Draft, Span},
    syntax::kind_of,
};

/// An index into [`Terms`].
pub(super) type TermId = usize;

/// Each term comes after its parts, so no pass over them needs to recurse.
#[derive(Default)]
pub(super) struct Terms(Vec<Term>);

pub(super) struct Term {
    pub(super) kind: TermKind,
    /// The symbol's name, or else the term as it was written.
    pub(super) name: String,
    pub(super) span: Span,
    pub(super) label: Option<String>,
    content: Content,
}

/// The most telling thing within a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Content {
    Literals,
    Symbols,
    Labels,
}

pub(super) enum TermKind {
    Symbol,
    /// A string, a class or a regular expression.
    Literal,
    /// The end of the input.
    End,
    /// Parentheses with their branches.
    Group(Vec<Vec<TermId>>),
    Optional(TermId),
    Sequence(Sequence),
}

#[derive(Clone, Copy)]
pub(super) struct Sequence {
    pub(super) item: TermId,
    pub(super) minimum: u32,
    pub(super) maximum: Option<u32>,
    pub(super) separator: Option<Separator>,
}

#[derive(Clone, Copy)]
pub(super) struct Separator {
    pub(super) term: TermId,
    /// Whether it is forbidden after the last item.
    pub(super) is_proper: bool,
}

impl Index<TermId> for Terms {
    type Output = Term;

    fn index(&self, term: TermId) -> &Term {
        &self.0[term]
    }
}

/// The kind and the name of the term that `node` is, if it is a token.
fn atom(node: Node<'_>, text: &str) -> Option<(TermKind, String)> {
    let written = || &text[node.span()];
    match kind_of(&node) {
        "a name" => Some((TermKind::Symbol, symbol_name(written()))),
        "a string" | "a character class" | "a regular expression" => {
            Some((TermKind::Literal, written().into()))
        }
        "':end'" => Some((TermKind::End, written().into())),
        _ => None,
    }
}

impl Terms {
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// The sequence that `terms` are, if they are just one.
    pub(super) fn as_sequence(&self, terms: &[TermId]) -> Option<Sequence> {
        match (terms, &self[*terms.first()?].kind) {
            ([_], &TermKind::Sequence(sequence)) => Some(sequence),
            _ => None,
        }
    }

    /// Adds a term after its parts.
    pub(super) fn add(
        &mut self,
        node: Node<'_>,
        draft: &mut Draft<'_>,
    ) -> Result<TermId, LimitError> {
        // Most terms are one token, and need no stack.
        let mut children = node.children();
        if let (Some(only), None) = (children.next(), children.next())
            && let Some((kind, name)) = atom(only, draft.text)
        {
            return Ok(self.push(kind, name, only.span()));
        }
        // The value of a node is its terms, and how deeply they nest.
        let (terms, _) = node.evaluate(|node, values| {
            let (mut children, depths): (Vec<Vec<TermId>>, Vec<usize>) = values.unzip();
            let mut depth = depths.into_iter().max().unwrap_or(0);
            let (kind, name) = match kind_of(&node) {
                _ if let Some(atom) = atom(node, draft.text) => atom,
                "terms" | "term" => {
                    let terms = children.concat();
                    if let Some(label) = node.children().find(|it| kind_of(it) == "a label") {
                        let label = draft.text[label.span()].trim_end_matches(':');
                        self.0[terms[0]].label = Some(label.into());
                    }
                    return Ok((terms, depth));
                }
                "group" => {
                    depth += 1;
                    draft.options.limits.check(Limit::Nesting, depth)?;
                    // Brackets and bars alternate with the branches, unless those are all one empty one.
                    let branches: Vec<_> =
                        children.drain(1..children.len() - 1).step_by(2).collect();
                    let names: Vec<String> =
                        branches.iter().map(|branch| self.as_written(branch)).collect();
                    (TermKind::Group(branches), format!("({})", names.join(" | ")))
                }
                "repetition" => self.repetition(node, &children, draft),
                _ => return Ok((Vec::new(), 0)),
            };
            // A group's name holds those of its parts, so deep groups are charged for that.
            draft.options.limits.check(Limit::GrammarSize, name.len() / 8 * depth)?;
            Ok::<_, LimitError>((vec![self.push(kind, name, node.span())], depth))
        })?;
        Ok(terms[0])
    }

    fn push(&mut self, kind: TermKind, name: String, span: Span) -> TermId {
        let content = self.content_of(&kind);
        self.0.push(Term { kind, name, span, label: None, content });
        self.0.len() - 1
    }

    pub(super) fn content(&self, term: TermId) -> Content {
        if self[term].label.is_some() { Content::Labels } else { self[term].content }
    }

    /// The content of a term whose parts have been added.
    fn content_of(&self, kind: &TermKind) -> Content {
        match kind {
            TermKind::Symbol => Content::Symbols,
            TermKind::Literal | TermKind::End => Content::Literals,
            TermKind::Group(branches) => {
                let contents = branches.iter().flatten().map(|&term| self.content(term));
                contents.max().unwrap_or(Content::Literals)
            }
            TermKind::Optional(item) => self.content(*item),
            TermKind::Sequence(sequence) => self.content(sequence.item),
        }
    }

    /// The children of `node` are an item and a quantifier, and perhaps a mark and a separator.
    fn repetition(
        &self,
        node: Node<'_>,
        children: &[Vec<TermId>],
        draft: &mut Draft<'_>,
    ) -> (TermKind, String) {
        let words: Vec<&str> = node.children().map(|child| &draft.text[child.span()]).collect();
        let (item, quantifier) = (children[0][0], words[1].split_whitespace().collect::<String>());
        let mut name = self.as_written(&[item]) + &quantifier;
        let (minimum, maximum) = match &*quantifier {
            "?" => return (TermKind::Optional(item), name),
            "*" => (0, None),
            "+" => (1, None),
            counts => {
                let counts = counts.trim_matches(['{', '}']);
                let (least, most) = counts.split_once(',').unwrap_or((counts, counts));
                // The digits are valid, so only overflow fails, and then a limit will be reached.
                let number =
                    |digits: &str| (!digits.is_empty()).then(|| digits.parse().unwrap_or(u32::MAX));
                (number(least).unwrap_or(0), number(most))
            }
        };
        if maximum.is_some_and(|maximum| maximum < minimum) {
            draft.error(node.span(), "the least count of this repetition is above its greatest");
        }
        let separator = children.get(3).map(|terms| {
            name = format!("{name} {} {}", words[2], self.as_written(terms));
            Separator { term: terms[0], is_proper: words[2] == "%" }
        });
        (TermKind::Sequence(Sequence { item, minimum, maximum, separator }), name)
    }

    fn as_written(&self, terms: &[TermId]) -> String {
        let names = terms.iter().map(|&term| {
            let Term { kind, name, label, .. } = &self[term];
            let label = label.as_ref().map_or(String::new(), |label| format!("{label}:"));
            match kind {
                TermKind::Symbol if name.contains(' ') => format!("{label}<{name}>"),
                _ => label + name,
            }
        });
        names.collect::<Vec<_>>().join(" ")
    }
}
