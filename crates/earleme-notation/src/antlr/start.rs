//! Chooses the rule to start from, which ANTLR leaves to its caller.

use earleme_scanless::grammar::{LimitError, Limits};

use crate::{
    form::{
        Alternative, Enclosure, Form, Origin, Repetition, Rule, Term, TermKind, TokenType,
        Unrolling,
    },
    span::Span,
};

/// The name of the rule that a grammar gets if it is only a lexer.
const ANY_TOKENS: &str = "tokens";

/// The first rule that ends in `EOF`, or else the first. A grammar that is only a lexer takes any tokens.
pub(super) fn choose<'t>(
    form: &mut Form<'t>,
    vocabulary: &[TokenType<'t>],
    limits: &Limits,
) -> Result<(), LimitError> {
    if form.structural_rules().next().is_none()
        && let Some(first) = vocabulary.first()
    {
        add_any_tokens(form, first, limits)?;
    }
    let ends_input = |rule: &&Rule<'_>| {
        let mut last_terms =
            rule.alternatives.iter().filter_map(|alternative| alternative.terms.last());
        last_terms.any(|&last| matches!(form.terms[last].kind, TermKind::End))
    };
    let rule = form.structural_rules().find(ends_input).or(form.structural_rules().next());
    if let Some(rule) = rule {
        let start = Term::new(TermKind::Name, rule.name.clone(), rule.span.clone());
        form.start = Some(form.terms.add_leaf(start));
    }
    Ok(())
}

/// Adds `tokens : .* ;`. No text stands for its wildcard, so that is named after the `first` token.
fn add_any_tokens<'t>(
    form: &mut Form<'t>,
    first: &TokenType<'t>,
    limits: &Limits,
) -> Result<(), LimitError> {
    let token = form.terms.add_leaf(Term::new(TermKind::AnyToken, first.name, Span::default()));
    let repetition = TermKind::Repetition(Repetition::unbounded(token, 0, Unrolling::Sequence));
    let tokens = Term::new(repetition, ANY_TOKENS, Span::default()).enclosed(Enclosure::Bare);
    let terms = vec![form.terms.add(tokens, limits)?];
    let rule = Rule::new(
        ANY_TOKENS,
        Span::default(),
        vec![Alternative { terms, ..Alternative::default() }],
    );
    form.rules.push(Rule { origin: Origin::Supplied, ..rule });
    Ok(())
}
