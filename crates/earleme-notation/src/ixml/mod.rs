//! Invisible XML.
//!
//! As in ABNF, each character is a token, and groups, options and repetitions are spliced. Marks
//! are what trees have anyway: `-` splices a nonterminal and hides a terminal, an insertion is a
//! null node, and a use that changes its rule's mark or name has a label.
//! [`Markup`](crate::markup::Markup) holds the rest of what a serializer needs to know.

mod advice;
mod categories;
mod category_changes;
mod characters;
mod layout;
mod mistake;
mod names;
mod nodes;
mod rules;

use self::{mistake::Mistake, nodes::last_two};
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
    notation: Notation::Ixml,
    conventions: Conventions {
        ignores_byte_order_mark: true,
        normalizes_line_ends: true,
        ..Conventions::PLAIN
    },
    find_loosely: |_, _| None,
    numbering: Numbering::PartsFirst,
    sharing: Sharing::ByText,
    places: Places::Branch,
    helper_name: excerpt::shortened,
    start_must_finish: false,
    has_trailing_separators: false,
    // It comes with the code of the error.
    advice: |_, _| None,
    example_rule: "greeting = \"hello\"",
    advice_on_name: |_, _| None,
    undefined_code: Some(Mistake::Undefined.code()),
};

pub(crate) fn read<'t>(report: &mut Report<'t>) -> Result<Form<'t>, NotationError> {
    let text = report.text;
    let tree = Parser::default().parse(text, report, |_| None);
    let tree = tree.map_err(|error| advice::explained(error, text))?;
    let (prolog, rules) = last_two(tree.root());
    let is_of_other_version = layout::check(report, prolog, rules);
    Ok(rules::read(rules, is_of_other_version, report)?)
}
