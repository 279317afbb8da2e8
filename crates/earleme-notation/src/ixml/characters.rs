//! The characters that strings, code points and sets stand for. What has a mistake is reported, and
//! stands for none.

use std::ops::RangeInclusive;

use earleme_scanless::{CharClass, semantics::Node};

use super::{
    categories,
    mistake::Mistake,
    nodes::{first_child, last_two},
};
use crate::{report::Report, span::Span, syntax::kind_of};

/// The text of a string or a code point.
pub(super) fn of_literal(report: &mut Report<'_>, literal: Node<'_>) -> String {
    let span = literal.span();
    let written = &report.text[span.clone()];
    match written.strip_prefix('#') {
        Some(digits) => String::from_iter(of_code_point(report, digits, span)),
        None => of_string(report, written, span).unwrap_or_default(),
    }
}

/// The class of an inclusion or an exclusion.
pub(super) fn of_set(report: &mut Report<'_>, set: Node<'_>) -> CharClass {
    let mut ranges = Vec::new();
    let mut named = Vec::new();
    for member in first_child(set).children().map(first_child) {
        let written = &report.text[member.span()];
        match kind_of(&member) {
            "range" => ranges.extend(of_range(report, member)),
            "a category" if named.contains(&written) => {}
            "a category" => match categories::characters(written) {
                Some(characters) => {
                    ranges.extend(characters);
                    named.push(written);
                }
                None => Mistake::UnknownCategory.report_with_help(
                    report,
                    member.span(),
                    format!("Unicode has no category `{written}`"),
                    "categories have names such as `L`, `Lu` and `Nd`; characters are quoted",
                ),
            },
            _ => ranges
                .extend(of_literal(report, member).chars().map(|character| character..=character)),
        }
    }
    let class = CharClass::new(ranges);
    if kind_of(&set) == "exclusion" { class.negated() } else { class }
}

fn of_string(report: &mut Report<'_>, written: &str, span: Span) -> Option<String> {
    let quote = &written[..1];
    let content = &written[1..written.len() - 1];
    if content.is_empty() {
        let help = "write `()` to match nothing";
        Mistake::Syntax.report_with_help(report, span, "a string cannot be empty", help);
    } else if let Some((at, control)) =
        written.char_indices().find(|(_, character)| character.is_control())
    {
        Mistake::ControlInString.report_with_help(
            report,
            span.start + at..span.start + at + control.len_utf8(),
            "a string cannot hold a control character",
            format!("write `#{:x}` outside the quotes", u32::from(control)),
        );
    } else {
        return Some(content.replace(&quote.repeat(2), quote));
    }
    None
}

fn of_code_point(report: &mut Report<'_>, digits: &str, span: Span) -> Option<char> {
    let is_noncharacter = |number| matches!(number, 0xFDD0..=0xFDEF) || number & 0xFFFE == 0xFFFE;
    let (mistake, message) = match u32::from_str_radix(digits, 16) {
        _ if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_hexdigit()) => {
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
    mistake.report(report, span, message);
    None
}

fn of_range(report: &mut Report<'_>, range: Node<'_>) -> Option<RangeInclusive<char>> {
    let [first, last] = [first_child(range), last_two(range).1].map(|bound| {
        let text = of_literal(report, bound);
        if text.chars().nth(1).is_some() {
            Mistake::Syntax.report(report, bound.span(), "each end of a range is one character");
        }
        text.parse::<char>().ok()
    });
    let first = first?;
    let last = last?;
    if first > last {
        let [from, to] = [first, last].map(u32::from);
        let message = format!("the range runs backwards, from `#{from:x}` to `#{to:x}`");
        Mistake::BackwardRange.report(report, range.span(), message);
    }
    Some(first..=last)
}
