//! Adds the start rule, whose completion means that the input is a sentence.

use crate::{
    SymbolId,
    bnf::{Bnf, Derivative, InnerSymbol, Role},
};

pub(super) fn add(bnf: &mut Bnf, start: SymbolId) -> InnerSymbol {
    let lhs = bnf.add_symbol(start, Derivative::Start);
    bnf.add_unit(lhs, Role::Start, start.into());
    lhs
}
