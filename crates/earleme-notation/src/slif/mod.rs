//! Marpa's scanless notation, with our extensions.

mod adverbs;
mod ast;
mod atoms;
mod labels;
mod lexemes;
mod lexical;
mod names;
mod perl_class;
mod perl_property;
mod structural;
mod terms;
mod written;

use earleme_scanless::grammar::SymbolId;

pub(crate) use self::{names::symbol_name, perl_property::property as unicode_property};
use crate::{
    NotationError,
    draft::Draft,
    syntax::{self, Parser},
    written::WrittenRules,
};

/// Reads the draft's text into it, and returns the start symbol.
pub(crate) fn read(draft: &mut Draft<'_>) -> Result<Option<SymbolId>, NotationError> {
    let ast = statements(draft)?;
    let mut patterns = lexical::Patterns::new(&ast, draft);
    let structure = structural::Structure::new(&ast, draft);
    lexemes::connect(&ast, &structure, &mut patterns, draft);
    Ok(structure.start)
}

pub(crate) fn written_rules(draft: &mut Draft<'_>) -> Result<WrittenRules, NotationError> {
    Ok(written::rules(&statements(draft)?))
}

fn statements(draft: &mut Draft<'_>) -> Result<ast::Ast, NotationError> {
    let tree = match syntax::parse_trimmed(draft)? {
        Some(tree) => tree,
        None => Parser::default().parse(draft.text, draft, |name| Some(symbol_name(name)))?,
    };
    Ok(ast::Ast::new(&tree, draft)?)
}
