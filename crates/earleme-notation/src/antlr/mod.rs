//! The grammars of ANTLR 4.
//!
//! Its lexer rules become token rules, and its parser rules become rules in the same order, so that
//! the first parse of ordered choice is ANTLR's. Subrules are spliced.

mod body;
mod characters;
mod file;
mod files;
mod rules;
mod source;
mod start;
mod token_rules;
mod vocabulary;

use earleme_scanless::bocage::Order;

pub(crate) use self::files::Files;
use self::vocabulary::Vocabulary;
use crate::{
    dialect::{Dialect, Numbering, Places, Sharing},
    error::NotationError,
    excerpt::LONGEST_NAME,
    form::{Form, Lexing},
    notation::{Conventions, Notation},
    report::{Finding, Report, Subject},
};

pub(crate) static DIALECT: Dialect = Dialect {
    notation: Notation::Antlr,
    conventions: Conventions {
        default_order: Order::OrderedChoice,
        order_settles_ambiguity: true,
        ..Conventions::PLAIN
    },
    find_loosely: |_, _| None,
    numbering: Numbering::PartsFirst,
    sharing: Sharing::ByRules,
    places: Places::Group,
    helper_name: subrule_name,
    start_must_finish: false,
    has_trailing_separators: false,
    advice,
    example_rule: "greeting : 'hello' ;",
    advice_on_name: |_, _| None,
    undefined_code: None,
};

/// The text of `report` is that of all of `files`.
pub(crate) fn read<'t>(files: &Files, report: &mut Report<'t>) -> Result<Form<'t>, NotationError> {
    let mut form = Form::default();
    let rules = rules::read(files, &mut form, report)?;
    let vocabulary = Vocabulary::new(files, &rules, &mut form, report);
    start::choose(&mut form, &vocabulary.types, report.limits())?;
    let token_rules = token_rules::read(files, &rules, vocabulary, &mut form, report);
    form.lexing = Lexing::TokenRules(token_rules);
    if let Some(diagnostic) = files.ring_warning.clone() {
        report.warnings.push(Finding { diagnostic, subject: Subject::Nothing });
    }
    Ok(form)
}

/// A subrule is named as it is written, on one line.
fn subrule_name(written: &str) -> String {
    if written.len() <= LONGEST_NAME && written.bytes().all(|byte| byte.is_ascii_graphic()) {
        return written.into();
    }
    let mut name = String::with_capacity(written.len().min(2 * LONGEST_NAME));
    for character in written.chars().take(8 * LONGEST_NAME) {
        if name.len() >= LONGEST_NAME {
            return name + "…";
        }
        if !character.is_whitespace() {
            name.push(character);
        } else if !name.ends_with(' ') {
            name.push(' ');
        }
    }
    name
}

fn advice(_before: &str, after: &str) -> Option<&'static str> {
    Some(match after.chars().next()? {
        '"' => "literals are in single quotes",
        ':' => "the rule before this one may lack its `;`",
        '^' | '!' => "this is ANTLR 3's way to build trees; only ANTLR 4 is read",
        '{' => "in an action, braces and quotes must come in pairs",
        _ => return None,
    })
}
