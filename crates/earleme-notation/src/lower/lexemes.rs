//! Joins the two levels of a grammar: which symbols are lexemes, what is discarded, and the events.

use earleme_scanless::{
    Lexeme, PatternId,
    grammar::{LimitError, SymbolId, internal::LayoutToken},
    internal::LexiconExt,
    recognizer::Activity,
};
use hashbrown::HashMap;

use super::{draft::Draft, names::Names, patterns::Patterns};
use crate::{
    form::{Declaration, Lexemes, Term, TermKind, TokenSemantics},
    source_map::SymbolKind,
    span::Span,
};

/// The name of the discard that comes with layout.
const LINE_BREAK: &str = "line break";

struct Connector<'c, 'f> {
    draft: &'c mut Draft<'f>,
    patterns: &'c mut Patterns<'f>,
    lexemes: &'f Lexemes,
    /// The lexical rules that are no lexemes so far, and where each is first defined.
    definitions: HashMap<&'f str, &'f Span>,
    /// The declarations that are of no lexeme so far, by their subjects.
    declared: HashMap<&'f str, Declared<'f>>,
}

struct Declared<'f> {
    declaration: &'f Declaration,
    not_before: Option<PatternId>,
}

pub(super) fn connect<'f>(
    draft: &mut Draft<'f>,
    lexemes: &'f Lexemes,
    names: &Names<'f>,
    patterns: &mut Patterns<'f>,
) -> Result<(), LimitError> {
    let mut definitions = HashMap::new();
    for rule in draft.form.lexical_rules() {
        definitions.entry(&*rule.name).or_insert(&rule.span);
    }
    let mut connector =
        Connector { draft, patterns, lexemes, definitions, declared: HashMap::new() };
    connector.read_declarations()?;
    connector.add_discards()?;
    connector.add_layout(&names.layout);
    for &(symbol, term) in &names.uses {
        if let Some(pattern) = connector.pattern_of(symbol, term)? {
            connector.add_lexeme(symbol, term, pattern);
        }
    }
    connector.settle_unused_declarations()?;
    connector.warn_of_unused_rules();
    connector.add_symbol_events();
    Ok(())
}

impl<'f> Connector<'_, 'f> {
    fn read_declarations(&mut self) -> Result<(), LimitError> {
        for declaration in &self.lexemes.declarations {
            let not_before = match declaration.not_before {
                Some(term) => Some(self.patterns.of_term(self.draft, term)?),
                None => None,
            };
            let subject = &self.draft.form.terms[declaration.subject];
            self.declared.insert(&subject.name, Declared { declaration, not_before });
        }
        Ok(())
    }

    fn add_discards(&mut self) -> Result<(), LimitError> {
        for discard in &self.lexemes.discards {
            let Term { name, span, .. } = &self.draft.form.terms[discard.term];
            let place = self.definitions.get(&**name).copied().unwrap_or(span);
            self.draft.discards.push((name.to_string(), place.clone()));
            let pattern = self.patterns.of_term(self.draft, discard.term)?;
            self.draft.lexicon.add_discard(name, pattern, discard.event.clone());
            if !discard.has_layout {
                self.draft.lexicon.join_lines_in_last_discard();
            }
        }
        Ok(())
    }

    /// A grammar that has any of the tokens of layout discards line breaks, with no rule for that.
    fn add_layout(&mut self, used: &[(LayoutToken, &Term<'_>)]) {
        let Some((_, first)) = used.first() else { return };
        let lexicon = &mut self.draft.lexicon;
        let line_break = lexicon.pattern();
        for text in ["\n", "\r\n"] {
            let literal = lexicon.literal(text, false);
            lexicon.add_alternative(line_break, [literal]);
        }
        lexicon.add_discard(LINE_BREAK, line_break, None);
        self.draft.discards.push((LINE_BREAK.into(), first.span.clone()));

        let has_blocks = used.iter().any(|&(token, _)| token != LayoutToken::Newline);
        if has_blocks && used.len() < 3 {
            let message = "a grammar with blocks needs all of `:newline`, `:indent` and `:dedent`";
            let help = "a block is mostly written as `:newline :indent statement+ :dedent`";
            self.draft.report.error_with_help(first.span.clone(), message, help);
        }
    }

    /// The pattern of `symbol`, which `term` is the first use of, if it is a lexeme.
    fn pattern_of(
        &mut self,
        symbol: SymbolId,
        term: &Term<'_>,
    ) -> Result<Option<PatternId>, LimitError> {
        if let Some(pattern) = self.patterns.of_literal(self.draft, term)? {
            self.draft.patterns.push((pattern, term.span.clone()));
            return Ok(Some(pattern));
        }
        // The two levels have separate names, as in Marpa. Only a pattern that nothing else could be
        // meant for makes a lexeme of a symbol that has rules.
        let has_rules = self.draft.kind(symbol) == SymbolKind::Rule;
        if has_rules && self.patterns.used.contains(&*term.name) {
            return Ok(None);
        }
        Ok(self.patterns.named.get(&*term.name).copied())
    }

    fn add_lexeme(&mut self, symbol: SymbolId, term: &Term<'_>, pattern: PatternId) {
        let name = &*term.name;
        self.draft.place(symbol, self.definitions.remove(name).unwrap_or(&term.span));
        self.draft.mark_terminal(symbol);

        let declared = self.declared.remove(name);
        let mut lexeme = Lexeme::new(symbol, pattern).with_latm(!self.lexemes.seeks_unexpected);
        if let Some(declared) = &declared {
            lexeme = declared.applied_to(lexeme);
        }
        self.draft.lexicon.add_lexeme(lexeme);

        // As in Marpa, the default semantics are for lexemes that have names.
        let none = &TokenSemantics::default();
        let defaults =
            if matches!(term.kind, TermKind::Literal(_)) { none } else { &self.lexemes.semantics };
        let own = declared.map_or(none, |declared| &declared.declaration.semantics);
        let action = own.action.as_deref().or(defaults.action.as_deref());
        let class =
            own.class.as_ref().or(defaults.class.as_ref()).and_then(|class| class.name(name));
        self.draft.builder.set_token_semantics(symbol, action, class.as_deref());
    }

    /// A declaration of what no rule uses either reserves its words, or is a slip.
    fn settle_unused_declarations(&mut self) -> Result<(), LimitError> {
        for declaration in &self.lexemes.declarations {
            let Term { name, span, kind, .. } = &self.draft.form.terms[declaration.subject];
            if self.declared.remove(&**name).is_none() {
                continue;
            }
            let is_defined = self.definitions.contains_key(&**name);
            if declaration.is_reserved && (is_defined || matches!(kind, TermKind::Literal(_))) {
                let words = self.patterns.of_term(self.draft, declaration.subject)?;
                self.draft.lexicon.add_reserved(words);
            } else if !is_defined {
                let message = format!("`{name}` is declared as a lexeme, but is not one");
                self.draft.report.error(span.clone(), message);
            } else if self.patterns.used.contains(&**name) {
                let message =
                    format!("`{name}` is declared as a lexeme, but no `::=` rule uses it");
                self.draft.report.warn(span.clone(), message);
            }
        }
        Ok(())
    }

    fn warn_of_unused_rules(&mut self) {
        for (name, &span) in &self.definitions {
            if !self.patterns.used.contains(name) {
                let message = format!("the lexeme `{name}` is not used by any rule");
                self.draft.report.warn(span.clone(), message);
            }
        }
    }

    fn add_symbol_events(&mut self) {
        let form = self.draft.form;
        for event in &self.lexemes.events {
            let Term { name, span, .. } = &form.terms[event.subject];
            let Some(symbol) = self.draft.builder.find(name) else {
                let left_sides = form.structural_rules().map(|rule| &*rule.name);
                self.draft.report.undefined(name, span.clone(), left_sides);
                continue;
            };
            if event.activity == Activity::Predicted || self.draft.kind(symbol) == SymbolKind::Rule
            {
                self.draft.lexicon.add_symbol_event(event.event.clone(), symbol, event.activity);
            } else {
                let message = format!("`{name}` is a lexeme, so it is never completed or nulled");
                let help = "give it a `:lexeme` statement with `pause => after`";
                self.draft.report.error_with_help(span.clone(), message, help);
            }
        }
    }
}

impl Declared<'_> {
    fn applied_to(&self, lexeme: Lexeme) -> Lexeme {
        let declaration = self.declaration;
        let mut lexeme = lexeme
            .with_priority(declaration.priority)
            .with_reserved(declaration.is_reserved)
            .with_fallback(declaration.is_fallback);
        if let Some(latm) = declaration.latm {
            lexeme = lexeme.with_latm(latm);
        }
        if let Some(keywords) = declaration.keywords {
            lexeme = lexeme.with_keywords(keywords);
        }
        if let Some(pattern) = self.not_before {
            lexeme = lexeme.with_not_before(pattern);
        }
        if let Some((pause, event)) = &declaration.pause {
            lexeme = lexeme.with_pause(*pause, event.clone());
        }
        lexeme
    }
}
