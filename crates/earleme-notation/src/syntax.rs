//! Parses a grammar's text with the grammar of its notation.

use earleme_scanless::{
    Diagnostic, Reader, Scanless, Scratch, Stop, SyntaxError,
    semantics::{Node, Tree},
};

use crate::{Notation, NotationError, advice};

/// The most syntax errors that are looked for in one grammar.
const MOST_ERRORS: usize = 20;

/// How far past the first syntax error further ones are looked for, in bytes.
const RECOVERY_REACH: usize = 1 << 16;

/// The first tree of `text`, or its syntax errors.
pub(crate) fn parse(
    notation: Notation,
    grammar: &Scanless,
    text: &str,
) -> Result<Tree, NotationError> {
    let mut reader = Reader::new(Scratch::new(grammar), text.into());
    if reader.read_to_end()? == Stop::End
        && let Some(tree) = reader.first_tree()?
    {
        return Ok(tree);
    }
    // A file that is no grammar at all has errors everywhere, and only its first few are of use.
    let first = reader.syntax_error()?;
    let near = &text[..text.floor_char_boundary(first.position().offset() + RECOVERY_REACH)];
    let errors = Reader::new(reader.into_scratch(), near.into()).first_errors(MOST_ERRORS)?;
    let is_real = |offset| near.len() == text.len() || offset < near.len() - RECOVERY_REACH / 2;
    let later = errors.iter().skip(1).filter(|error| is_real(error.position().offset()));
    let advised = |error: &SyntaxError| {
        let (before, after) = text.split_at(error.position().offset());
        advice::on_syntax_error(notation, before, after)
            .into_iter()
            .fold(error.diagnostic().clone(), Diagnostic::with_help)
    };
    Err(NotationError::new([&first].into_iter().chain(later).map(advised).collect()))
}

/// The name of a node's symbol in the grammar of the notation.
pub(crate) fn kind_of<'t>(node: &Node<'t>) -> &'t str {
    node.symbol().map_or("", |symbol| node.grammar().name(symbol))
}
