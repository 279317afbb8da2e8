//! The rules of a text in Invisible XML, as they were written. The marks of nonterminals say nothing
//! about the language, and are left out.

use std::convert::Infallible;

use earleme_scanless::semantics::Node;

use super::{first_child, last_two};
use crate::{
    syntax::kind_of,
    written::{Term, TermId, WrittenRules},
};

pub(super) fn rules(definitions: Node<'_>, text: &str) -> WrittenRules {
    let mut rules = WrittenRules::default();
    for definition in definitions.children() {
        let rule = rules.entry(name_of(first_child(definition), text), false);
        for alternative in last_two(definition).1.children() {
            let Ok(copy) = alternative.evaluate(|node, parts| {
                let term = term(node, text, parts.flatten().collect());
                Ok::<_, Infallible>(term.map(|term| rule.add(term)))
            });
            rule.alternatives.extend(copy);
        }
    }
    rules
}

fn name_of<'t>(nonterminal: Node<'_>, text: &'t str) -> &'t str {
    &text[first_child(last_two(nonterminal).1).span()]
}

fn term(node: Node<'_>, text: &str, parts: Vec<TermId>) -> Option<Term> {
    Some(match kind_of(&node) {
        "nonterminal" => Term::Name(name_of(node, text).into()),
        "terminal" | "insertion" => Term::Literal(text[node.span()].into()),
        "alternatives" => Term::Choice(parts),
        "alternative" | "term" | "factor" | "group" => Term::Sequence(parts),
        "option" => Term::optional(parts[0]),
        "repetition" => {
            let is_required =
                node.children().nth(1).is_some_and(|it| text[it.span()].contains('+'));
            let (item, separator) = (parts[0], parts.get(1).copied());
            Term::Repetition { item, minimum: u32::from(is_required), maximum: None, separator }
        }
        _ => return None,
    })
}
