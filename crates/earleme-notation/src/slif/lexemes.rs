//! Joins the two levels of a grammar: which symbols are lexemes, what is discarded, and the events.

use earleme_scanless::{EventName, Lexeme, PatternId, grammar::SymbolId, recognizer::Activity};
use hashbrown::{HashMap, HashSet};

use super::{
    adverbs::Adverbs,
    ast::Ast,
    lexical::Patterns,
    structural::Structure,
    terms::{Term, TermId, TermKind},
};
use crate::draft::{Draft, Span};

pub(super) fn connect<'a>(
    ast: &'a Ast,
    structure: &Structure<'a>,
    patterns: &mut Patterns<'a>,
    draft: &mut Draft<'_>,
) {
    let mut declared = declarations(ast, patterns, draft);
    let mut definitions: HashMap<&str, &Span> = HashMap::new();
    for statement in &ast.lexical {
        definitions.entry(&statement.lhs).or_insert(&statement.lhs_span);
    }
    add_discards(ast, &definitions, patterns, draft);
    let supplied: HashSet<&str> = draft.options.terminals.iter().map(|name| &**name).collect();

    for &(symbol, id) in &structure.uses {
        let term = &ast.terms[id];
        let (name, has_rules) = (&*term.name, structure.left_sides.contains(&*term.name));
        // The two levels have separate names, as in Marpa. Only a pattern that nothing else could
        // be meant for makes a lexeme of a symbol that has rules.
        let pattern = match term.kind {
            TermKind::Symbol if has_rules && patterns.used.contains(name) => None,
            TermKind::Symbol => patterns.named.get(name).copied(),
            _ => Some(patterns.of_literal(term, &term.name, draft)),
        };
        if let Some(pattern) = pattern {
            draft.define(symbol, definitions.remove(name).unwrap_or(&term.span).clone());
            add_lexeme(ast, symbol, term, pattern, declared.remove(name), draft);
        } else if !has_rules && !supplied.contains(name) {
            draft.undefined(
                name,
                term.span.clone(),
                structure.left_sides.iter().chain(patterns.named.keys()).copied(),
            );
        }
    }
    for name in &draft.options.terminals {
        draft.builder.terminal(name);
    }

    let mut unused: Vec<Declared<'_>> = declared.into_values().collect();
    unused.sort_by_key(|it| it.subject);
    for Declared { subject, adverbs, .. } in unused {
        let Term { name, span, kind, .. } = &ast.terms[subject];
        let is_known = matches!(kind, TermKind::Literal) || definitions.contains_key(&**name);
        if adverbs.reserved && is_known {
            let words = patterns.of_terms(subject..subject + 1, "", draft);
            words.into_iter().for_each(|words| draft.lexicon.add_reserved(words));
        } else if !definitions.contains_key(&**name) {
            draft.error(span.clone(), format!("`{name}` is declared as a lexeme, but is not one"));
        } else if patterns.used.contains(&**name) {
            draft.warn(
                span.clone(),
                format!("`{name}` is declared as a lexeme, but no `::=` rule uses it"),
            );
        }
    }
    for (name, span) in definitions.into_iter().filter(|(name, _)| !patterns.used.contains(name)) {
        draft.warn(span.clone(), format!("the lexeme `{name}` is not used by any rule"));
    }
    add_symbol_events(ast, structure, draft);
}

fn add_discards(
    ast: &Ast,
    definitions: &HashMap<&str, &Span>,
    patterns: &mut Patterns<'_>,
    draft: &mut Draft<'_>,
) {
    let default_event = ast.discard_default.as_ref().and_then(|defaults| defaults.event.as_ref());
    for discard in &ast.discards {
        let Term { name, span, .. } = &ast.terms[discard.terms.end - 1];
        draft
            .source
            .discards
            .push((name.clone(), definitions.get(&**name).copied().unwrap_or(span).clone()));
        let event =
            discard.adverbs.event.as_ref().or(default_event).map(|event| event.for_symbol(name));
        if let Some(pattern) = patterns.of_terms(discard.terms.clone(), "", draft) {
            draft.lexicon.add_discard(name, pattern, event);
        }
    }
}

/// A `:lexeme` statement.
struct Declared<'a> {
    subject: TermId,
    adverbs: &'a Adverbs,
    not_before: Option<PatternId>,
}

/// The `:lexeme` statements, by the name of their subject.
fn declarations<'a>(
    ast: &'a Ast,
    patterns: &mut Patterns<'a>,
    draft: &mut Draft<'_>,
) -> HashMap<&'a str, Declared<'a>> {
    let mut declared = HashMap::new();
    for lexeme in &ast.lexemes {
        let (subject, adverbs) = (lexeme.terms.end - 1, &lexeme.adverbs);
        let Term { name, span, .. } = &ast.terms[subject];
        let not_before = adverbs.not_before.clone().and_then(|it| patterns.of_terms(it, "", draft));
        if declared.insert(&**name, Declared { subject, adverbs, not_before }).is_some() {
            draft.error(span.clone(), format!("`{name}` has more than one `:lexeme` statement"));
        } else if lexeme.adverbs.event.is_some() && lexeme.adverbs.pause.is_none() {
            draft.error(
                span.clone(),
                "a lexeme with an `event` needs `pause => before` or `pause => after`",
            );
        }
    }
    declared
}

fn add_lexeme(
    ast: &Ast,
    symbol: SymbolId,
    term: &Term,
    pattern: PatternId,
    declared: Option<Declared<'_>>,
    draft: &mut Draft<'_>,
) {
    let no_defaults = Adverbs::default();
    let adverbs = declared.as_ref().map_or(&no_defaults, |it| it.adverbs);
    let defaults = ast.lexeme_default.as_ref().unwrap_or(&no_defaults);
    let latm = adverbs.latm.or(defaults.latm).unwrap_or(true);
    let mut lexeme = Lexeme::new(symbol, pattern)
        .with_priority(adverbs.priority)
        .with_latm(latm)
        .with_reserved(adverbs.reserved);
    lexeme = adverbs.keywords.into_iter().fold(lexeme, Lexeme::with_keywords);
    lexeme =
        declared.and_then(|it| it.not_before).into_iter().fold(lexeme, Lexeme::with_not_before);
    if let Some(pause) = adverbs.pause {
        let event = adverbs.event.as_ref().map(|event| event.for_symbol(&term.name));
        lexeme =
            lexeme.with_pause(pause, event.unwrap_or_else(|| EventName::new(&term.name, true)));
    }
    draft.builder.mark_terminal(symbol);
    draft.lexicon.add_lexeme(lexeme);

    // As in Marpa, the default semantics are for lexemes that have names.
    let defaults = if matches!(term.kind, TermKind::Symbol) { defaults } else { &no_defaults };
    let action = adverbs.action.as_deref().or(defaults.action.as_deref());
    draft.builder.set_token_semantics(
        symbol,
        action,
        adverbs.class(defaults, &term.name).as_deref(),
    );
}

fn add_symbol_events(ast: &Ast, structure: &Structure<'_>, draft: &mut Draft<'_>) {
    for (event, activity, term) in &ast.events {
        let Term { name, span, .. } = &ast.terms[*term];
        match draft.builder.find(name) {
            None => draft.undefined(name, span.clone(), structure.left_sides.iter().copied()),
            Some(_)
                if *activity != Activity::Predicted && !structure.left_sides.contains(&**name) =>
            {
                let message = format!("`{name}` is a lexeme, so it is never completed or nulled");
                draft.error_with_help(
                    span.clone(),
                    message,
                    Some("give it a `:lexeme` statement with `pause => after`"),
                );
            }
            Some(symbol) => {
                draft.lexicon.add_symbol_event(event.for_symbol(name), symbol, *activity)
            }
        }
    }
}
