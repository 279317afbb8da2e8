//! Writes the types of symbols and fields, where they are used.

use proc_macro2::TokenStream;
use quote::quote;

use crate::model::{Content, Count, Field, Model, Shape, SymbolView};

/// The view with `lifetimes`, if it takes them.
pub(super) fn type_of_symbol(view: &SymbolView<'_>, lifetimes: &TokenStream) -> TokenStream {
    let name = &view.name;
    let lifetimes = (view.shape != Shape::Plain).then_some(lifetimes);
    quote!(#name #lifetimes)
}

/// The type of one child of `field`.
pub(super) fn type_of_item(model: &Model<'_>, field: &Field<'_>) -> TokenStream {
    match &field.content {
        Content::Token => quote!(__typed::Token<'t, 'i>),
        Content::Choice { name, .. } => quote!(#name),
        Content::Symbol(symbol) => type_of_symbol(&model.symbols[symbol], &quote!(<'t, 'i>)),
    }
}

/// The type of a whole field. `repeated` is that for any number of `item`.
pub(super) fn type_of_field(
    count: Count,
    item: &TokenStream,
    repeated: TokenStream,
) -> TokenStream {
    match count {
        Count::One => item.clone(),
        Count::Optional => quote!(::core::option::Option<#item>),
        Count::Exactly(count) => quote!([#item; #count]),
        Count::Repeated => repeated,
    }
}
