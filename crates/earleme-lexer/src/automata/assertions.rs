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
        Assertions(patterns.ids().fold(LookSet::empty(), |used, it| match patterns.form(it) {
            Form::Assertion(look) => used.insert(look),
            _ => used,
        }))
    }

    pub(super) fn holding_at(&self, input: Input<'_>, offset: usize) -> LookSet {
        let (before, after) = (input.char_before(offset), input.char_at(offset).map(|it| it.0));
        self.0
            .iter()
            .filter(|&look| holds(look, before, after))
            .fold(LookSet::empty(), LookSet::insert)
    }
}

fn holds(look: Look, before: Option<char>, after: Option<char>) -> bool {
    let is_unicode = LookSet::singleton(look).contains_word_unicode();
    let [word_before, word_after] = [before, after].map(|side| {
        side.is_some_and(|it| (is_unicode || it.is_ascii()) && regex_syntax::is_word_character(it))
    });
    let is_line_end = |side| matches!(side, None | Some('\r' | '\n'));
    let is_within_crlf = (before, after) == (Some('\r'), Some('\n'));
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
