//! The rules that any grammar may use without defining them, and how a grammar can change them.

use super::names::Names;
use crate::source_map::Shadowed;

pub(crate) const CORE_RULES: &str = r#"
    ALPHA = %x41-5A / %x61-7A    BIT = "0" / "1"    CHAR = %x01-7F    CR = %x0D    CRLF = CR LF
    CTL = %x00-1F / %x7F    DIGIT = %x30-39    DQUOTE = %x22    HTAB = %x09    LF = %x0A
    HEXDIG = DIGIT / "A" / "B" / "C" / "D" / "E" / "F"    LWSP = *(WSP / CRLF WSP)
    OCTET = %x00-FF    SP = %x20    VCHAR = %x21-7E    WSP = SP / HTAB
"#;

/// The left sides of [`CORE_RULES`], each with the others that it leads to, nearest first.
const PARTS: [(&str, &[&str]); 16] = [
    ("ALPHA", &[]),
    ("BIT", &[]),
    ("CHAR", &[]),
    ("CR", &[]),
    ("CRLF", &["CR", "LF"]),
    ("CTL", &[]),
    ("DIGIT", &[]),
    ("DQUOTE", &[]),
    ("HTAB", &[]),
    ("LF", &[]),
    ("HEXDIG", &["DIGIT"]),
    ("LWSP", &["WSP", "CRLF", "SP", "HTAB", "CR", "LF"]),
    ("OCTET", &[]),
    ("SP", &[]),
    ("VCHAR", &[]),
    ("WSP", &["SP", "HTAB"]),
];

pub(super) fn is_core_rule(name: &str) -> bool {
    PARTS.iter().any(|(core_rule, _)| core_rule.eq_ignore_ascii_case(name))
}

/// The core rules that a grammar uses as such, though it has its own rules for them or their parts.
pub(super) fn shadowed(names: &Names<'_>) -> Vec<Shadowed> {
    let mut shadowed = Vec::new();
    for (core_rule, parts) in PARTS {
        let whole = names.get(core_rule);
        let culprit = if whole.definition.is_some() {
            let is_misread = whole.is_used_in_capitals && whole.spelling != core_rule;
            is_misread.then_some(whole)
        } else if whole.is_used {
            parts.iter().map(|part| names.get(part)).find(|part| part.is_changed)
        } else {
            None
        };
        if let Some(culprit) = culprit {
            shadowed.push(Shadowed { core_rule, culprit: culprit.spelling.into() });
        }
    }
    shadowed
}

#[cfg(test)]
mod tests {
    use super::{CORE_RULES, PARTS};

    #[test]
    fn the_list_has_every_core_rule() {
        let words = Vec::from_iter(CORE_RULES.split_whitespace());
        let left_sides = words.windows(2).filter(|pair| pair[1] == "=").map(|pair| pair[0]);
        assert_eq!(Vec::from_iter(left_sides), PARTS.map(|(name, _)| name));
    }
}
