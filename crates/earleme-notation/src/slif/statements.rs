//! Reads the statements of a grammar from the tree of its text.

use earleme_scanless::{
    EventName,
    grammar::LimitError,
    recognizer::Activity,
    semantics::{Node, Tree},
};
use hashbrown::HashSet;

use super::{
    adverbs::{AdverbList, WrittenEvent},
    names::label,
    rules,
    terms::TermReader,
};
use crate::{
    form::{Declaration, Discard, Form, Lexemes, Lexing, Name, Rule, SymbolEvent, Term, TermId},
    report::Report,
    source_map::Inaccessible,
    syntax::kind_of,
};

const OF_LEXEME: &[&str] = &[
    "priority",
    "pause",
    "event",
    "latm",
    "reserved",
    "fallback",
    "keywords",
    "not-before",
    "action",
    "bless",
];

struct Statements<'r, 't> {
    reader: TermReader<'r, 't>,
    /// In the form, they come after the structural ones.
    lexical_rules: Vec<Rule<'t>>,
    lexemes: Lexemes,
    /// The subjects of the `:lexeme` statements.
    declared: HashSet<Name<'t>>,
    /// It is for the rules that follow it.
    rule_default: AdverbList,
    /// These two are for the whole grammar, wherever they stand.
    lexeme_default: Option<AdverbList>,
    discard_default: Option<AdverbList>,
}

pub(super) fn read<'t>(tree: &Tree, report: &mut Report<'t>) -> Result<Form<'t>, LimitError> {
    let mut statements = Statements {
        reader: TermReader::new(report),
        lexical_rules: Vec::new(),
        lexemes: Lexemes::default(),
        declared: HashSet::new(),
        rule_default: AdverbList::default(),
        lexeme_default: None,
        discard_default: None,
    };
    statements.reader.form.inaccessible = Inaccessible::Warn;

    let mut pending = Vec::from_iter(tree.root().children());
    pending.reverse();
    let mut parts = Vec::new();
    while let Some(node) = pending.pop() {
        parts.clear();
        parts.extend(node.children());
        match kind_of(&node) {
            "block" => pending.extend(parts.iter().rev()),
            "rule" => statements.rule(&parts)?,
            "directive" => statements.directive(&parts)?,
            "event" => statements.event(&parts)?,
            _ => {}
        }
    }
    Ok(statements.finish())
}

impl<'t> Statements<'_, 't> {
    fn rule(&mut self, parts: &[Node<'_>]) -> Result<(), LimitError> {
        let rule = rules::read(&mut self.reader, parts, &self.rule_default)?;
        if rule.is_lexical {
            self.lexical_rules.push(rule);
        } else {
            self.reader.form.rules.push(rule);
        }
        Ok(())
    }

    /// As in `event done = completed item`.
    fn event(&mut self, parts: &[Node<'_>]) -> Result<(), LimitError> {
        let activity = match self.reader.text(parts[3]) {
            "completed" => Activity::Completed,
            "nulled" => Activity::Nulled,
            _ => Activity::Predicted,
        };
        let subject = self.reader.read(parts[4])?;
        let event = WrittenEvent::new(parts[1], self.reader.report.text);
        let event = event.for_symbol(&self.term(subject).name);
        self.lexemes.events.push(SymbolEvent { subject, activity, event });
        Ok(())
    }

    fn directive(&mut self, parts: &[Node<'_>]) -> Result<(), LimitError> {
        match self.reader.text(parts[0]) {
            ":start" | "start" => self.start(parts)?,
            ":default" => self.rule_default = self.adverbs(parts, &["action", "bless"])?,
            ":discard" => self.discard(parts)?,
            ":lexeme" => self.declaration(parts)?,
            "lexeme" => {
                let defaults = self.adverbs(parts, &["action", "bless", "latm"])?;
                if self.lexeme_default.replace(defaults).is_some() {
                    self.report_repeated(parts);
                }
            }
            "discard" => {
                let defaults = self.adverbs(parts, &["event"])?;
                if self.discard_default.replace(defaults).is_some() {
                    self.report_repeated(parts);
                }
            }
            "inaccessible" => {
                self.reader.form.inaccessible = match self.reader.text(parts[2]) {
                    "ok" => Inaccessible::Ok,
                    "warn" => Inaccessible::Warn,
                    _ => Inaccessible::Fatal,
                };
            }
            _ => self.current_lexer(parts[3]),
        }
        Ok(())
    }

    fn start(&mut self, parts: &[Node<'_>]) -> Result<(), LimitError> {
        let start = self.reader.read(parts[parts.len() - 1])?;
        if let Some(earlier) = self.reader.form.start.replace(start)
            && self.term(earlier).name != self.term(start).name
        {
            self.report_repeated(parts);
        }
        Ok(())
    }

    fn discard(&mut self, parts: &[Node<'_>]) -> Result<(), LimitError> {
        let term = self.reader.read_lexical(parts[2])?;
        let adverbs = self.adverbs(parts, &["event", "layout"])?;
        let event = adverbs.event.map(|event| event.for_symbol(&self.term(term).name));
        self.lexemes.discards.push(Discard {
            term,
            event,
            has_layout: adverbs.layout != Some(false),
        });
        Ok(())
    }

    fn declaration(&mut self, parts: &[Node<'_>]) -> Result<(), LimitError> {
        let subject = self.reader.read(parts[2])?;
        let adverbs = self.adverbs(parts, OF_LEXEME)?;
        let Term { name, span, .. } = &self.reader.form.terms[subject];
        if !self.declared.insert(name.clone()) {
            let message = format!("`{name}` has more than one `:lexeme` statement");
            self.reader.report.error(span.clone(), message);
        } else if adverbs.event.is_some() && adverbs.pause.is_none() {
            let message = "a lexeme with an `event` needs `pause => before` or `pause => after`";
            self.reader.report.error(span.clone(), message);
        }
        let pause = adverbs.pause.map(|pause| match &adverbs.event {
            Some(event) => (pause, event.for_symbol(name)),
            None => (pause, EventName::new(name, true)),
        });
        self.lexemes.declarations.push(Declaration {
            subject,
            priority: adverbs.priority,
            latm: adverbs.latm,
            is_reserved: adverbs.is_reserved,
            is_fallback: adverbs.is_fallback,
            keywords: adverbs.keywords,
            not_before: adverbs.not_before,
            pause,
            semantics: adverbs.into_semantics(),
        });
        Ok(())
    }

    fn current_lexer(&mut self, name: Node<'_>) {
        if label(self.reader.text(name)) != "L0" {
            let message = "a grammar has only the lexer `L0`";
            let help = "one lexer is enough, since it looks only for the lexemes that are expected";
            self.reader.report.error_with_help(name.span(), message, help);
        }
    }

    fn adverbs(&mut self, parts: &[Node<'_>], allowed: &[&str]) -> Result<AdverbList, LimitError> {
        AdverbList::read(parts.iter().copied(), &[allowed], &mut self.reader)
    }

    fn term(&self, id: TermId) -> &Term<'t> {
        &self.reader.form.terms[id]
    }

    fn report_repeated(&mut self, parts: &[Node<'_>]) {
        let span = parts[0].span().start..parts[1].span().end;
        self.reader.report.error(span, "a grammar may have only one statement of this kind");
    }

    fn finish(self) -> Form<'t> {
        let mut form = self.reader.form;
        let mut lexemes = self.lexemes;
        if let Some(defaults) = self.lexeme_default {
            lexemes.seeks_unexpected = defaults.latm == Some(false);
            lexemes.semantics = defaults.into_semantics();
        }
        if let Some(event) = self.discard_default.and_then(|defaults| defaults.event) {
            for discard in lexemes.discards.iter_mut().filter(|discard| discard.event.is_none()) {
                discard.event = Some(event.for_symbol(&form.terms[discard.term].name));
            }
        }
        form.rules.extend(self.lexical_rules);
        form.supplied = self.reader.report.supplied().collect();
        form.lexing = Lexing::Lexemes(lexemes);
        form
    }
}
