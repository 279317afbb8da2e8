//! The literals, ranges and sets of lexer rules.

use earleme_scanless::CharClass;

use crate::{code_points::class, form::Literal, perl_property};

enum Member {
    CodePoint(u32),
    Property(CharClass),
    Hyphen,
}

/// Decodes a literal that is written with its quotes. One of a single character is a class.
pub(super) fn literal(written: &str, ignores_case: bool) -> Result<Literal<'static>, String> {
    let points = code_points(written)?;
    Ok(match points[..] {
        [only] => Literal::Class(class(only..=only, ignores_case)),
        _ => Literal::CodePoints { points, ignores_case },
    })
}

fn code_points(written: &str) -> Result<Vec<u32>, String> {
    let mut rest = &written[1..written.len() - 1];
    let mut points: Vec<u32> = Vec::with_capacity(rest.len());
    while let Some(point) = code_point(&mut rest)? {
        // ANTLR keeps a literal in UTF-16, so two escapes can be one character.
        match points.last_mut() {
            Some(high @ 0xd800..0xdc00) if (0xdc00..0xe000).contains(&point) => {
                *high = 0x10000 + ((*high - 0xd800) << 10) + (point - 0xdc00);
            }
            _ => points.push(point),
        }
    }
    if points.is_empty() { Err("a literal cannot be empty".into()) } else { Ok(points) }
}

/// The class of `'first'..'last'`.
pub(super) fn range(ends: [&str; 2], ignores_case: bool) -> Result<CharClass, String> {
    match [&code_points(ends[0])?[..], &code_points(ends[1])?[..]] {
        [&[first], &[last]] if first <= last => Ok(class(first..=last, ignores_case)),
        [&[_], &[_]] => Err("this range is empty, since it ends before it begins".into()),
        _ => Err("each end of a range must be one character".into()),
    }
}

/// The class of a set that is written with its brackets.
pub(super) fn set(written: &str, ignores_case: bool) -> Result<CharClass, String> {
    let mut rest = &written[1..written.len() - 1];
    let mut members = Vec::new();
    while let Some(member) = member(&mut rest)? {
        members.push(member);
    }
    let mut rest = &members[..];
    let mut ranges = Vec::new();
    let point = |member: &Member| match *member {
        Member::CodePoint(point) => Ok(point),
        Member::Hyphen => Ok('-'.into()),
        Member::Property(_) => Err("a property cannot be an end of a range".to_owned()),
    };
    while !rest.is_empty() {
        let (class, length) = match rest {
            [first, Member::Hyphen, last, ..] if point(first)? > point(last)? => {
                return Err("a range of this set ends before it begins".into());
            }
            [first, Member::Hyphen, last, ..] => {
                (class(point(first)?..=point(last)?, ignores_case), 3)
            }
            [Member::Property(class), ..] => (class.clone(), 1),
            _ => (class(point(&rest[0])?..=point(&rest[0])?, ignores_case), 1),
        };
        ranges.extend_from_slice(class.ranges());
        rest = &rest[length..];
    }
    if members.is_empty() {
        Err("a set cannot be empty".into())
    } else {
        Ok(CharClass::new(ranges))
    }
}

fn member(rest: &mut &str) -> Result<Option<Member>, String> {
    if let Some(after) = rest.strip_prefix('-') {
        *rest = after;
        return Ok(Some(Member::Hyphen));
    }
    let is_negated = rest.starts_with(r"\P");
    if !is_negated && !rest.starts_with(r"\p") {
        return Ok(code_point(rest)?.map(Member::CodePoint));
    }
    let name;
    (name, *rest) = in_braces(&rest[2..]).ok_or(r"a property is written `\p{Name}`")?;
    let class = property(name)?;
    Ok(Some(Member::Property(if is_negated { class.negated() } else { class })))
}

fn property(name: &str) -> Result<CharClass, String> {
    let regex = match &*name.to_lowercase().replace(['_', '-'], "") {
        "emojipresentation=emojidefault" => r"[\p{Emoji}&&\p{Emoji_Presentation}]".into(),
        "emojipresentation=textdefault" => r"[\p{Emoji}--\p{Emoji_Presentation}]".into(),
        "emojipresentation=text" => r"\P{Emoji}".into(),
        "emojirk" => r"[\p{Regional_Indicator}*#0-9\xa9\xae\u2122\u3030\u303d]".into(),
        "emojinrk" => r"[\p{Emoji}--\p{Regional_Indicator}*#0-9\xa9\xae\u2122\u3030\u303d]".into(),
        // Unicode still has these values, but no character has them any more.
        loose
            if let Some(("graphemeclusterbreak" | "gcb", value)) = loose.split_once('=')
                && matches!(value, "ebase" | "ebasegaz" | "emodifier" | "glueafterzwj") =>
        {
            r"\P{Any}".into()
        }
        _ => format!(r"\p{{{name}}}"),
    };
    CharClass::from_regex(&regex).or_else(|_| perl_property::property(name))
}

fn in_braces(text: &str) -> Option<(&str, &str)> {
    text.strip_prefix('{')?.split_once('}')
}

/// Takes a character or an escape from the front of `rest`.
fn code_point(rest: &mut &str) -> Result<Option<u32>, String> {
    let mut characters = rest.chars();
    let character = match characters.next() {
        Some('\\') => match characters.next() {
            Some('u') => {
                let after = characters.as_str();
                let (digits, after) =
                    in_braces(after).or(after.split_at_checked(4)).unwrap_or_default();
                *rest = after;
                let point = u32::from_str_radix(digits, 16)
                    .ok()
                    .filter(|&point| point <= char::MAX.into() && !digits.starts_with('+'));
                return point
                    .map(Some)
                    .ok_or_else(|| r"a code point is written `\u00e9` or `\u{1f600}`".into());
            }
            Some('n') => Some('\n'),
            Some('r') => Some('\r'),
            Some('t') => Some('\t'),
            Some('b') => Some('\u{8}'),
            Some('f') => Some('\u{c}'),
            Some(other) if other.is_alphanumeric() => {
                return Err(format!(r"`\{other}` is not an escape; a backslash is `\\`"));
            }
            other => other,
        },
        other => other,
    };
    *rest = characters.as_str();
    Ok(character.map(u32::from))
}
