//! The statements of a grammar, taken from the tree of its text.

use std::ops::Range;

use earleme_scanless::{
    EventName,
    grammar::{Limit, LimitError},
    recognizer::Activity,
    semantics::{Node, Tree},
};

use super::adverbs::Adverbs;
use crate::{
    draft::{Draft, Inaccessible, Span},
    syntax::kind_of,
};

/// An index into [`Ast::terms`].
pub(super) type TermId = usize;

/// A symbol, a literal, a group or a repetition.
pub(super) struct Term {
    pub(super) kind: TermKind,
    /// The symbol's name, or else the term as it was written.
    pub(super) name: String,
    pub(super) span: Span,
}

pub(super) enum TermKind {
    Symbol,
    /// A string, a class or a regular expression.
    Literal,
    /// Parentheses with their branches.
    Group(Vec<Vec<TermId>>),
    Repetition(TermId, Quantifier),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Quantifier {
    Optional,
    ZeroOrMore,
    OneOrMore,
}

pub(super) struct Alternative {
    pub(super) terms: Vec<TermId>,
    /// The number of `||` before it.
    pub(super) looseness: u32,
    pub(super) adverbs: Adverbs,
    pub(super) span: Span,
}

pub(super) struct RuleStatement {
    pub(super) lhs: String,
    pub(super) lhs_span: Span,
    pub(super) alternatives: Vec<Alternative>,
    /// All the terms within the alternatives.
    pub(super) terms: Range<TermId>,
    /// The `:default` in force, as an index into [`Ast::defaults`].
    pub(super) defaults: usize,
}

/// A `:discard` or a `:lexeme`.
pub(super) struct Declaration {
    /// The subject is the last of them.
    pub(super) terms: Range<TermId>,
    pub(super) adverbs: Adverbs,
}

#[derive(Default)]
pub(super) struct Ast {
    /// Each term comes after its parts, so no pass over them needs to recurse.
    pub(super) terms: Vec<Term>,
    pub(super) structural: Vec<RuleStatement>,
    pub(super) lexical: Vec<RuleStatement>,
    pub(super) defaults: Vec<Adverbs>,
    pub(super) start: Option<TermId>,
    pub(super) discards: Vec<Declaration>,
    pub(super) lexemes: Vec<Declaration>,
    pub(super) lexeme_default: Option<Adverbs>,
    pub(super) discard_default: Option<Adverbs>,
    pub(super) events: Vec<(EventSpec, Activity, TermId)>,
}

/// An event's name, or `None` for `:symbol`, and whether it is on at first.
#[derive(Clone)]
pub(super) struct EventSpec(Option<String>, bool);

impl EventSpec {
    pub(super) fn new(node: Node<'_>, text: &str) -> EventSpec {
        let mut words = node.children().map(|word| &text[word.span()]);
        EventSpec(
            words.next().filter(|&name| name != ":symbol").map(label),
            words.last() != Some("off"),
        )
    }

    pub(super) fn for_symbol(&self, symbol: &str) -> EventName {
        EventName::new(self.0.as_deref().unwrap_or(symbol), self.1)
    }
}

/// The name that a bare or bracketed symbol stands for.
pub(crate) fn symbol_name(written: &str) -> String {
    match written.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')) {
        Some(inside) => inside.split_whitespace().collect::<Vec<_>>().join(" "),
        None => written.into(),
    }
}

/// The name that a bare or quoted label stands for.
pub(super) fn label(written: &str) -> String {
    match written.chars().next() {
        Some(quote @ ('\'' | '"')) => symbol_name(&format!("<{}>", written.trim_matches(quote))),
        _ => symbol_name(written),
    }
}

impl Ast {
    pub(super) fn new(tree: &Tree, draft: &mut Draft<'_>) -> Result<Ast, LimitError> {
        let mut ast = Ast { defaults: vec![Adverbs::default()], ..Ast::default() };
        draft.source.inaccessible = Inaccessible::Warn;
        let mut pending: Vec<Node<'_>> = tree.root().children().collect();
        pending.reverse();
        while let Some(node) = pending.pop() {
            let parts: Vec<Node<'_>> = node.children().collect();
            match kind_of(&node) {
                "block" => pending.extend(parts.into_iter().rev()),
                "rule" => ast.add_rule(&parts, draft)?,
                "directive" => ast.add_directive(&parts, draft)?,
                "event" => {
                    let activity = match kind_of(&parts[3]) {
                        "'completed'" => Activity::Completed,
                        "'nulled'" => Activity::Nulled,
                        _ => Activity::Predicted,
                    };
                    let symbol = ast.add_term(parts[4], draft)?;
                    ast.events.push((EventSpec::new(parts[1], draft.text), activity, symbol));
                }
                _ => {}
            }
        }
        Ok(ast)
    }

    /// The item and the least count of `alternative`, if it is one repetition by `*` or `+`.
    pub(super) fn as_sequence(&self, alternative: &Alternative) -> Option<(TermId, Quantifier)> {
        match (&alternative.terms[..], &self.terms[*alternative.terms.first()?].kind) {
            ([_], &TermKind::Repetition(item, quantifier))
                if quantifier != Quantifier::Optional =>
            {
                Some((item, quantifier))
            }
            _ => None,
        }
    }

    fn add_rule(&mut self, parts: &[Node<'_>], draft: &mut Draft<'_>) -> Result<(), LimitError> {
        let (first_term, is_lexical) = (self.terms.len(), kind_of(&parts[1]) == "'~'");
        let (mut alternatives, mut looseness, mut opener) = (Vec::new(), 0, parts[1].span());
        // An empty alternative may make no node, so they are found by what separates them.
        for run in parts[2..].split_inclusive(|part| kind_of(part) != "alternative") {
            let node = run.first().filter(|part| kind_of(part) == "alternative");
            alternatives.push(self.alternative(
                node,
                opener.clone(),
                looseness,
                is_lexical,
                draft,
            )?);
            if let Some(separator) = run.last().filter(|part| kind_of(part) != "alternative") {
                (looseness, opener) =
                    (looseness + u32::from(kind_of(separator) == "'||'"), separator.span());
            }
        }
        if parts.last().is_some_and(|part| kind_of(part) != "alternative") {
            alternatives.push(self.alternative(None, opener, looseness, is_lexical, draft)?);
        }
        let (lhs, lhs_span) = (symbol_name(&draft.text[parts[0].span()]), parts[0].span());
        let (terms, defaults) = (first_term..self.terms.len(), self.defaults.len() - 1);
        let statement = RuleStatement { lhs, lhs_span, alternatives, terms, defaults };
        if is_lexical { &mut self.lexical } else { &mut self.structural }.push(statement);
        Ok(())
    }

    fn alternative(
        &mut self,
        node: Option<&Node<'_>>,
        opener: Span,
        looseness: u32,
        is_lexical: bool,
        draft: &mut Draft<'_>,
    ) -> Result<Alternative, LimitError> {
        let parts: Vec<Node<'_>> = node.iter().flat_map(|node| node.children()).collect();
        let terms =
            parts.iter().take(1).flat_map(Node::children).map(|term| self.add_term(term, draft));
        let span = node.map(Node::span).filter(|span| !span.is_empty()).unwrap_or(opener);
        let mut alternative = Alternative {
            terms: terms.collect::<Result<_, _>>()?,
            looseness,
            adverbs: Adverbs::default(),
            span,
        };
        let mut allowed = vec!["assoc", "name", "rank", "null-ranking"];
        allowed.extend(if is_lexical { &[][..] } else { &["action", "bless"] });
        allowed.extend(if self.as_sequence(&alternative).is_some() {
            &["separator", "proper", "keep"][..]
        } else {
            &[]
        });
        alternative.adverbs = Adverbs::read(&parts, &allowed, self, draft)?;
        Ok(alternative)
    }

    fn add_directive(
        &mut self,
        parts: &[Node<'_>],
        draft: &mut Draft<'_>,
    ) -> Result<(), LimitError> {
        let (keyword, first_term) = (&draft.text[parts[0].span()], self.terms.len());
        let word = |index: usize| &draft.text[parts[index].span()];
        let is_repeated = match keyword {
            ":start" | "start" => {
                let symbol = self.add_term(parts[parts.len() - 1], draft)?;
                self.start
                    .replace(symbol)
                    .is_some_and(|earlier| self.terms[earlier].name != self.terms[symbol].name)
            }
            ":default" => {
                let defaults = Adverbs::read(parts, &["action", "bless"], self, draft)?;
                self.defaults.push(defaults);
                false
            }
            ":discard" | ":lexeme" => {
                let terms = first_term..self.add_term(parts[2], draft)? + 1;
                let allowed = if keyword == ":discard" {
                    &["event"][..]
                } else {
                    &["priority", "pause", "event", "latm", "reserved", "action", "bless"]
                };
                let declaration =
                    Declaration { terms, adverbs: Adverbs::read(parts, allowed, self, draft)? };
                if keyword == ":discard" { &mut self.discards } else { &mut self.lexemes }
                    .push(declaration);
                false
            }
            "lexeme" => {
                let defaults = Adverbs::read(parts, &["action", "bless", "latm"], self, draft)?;
                self.lexeme_default.replace(defaults).is_some()
            }
            "discard" => {
                let defaults = Adverbs::read(parts, &["event"], self, draft)?;
                self.discard_default.replace(defaults).is_some()
            }
            "inaccessible" => {
                draft.source.inaccessible = match word(2) {
                    "ok" => Inaccessible::Ok,
                    "warn" => Inaccessible::Warn,
                    _ => Inaccessible::Fatal,
                };
                false
            }
            _ => {
                if label(word(3)) != "L0" {
                    let help = "one lexer is enough, since it looks only for the lexemes that are expected";
                    draft.error_with_help(
                        parts[3].span(),
                        "a grammar has only the lexer `L0`",
                        Some(help),
                    );
                }
                false
            }
        };
        if is_repeated {
            draft.error(
                parts[0].span().start..parts[1].span().end,
                "a grammar may have only one statement of this kind",
            );
        }
        Ok(())
    }

    /// Adds a term after its parts.
    pub(super) fn add_term(
        &mut self,
        node: Node<'_>,
        draft: &Draft<'_>,
    ) -> Result<TermId, LimitError> {
        // The value of a node is its terms, and how deeply they nest.
        let (terms, _) = node.evaluate(|node, values| {
            let (mut children, depths): (Vec<Vec<TermId>>, Vec<usize>) = values.unzip();
            let (span, mut depth) = (node.span(), depths.into_iter().max().unwrap_or(0));
            let written = &draft.text[span.clone()];
            let (kind, name) = match kind_of(&node) {
                "a name" => (TermKind::Symbol, symbol_name(written)),
                "a string" | "a character class" | "a regular expression" => {
                    (TermKind::Literal, written.into())
                }
                "terms" => return Ok((children.concat(), depth)),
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
                "repetition" => {
                    let (item, mark) = (children[0][0], &written[written.len() - 1..]);
                    let quantifier = match mark {
                        "?" => Quantifier::Optional,
                        "*" => Quantifier::ZeroOrMore,
                        _ => Quantifier::OneOrMore,
                    };
                    (TermKind::Repetition(item, quantifier), self.as_written(&[item]) + mark)
                }
                _ => return Ok((Vec::new(), 0)),
            };
            // A group's name holds those of its parts, so deep groups are charged for that.
            draft.options.limits.check(Limit::GrammarSize, name.len() / 8 * depth)?;
            self.terms.push(Term { kind, name, span });
            Ok::<_, LimitError>((vec![self.terms.len() - 1], depth))
        })?;
        Ok(terms[0])
    }

    fn as_written(&self, terms: &[TermId]) -> String {
        let names = terms.iter().map(|&term| match &self.terms[term] {
            Term { kind: TermKind::Symbol, name, .. } if name.contains(' ') => format!("<{name}>"),
            Term { name, .. } => name.clone(),
        });
        names.collect::<Vec<_>>().join(" ")
    }
}
