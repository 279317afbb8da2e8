//! The types of token that a grammar has.

use earleme_scanless::grammar::SymbolId;
use hashbrown::HashMap;

use super::{
    Files,
    ast::{Form, Kind, Rule},
};
use crate::draft::{Draft, Span, Subject};

#[derive(Debug, Default)]
pub(super) struct Vocabulary<'t> {
    /// By name, and by literal as it is written.
    terminals: HashMap<&'t str, SymbolId>,
    /// In the order of their definition.
    pub(super) all: Vec<SymbolId>,
    /// The literals of the parser that no lexer rule stands for.
    pub(super) implicit: Vec<(Span, SymbolId)>,
}

impl<'t> Vocabulary<'t> {
    pub(super) fn new(
        draft: &mut Draft<'t>,
        files: &Files,
        lexical: &[&Rule],
        structural: &[&Rule],
    ) -> Vocabulary<'t> {
        let (mut vocabulary, text) = (Vocabulary::default(), draft.text);
        for name in files.groups.iter().flatten().flat_map(|file| &file.tokens) {
            vocabulary.define(draft, name.clone());
        }
        for name in &draft.options.terminals {
            vocabulary.add(draft, name);
        }
        for rule in lexical.iter().filter(|it| !it.is_fragment) {
            let terminal = vocabulary.define(draft, rule.name.clone());
            if let Some(literal) = only_literal(rule) {
                vocabulary.terminals.entry(&text[literal]).or_insert(terminal);
            }
        }
        let is_split = files.groups[0][0].kind == Kind::Parser && files.groups.len() > 1;
        for element in structural.iter().flat_map(|it| &it.elements) {
            let (span, word) = (element.span.clone(), &text[element.span.clone()]);
            match element.form {
                Form::Literal if vocabulary.get(word).is_none() => {
                    let terminal = vocabulary.define(draft, span.clone());
                    vocabulary.implicit.push((span.clone(), terminal));
                    if is_split {
                        let help = format!("add a rule such as `NAME : {word} ;` to the lexer");
                        draft.error_with_help(
                            span,
                            format!("no lexer rule is just {word}"),
                            Some(help),
                        );
                    }
                }
                Form::Reference
                    if word.starts_with(char::is_uppercase)
                        && word != "EOF"
                        && vocabulary.get(word).is_none() =>
                {
                    let subject = Subject::Symbol(vocabulary.define(draft, span.clone()));
                    draft.warn_about(
                        span,
                        format!("no lexer rule makes a token `{word}`"),
                        subject,
                    );
                }
                _ => {}
            }
        }
        vocabulary
    }

    pub(super) fn get(&self, word: &str) -> Option<SymbolId> {
        self.terminals.get(word).copied()
    }

    fn add(&mut self, draft: &mut Draft<'_>, name: &'t str) -> SymbolId {
        *self.terminals.entry(name).or_insert_with(|| {
            self.all.push(draft.builder.terminal(name));
            self.all[self.all.len() - 1]
        })
    }

    fn define(&mut self, draft: &mut Draft<'t>, span: Span) -> SymbolId {
        let name = &draft.text[span.clone()];
        if name == "EOF" {
            draft.error(span.clone(), "`EOF` is the end of the input, and cannot be defined");
        }
        let terminal = self.add(draft, name);
        draft.define(terminal, span);
        terminal
    }
}

/// The literal by which the parser may name the rule's token. ANTLR allows little after it: one
/// action or predicate, or two commands of which at most one has an argument.
fn only_literal(rule: &Rule) -> Option<Span> {
    let ([alternative], [element]) = (&rule.alternatives[..], &rule.elements[..]) else {
        return None;
    };
    let commands = &alternative.commands;
    let is_plain = rule.ignores_case.is_none()
        && match &rule.code[..] {
            [] => commands.len() <= 2 && commands.iter().flat_map(|it| &it.argument).count() <= 1,
            [code] => commands.is_empty() && code.start > element.span.start,
            _ => false,
        };
    (is_plain && matches!(element.form, Form::Literal)).then(|| element.span.clone())
}
