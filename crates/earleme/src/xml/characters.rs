//! Which characters XML 1.0 allows where, and how they are escaped.

use std::fmt::Write;

use crate::is_invisible;

/// Where a text is put.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Content,
    /// Between double quotes. A parser would turn a tab or a line feed there into a space.
    Attribute,
}

/// A character that XML cannot hold in any way, and the text after it.
pub(super) struct Illegal<'a> {
    pub(super) character: char,
    pub(super) rest: &'a str,
}

/// Appends `text`, up to its first illegal character, so that a parser reads it back unchanged.
/// What would not show, or would act on a terminal, is written by its number.
#[inline]
pub(super) fn escape<'a>(
    out: &mut String,
    mut text: &'a str,
    place: Place,
) -> Result<(), Illegal<'a>> {
    let needs_a_look = |byte| !matches!(byte, b' '..=b'~') || b"<>&\"".contains(&byte);
    while let Some(at) = text.bytes().position(needs_a_look) {
        out.push_str(&text[..at]);
        let mut characters = text[at..].chars();
        let character = characters.next().unwrap_or_default();
        text = characters.as_str();
        match character {
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '&' => out.push_str("&amp;"),
            '"' if place == Place::Attribute => out.push_str("&quot;"),
            '\t' | '\n' if place == Place::Content => out.push(character),
            _ if !is_legal(character) => return Err(Illegal { character, rest: text }),
            _ if is_invisible(character) => _ = write!(out, "&#x{:X};", u32::from(character)),
            _ => out.push(character),
        }
    }
    out.push_str(text);
    Ok(())
}

fn is_legal(character: char) -> bool {
    matches!(character, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..)
}

/// Whether `name` can name an element or an attribute, and has no namespace prefix.
pub(super) fn is_name(name: &str) -> bool {
    let can_begin = |character| {
        matches!(character, 'a'..='z' | 'A'..='Z' | '_' | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}')
            || matches!(character, '\u{F8}'..='\u{2FF}' | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}')
            || matches!(character, '\u{200C}' | '\u{200D}' | '\u{2070}'..='\u{218F}')
            || matches!(character, '\u{2C00}'..='\u{2FEF}' | '\u{3001}'..='\u{D7FF}')
            || matches!(character, '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}')
            || matches!(character, '\u{10000}'..='\u{EFFFF}')
    };
    let can_continue = |character| {
        can_begin(character)
            || matches!(character, '0'..='9' | '-' | '.' | '\u{B7}')
            || matches!(character, '\u{300}'..='\u{36F}' | '\u{203F}' | '\u{2040}')
    };
    name.starts_with(can_begin) && name.chars().all(can_continue)
}

/// Whether `name` is a name even to the many parsers that follow an edition before the fifth. Those
/// list letters one script at a time, and this has the main ones.
pub(super) fn is_portable_name(name: &str) -> bool {
    let is_old = |character| {
        matches!(character, '\0'..='\u{131}' | '\u{141}'..='\u{148}' | '\u{14A}'..='\u{17E}')
            || matches!(character, 'Α'..='Ρ' | 'Σ'..='ώ' | 'А'..='я')
            || matches!(character, 'ぁ'..='ゔ' | 'ァ'..='ヺ' | '一'..='龥' | '가'..='힣')
    };
    is_name(name) && name.chars().all(is_old)
}
