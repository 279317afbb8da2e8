//! Writes the `Actions` trait, and the code that calls its methods.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{
    docs::Docs,
    ids::{matching, number},
    types::{type_of_field, type_of_item},
};
use crate::model::{Alternative, Count, Field, Model, SymbolView};

/// A symbol that has a value, with the name of the value's type.
struct Evaluated<'m, 'g> {
    view: &'m SymbolView<'g>,
    value: &'m Ident,
}

pub(super) fn all(model: &Model<'_>, docs: &Docs<'_>) -> TokenStream {
    let symbols: Vec<Evaluated<'_, '_>> = model
        .symbols
        .values()
        .filter_map(|view| Some(Evaluated { view, value: view.value.as_ref()? }))
        .collect();
    if symbols.is_empty() {
        return TokenStream::new();
    }
    [declaration(model, docs, &symbols), signatures(model, &symbols), evaluator(model, &symbols)]
        .into_iter()
        .collect()
}

/// The `evaluate` of the views of a symbol, if that has a value.
pub(super) fn evaluate_method(view: &SymbolView<'_>) -> Option<TokenStream> {
    let value = view.value.as_ref()?;
    let open = opener(view);
    Some(quote! {
        /// The value that `actions` give it. This does not recurse.
        ///
        /// # Errors
        ///
        /// The first error of an action, with the span of its node.
        pub fn evaluate<YourActions: Actions<'i>>(
            self,
            actions: &mut YourActions,
        ) -> ::core::result::Result<YourActions::#value, __earleme::EvalError<YourActions::Error>> {
            __evaluate(self.node(), actions).map(#open)
        }
    })
}

fn declaration(model: &Model<'_>, docs: &Docs<'_>, symbols: &[Evaluated<'_, '_>]) -> TokenStream {
    let items = symbols.iter().map(|&Evaluated { view, value }| {
        let methods = view.alternatives.iter().filter_map(|alternative| {
            let name = alternative.action.as_ref()?;
            let doc = docs.with_rules("", &alternative.rules);
            let names = alternative.arguments().map(|field| &field.accessor);
            let types =
                alternative.arguments().map(|field| type_of_argument(model, field, &quote!(Self)));
            Some(quote! {
                #[doc = #doc]
                fn #name<'t>(&mut self, node: __earleme::Node<'t, 'i>, #(#names: #types),*)
                    -> ::core::result::Result<Self::#value, Self::Error>;
            })
        });
        let doc = format!("The value of {}.", docs.symbol(view.symbol));
        quote!(#[doc = #doc] type #value; #(#methods)*)
    });
    quote! {
        /// A type for each symbol and a method for each alternative, for the `evaluate` of a view.
        ///
        /// A method is given its node and the values of its fields, which are computed first, from
        /// left to right. They may borrow from the input, which lives for `'i`.
        #[allow(clippy::too_many_arguments)]
        pub trait Actions<'i> {
            /// What an action fails with.
            type Error;
            #(#items)*
        }
    }
}

/// For `actions!`, the types of each method's value and arguments, as a list under its name.
fn signatures(model: &Model<'_>, symbols: &[Evaluated<'_, '_>]) -> TokenStream {
    let owner = &quote!(<YourActions as Actions<'i>>);
    let aliases = symbols.iter().flat_map(|&Evaluated { view, value }| {
        view.alternatives.iter().filter_map(move |alternative| {
            let name = alternative.action.as_ref()?;
            let types: Vec<_> = alternative
                .arguments()
                .map(|field| type_of_argument(model, field, owner))
                .collect();
            let list = types.iter().rfold(quote!(()), |tail, head| quote!((#head, #tail)));
            Some((name, quote!((#owner::#value, #list))))
        })
    });
    // The lists are made outside the module, where no method's name can hide the type of a field.
    let (names, lists): (Vec<_>, Vec<_>) = aliases.unzip();
    let aliases: Vec<_> =
        (0..names.len()).map(|index| format_ident!("__Signature{index}")).collect();
    quote! {
        #(#[doc(hidden)] pub type #aliases<'t, 'i, YourActions> = #lists;)*
        #[doc(hidden)]
        pub mod __actions {
            pub use super::{#(#aliases as #names),*};
        }
    }
}

fn evaluator(model: &Model<'_>, symbols: &[Evaluated<'_, '_>]) -> TokenStream {
    let values: Vec<_> = symbols.iter().map(|symbol| symbol.value).collect();
    let openers = symbols.iter().map(|symbol| opener(symbol.view));
    let calls = symbols.iter().flat_map(|&Evaluated { view, value }| {
        let alternatives = view.alternatives.iter();
        alternatives
            .map(move |alternative| (alternative.id as usize, call(model, value, alternative)))
    });
    let call = matching(&quote!(alternative), calls);
    quote! {
        enum __Value<'i, YourActions: Actions<'i>> {
            #(#values(YourActions::#values),)*
        }

        #(
            #[inline]
            fn #openers<'i, YourActions: Actions<'i>>(value: __Value<'i, YourActions>) -> YourActions::#values {
                match value { __Value::#values(inner) => inner, _ => __private::mismatch() }
            }
        )*

        fn __evaluate<'i, YourActions: Actions<'i>>(
            top: __earleme::Node<'_, 'i>,
            actions: &mut YourActions,
        ) -> ::core::result::Result<__Value<'i, YourActions>, __earleme::EvalError<YourActions::Error>> {
            __private::evaluate(&__SCHEMA, top, |alternative, node, arguments| #call)
        }
    }
}

/// The call of one action. An argument is a value if its symbol has one, and else comes from the view.
fn call(model: &Model<'_>, value: &Ident, alternative: &Alternative<'_>) -> TokenStream {
    let Some(action) = &alternative.action else {
        return quote!(::core::result::Result::Ok(arguments.one(::core::convert::identity)));
    };
    let arguments = alternative.arguments().enumerate().map(|(index, field)| {
        let view = &alternative.view;
        let accessor = &field.accessor;
        let index = number(index);
        match (model.evaluated(field).map(opener), field.count) {
            (Some(open), Count::One) => quote!(arguments.one(#open)),
            (Some(open), Count::Optional) => quote!(arguments.optional(#index, #open)),
            (Some(open), Count::Exactly(_)) => quote!(arguments.array(#open)),
            (Some(open), Count::Repeated) => quote!(arguments.repeated(#index, #open)),
            (None, Count::Repeated) => {
                quote!(::core::iter::Iterator::collect(#view::#accessor(#view { node })))
            }
            (None, _) => quote!(#view::#accessor(#view { node })),
        }
    });
    quote!(Actions::#action(actions, node, #(#arguments),*).map(__Value::<YourActions>::#value))
}

/// The function that takes the value of `view` out of the enum of all values.
fn opener(view: &SymbolView<'_>) -> Ident {
    format_ident!("__open{}", view.symbol.index())
}

/// `owner` is the path to the trait's types.
fn type_of_argument(model: &Model<'_>, field: &Field<'_>, owner: &TokenStream) -> TokenStream {
    let item = match model.evaluated(field).and_then(|view| view.value.as_ref()) {
        Some(value) => quote!(#owner::#value),
        None => type_of_item(model, field),
    };
    type_of_field(field.count, &item, quote!(::std::vec::Vec<#item>))
}
