//! Gives the lexer its own rules, in a grammar whose lexer does not ask the parser.

use earleme_scanless::{
    grammar::LimitError,
    internal::{LexiconExt, Product, TokenRule},
};

use super::{draft::Draft, names::Names, patterns::Patterns};
use crate::form::{Outcome, TokenRules};

pub(super) fn connect<'f>(
    draft: &mut Draft<'f>,
    token_rules: &TokenRules<'_>,
    names: &Names<'f>,
    patterns: &mut Patterns<'f>,
) -> Result<(), LimitError> {
    let mut rules = Vec::with_capacity(token_rules.rules.len());
    for rule in &token_rules.rules {
        let pattern = match rule.literal {
            Some(literal) => patterns.of_term(draft, literal)?,
            None => patterns.named[rule.name],
        };
        let product = match rule.outcome {
            Outcome::Token(index) => Product::Token(names.vocabulary[index]),
            Outcome::Nothing => Product::Nothing,
            Outcome::Beginning => Product::Beginning,
        };
        rules.push(TokenRule {
            name: rule.name.into(),
            pattern,
            mode: rule.mode,
            product,
            is_hidden: rule.is_hidden,
            changes: rule.changes.clone(),
            actions: rule.actions.clone(),
        });
    }
    if let Err(left_recursive) = draft.lexicon.set_token_rules(token_rules.modes.clone(), rules) {
        for rule in draft.form.lexical_rules() {
            if left_recursive.binary_search(&patterns.named[&*rule.name]).is_ok() {
                let message = format!("the lexer rule `{}` is left-recursive", rule.name);
                draft.report.error(rule.span.clone(), message);
            }
        }
    }
    Ok(())
}
