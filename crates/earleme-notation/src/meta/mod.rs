//! The grammars of the notations themselves.
//!
//! SLIF's is written with the builders, in `slif.rs`, and each of the others in SLIF, beside its reader.
//! Reading those costs several times as much as reading a small grammar does, so a test writes what
//! comes of them into `tables`, and only the tables are used at run time.

#[cfg(test)]
mod generate;
#[cfg(test)]
mod slif;
mod table;
mod tables {
    pub(super) mod abnf;
    pub(super) mod antlr;
    pub(super) mod ixml;
    pub(super) mod slif;
}

use std::sync::OnceLock;

use earleme_scanless::Scanless;

use self::table::Table;
use crate::notation::Notation;

/// The grammar for reading `text`. Unicode's classes are most of the cost of building one, so an
/// ASCII text gets one without them.
pub(crate) fn grammar_for(notation: Notation, text: &str) -> &'static Scanless {
    static GRAMMARS: [[OnceLock<Scanless>; 2]; 4] =
        [const { [OnceLock::new(), OnceLock::new()] }; 4];
    let build = || table_of(notation).build(text.is_ascii(), &|_| true);
    GRAMMARS[notation as usize][usize::from(text.is_ascii())].get_or_init(build)
}

/// The grammar without the literals that are not in `text`, and the rules that need them. It parses
/// `text` as the whole grammar does, but would give other advice about an error.
pub(crate) fn trimmed_to(notation: Notation, text: &str) -> Scanless {
    table_of(notation).build(text.is_ascii(), &|literal| text.contains(literal))
}

fn table_of(notation: Notation) -> &'static Table {
    match notation {
        Notation::Slif => &tables::slif::TABLE,
        Notation::Abnf => &tables::abnf::TABLE,
        Notation::Antlr => &tables::antlr::TABLE,
        Notation::Ixml => &tables::ixml::TABLE,
    }
}
