//! Marpa's scanless notation, with our extensions.

mod adverbs;
mod advice;
mod atoms;
mod enclosures;
mod foreign;
mod names;
mod perl_class;
mod rules;
mod statements;
mod terms;

use self::names::symbol_name;
use crate::{
    dialect::{Dialect, Numbering, Places, Sharing},
    error::NotationError,
    excerpt,
    form::Form,
    notation::{Conventions, Notation},
    report::Report,
    syntax::{self, Parser},
};

pub(crate) static DIALECT: Dialect = Dialect {
    notation: Notation::Slif,
    conventions: Conventions::PLAIN,
    find_loosely: |grammar, name| grammar.find(&symbol_name(name)),
    numbering: Numbering::ByMention,
    sharing: Sharing::None,
    places: Places::Group,
    helper_name: excerpt::shortened,
    start_must_finish: true,
    has_trailing_separators: true,
    advice: advice::on_syntax_error,
    example_rule: "greeting ::= 'hello'",
    advice_on_name: advice::on_undefined_name,
    undefined_code: None,
};

pub(crate) fn read<'t>(report: &mut Report<'t>) -> Result<Form<'t>, NotationError> {
    let key = |name: &str| Some(symbol_name(name).into_owned());
    let tree = match syntax::parse_trimmed(report)? {
        Some(tree) => tree,
        None => {
            let tree = Parser::default().parse(report.text, report, key);
            tree.map_err(|error| foreign::explained(error, report.text))?
        }
    };
    Ok(statements::read(&tree, report)?)
}
