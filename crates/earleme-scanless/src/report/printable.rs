//! Keeps text from acting on a terminal.

use std::fmt::{self, Display, Write};

/// Displays text with its control and invisible characters escaped, so that it cannot act on a
/// terminal or hide from a reader.
///
/// ```
/// assert_eq!(earleme_scanless::Printable::new("é\n\x1b[2J").to_string(), r"é\n\u{1b}[2J");
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Printable<T> {
    text: T,
    keeps_lines: bool,
}

impl<T: Display> Printable<T> {
    /// `text` on one line.
    pub fn new(text: T) -> Printable<T> {
        Printable { text, keeps_lines: false }
    }

    /// `text` with its line feeds left as they are.
    pub fn lines(text: T) -> Printable<T> {
        Printable { text, keeps_lines: true }
    }
}

impl<T: Display> Display for Printable<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(Escaper { f, keeps_lines: self.keeps_lines }, "{}", self.text)
    }
}

struct Escaper<'a, 'f> {
    f: &'a mut fmt::Formatter<'f>,
    keeps_lines: bool,
}

impl Write for Escaper<'_, '_> {
    fn write_str(&mut self, mut text: &str) -> fmt::Result {
        let needs_escape =
            |&(_, it): &(usize, char)| is_invisible(it) && !(self.keeps_lines && it == '\n');
        while let Some((at, character)) = text.char_indices().find(needs_escape) {
            write!(self.f, "{}{}", &text[..at], character.escape_default())?;
            text = &text[at + character.len_utf8()..];
        }
        self.f.write_str(text)
    }
}

/// Whether `character` is a control, a format character, or a space other than the plain one.
#[inline]
pub(super) fn is_invisible(character: char) -> bool {
    character.is_control()
        || (!character.is_ascii() && character.is_whitespace())
        || matches!(character, '\u{ad}' | '\u{61c}' | '\u{180e}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{feff}')
}
