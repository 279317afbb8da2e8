//! Says what each lexer rule makes of its match, by the commands after its `->`.

use earleme_scanless::internal::ModeChange;

use super::{body::Command, characters, files::Files, rules::Rules, vocabulary::Vocabulary};
use crate::{
    form::{Form, Outcome, Term, TermId, TermKind, TokenRule, TokenRules},
    report::Report,
    span::Span,
};

const COMMANDS: &str = "the commands are `skip`, `more`, `popMode`, `pushMode(M)`, `mode(M)`, \
                        `type(T)` and `channel(C)`";

/// What a command can refer to.
struct Scope<'v, 't> {
    vocabulary: &'v Vocabulary<'t>,
    channels: Vec<&'t str>,
    modes: Vec<&'t str>,
}

/// The literals that only the parser has come first, so they win over the lexer's own rules.
pub(super) fn read<'t>(
    files: &Files,
    rules: &Rules<'t>,
    vocabulary: Vocabulary<'t>,
    form: &mut Form<'t>,
    report: &mut Report<'t>,
) -> TokenRules<'t> {
    let scope = Scope::new(files, &vocabulary, report.text);
    let mut token_rules = Vec::with_capacity(vocabulary.types.len());
    for (span, index) in &vocabulary.implicit {
        let literal = Some(add_literal(form, report, span.clone(), files.ignores_case()));
        token_rules
            .push(TokenRule { literal, ..TokenRule::new(&report.text[span.clone()], *index) });
    }
    for rule in rules.of_tokens() {
        let index = vocabulary.get(rule.name).expect("each such rule has a type of token");
        let mut token_rule = TokenRule::new(rule.name, index);
        token_rule.actions.clone_from(&rule.asides.actions);
        if let Some(mode) = &rule.mode {
            token_rule.mode = scope.mode(report, mode.clone());
        }
        for command in &rule.asides.commands {
            scope.apply(report, command, &mut token_rule);
        }
        token_rules.push(token_rule);
    }
    let modes = scope.modes.iter().map(|&mode| mode.into()).collect();
    TokenRules { vocabulary: vocabulary.types, modes, rules: token_rules }
}

fn add_literal<'t>(
    form: &mut Form<'t>,
    report: &mut Report<'t>,
    span: Span,
    ignores_case: bool,
) -> TermId {
    let written = &report.text[span.clone()];
    let kind = match characters::literal(written, ignores_case) {
        Ok(literal) => TermKind::Literal(form.literals.add(literal)),
        Err(message) => {
            report.error(span.clone(), message);
            TermKind::Mistake
        }
    };
    form.terms.add_leaf(Term::new(kind, written, span))
}

impl<'v, 't> Scope<'v, 't> {
    fn new(files: &Files, vocabulary: &'v Vocabulary<'t>, text: &'t str) -> Scope<'v, 't> {
        let mut channels = vec!["DEFAULT_TOKEN_CHANNEL", "HIDDEN"];
        let mut modes = vec!["DEFAULT_MODE"];
        for file in files.all() {
            channels.extend(file.header.channels.iter().map(|name| &text[name.clone()]));
            for mode in file.header.modes.iter().map(|name| &text[name.clone()]) {
                if !modes.contains(&mode) {
                    modes.push(mode);
                }
            }
        }
        Scope { vocabulary, channels, modes }
    }

    fn apply(&self, report: &mut Report<'_>, command: &Command, rule: &mut TokenRule<'_>) {
        let written = &report.text[command.name.clone()];
        // ANTLR finds a command by its name with a capital, so it may as well be written with one.
        let mut name = written.to_owned();
        if let Some(initial) = name.get_mut(..1) {
            initial.make_ascii_lowercase();
        }
        match (&*name, command.argument.clone()) {
            ("skip", None) => rule.outcome = Outcome::Nothing,
            ("more", None) => rule.outcome = Outcome::Beginning,
            ("popMode", None) => rule.changes.push(ModeChange::Pop),
            ("pushMode", Some(mode)) => {
                rule.changes.push(ModeChange::Push(self.mode(report, mode)))
            }
            ("mode", Some(mode)) => rule.changes.push(ModeChange::Replace(self.mode(report, mode))),
            ("type", Some(name)) => rule.outcome = self.token(report, name),
            ("channel", Some(name)) => rule.is_hidden = Some(self.channel(report, name) != 0),
            _ => {
                let message = format!("`{written}` is not a command, as it is written here");
                report.error_with_help(command.name.clone(), message, COMMANDS);
            }
        }
    }

    /// A mode may be given by its number.
    fn mode(&self, report: &mut Report<'_>, span: Span) -> u32 {
        let name = &report.text[span.clone()];
        let number = name.parse().ok().filter(|&number| number < self.modes.len());
        let index = self.modes.iter().position(|&mode| mode == name).or(number);
        if index.is_none() {
            report.undefined(name, span, self.modes.iter().copied());
        }
        index.unwrap_or(0) as u32
    }

    /// Any number is a channel.
    fn channel(&self, report: &mut Report<'_>, span: Span) -> usize {
        let name = &report.text[span.clone()];
        let index = self.channels.iter().position(|&channel| channel == name).or(name.parse().ok());
        if index.is_none() {
            report.undefined(name, span, self.channels.iter().copied());
        }
        index.unwrap_or(0)
    }

    fn token(&self, report: &mut Report<'_>, span: Span) -> Outcome {
        let name = &report.text[span.clone()];
        let Some(index) = self.vocabulary.get(name) else {
            let message = format!("`{name}` is not a type of token");
            report.error_with_help(span, message, "declare it in `tokens { … }`");
            return Outcome::Nothing;
        };
        Outcome::Token(index)
    }
}
