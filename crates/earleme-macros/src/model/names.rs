//! Makes Rust names of the names in a grammar.

use std::collections::{HashMap, HashSet};

use heck::{ToSnakeCase, ToUpperCamelCase};
use proc_macro2::{Ident, Span};
use unicode_ident::{is_xid_continue, is_xid_start};
use unicode_normalization::UnicodeNormalization;

const KEYWORDS: &str = "Self abstract as async await become box break const continue crate do dyn else \
    enum extern false final fn for gen if impl in let loop macro match mod move mut override priv pub \
    ref return self static struct super trait true try type typeof unsafe unsized use virtual where \
    while yield";

/// What each ASCII character that is no letter or digit is called, after it.
const MARKS: &str = "!bang \"quote #hash $dollar %percent &ampersand 'apostrophe (left_paren \
    )right_paren *star +plus ,comma -minus .dot /slash :colon ;semicolon <less =equals >greater \
    ?question @at [left_bracket \\backslash ]right_bracket ^caret _underscore `backtick {left_brace \
    |bar }right_brace ~tilde";

#[derive(Clone, Copy)]
pub(super) enum Case {
    Snake,
    Camel,
}

/// Names that must differ.
pub(super) struct Scope {
    case: Case,
    reserved: &'static [&'static str],
    taken: HashSet<String>,
    /// For each name that was wanted more than once, the last number that it was given.
    numbers: HashMap<String, usize>,
}

impl Scope {
    pub(super) fn new(case: Case, reserved: &'static [&'static str]) -> Scope {
        Scope { case, reserved, taken: HashSet::new(), numbers: HashMap::new() }
    }

    /// A name made of `words`. One that is a keyword or is reserved gets an underscore, and one that
    /// is taken gets a number.
    pub(super) fn claim(&mut self, words: &str) -> Ident {
        let wanted = self.case.apply(words);
        let is_reserved = self.reserved.contains(&&*wanted)
            || KEYWORDS.split(' ').any(|keyword| keyword == wanted);
        let mut name = if is_reserved { format!("{wanted}_") } else { wanted.clone() };
        while !self.taken.insert(name.clone()) {
            let number = self.numbers.entry(wanted.clone()).or_insert(1);
            *number += 1;
            name = match self.case {
                Case::Snake => format!("{wanted}_{number}"),
                Case::Camel => format!("{wanted}{number}"),
            };
        }
        Ident::new(&name, Span::call_site())
    }
}

impl Case {
    /// `words` as an identifier, in the normal form that the compiler compares.
    pub(super) fn apply(self, words: &str) -> String {
        let words: String = words
            .nfc()
            .map(|character| if is_xid_continue(character) { character } else { ' ' })
            .collect();
        let name = match self {
            Case::Snake => words.to_snake_case(),
            Case::Camel => words.to_upper_camel_case(),
        };
        match name.chars().next() {
            None => self.apply("unnamed"),
            Some(first) if is_xid_start(first) => name.nfc().collect(),
            Some(_) => "_".chars().chain(name.nfc()).collect(),
        }
    }
}

/// Words for the text of a literal, such as `less equals` for `<=`.
pub(super) fn spelt_out(text: &str) -> String {
    let is_word = text.contains(char::is_alphanumeric);
    let spell = |character: char| match character {
        _ if character.is_alphanumeric() && is_xid_continue(character) => character.into(),
        '_' | ' ' if is_word => " ".into(),
        ' ' => " space ".into(),
        '\t' => " tab ".into(),
        '\n' => " line feed ".into(),
        '\r' => " carriage return ".into(),
        _ => match MARKS.split(' ').find_map(|entry| entry.strip_prefix(character)) {
            Some(name) => format!(" {name} "),
            None => format!(" u{:x} ", character as u32),
        },
    };
    text.chars().map(spell).collect::<String>()
}

#[cfg(test)]
mod tests {
    use super::{Case, Scope, spelt_out};

    #[test]
    fn names_are_legal_and_distinct() {
        let words =
            ["type", "type", "span", "a b", "a-b", "a b 2", "2d", "_", "größe", "\u{212b}", "å"];
        let mut scope = Scope::new(Case::Snake, &["span"]);
        assert_eq!(
            words.map(|word| scope.claim(word).to_string()).join(" "),
            "type_ type_2 span_ a_b a_b_2 a_b_2_2 _2d unnamed größe å å_2"
        );
    }

    #[test]
    fn literals_are_spelt_out() {
        let names = ["<=", "not in", "c++", "_", "€", "\r\n", "self"];
        let mut scope = Scope::new(Case::Camel, &[]);
        assert_eq!(
            names.map(|name| scope.claim(&spelt_out(name)).to_string()).join(" "),
            "LessEquals NotIn CPlusPlus Underscore U20ac CarriageReturnLineFeed Self_"
        );
    }
}
