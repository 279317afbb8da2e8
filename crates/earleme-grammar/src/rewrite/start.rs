//! Adds the start rule, whose completion means that the input is a sentence.

use crate::{
    SymbolId,
    bnf::{Bnf, Derivative, InnerSymbol, Role},
};

pub(super) fn add(bnf: &mut Bnf, start: SymbolId) -> InnerSymbol {
    let top = bnf.add_symbol(start, Derivative::Start);
    bnf.add_unit(top, Role::Start, start.into());
    top
}
