//! The commands after the `->` of a lexer rule.

use std::sync::Arc;

use earleme_scanless::{ModeChange, Product, TokenRule};

use super::{Files, ast::Command, vocabulary::Vocabulary};
use crate::draft::{Draft, Span};

/// What a command can refer to.
pub(super) struct Names<'a, 't> {
    vocabulary: &'a Vocabulary<'t>,
    channels: Vec<&'t str>,
    modes: Vec<&'t str>,
}

impl<'a, 't> Names<'a, 't> {
    pub(super) fn new(
        text: &'t str,
        files: &Files,
        vocabulary: &'a Vocabulary<'t>,
    ) -> Names<'a, 't> {
        let mut names = Names {
            vocabulary,
            channels: vec!["DEFAULT_TOKEN_CHANNEL", "HIDDEN"],
            modes: vec!["DEFAULT_MODE"],
        };
        for file in files.groups.iter().flatten() {
            names.channels.extend(file.channels.iter().map(|it| &text[it.clone()]));
            for mode in file.modes.iter().map(|it| &text[it.clone()]) {
                names.modes.extend((!names.modes.contains(&mode)).then_some(mode));
            }
        }
        names
    }

    pub(super) fn modes(&self) -> Vec<Arc<str>> {
        self.modes.iter().map(|&it| it.into()).collect()
    }

    pub(super) fn mode(&self, draft: &mut Draft<'_>, span: Span) -> u32 {
        let name = &draft.text[span.clone()];
        let index = self
            .modes
            .iter()
            .position(|&it| it == name)
            .or(name.parse().ok().filter(|&it| it < self.modes.len()));
        if index.is_none() {
            draft.undefined(name, span, self.modes.iter().copied());
        }
        index.unwrap_or(0) as u32
    }

    pub(super) fn apply(&self, draft: &mut Draft<'_>, command: &Command, rule: &mut TokenRule) {
        let text = draft.text;
        match (&text[command.name.clone()], command.argument.clone()) {
            ("skip", None) => rule.product = Product::Nothing,
            ("more", None) => rule.product = Product::Beginning,
            ("popMode", None) => rule.changes.push(ModeChange::Pop),
            ("pushMode", Some(mode)) => rule.changes.push(ModeChange::Push(self.mode(draft, mode))),
            ("mode", Some(mode)) => rule.changes.push(ModeChange::Replace(self.mode(draft, mode))),
            ("type", Some(span)) => match self.vocabulary.get(&text[span.clone()]) {
                Some(terminal) => rule.product = Product::Token(terminal),
                None => {
                    let message = format!("`{}` is not a type of token", &text[span.clone()]);
                    draft.error_with_help(span, message, Some("declare it in `tokens { … }`"));
                }
            },
            ("channel", Some(span)) => {
                let name = &text[span.clone()];
                match self.channels.iter().position(|&it| it == name).or(name.parse().ok()) {
                    Some(channel) => rule.is_hidden = Some(channel != 0),
                    None => draft.undefined(name, span, self.channels.iter().copied()),
                }
            }
            (name, _) => {
                let help = "the commands are `skip`, `more`, `popMode`, `pushMode(M)`, `mode(M)`, `type(T)` and `channel(C)`";
                draft.error_with_help(
                    command.name.clone(),
                    format!("`{name}` is not a command, as it is written here"),
                    Some(help),
                );
            }
        }
    }
}
