//! Finds the page footers and headers that are left in a grammar pasted from an RFC.

use std::cell::LazyCell;

use hashbrown::HashSet;

/// `text` with each footer and header blanked out, so that offsets stay the same.
pub(crate) fn without_page_breaks(text: &str) -> String {
    let defined = LazyCell::new(|| defined_names(text));
    let is_defined = |name: &str| defined.contains(name);
    let lines = text.split_inclusive('\n').map(|line| {
        let content = line.trim();
        // A line that could be a part of a rule must show all the signs.
        let is_doubtful = content.contains([';', '=', '"']);
        if is_footer(content, is_doubtful, is_defined) || is_header(content, is_doubtful) {
            " ".repeat(line.len() - 1) + "\n"
        } else {
            line.into()
        }
    });
    lines.collect()
}

/// As in `Doe & Roe      Standards Track      [Page 7]`.
fn is_footer(line: &str, is_doubtful: bool, is_defined: impl Fn(&str) -> bool) -> bool {
    let number = line.strip_suffix(']').and_then(|line| line.rsplit_once("[Page "));
    let Some((before, number)) = number else { return false };
    if is_number(number) {
        // Outside a comment, a rule cannot end in `[Page 7]`.
        return !before.contains(';');
    }
    // But `[Page i]` is an option, if the grammar has both those rules.
    is_roman(number) && !is_doubtful && !(is_defined("page") && is_defined(number))
}

/// Each word that stands before an `=`, in lower case.
fn defined_names(text: &str) -> HashSet<String> {
    let before_signs = text.rsplit('=').skip(1);
    before_signs
        .filter_map(|piece| piece.split_whitespace().next_back())
        .map(str::to_lowercase)
        .collect()
}

/// As the pages of front matter are numbered. Any other word may be a rule, as in `[Page name]`.
fn is_roman(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| b"ivx".contains(&byte))
}

/// As in `RFC 9999      Some Title      March 2031`.
fn is_header(line: &str, is_doubtful: bool) -> bool {
    const MONTHS: [&str; 12] =
        ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
    let words: Vec<&str> = line.split_whitespace().collect();
    let is_dated = matches!(words[..], [.., month, year] if is_number(year)
        && (!is_doubtful || MONTHS.iter().any(|name| month.starts_with(name))));
    match words[..] {
        ["RFC", number, _, ..] => is_number(number) && is_dated,
        [first, second, ..] => {
            first.eq_ignore_ascii_case("Internet-Draft") && !second.starts_with('=') && is_dated
        }
        _ => false,
    }
}

fn is_number(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())
}
