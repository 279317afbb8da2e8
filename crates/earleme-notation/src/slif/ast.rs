//! The statements of a grammar, taken from the tree of its text.

use std::ops::Range;

use earleme_scanless::{
    grammar::{Associativity, LimitError},
    recognizer::Activity,
    semantics::{Node, Tree},
};

use super::{
    adverbs::{Adverbs, EventSpec},
    names::{label, symbol_name},
    terms::{Separator, Sequence, TermId, Terms},
};
use crate::{
    draft::{Draft, Inaccessible, Span},
    syntax::kind_of,
};

pub(super) struct Alternative {
    pub(super) terms: Vec<TermId>,
    /// The number of `||` or `>` before it.
    pub(super) looseness: u32,
    pub(super) adverbs: Adverbs,
    pub(super) span: Span,
}

pub(super) struct RuleStatement {
    pub(super) lhs: String,
    pub(super) lhs_span: Span,
    pub(super) alternatives: Vec<Alternative>,
    /// Whether its levels are those of an operator table.
    pub(super) is_table: bool,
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
    pub(super) terms: Terms,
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
                    let symbol = ast.terms.add(parts[4], draft)?;
                    ast.events.push((EventSpec::new(parts[1], draft.text), activity, symbol));
                }
                _ => {}
            }
        }
        Ok(ast)
    }

    /// The sequence that `alternative` is, if it is just one, with the separator of its adverbs.
    pub(super) fn as_sequence(&self, alternative: &Alternative) -> Option<Sequence> {
        let (sequence, adverbs) =
            (self.terms.as_sequence(&alternative.terms)?, &alternative.adverbs);
        let separator = adverbs.separator.map(|term| Separator { term, is_proper: adverbs.proper });
        Some(Sequence { separator: separator.or(sequence.separator), ..sequence })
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
                    (looseness + u32::from(kind_of(separator) != "'|'"), separator.span());
            }
        }
        if parts.last().is_some_and(|part| kind_of(part) != "alternative") {
            alternatives.push(self.alternative(None, opener, looseness, is_lexical, draft)?);
        }
        let [strict, table] =
            ["'||'", "'>'"].map(|mark| parts.iter().find(|it| kind_of(it) == mark));
        let is_unchained =
            alternatives.iter().any(|it| it.adverbs.associativity == Associativity::Neither);
        let is_table = strict.is_none() && (table.is_some() || is_unchained);
        if let (Some(_), Some(table)) = (strict, table) {
            let help =
                "`>` begins a level of an operator table, and `||` one of Marpa's strict levels";
            draft.error_with_help(
                table.span(),
                "one rule cannot use both `>` and `||`",
                Some(help),
            );
        } else if is_table && is_unchained && is_lexical {
            draft.error(parts[0].span(), "a lexical rule can have `assoc => none` only with `||`");
        }
        let (lhs, lhs_span) = (symbol_name(&draft.text[parts[0].span()]), parts[0].span());
        let (terms, defaults) = (first_term..self.terms.len(), self.defaults.len() - 1);
        let statement = RuleStatement { lhs, lhs_span, alternatives, is_table, terms, defaults };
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
            parts.iter().take(1).flat_map(Node::children).map(|term| self.terms.add(term, draft));
        let span = node.map(Node::span).filter(|span| !span.is_empty()).unwrap_or(opener);
        let mut alternative = Alternative {
            terms: terms.collect::<Result<_, _>>()?,
            looseness,
            adverbs: Adverbs::default(),
            span,
        };
        let mut allowed = vec!["assoc", "name", "rank", "null-ranking"];
        allowed.extend(if is_lexical { &[][..] } else { &["action", "bless", "discard"] });
        allowed.extend(match self.terms.as_sequence(&alternative.terms) {
            Some(Sequence { separator: None, .. }) => &["separator", "proper", "keep"][..],
            Some(_) => &["keep"],
            None => &[],
        });
        alternative.adverbs = Adverbs::read(&parts, &allowed, &mut self.terms, draft)?;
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
                let symbol = self.terms.add(parts[parts.len() - 1], draft)?;
                self.start
                    .replace(symbol)
                    .is_some_and(|earlier| self.terms[earlier].name != self.terms[symbol].name)
            }
            ":default" => {
                let defaults = Adverbs::read(parts, &["action", "bless"], &mut self.terms, draft)?;
                self.defaults.push(defaults);
                false
            }
            ":discard" | ":lexeme" => {
                let terms = first_term..self.terms.add(parts[2], draft)? + 1;
                let allowed = if keyword == ":discard" {
                    &["event"][..]
                } else {
                    &[
                        "priority",
                        "pause",
                        "event",
                        "latm",
                        "reserved",
                        "keywords",
                        "not-before",
                        "action",
                        "bless",
                    ]
                };
                let declaration = Declaration {
                    terms,
                    adverbs: Adverbs::read(parts, allowed, &mut self.terms, draft)?,
                };
                if keyword == ":discard" { &mut self.discards } else { &mut self.lexemes }
                    .push(declaration);
                false
            }
            "lexeme" => {
                let defaults =
                    Adverbs::read(parts, &["action", "bless", "latm"], &mut self.terms, draft)?;
                self.lexeme_default.replace(defaults).is_some()
            }
            "discard" => {
                let defaults = Adverbs::read(parts, &["event"], &mut self.terms, draft)?;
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
}
