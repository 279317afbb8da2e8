//! Decodes strings, character classes and regular expressions.

use earleme_scanless::CharClass;

use super::perl_class::{self, Parsed};
use crate::{
    form::Literal,
    report::{Report, Subject},
    span::Span,
};

/// The literal at `span`, which is a part of `owner`. After an error, one that matches nothing.
pub(super) fn decode<'t>(report: &mut Report<'t>, span: Span, owner: &str) -> Literal<'t> {
    let written = &report.text[span.clone()];
    // The modifiers `:i` and `:ic` mean the same, and no closing delimiter is among their letters.
    let delimited = written.trim_end_matches([':', 'i', 'c']);
    let ignores_case = delimited.len() < written.len();
    let body = &delimited[1..delimited.len() - 1];
    let decoded = match delimited.as_bytes()[0] {
        b'\'' => {
            if matches!(body, r"\n" | r"\r" | r"\t" | r"\r\n") {
                let message = format!(
                    "single quotes have no escapes, so this has a backslash in it; \"{body}\" may be meant"
                );
                report.warn_about(span.clone(), message, Subject::Named(owner.into()));
            }
            Ok(Literal::Text { text: body.into(), ignores_case })
        }
        b'"' => unescape(body).map(|text| Literal::Text { text: text.into(), ignores_case }),
        b'[' => perl_class::parse(body, ignores_case).map(|parsed| {
            warn_of_class(report, &parsed, &span, owner);
            Literal::Class(parsed.class)
        }),
        _ if ignores_case => Ok(Literal::Regex(format!("(?i){body}"))),
        _ => Ok(Literal::Regex(body.into())),
    };
    decoded.unwrap_or_else(|message| {
        report.error(span, message);
        Literal::Class(CharClass::default())
    })
}

fn warn_of_class(report: &mut Report<'_>, parsed: &Parsed, span: &Span, owner: &str) {
    let written = &report.text[span.clone()];
    if let Some(letter) = parsed.idle_escape {
        let message =
            format!(r"`\{letter}` means nothing in a class, so `{written}` has a plain `{letter}`");
        report.warn_about(span.clone(), message, Subject::Named(owner.into()));
    }
    if parsed.is_quoted {
        let message = format!(
            "the characters of a class are not quoted, so the quotes of `{written}` are among them; a range is written `[a-z]`"
        );
        report.warn_about(span.clone(), message, Subject::Named(owner.into()));
    }
}

/// The text of a double-quoted string.
fn unescape(mut rest: &str) -> Result<String, String> {
    if rest.is_empty() {
        return Err("a string cannot be empty; write an empty alternative, or `?`".into());
    }
    let mut text = String::new();
    while let Some((plain, escaped)) = rest.split_once('\\') {
        text += plain;
        let mut characters = escaped.chars();
        let letter = characters.next().unwrap_or('\\');
        rest = characters.as_str();
        text.push(match letter {
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'f' => '\x0c',
            '0' => '\0',
            '\\' | '"' | '\'' | '/' => letter,
            'x' => numbered(&mut rest, letter, 2)?,
            'u' => numbered(&mut rest, letter, 4)?,
            _ => {
                let escapes = r#"\n \r \t \f \0 \\ \" \x7f and \u{20ac}"#;
                return Err(format!(r"`\{letter}` is not an escape; those are {escapes}"));
            }
        });
    }
    Ok(text + rest)
}

/// Takes from `rest` the number of a character, which is in braces or else of `length` digits.
fn numbered(rest: &mut &str, letter: char, length: usize) -> Result<char, String> {
    let braced = rest.strip_prefix('{').and_then(|inside| inside.split_once('}'));
    let (digits, after) = braced.or(rest.split_at_checked(length)).unwrap_or_default();
    *rest = after;
    u32::from_str_radix(digits, 16).ok().and_then(char::from_u32).ok_or_else(|| {
        format!(r"`\{letter}` needs the hexadecimal number of a character, as in `\{letter}{{e9}}`")
    })
}

#[cfg(test)]
mod tests {
    use super::unescape;

    #[test]
    fn escapes_stand_for_characters() {
        assert_eq!(unescape(r#"a\n\"\\\x41\u00e9\u{1F600}z"#).unwrap(), "a\n\"\\Aé😀z");
        assert!(
            [r"\q", r"\x4", r"\u{d800}", r"\u{41", ""].iter().all(|bad| unescape(bad).is_err())
        );
    }
}
