//! The rules of an ANTLR grammar, as they were written.

use std::sync::Arc;

use super::{
    ast::{Alternative, Element, Form, Quantifier, Source},
    files,
};
use crate::{
    NotationError,
    draft::Draft,
    syntax::Parser,
    written::{Term, TermId, WrittenRule, WrittenRules},
};

/// Copies the elements of one rule.
struct Copier<'a> {
    text: &'a str,
    rule: &'a mut WrittenRule,
    copies: Vec<TermId>,
}

/// `files` says where each file after the first begins. They are in the order in which their rules
/// count, so a name that comes again has been overridden.
pub(crate) fn written_rules(
    draft: &Draft<'_>,
    files: &[(usize, Arc<str>)],
) -> Result<WrittenRules, NotationError> {
    let (mut rules, mut parser, text) = (WrittenRules::default(), Parser::default(), draft.text);
    let bounds = || files.iter().map(|file| file.0);
    for (base, end) in [0].into_iter().chain(bounds()).zip(bounds().chain([text.len()])) {
        for rule in
            files::parse(&mut parser, Source { text: &text[base..end], base }, draft.options)?.rules
        {
            let name = &text[rule.name];
            if rules.has(name) {
                continue;
            }
            let mut copier =
                Copier { text, rule: rules.entry(name, rule.is_lexical), copies: Vec::new() };
            for element in &rule.elements {
                let copy = copier.add_element(element);
                copier.copies.push(copy);
            }
            copier.rule.alternatives = copier.add_alternatives(&rule.alternatives);
        }
    }
    Ok(rules)
}

impl Copier<'_> {
    fn add_element(&mut self, Element { span, form, .. }: &Element) -> TermId {
        let written = || self.text[span.clone()].to_owned();
        let term = match *form {
            Form::Reference => Term::Name(written()),
            Form::Literal | Form::Range(..) | Form::Set | Form::Wildcard => {
                Term::Literal(written())
            }
            Form::Complement(operand) => Term::Noted(self.copies[operand], "any but".into()),
            Form::Block(ref alternatives) => Term::Choice(self.add_alternatives(alternatives)),
            Form::Repetition { item, quantifier, is_greedy } => {
                let repetition = self.rule.add(Term::Repetition {
                    item: self.copies[item],
                    minimum: u32::from(quantifier == Quantifier::Some),
                    maximum: (quantifier == Quantifier::Optional).then_some(1),
                    separator: None,
                });
                return self.rule.noted(repetition, (!is_greedy).then_some("as few as possible"));
            }
        };
        self.rule.add(term)
    }

    fn add_alternatives(&mut self, alternatives: &[Alternative]) -> Vec<TermId> {
        alternatives.iter().map(|it| self.add_alternative(it)).collect()
    }

    fn add_alternative(&mut self, alternative: &Alternative) -> TermId {
        let run = Term::Sequence(alternative.elements.iter().map(|&it| self.copies[it]).collect());
        let commands = alternative.commands.iter().map(|command| {
            let argument = command.argument.clone().map(|it| format!("({})", &self.text[it]));
            format!("{}{}", &self.text[command.name.clone()], argument.unwrap_or_default())
        });
        let note = match commands.collect::<Vec<_>>().join(", ") {
            commands if !commands.is_empty() => Some(format!("-> {commands}")),
            _ => alternative.is_right_associative.then(|| "right".into()),
        };
        let run = self.rule.add(run);
        self.rule.noted(run, note)
    }
}
