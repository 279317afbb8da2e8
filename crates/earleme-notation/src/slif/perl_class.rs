//! Perl's bracketed character classes, with their Unicode meanings.
//!
//! They differ from those of the regex crate: `[`, `&&` and `--` are plain characters, a `-` next to
//! a class is itself, `\v` is all vertical space, and the POSIX classes reach beyond ASCII.

use earleme_scanless::CharClass;

use crate::{
    code_points::characters,
    perl_property::{in_any_case, named, property},
};

enum Item {
    /// A number, which may be that of a surrogate or beyond Unicode.
    Code(u32),
    Class {
        class: CharClass,
        is_negated: bool,
    },
}

/// A class, and what in its text is probably a slip.
#[derive(Debug)]
pub(super) struct Parsed {
    pub(super) class: CharClass,
    /// The first letter or digit that is escaped though that gives it no meaning.
    pub(super) idle_escape: Option<char>,
    /// Whether its characters seem to be in quotes, as in `['1'-'9']`.
    pub(super) is_quoted: bool,
}

/// Reads the class whose text between the brackets is `body`.
pub(super) fn parse(body: &str, ignores_case: bool) -> Result<Parsed, String> {
    let is_negated = body.starts_with('^');
    let body = &body[usize::from(is_negated)..];
    if body.is_empty() {
        return Err(
            r"the class is empty; write `\]` for a closing bracket, or `\^` for a caret".into()
        );
    }
    let mut cursor = Cursor { rest: body, idle_escape: None };
    let mut ranges = Vec::new();
    let mut classes = Vec::new();
    while !cursor.rest.is_empty() {
        let mut items = vec![cursor.item()?];
        if cursor.rest.len() > 1 && cursor.eat("-") {
            items.extend([Item::Code('-'.into()), cursor.item()?]);
        }
        if let [Item::Code(first), _, Item::Code(last)] = items[..] {
            if first > last {
                return Err(format!("the range from U+{first:04X} to U+{last:04X} runs backwards"));
            }
            ranges.extend(characters(first, last));
            continue;
        }
        for item in items {
            match item {
                Item::Code(code) => ranges.extend(characters(code, code)),
                Item::Class { class, is_negated } => {
                    let class = if ignores_case { in_any_case(class) } else { class };
                    classes.push(if is_negated { class.negated() } else { class });
                }
            }
        }
    }
    let listed = CharClass::new(ranges);
    classes.push(if ignores_case { listed.in_any_case() } else { listed });
    let class = CharClass::new(classes.iter().flat_map(CharClass::ranges).cloned());
    let class = if is_negated { class.negated() } else { class };
    Ok(Parsed { class, idle_escape: cursor.idle_escape, is_quoted: is_quoted(body) })
}

/// Nobody who means a quote writes a range from it to itself, or puts it at both ends.
fn is_quoted(body: &str) -> bool {
    [("'", "'-'"), ("\"", "\"-\"")].into_iter().any(|(quote, range)| {
        body.contains(range) || (body.len() > 2 && body.starts_with(quote) && body.ends_with(quote))
    })
}

struct Cursor<'t> {
    rest: &'t str,
    idle_escape: Option<char>,
}

impl<'t> Cursor<'t> {
    fn eat(&mut self, prefix: &str) -> bool {
        let Some(rest) = self.rest.strip_prefix(prefix) else { return false };
        self.rest = rest;
        true
    }

    fn next(&mut self) -> Result<char, String> {
        let character =
            self.rest.chars().next().ok_or("the class ends in the middle of an escape")?;
        self.rest = &self.rest[character.len_utf8()..];
        Ok(character)
    }

    /// What stands between `open` and `close`, if the text goes on with those.
    fn between(&mut self, open: &str, close: &str) -> Option<&'t str> {
        let (inside, rest) = self.rest.strip_prefix(open)?.split_once(close)?;
        self.rest = rest;
        Some(inside)
    }

    /// A number in braces, or else of at most `most` digits.
    fn number(&mut self, radix: u32, most: usize) -> Result<u32, String> {
        let digits = self.between("{", "}").unwrap_or_else(|| {
            let length =
                self.rest.chars().take(most).take_while(|digit| digit.is_digit(radix)).count();
            let digits;
            (digits, self.rest) = self.rest.split_at(length);
            digits
        });
        u32::from_str_radix(&format!("0{}", digits.trim().replace('_', "")), radix)
            .map_err(|_| format!("`{digits}` is not the number of a character"))
    }

    /// Whether what follows can be the rest of `\u00e9` or `\u{e9}`.
    fn is_at_code_point(&self) -> bool {
        let digit_count = self.rest.bytes().take(4).filter(u8::is_ascii_hexdigit).count();
        digit_count == 4 || (self.rest.starts_with('{') && self.rest.contains('}'))
    }

    fn item(&mut self) -> Result<Item, String> {
        if let Some(name) = self.between("[:", ":]") {
            let (is_negated, name) =
                name.strip_prefix('^').map_or((false, name), |name| (true, name));
            return named(name)
                .map(|class| Item::Class { class, is_negated })
                .ok_or(format!("`[:{name}:]` is not a POSIX class"));
        } else if !self.eat("\\") {
            return self.next().map(|character| Item::Code(character.into()));
        } else if self.rest.starts_with(|digit: char| digit.is_digit(8)) {
            return self.number(8, 3).map(Item::Code);
        }
        let letter = self.next()?;
        let class = |name| {
            Ok(Item::Class {
                class: named(name).unwrap_or_default(),
                is_negated: letter.is_uppercase(),
            })
        };
        Ok(Item::Code(match letter {
            'd' | 'D' => return class("digit"),
            's' | 'S' => return class("space"),
            'w' | 'W' => return class("word"),
            'h' | 'H' => return class("horizspace"),
            'v' | 'V' => return class("vertspace"),
            'p' | 'P' => {
                let name = match self.between("{", "}") {
                    Some(name) => name.trim().to_owned(),
                    None => self.next()?.into(),
                };
                let is_negated = (letter == 'P') != name.starts_with('^');
                return property(name.trim_start_matches('^'))
                    .map(|class| Item::Class { class, is_negated });
            }
            'N' => {
                let code = self
                    .between("{U+", "}")
                    .and_then(|digits| u32::from_str_radix(digits, 16).ok());
                code.ok_or(
                    r"characters are not known by name; give the number, as in `\N{U+20AC}`",
                )?
            }
            'x' => self.number(16, 2)?,
            'u' if self.is_at_code_point() => self.number(16, 4)?,
            'o' => self.number(8, 0)?,
            'c' => u32::from(self.next()?.to_ascii_uppercase()) ^ 0x40,
            'a' => 0x07,
            'b' => 0x08,
            'e' => 0x1b,
            'f' => 0x0c,
            'n' => 0x0a,
            'r' => 0x0d,
            't' => 0x09,
            _ => {
                if letter.is_ascii_alphanumeric() {
                    self.idle_escape.get_or_insert(letter);
                }
                letter.into()
            }
        }))
    }
}

#[cfg(test)]
mod tests {
    /// Checks that the class holds the characters of `members` and none of `others`.
    fn check(body: &str, members: &str, others: &str) {
        let class = super::parse(body, false).unwrap().class;
        assert!(
            members.chars().all(|character| class.contains(character)),
            "[{body}] lacks one of {members:?}"
        );
        assert!(
            !others.chars().any(|character| class.contains(character)),
            "[{body}] has one of {others:?}"
        );
    }

    #[test]
    fn what_is_special_to_the_regex_crate_is_plain() {
        check("a[&&b", "a[&b", "]");
        check(r"\w-.", "a-.", ",/");
        check("+--", "+,-", ".");
        check("a-", "a-", "b");
        check("~~ #", "~ #", "a");
    }

    #[test]
    fn escapes_follow_perl() {
        check(r"\v", "\n\x0b\r\u{2028}", " \t");
        check(r"\h", " \t\u{a0}", "\n");
        check(r"\x41\x{20AC}\102\o{103}\N{U+44}\cA\e\b\0", "A€BCD\x01\x1b\x08\0", "x4");
        check(r"\x{D7FF}-\x{DFFF}\x{10FFFF}-\x{7FFFFFFF}", "\u{D7FF}\u{10FFFF}", "\u{E000}");
    }

    #[test]
    fn named_classes_reach_beyond_ascii() {
        check("[:alpha:]", "aé", "1_");
        check("^[:^digit:]", "1٣", "a");
        check(r"\p{PosixAlpha}\p{IsDigit}", "a1", "é");
        check(r"\P{^Greek}\pN", "α1", "a");
        check(r"\p{L&}", "aA", "中");
    }

    #[test]
    fn case_is_folded_before_negation() {
        for body in ["^a", "[:^lower:]", r"\P{Ll}"] {
            assert!(!super::parse(body, true).unwrap().class.contains('A'), "[{body}]");
        }
        assert!(!super::parse("[:ascii:]", true).unwrap().class.contains('\u{212a}'));
    }

    #[test]
    fn properties_have_their_perl_meanings() {
        check(r"\p{Katakana}", "コー", "a");
        check(r"\p{Script=Katakana}", "コ", "ー");
        check(r"^\p{Cs}", "a\u{e000}", "");
        check(r"\p{Alphabetic=No}", "1", "a");
        check(r"\p{InGreek}\p{Block: Cyrillic}", "αϢж", "aἀ");
        check(r"\p{InCJKUnifiedIdeographsExtensionB}", "\u{20000}", "中");
        check(r"\p{Age=2.1}", "€", "a");
        check(r"\p{In=2.1}", "€a", "₹");
        check(r"\p{L_}", "aA", "中");
    }

    #[test]
    fn a_custom_property_is_refused_by_name() {
        assert!(super::parse(r"\p{main::IsVowel}", false).unwrap_err().contains("Perl host"));
    }
}
