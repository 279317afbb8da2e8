//! The literals, ranges and sets of lexer rules.

use std::ops::RangeInclusive;

use earleme_scanless::CharClass;

use crate::{code_points::characters, slif::unicode_property};

/// Code points, of which some may be surrogates.
type CodePoints = RangeInclusive<u32>;

enum Member {
    CodePoint(u32),
    Property(CharClass),
    Hyphen,
}

/// The code points of a literal that is written with its quotes.
pub(super) fn literal(written: &str) -> Result<Vec<u32>, String> {
    let (mut rest, mut points): (_, Vec<u32>) =
        (&written[1..written.len() - 1], Vec::with_capacity(written.len()));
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
    match [&literal(ends[0])?[..], &literal(ends[1])?[..]] {
        [&[first], &[last]] if first <= last => Ok(class(first..=last, ignores_case)),
        [&[_], &[_]] => Err("this range is empty, since it ends before it begins".into()),
        _ => Err("each end of a range must be one character".into()),
    }
}

/// The class of a set that is written with its brackets.
pub(super) fn set(written: &str, ignores_case: bool) -> Result<CharClass, String> {
    let (mut rest, mut members) = (&written[1..written.len() - 1], Vec::new());
    while let Some(member) = member(&mut rest)? {
        members.push(member);
    }
    let (mut rest, mut ranges) = (&members[..], Vec::new());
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

/// As in ANTLR, a range has another case only if both its ends have, and are as far apart in it.
pub(super) fn class(points: CodePoints, ignores_case: bool) -> CharClass {
    let ends = [*points.start(), *points.end()];
    if ignores_case {
        let (lower, upper) = (ends.map(lowercase), ends.map(uppercase));
        let is_mixed = (lower[0] == ends[0]) != (lower[1] == ends[1]);
        if !is_mixed && lower[1].wrapping_sub(lower[0]) == upper[1].wrapping_sub(upper[0]) {
            return CharClass::new(
                [lower, upper].into_iter().flat_map(|[first, last]| characters(first, last)),
            );
        }
    }
    CharClass::new(characters(ends[0], ends[1]))
}

/// Unicode's simple mapping, which ANTLR uses. Rust has the full one, which begins with it.
fn lowercase(point: u32) -> u32 {
    char::from_u32(point).and_then(|it| it.to_lowercase().next()).map_or(point, u32::from)
}

/// Unicode's simple mapping. Where the full one is longer, only Greek letters with an iota have one.
fn uppercase(point: u32) -> u32 {
    match point {
        0x1f80..=0x1f87 | 0x1f90..=0x1f97 | 0x1fa0..=0x1fa7 => point + 8,
        0x1fb3 | 0x1fc3 | 0x1ff3 => point + 9,
        _ => {
            let full = char::from_u32(point).map(char::to_uppercase).filter(|it| it.len() == 1);
            full.and_then(|mut it| it.next()).map_or(point, u32::from)
        }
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
            if loose
                .strip_prefix("graphemeclusterbreak=")
                .or(loose.strip_prefix("gcb="))
                .is_some_and(|it| {
                    ["ebase", "ebasegaz", "emodifier", "glueafterzwj"].contains(&it)
                }) =>
        {
            r"\P{Any}".into()
        }
        _ => format!(r"\p{{{name}}}"),
    };
    CharClass::from_regex(&regex).or_else(|_| unicode_property(name))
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
                    .filter(|&it| it <= char::MAX.into() && !digits.starts_with('+'));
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
