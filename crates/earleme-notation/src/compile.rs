//! The way from a grammar's text to its compiled rules.

use earleme_scanless::Scanless;

use crate::{
    error::NotationError,
    front_end::Texts,
    lower::{Lowered, lower},
    notation::Notation,
    options::Options,
    source_map::SourceMap,
};

pub(crate) struct Compiled {
    pub(crate) scanless: Scanless,
    pub(crate) source: SourceMap,
    /// Whether it starts from the symbol that the options name. It does if that is named exactly.
    pub(crate) is_restarted: bool,
}

pub(crate) fn compile(
    text: &str,
    notation: Notation,
    options: &Options,
) -> Result<Compiled, NotationError> {
    let Lowered { builder, lexicon, start, source } = read_and_lower(text, notation, options)?;
    // Starting from the caller's symbol at once spares compiling the rules twice.
    let chosen = options.start.as_deref().and_then(|name| builder.find(name));
    let grammar = builder.build(chosen.unwrap_or(start));
    let scanless = grammar.and_then(|grammar| Scanless::new(grammar, lexicon));
    let scanless = scanless.map_err(|error| source.explain(&error))?;
    let order = options.order.unwrap_or(source.dialect.conventions.default_order);
    Ok(Compiled { scanless: scanless.with_order(order), source, is_restarted: chosen.is_some() })
}

pub(crate) fn read_and_lower(
    text: &str,
    notation: Notation,
    options: &Options,
) -> Result<Lowered, NotationError> {
    let texts = Texts::gather(text, notation, options)?;
    let (form, report) = texts.read()?;
    lower(&form, report)
}
