//! The macros `earleme::grammar!` and `earleme::actions!`. Use them through the `earleme` crate, with
//! its feature `macros`; they are documented there.

// `grammar!` goes through these in order: `request`, `source`, `model`, `emit`. The model is made of
// the compiled rules, so nothing after `source` depends on the notation.

mod actions;
mod emit;
mod model;
mod request;
mod source;

use proc_macro::TokenStream;
use syn::parse_macro_input;

use crate::{actions::Implementation, model::Model, request::Request, source::Source};

/// Expands `earleme::grammar!`, which puts `$crate;` before its own input.
#[proc_macro]
pub fn grammar(input: TokenStream) -> TokenStream {
    let request = parse_macro_input!(input as Request);
    let module = Source::read(&request).and_then(|source| {
        let model = Model::new(&source.definition, request.start.is_some())
            .map_err(|message| syn::Error::new(request.grammar.span(), message))?;
        Ok(emit::module(&request, &source, &model))
    });
    module.unwrap_or_else(syn::Error::into_compile_error).into()
}

/// Expands `earleme::actions!`, which puts `$crate;` before its own input.
#[proc_macro]
pub fn actions(input: TokenStream) -> TokenStream {
    parse_macro_input!(input as Implementation).expand().into()
}
