//! Turns strings, character classes and regular expressions into patterns.

use earleme_scanless::PatternId;

use super::{perl_class, terms::Term};
use crate::draft::{Draft, Subject};

/// The pattern of a literal term within `owner`. After an error, one that matches nothing.
pub(super) fn pattern(term: &Term, owner: &str, draft: &mut Draft<'_>) -> PatternId {
    // The modifiers `:i` and `:ic` mean the same, and no closing delimiter is among their letters.
    let delimited = term.name.trim_end_matches([':', 'i', 'c']);
    let (ignores_case, body) =
        (delimited.len() < term.name.len(), &delimited[1..delimited.len() - 1]);
    if delimited.starts_with('\'') && matches!(body, r"\n" | r"\r" | r"\t" | r"\r\n") {
        let message = format!(
            "single quotes have no escapes, so this has a backslash in it; \"{body}\" may be meant"
        );
        draft.warn_about(term.span.clone(), message, Subject::Named(owner.into()));
    }
    let lexicon = &mut draft.lexicon;
    let made = match delimited.as_bytes()[0] {
        b'\'' => Ok(lexicon.literal(body, ignores_case)),
        b'"' => unescape(body).map(|text| lexicon.literal(&text, ignores_case)),
        b'[' => perl_class::parse(body, ignores_case).map(|class| lexicon.class(class)),
        _ => {
            let regex = format!("{}{body}", if ignores_case { "(?i)" } else { "" });
            lexicon.full_regex(&regex, &draft.options.limits).map_err(|error| {
                draft.limit_reached = error.limit().cloned().or(draft.limit_reached.take());
                error.to_string()
            })
        }
    };
    made.unwrap_or_else(|message| {
        draft.error(term.span.clone(), message);
        draft.lexicon.pattern()
    })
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
            'x' | 'u' => {
                let braced = rest.strip_prefix('{').and_then(|rest| rest.split_once('}'));
                let digits;
                (digits, rest) = braced.or(rest.split_at_checked(if letter == 'x' { 2 } else { 4 })).unwrap_or(("", rest));
                let character = u32::from_str_radix(digits, 16).ok().and_then(char::from_u32);
                character.ok_or(format!("`\\{letter}` needs the hexadecimal number of a character, as in `\\{letter}{{e9}}`"))?
            }
            _ => return Err(format!(r#"`\{letter}` is not an escape; those are \n \r \t \f \0 \\ \" \x7f and \u{{20ac}}"#)),
        });
    }
    Ok(text + rest)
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
