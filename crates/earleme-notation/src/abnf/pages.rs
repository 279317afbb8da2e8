//! Finds the page footers and headers that are left in a grammar pasted from an RFC.

/// `text` with each footer and header blanked out, so that offsets stay the same.
pub(super) fn without_page_breaks(text: &str) -> String {
    let lines = text.split_inclusive('\n').map(|line| {
        let content = line.trim();
        let is_grammar = content.contains([';', '=', '"']);
        if !is_grammar && (is_footer(content) || is_header(content)) {
            " ".repeat(line.len() - 1) + "\n"
        } else {
            line.into()
        }
    });
    lines.collect()
}

/// As in `Doe & Roe      Standards Track      [Page 7]`.
fn is_footer(line: &str) -> bool {
    let number = line.strip_suffix(']').and_then(|line| line.rsplit_once("[Page "));
    number.is_some_and(|(_, number)| is_number(number) || is_roman(number))
}

/// As the pages of front matter are numbered. Any other word may be a rule, as in `[Page name]`.
fn is_roman(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| b"ivx".contains(&byte))
}

/// As in `RFC 9999      Some Title      March 2031`.
fn is_header(line: &str) -> bool {
    match line.split_whitespace().collect::<Vec<_>>()[..] {
        ["RFC", number, .., year] => is_number(number) && is_number(year),
        [first, .., year] => first.eq_ignore_ascii_case("Internet-Draft") && is_number(year),
        _ => false,
    }
}

fn is_number(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())
}
