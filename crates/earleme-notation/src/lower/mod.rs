//! Turns the [form](crate::form) of a grammar into symbols, rules and patterns, whatever its notation.
//!
//! | File | Its job |
//! |---|---|
//! | `rules`, `terms` | Structural rules become rules, term by term |
//! | `names`, `characters` | The symbols for names, and for text of which each character is a token |
//! | `helpers`, `repetitions`, `greedy` | The symbols that make no nodes, and their rules |
//! | `patterns` | Lexical rules become patterns |
//! | `lexemes`, `token_rules` | The two ways to join patterns to terminals |
//! | `nullables`, `empties` | Which symbols can be empty, and what a serializer must know about them |

mod characters;
mod draft;
mod empties;
mod greedy;
mod helpers;
mod items;
mod lexemes;
mod names;
mod nullables;
mod patterns;
mod repetitions;
mod rules;
mod terms;
mod token_rules;

pub(crate) use self::draft::Lowered;
use self::{draft::Draft, names::Names, patterns::Patterns};
use crate::{
    error::NotationError,
    form::{Form, Lexing},
    report::Report,
};

/// `report` has what the front end found.
pub(crate) fn lower<'f>(form: &'f Form<'f>, report: Report<'f>) -> Result<Lowered, NotationError> {
    let mut draft = Draft::new(form, report);
    let mut names = Names::declare(&mut draft);
    let mut patterns = Patterns::lower(&mut draft)?;
    let start = rules::lower(&mut draft, &mut names)?;
    // From here on, every symbol that a rule uses exists, and every helper has its rules.
    names.declare_supplied(&mut draft);
    match &form.lexing {
        Lexing::Lexemes(lexemes) => lexemes::connect(&mut draft, lexemes, &names, &mut patterns)?,
        Lexing::TokenRules(rules) => {
            token_rules::connect(&mut draft, rules, &names, &mut patterns)?
        }
    }
    // From here on, a name that is neither a left side nor a terminal is a mistake.
    names.report_undefined(&mut draft);
    empties::complete_markup(&mut draft);
    draft.finish(start)
}
