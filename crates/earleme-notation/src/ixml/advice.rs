//! Gives each syntax error its code, and help for the slips that people bring from other notations.

use earleme_scanless::{Diagnostic, internal::DiagnosticExt};

use super::mistake::Mistake;
use crate::error::NotationError;

pub(super) fn explained(error: NotationError, text: &str) -> NotationError {
    if error.limit().is_some() {
        return error;
    }
    let explain = |diagnostic: &Diagnostic| {
        let offset = diagnostic.position().map_or(0, |position| position.offset());
        let (before, after) = text.split_at(offset);
        let (mistake, help) = diagnose(before.trim_end(), after);
        let diagnostic = diagnostic.clone().with_code(mistake.code());
        match help {
            Some(help) => diagnostic.with_help(help),
            None => diagnostic,
        }
    };
    NotationError::new(error.diagnostics().iter().map(explain).collect())
}

/// What is wrong between the texts `before` and `after`.
fn diagnose(before: &str, after: &str) -> (Mistake, Option<&'static str>) {
    const RULE_END: &str = "a rule ends in `.`";
    let Some(next) = after.chars().next() else {
        let has_rule = before.contains([':', '=']);
        let help = if has_rule { RULE_END } else { "a rule looks like `greeting: 'hello'.`" };
        return (Mistake::Syntax, Some(help));
    };
    let rest_of_line = after[next.len_utf8()..].lines().next().unwrap_or_default();
    let is_in_name = |character: char| character.is_alphanumeric() || "_-".contains(character);
    let last_word = before.rsplit(|character| !is_in_name(character) && character != '.').next();
    let begins_factor = next.is_alphabetic() || "'\"#[(~@^-_".contains(next);
    let begins_rule =
        rest_of_line.trim_start_matches(|character| is_in_name(character) || character == ' ');
    let help = match next {
        '\'' | '"' if !rest_of_line.contains(next) => {
            let help = "a string must end on the line where it begins; write `#a` for a line end";
            return (Mistake::ControlInString, Some(help));
        }
        ':' | '=' if last_word.is_some_and(|word| word.trim_end_matches('.').contains('.')) => {
            let help = "a name can hold a `.`, so put a space after the one that ends a rule";
            return (Mistake::Unseparated, Some(help));
        }
        '<' if before.is_empty() => "the XML form of a grammar is not read; use its text form",
        '{' => "this comment is never closed; comments nest, so each `{` needs a `}`",
        ':' if before.ends_with(':') => "a rule is defined with `:` or `=`",
        '(' | '+' if before.ends_with(['@', '^', '-']) => {
            "only a nonterminal or a terminal can have a mark"
        }
        '^' if before.ends_with('[') => "`~[…]` matches the characters that are not in a set",
        '.' if after.starts_with("..") => "a range is written `['a'-'z']`",
        '-' | '0'..='9' if before.rfind('[') > before.rfind(']') => {
            "characters in a set are quoted, as in `['a'-'z'; '_']`"
        }
        ',' if before.rfind('[') > before.rfind(']') => "the members of a set are separated by `;`",
        '/' => "alternatives are separated by `;` or `|`, and a comment is written in braces",
        _ if begins_factor && before.ends_with(['*', '+']) => {
            "terms are separated by `,`, and a separator follows `**` or `++`"
        }
        _ if begins_factor && begins_rule.starts_with([':', '=']) => RULE_END,
        _ if begins_factor && !before.ends_with(['@', '^', '-']) => "terms are separated by `,`",
        _ => return (Mistake::Syntax, None),
    };
    (Mistake::Syntax, Some(help))
}
