//! Augmented BNF (RFC 5234 and RFC 7405).
//!
//! There is no lexer to speak of: each code point is a token, so the language is exactly the
//! grammar's. Groups, options and repetitions are spliced, so trees have only the grammar's rules.

mod lower;
mod pages;
mod terminals;
mod written;

use std::sync::LazyLock;

use earleme_scanless::{Reader, Scratch, grammar::SymbolId, semantics::Tree};

use self::lower::Lowering;
use crate::{
    Definition, Notation, NotationError, Options, draft::Draft, syntax, written::WrittenRules,
};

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

static NOTATION: LazyLock<Definition> = LazyLock::new(|| {
    Definition::read(include_str!("abnf.bnf"), Notation::Slif, &Options::new())
        .expect("a valid grammar")
});

static CORE: LazyLock<Tree> = LazyLock::new(|| {
    let mut reader = Reader::new(Scratch::new(NOTATION.scanless()), CORE_RULES.into());
    reader.read_to_end().and_then(|_| reader.first_tree()).ok().flatten().expect("valid rules")
});

/// Reads the draft's text into it, and returns its first rule's symbol.
pub(crate) fn read(draft: &mut Draft<'_>) -> Result<Option<SymbolId>, NotationError> {
    let (own, text) = parse(draft)?;
    Ok(Lowering::new(draft).run((&own, &text), (&CORE, CORE_RULES))?)
}

pub(crate) fn written_rules(draft: &mut Draft<'_>) -> Result<WrittenRules, NotationError> {
    let (own, text) = parse(draft)?;
    Ok(written::rules((&own, &text), (&CORE, CORE_RULES)))
}

/// The tree of the draft's text, and that text without its page breaks.
fn parse(draft: &mut Draft<'_>) -> Result<(Tree, String), NotationError> {
    let text = pages::without_page_breaks(draft.text);
    let key = |name: &str| (!is_core_rule(name)).then(|| name.to_lowercase());
    Ok((syntax::parse(NOTATION.scanless(), &text, draft, key)?, text))
}
