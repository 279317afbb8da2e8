//! The characters that strings, code points and sets stand for. What has a mistake is reported, and
//! stands for none.

use std::ops::RangeInclusive;

use earleme_scanless::{CharClass, semantics::Node};

use super::{Mistake, categories, first_child, last_two};
use crate::{
    draft::{Draft, Span},
    syntax::kind_of,
};

/// The text of a string or a code point.
pub(super) fn of_literal(draft: &mut Draft<'_>, literal: Node<'_>) -> String {
    let (written, span) = (&draft.text[literal.span()], literal.span());
    match written.strip_prefix('#') {
        Some(digits) => String::from_iter(of_code_point(draft, digits, span)),
        None => of_string(draft, written, span).unwrap_or_default(),
    }
}

/// The class of an inclusion or an exclusion.
pub(super) fn of_set(draft: &mut Draft<'_>, set: Node<'_>) -> CharClass {
    let (mut ranges, mut named) = (Vec::new(), Vec::new());
    for member in first_child(set).children().map(first_child) {
        let written = &draft.text[member.span()];
        match kind_of(&member) {
            "range" => ranges.extend(of_range(draft, member)),
            "a category" if named.contains(&written) => {}
            "a category" => match categories::characters(written) {
                Some(characters) => {
                    ranges.extend(characters);
                    named.push(written);
                }
                None => Mistake::UnknownCategory.report_with_help(
                    draft,
                    member.span(),
                    format!("Unicode has no category `{written}`"),
                    "categories have names such as `L`, `Lu` and `Nd`; characters are quoted",
                ),
            },
            _ => ranges.extend(of_literal(draft, member).chars().map(|it| it..=it)),
        }
    }
    let class = CharClass::new(ranges);
    if kind_of(&set) == "exclusion" { class.negated() } else { class }
}

fn of_string(draft: &mut Draft<'_>, written: &str, span: Span) -> Option<String> {
    let (quote, content) = (&written[..1], &written[1..written.len() - 1]);
    if content.is_empty() {
        let help = "write `()` to match nothing";
        Mistake::Syntax.report_with_help(draft, span, "a string cannot be empty", help);
    } else if let Some((at, control)) = written.char_indices().find(|it| it.1.is_control()) {
        Mistake::ControlInString.report_with_help(
            draft,
            span.start + at..span.start + at + control.len_utf8(),
            "a string cannot hold a control character",
            format!("write `#{:x}` outside the quotes", u32::from(control)),
        );
    } else {
        return Some(content.replace(&quote.repeat(2), quote));
    }
    None
}

fn of_code_point(draft: &mut Draft<'_>, digits: &str, span: Span) -> Option<char> {
    let is_noncharacter = |number| matches!(number, 0xFDD0..=0xFDEF) || number & 0xFFFE == 0xFFFE;
    let (mistake, message) = match u32::from_str_radix(digits, 16) {
        _ if digits.is_empty() || !digits.bytes().all(|it| it.is_ascii_hexdigit()) => {
            (Mistake::NotHexadecimal, "`#` must be followed by a hexadecimal number")
        }
        Err(_) | Ok(0x110000..) => {
            (Mistake::BeyondUnicode, "this is beyond the last code point, `#10ffff`")
        }
        Ok(0xD800..=0xDFFF) => (Mistake::NotACharacter, "this is a surrogate, and no character"),
        Ok(number) if is_noncharacter(number) => {
            (Mistake::NotACharacter, "Unicode reserves this code point as a noncharacter")
        }
        Ok(number) => return char::from_u32(number),
    };
    mistake.report(draft, span, message);
    None
}

fn of_range(draft: &mut Draft<'_>, range: Node<'_>) -> Option<RangeInclusive<char>> {
    let [first, last] = [first_child(range), last_two(range).1].map(|bound| {
        let text = of_literal(draft, bound);
        if text.chars().nth(1).is_some() {
            Mistake::Syntax.report(draft, bound.span(), "each end of a range is one character");
        }
        text.parse::<char>().ok()
    });
    let (first, last) = (first?, last?);
    if first > last {
        let [from, to] = [first, last].map(u32::from);
        let message = format!("the range runs backwards, from `#{from:x}` to `#{to:x}`");
        Mistake::BackwardRange.report(draft, range.span(), message);
    }
    Some(first..=last)
}
