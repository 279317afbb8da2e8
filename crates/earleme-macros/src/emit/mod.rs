//! Writes the module of a model.
//!
//! The grammar chooses the names in the module, so every other path is written in full, and private
//! items begin with two underscores, as no name from a grammar does.

mod actions;
mod docs;
mod ids;
mod schema;
mod types;
mod views;

use proc_macro2::TokenStream;
use quote::quote;

use self::docs::Docs;
use crate::{model::Model, request::Request, source::Source};

pub(crate) fn module(request: &Request, source: &Source, model: &Model<'_>) -> TokenStream {
    let Request { facade, attributes, visibility, name, .. } = request;
    let docs = Docs { definition: model.definition };
    let views = views::all(model, &docs);
    let actions = actions::all(model, &docs);
    let schema = schema::all(model, &source.loader(request));
    let start = model.start();
    let root = types::type_of_symbol(start, &quote!(<'static, 'static>));
    let summary = format!("\nThe typed trees of a grammar. [`parse`] gives a [`{}`].", start.name);
    quote! {
        #(#attributes)*
        #[doc = #summary]
        #visibility mod #name {
            use #facade as __earleme;
            use #facade::typed::{self as __typed, private as __private};

            /// The untyped grammar, which is loaded on first use. Any node of its trees can be cast
            /// to a view.
            pub fn grammar() -> &'static __earleme::Grammar {
                __SCHEMA.grammar()
            }

            /// The one tree of `text`.
            ///
            /// # Errors
            ///
            /// If `text` is not in the language, or has more than one parse.
            pub fn parse(text: &str) -> __Outcome<'_, #root> {
                __private::parse(&__SCHEMA, text)
            }

            /// As [`parse`], from the symbol `S`.
            ///
            /// # Errors
            ///
            /// If `text` is no `S`, or has more than one parse.
            pub fn parse_as<S: __typed::Start>(text: &str) -> __Outcome<'_, S> {
                __private::parse(&__SCHEMA, text)
            }

            /// The first tree of `text` with every error repaired, and those errors.
            ///
            /// # Errors
            ///
            /// Only if a limit is reached.
            pub fn recover(text: &str) -> __Outcome<'_, #root> {
                __private::recover(&__SCHEMA, text)
            }

            /// As [`recover`], from the symbol `S`.
            ///
            /// # Errors
            ///
            /// If a limit is reached, or `S` has no sentences.
            pub fn recover_as<S: __typed::Start>(text: &str) -> __Outcome<'_, S> {
                __private::recover(&__SCHEMA, text)
            }

            type __Outcome<'i, S> = ::core::result::Result<__typed::Parsed<'i, S>, __earleme::Error>;

            #views
            #actions
            #schema
        }
    }
}
