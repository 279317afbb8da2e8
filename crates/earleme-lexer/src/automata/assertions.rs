//! Says which assertions, such as `^` and `\b`, hold at an offset.

use regex_syntax::hir::{Look, LookSet};

use crate::{
    lexicon::patterns::{Form, Patterns},
    text::Input,
};

/// The assertions that some pattern uses.
#[derive(Debug)]
pub(super) struct Assertions(LookSet);

impl Assertions {
    pub(super) fn new(patterns: &Patterns) -> Assertions {
        let mut used = LookSet::empty();
        for pattern in patterns.ids() {
            if let Form::Assertion(look) = patterns.form(pattern) {
                used.set_insert(look);
            }
        }
        Assertions(used)
    }

    pub(super) fn holding_at(&self, input: Input<'_>, offset: usize) -> LookSet {
        let before = input.char_before(offset);
        let after = input.char_at(offset).map(|(character, _)| character);
        let mut holding = LookSet::empty();
        for look in self.0.iter() {
            if holds(look, before, after) {
                holding.set_insert(look);
            }
        }
        holding
    }
}

pub(super) fn holds_at(look: Look, input: Input<'_>, offset: usize) -> bool {
    holds(look, input.char_before(offset), input.char_at(offset).map(|(character, _)| character))
}

fn holds(look: Look, before: Option<char>, after: Option<char>) -> bool {
    let is_unicode = LookSet::singleton(look).contains_word_unicode();
    let is_word = |character: char| {
        (is_unicode || character.is_ascii()) && regex_syntax::is_word_character(character)
    };
    let is_about_words = LookSet::singleton(look).contains_word();
    let word_before = is_about_words && before.is_some_and(is_word);
    let word_after = is_about_words && after.is_some_and(is_word);
    let is_line_end = |side| matches!(side, None | Some('\r' | '\n'));
    let is_within_crlf = before == Some('\r') && after == Some('\n');
    match look {
        Look::Start => before.is_none(),
        Look::End => after.is_none(),
        Look::StartLF => matches!(before, None | Some('\n')),
        Look::EndLF => matches!(after, None | Some('\n')),
        Look::StartCRLF => is_line_end(before) && !is_within_crlf,
        Look::EndCRLF => is_line_end(after) && !is_within_crlf,
        Look::WordAscii | Look::WordUnicode => word_before != word_after,
        Look::WordAsciiNegate | Look::WordUnicodeNegate => word_before == word_after,
        Look::WordStartAscii | Look::WordStartUnicode => !word_before && word_after,
        Look::WordEndAscii | Look::WordEndUnicode => word_before && !word_after,
        Look::WordStartHalfAscii | Look::WordStartHalfUnicode => !word_before,
        Look::WordEndHalfAscii | Look::WordEndHalfUnicode => !word_after,
    }
}
