//! Keeps text from acting on a terminal.

use std::{
    fmt::{self, Display, Write},
    sync::LazyLock,
};

use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind};

/// Displays text with its control and invisible characters escaped, so that it cannot act on a
/// terminal or hide from a reader.
///
/// ```
/// assert_eq!(earleme_lexer::Printable::new("é\n\x1b[2J").to_string(), r"é\n\u{1b}[2J");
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

impl Printable<&str> {
    /// `text` as a string of Rust, in quotes.
    pub fn quoted(text: &str) -> impl Display {
        Printable::new(fmt::from_fn(move |f| write!(f, "{text:?}")))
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
        let needs_escape = |&(_, character): &(usize, char)| {
            is_invisible(character) && !(self.keeps_lines && character == '\n')
        };
        while let Some((at, character)) = text.char_indices().find(needs_escape) {
            write!(self.f, "{}{}", &text[..at], character.escape_default())?;
            text = &text[at + character.len_utf8()..];
        }
        self.f.write_str(text)
    }
}

/// Whether `character` shows as nothing, as a space that is not the plain one, or acts on the text
/// around it.
#[inline]
pub fn is_invisible(character: char) -> bool {
    static INVISIBLE: LazyLock<ClassUnicode> = LazyLock::new(|| {
        let properties = r"[\p{Control}\p{Format}\p{Separator}\p{Default_Ignorable_Code_Point}\p{Noncharacter_Code_Point}]";
        match regex_syntax::parse(properties).map(Hir::into_kind) {
            Ok(HirKind::Class(Class::Unicode(class))) => class,
            _ => unreachable!("the properties are known"),
        }
    });
    if character.is_ascii() {
        return character.is_ascii_control();
    }
    let ranges = INVISIBLE.ranges();
    let at = ranges.partition_point(|range| range.end() < character);
    ranges.get(at).is_some_and(|range| range.start() <= character)
}
