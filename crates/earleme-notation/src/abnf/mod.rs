//! Augmented BNF (RFC 5234 and RFC 7405).
//!
//! There is no lexer to speak of: each code point is a token, so the language is exactly the
//! grammar's. Groups, options and repetitions are spliced, so trees have only the grammar's rules.

mod lower;
mod pages;
mod terminals;
mod written;

use std::sync::OnceLock;

use earleme_scanless::{grammar::SymbolId, semantics::Tree};

use self::lower::Lowering;
use crate::{NotationError, draft::Draft, syntax::Parser, written::WrittenRules};

/// The rules that any grammar may use without defining them.
pub(crate) const CORE_RULES: &str = r#"
    ALPHA = %x41-5A / %x61-7A    BIT = "0" / "1"    CHAR = %x01-7F    CR = %x0D    CRLF = CR LF
    CTL = %x00-1F / %x7F    DIGIT = %x30-39    DQUOTE = %x22    HTAB = %x09    LF = %x0A
    HEXDIG = DIGIT / "A" / "B" / "C" / "D" / "E" / "F"    LWSP = *(WSP / CRLF WSP)
    OCTET = %x00-FF    SP = %x20    VCHAR = %x21-7E    WSP = SP / HTAB
"#;

fn is_core_rule(name: &str) -> bool {
    let mut left_sides = CORE_RULES.split(" =").filter_map(|it| it.split_whitespace().next_back());
    name.starts_with(char::is_alphabetic) && left_sides.any(|it| it.eq_ignore_ascii_case(name))
}

/// Reads the draft's text into it, and returns its first rule's symbol.
pub(crate) fn read(draft: &mut Draft<'_>) -> Result<Option<SymbolId>, NotationError> {
    let (own, text, core) = parse(draft)?;
    Ok(Lowering::new(draft).run((&own, &text), (core, CORE_RULES))?)
}

pub(crate) fn written_rules(draft: &mut Draft<'_>) -> Result<WrittenRules, NotationError> {
    let (own, text, core) = parse(draft)?;
    Ok(written::rules((&own, &text), (core, CORE_RULES)))
}

/// The tree of the draft's text, that text without its page breaks, and the tree of the core rules.
fn parse(draft: &mut Draft<'_>) -> Result<(Tree, String, &'static Tree), NotationError> {
    static CORE: OnceLock<Tree> = OnceLock::new();
    let (text, mut parser) = (pages::without_page_breaks(draft.text), Parser::default());
    let key = |name: &str| (!is_core_rule(name)).then(|| name.to_lowercase());
    let own = parser.parse(&text, draft, key)?;
    let core = CORE.get_or_init(|| parser.parse(CORE_RULES, draft, key).expect("valid rules"));
    Ok((own, text, core))
}
