//! The types of token that a grammar has.

use hashbrown::HashMap;

use super::{files::Files, rules::Rules};
use crate::{
    form::{Form, Term, TermKind, TokenType},
    report::{Report, Subject},
    span::Span,
};

#[derive(Default)]
pub(super) struct Vocabulary<'t> {
    /// In the order of their definition.
    pub(super) types: Vec<TokenType<'t>>,
    /// Indices of those, by name and by literal as it is written.
    indices: HashMap<&'t str, usize>,
    /// The literals of the parser that no lexer rule stands for, with their indices.
    pub(super) implicit: Vec<(Span, usize)>,
}

impl<'t> Vocabulary<'t> {
    /// Also tells each use of a token in `form` which one it is.
    pub(super) fn new(
        files: &Files,
        rules: &Rules<'t>,
        form: &mut Form<'t>,
        report: &mut Report<'t>,
    ) -> Vocabulary<'t> {
        let mut vocabulary = Vocabulary::default();
        // Most tokens have a literal as well as a name.
        vocabulary.indices.reserve(2 * rules.of_tokens().count());
        for name in files.all().flat_map(|file| &file.header.tokens) {
            vocabulary.define(report, name.clone());
        }
        for name in report.supplied() {
            vocabulary.add(name);
        }
        for rule in rules.of_tokens() {
            let index = vocabulary.define(report, rule.span.clone());
            if let Some(literal) = rule.alias {
                vocabulary.indices.entry(literal).or_insert(index);
            }
        }
        for span in &rules.vocabulary_literals {
            if vocabulary.get(&report.text[span.clone()]).is_none() {
                vocabulary.define_implicit(report, span);
            }
        }
        for &id in &rules.token_uses {
            let term = &mut form.terms[id];
            let index = match vocabulary.get(&term.name) {
                Some(index) => index,
                None => vocabulary.define_by_use(report, term, files.is_split()),
            };
            term.kind = TermKind::Token(index);
        }
        vocabulary
    }

    pub(super) fn get(&self, word: &str) -> Option<usize> {
        self.indices.get(word).copied()
    }

    fn add(&mut self, name: &'t str) -> usize {
        *self.indices.entry(name).or_insert_with(|| {
            self.types.push(TokenType { name, span: None });
            self.types.len() - 1
        })
    }

    fn define(&mut self, report: &mut Report<'t>, span: Span) -> usize {
        let name = &report.text[span.clone()];
        if name == "EOF" {
            report.error(span.clone(), "`EOF` is the end of the input, and cannot be defined");
        }
        let index = self.add(name);
        self.types[index].span.get_or_insert(span);
        index
    }

    /// Defines a token that a parser rule uses, and that the lexer does not have.
    fn define_by_use(&mut self, report: &mut Report<'t>, term: &Term<'_>, is_split: bool) -> usize {
        let Term { name, span, .. } = term;
        if !name.starts_with('\'') {
            let message = format!("no lexer rule makes a token `{name}`");
            report.warn_about(span.clone(), message, Subject::Named(name.to_string()));
            return self.define(report, span.clone());
        }
        if is_split {
            let help = format!("add a rule such as `NAME : {name} ;` to the lexer");
            report.error_with_help(span.clone(), format!("no lexer rule is just {name}"), help);
        }
        self.define_implicit(report, span)
    }

    fn define_implicit(&mut self, report: &mut Report<'t>, literal: &Span) -> usize {
        let index = self.define(report, literal.clone());
        self.implicit.push((literal.clone(), index));
        index
    }
}
