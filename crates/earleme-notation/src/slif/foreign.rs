//! Tells a grammar in another notation that it is not SLIF, in place of an error on every line.

use earleme_scanless::{Diagnostic, Locator, Severity};

use crate::error::NotationError;

struct Foreign {
    name: &'static str,
    /// Whether a line, without its indentation, is one that only this notation has.
    is_telling: fn(&str) -> bool,
    help: &'static str,
}

/// The first that fits is taken.
const FOREIGN: [Foreign; 4] = [
    Foreign {
        name: "ANTLR's",
        is_telling: is_antlr,
        help: "that is read too, from a file whose name ends in `.g4`, or with `--notation antlr`",
    },
    Foreign {
        name: "yacc's",
        is_telling: is_yacc,
        help: "write `rule ::= a b | c` for a rule, `NAME ~ /regex/` for a token, and `>` between \
               levels of precedence; leave out the declarations and the code",
    },
    Foreign {
        name: "Lark's",
        is_telling: is_lark,
        help: "write `rule ::= a b | c` for a rule, `NAME ~ /regex/` for a terminal, and \
               `:discard ~ NAME` for `%ignore NAME`",
    },
    Foreign {
        name: "pest's",
        is_telling: is_pest,
        help: "write `rule ::= a b | c` for `rule = { a ~ b | c }`, `name ~ …` for an atomic rule, \
               and `:discard ~ …` for `WHITESPACE`",
    },
];

/// `error` has the syntax errors of `text`. If that is in another notation, only the first is kept.
pub(super) fn explained(error: NotationError, text: &str) -> NotationError {
    if error.limit().is_some() || text.contains("::=") {
        return error;
    }
    let has_telling_line = |foreign: &&Foreign| text.lines().map(str::trim).any(foreign.is_telling);
    let Some(Foreign { name, help, .. }) = FOREIGN.iter().find(has_telling_line) else {
        return error;
    };
    let message = format!("this is not SLIF, and looks like {name} notation");
    let mut diagnostic = Diagnostic::new(Severity::Error, message);
    if let Some(span) = error.diagnostics()[0].span() {
        diagnostic = diagnostic.with_label(&mut Locator::new(text), span, "");
    }
    diagnostic.with_help(help).into()
}

fn is_antlr(line: &str) -> bool {
    let line = line.trim_start_matches("lexer ").trim_start_matches("parser ");
    line.starts_with("grammar ") && line.contains(';')
}

fn is_lark(line: &str) -> bool {
    let is_start =
        line.trim_start_matches(['?', '!']).starts_with("start:") && !line.ends_with(';');
    is_start || ["%import ", "%ignore ", "%declare "].iter().any(|word| line.starts_with(word))
}

fn is_yacc(line: &str) -> bool {
    line == "%%" || ["%{", "%token", "%left", "%right"].iter().any(|word| line.starts_with(word))
}

/// As in `name = { … }`, or `name = @{ … }`.
fn is_pest(line: &str) -> bool {
    let Some((name, body)) = line.split_once('=') else { return false };
    name.trim_end().chars().all(|character| character.is_alphanumeric() || character == '_')
        && body.trim_start().trim_start_matches(['_', '@', '$', '!']).starts_with('{')
}
