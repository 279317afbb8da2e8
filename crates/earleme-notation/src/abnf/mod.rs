//! Augmented BNF (RFC 5234 and RFC 7405).
//!
//! There is no lexer to speak of: each code point is a token, so the language is exactly the
//! grammar's. Groups, options and repetitions are spliced, so trees have only the grammar's rules.

mod core_rules;
mod names;
mod pages;
mod rules;
mod terminals;
mod terms;

use std::sync::OnceLock;

use earleme_scanless::{
    grammar::{Grammar, SymbolId},
    semantics::Tree,
};

pub(crate) use self::{core_rules::CORE_RULES, pages::without_page_breaks};
use self::{core_rules::is_core_rule, rules::Parsed};
use crate::{
    dialect::{Dialect, Numbering, Places, Sharing},
    error::NotationError,
    excerpt,
    form::Form,
    notation::{Conventions, Notation},
    report::Report,
    syntax::Parser,
};

pub(crate) static DIALECT: Dialect = Dialect {
    notation: Notation::Abnf,
    conventions: Conventions::PLAIN,
    find_loosely: find_in_any_case,
    numbering: Numbering::PartsFirst,
    sharing: Sharing::None,
    places: Places::Branch,
    helper_name: excerpt::shortened,
    // The notation has no start symbol of its own, and the first rule may rest on prose.
    start_must_finish: false,
    has_trailing_separators: false,
    advice,
    example_rule: "greeting = \"hello\"",
    advice_on_name: |_, _| None,
    undefined_code: None,
};

/// `text` is that of the report, [`without_page_breaks`].
pub(crate) fn read<'t>(text: &'t str, report: &mut Report<'t>) -> Result<Form<'t>, NotationError> {
    static CORE: OnceLock<Tree> = OnceLock::new();
    let mut parser = Parser::default();
    let key = |name: &str| (!is_core_rule(name)).then(|| name.to_lowercase());
    let own = parser.parse(text, report, key)?;
    let core = CORE.get_or_init(|| parser.parse(CORE_RULES, report, key).expect("valid rules"));
    Ok(rules::read(Parsed { tree: &own, text }, Parsed { tree: core, text: CORE_RULES }, report)?)
}

fn find_in_any_case(grammar: &Grammar, name: &str) -> Option<SymbolId> {
    let symbol =
        grammar.symbols().iter().find(|symbol| symbol.name().eq_ignore_ascii_case(name))?;
    grammar.find(symbol.name())
}

fn advice(_before: &str, after: &str) -> Option<&'static str> {
    Some(match after.chars().next()? {
        ':' => "a rule is defined with `=`",
        '\'' => "strings are in double quotes",
        _ if after.starts_with("-%") => "a range has one prefix, as in `%x41-5A`",
        _ => return None,
    })
}
