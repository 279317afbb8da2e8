//! Writes the ids of symbols, labels and alternatives.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// It has no suffix, so it fits any type of id.
pub(super) fn number(value: impl TryInto<u64>) -> Literal {
    Literal::u64_unsuffixed(value.try_into().unwrap_or(u64::MAX))
}

/// A `match` on an id that is known to be among `arms`.
pub(super) fn matching(
    id: &TokenStream,
    arms: impl Iterator<Item = (usize, TokenStream)>,
) -> TokenStream {
    let (ids, values): (Vec<_>, Vec<_>) = arms.map(|(id, value)| (number(id), value)).unzip();
    quote!(match #id { #(#ids => #values,)* _ => __private::mismatch() })
}
