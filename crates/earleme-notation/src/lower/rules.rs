//! Turns structural rules into rules of the grammar, one for each alternative.

use earleme_scanless::{
    grammar::internal::RuleExt,
    grammar::{self, LimitError, SymbolId, Visibility},
};

use super::{
    draft::Draft,
    helpers::{Helper, Site},
    items::{Branch, Item, plain_rule},
    names::Names,
    terms::Evaluator,
};
use crate::{
    dialect::Numbering,
    form::{
        Adverbs, Alternative, Enclosure, Levels, Origin, Repetition, Rule, Term, TermId, TermKind,
        Terms,
    },
    source_map::SymbolKind,
};

/// Returns the start symbol, if there is a rule to start from.
pub(super) fn lower<'f>(
    draft: &mut Draft<'f>,
    names: &mut Names<'f>,
) -> Result<Option<SymbolId>, LimitError> {
    let form = draft.form;
    let mut evaluator = Evaluator::new(draft, names);
    let mut first = None;
    for rule in form.structural_rules() {
        evaluator.draft.is_supplied = rule.origin == Origin::Supplied;
        let symbol = evaluator.names.define(evaluator.draft, rule);
        if rule.origin != Origin::Supplied {
            first.get_or_insert(symbol);
        }
        if rule.origin != Origin::Restated {
            add_rule(&mut evaluator, rule, symbol)?;
        }
    }
    evaluator.draft.is_supplied = false;
    evaluator.lower_nodes()?;
    evaluator.greedy_lists.finish(evaluator.draft);
    Ok(match form.start {
        Some(start) => Some(names.symbol_of(draft, &form.terms[start])),
        None => first,
    })
}

fn add_rule<'f>(
    evaluator: &mut Evaluator<'_, 'f>,
    rule: &'f Rule<'f>,
    symbol: SymbolId,
) -> Result<(), LimitError> {
    if evaluator.draft.report.dialect.numbering == Numbering::PartsFirst {
        evaluator.evaluate(rule.terms())?;
    }
    let lhs = evaluator.names.body(symbol);
    if lhs != symbol {
        evaluator.draft.add_rule(grammar::Rule::new(symbol, [lhs]), &rule.span);
    }
    let mut alternatives = Vec::from_iter(&rule.alternatives);
    if rule.levels == Levels::Implied {
        let terms = &evaluator.draft.form.terms;
        alternatives.sort_by_key(|alternative| is_postfix(terms, rule, alternative));
    }
    for alternative in alternatives {
        let mut made = right_side(evaluator, rule, alternative, lhs)?;
        let level = rule.loosest() - alternative.looseness;
        match rule.levels {
            Levels::None => {}
            Levels::Strict => made = made.with_precedence(level, alternative.associativity),
            // A sequence has no operands.
            Levels::Table | Levels::Implied if made.minimum().is_some() => {}
            Levels::Table | Levels::Implied => {
                made = made.with_operator_level(level, alternative.associativity);
            }
        }
        if let Some(adverbs) = &alternative.adverbs {
            made = with_adverbs(made, adverbs, &rule.name);
        }
        evaluator.draft.add_rule(made, &alternative.span);
    }
    Ok(())
}

/// The rule of `lhs` for `alternative`, without its level and its adverbs.
fn right_side<'f>(
    evaluator: &mut Evaluator<'_, 'f>,
    rule: &'f Rule<'f>,
    alternative: &'f Alternative,
    lhs: SymbolId,
) -> Result<grammar::Rule, LimitError> {
    let bare = bare_repetition(&evaluator.draft.form.terms, alternative);
    let own_node = match bare {
        Some((term, _)) if rule.alternatives.len() > 1 => {
            Some(evaluator.draft.fresh_symbol(&term.name, Visibility::Group, SymbolKind::Machinery))
        }
        _ => None,
    };
    if evaluator.draft.report.dialect.numbering == Numbering::ByMention {
        evaluator.evaluate(alternative.terms.iter().copied())?;
    }
    if let Some((_, repetition)) = bare {
        let sequence = evaluator.sequence(repetition);
        let Some(node) = own_node else { return Ok(sequence.rule(lhs)) };
        evaluator.draft.add_rule(sequence.rule(node), &alternative.span);
        return Ok(grammar::Rule::new(lhs, [node]));
    }
    let mut items = evaluator.run(&alternative.terms);
    if rule.levels == Levels::Implied {
        shield_non_operands(evaluator, rule, alternative, lhs, &mut items);
    }
    Ok(plain_rule(lhs, &items))
}

fn bare_repetition<'f>(
    terms: &'f Terms<'f>,
    alternative: &Alternative,
) -> Option<(&'f Term<'f>, &'f Repetition)> {
    let [only] = alternative.terms[..] else { return None };
    match &terms[only] {
        term @ Term {
            kind: TermKind::Repetition(repetition), enclosure: Enclosure::Bare, ..
        } => Some((term, repetition)),
        _ => None,
    }
}

/// Whether `term` is there, and is just the name of `rule`.
fn is_operand(terms: &Terms<'_>, rule: &Rule<'_>, term: Option<&TermId>) -> bool {
    term.is_some_and(|&term| terms[term].is_name(&rule.name))
}

fn is_postfix(terms: &Terms<'_>, rule: &Rule<'_>, alternative: &Alternative) -> bool {
    is_operand(terms, rule, alternative.terms.first())
        && !is_operand(terms, rule, alternative.terms.last())
}

/// An operator table takes `lhs` at either end of a rule for an operand. Where it has come there out of
/// parentheses it is none, so a helper is put in its place.
fn shield_non_operands<'f>(
    evaluator: &mut Evaluator<'_, 'f>,
    rule: &'f Rule<'f>,
    alternative: &'f Alternative,
    lhs: SymbolId,
    items: &mut [Item<'f>],
) {
    let Some(last) = items.len().checked_sub(1) else { return };
    for (position, term) in [(0, alternative.terms.first()), (last, alternative.terms.last())] {
        if items[position].symbol == lhs && !is_operand(&evaluator.draft.form.terms, rule, term) {
            let span = &alternative.span;
            let site = Site { written: &evaluator.draft.report.text[span.clone()], span };
            let shield = Helper::Group(vec![Branch::new(vec![lhs.into()])]);
            items[position].symbol = evaluator.helpers.symbol(evaluator.draft, shield, site);
        }
    }
}

fn with_adverbs(rule: grammar::Rule, adverbs: &Adverbs, lhs: &str) -> grammar::Rule {
    let mut rule = rule.with_rank(adverbs.rank);
    if let Some(null_ranking) = adverbs.null_ranking {
        rule = rule.with_null_ranking(null_ranking);
    }
    if let Some(discards) = adverbs.discards {
        rule = rule.with_discard(discards);
    }
    if let Some(has_layout) = adverbs.layout {
        rule = rule.with_layout(has_layout);
    }
    if let Some(name) = &adverbs.name {
        rule = rule.with_name(name);
    }
    if let Some(action) = &adverbs.action {
        rule = rule.with_action(action);
    }
    if let Some(action) = &adverbs.default_action {
        rule = rule.with_default_action(action);
    }
    if let Some(class) = adverbs.class.as_ref().and_then(|class| class.name(lhs)) {
        rule = rule.with_class(&class);
    }
    rule
}
