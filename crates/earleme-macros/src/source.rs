//! Finds and reads the grammar, once now and once more when the user's program runs.

use std::{
    env, fs,
    path::{Path, PathBuf},
    sync::mpsc,
};

use earleme_notation::{Definition, Notation, NotationError, Options, scanless::Hooks};
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::{Error, LitStr, Result};

use crate::request::Request;

struct Known {
    name: &'static str,
    /// That of its files.
    ending: &'static str,
    notation: Notation,
}

const NOTATIONS: [Known; 4] = [
    Known { name: "slif", ending: "bnf", notation: Notation::Slif },
    Known { name: "abnf", ending: "abnf", notation: Notation::Abnf },
    Known { name: "antlr", ending: "g4", notation: Notation::Antlr },
    Known { name: "ixml", ending: "ixml", notation: Notation::Ixml },
];

pub(crate) struct Source {
    pub(crate) definition: Definition,
    /// `None` if the grammar is inline.
    path: Option<PathBuf>,
    /// The name and the path of each file that it refers to.
    imports: Vec<(String, PathBuf)>,
}

impl Source {
    pub(crate) fn read(request: &Request) -> Result<Source> {
        let literal = &request.grammar;
        let written = request.grammar.value();
        let root = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
        let path = (!written.contains(['\n', '=', ';'])).then(|| root.join(&written));
        let notation = match &request.notation {
            Some(name) => notation_called(name)?,
            None => path.as_ref().and_then(|path| notation_of(path)).unwrap_or_default(),
        };
        let folder = path.as_deref().and_then(Path::parent).unwrap_or(&root).to_owned();
        let (sender, imports) = mpsc::channel();
        let mut options =
            Options::new().with_terminals(&request.terminals).with_loader(move |name| {
                let path = folder.join(name);
                let text = fs::read_to_string(&path)?;
                _ = sender.send((name.into(), path));
                Ok(text)
            });
        if let Some(start) = &request.start {
            options = options.with_start(start);
        }
        if request.hooks.is_some() {
            // With any hooks at all, a grammar has the same symbols and rules.
            options = options.with_hooks(Hooks::builder(()).build());
        }
        let read = |text: &str| Definition::read(text, notation, &options);

        let definition = match &path {
            Some(path) => {
                let text = fs::read_to_string(path).map_err(|error| {
                    Error::new(literal.span(), format!("cannot read `{}`: {error}", path.display()))
                })?;
                read(&text).map_err(|error| report(&error, &written, literal))?
            }
            None => read(&written).map_err(|error| {
                let (name, padding) = place_in_file(literal);
                report(&read(&(padding + &written)).err().unwrap_or(error), &name, literal)
            })?,
        };
        Ok(Source { definition, path, imports: imports.try_iter().collect() })
    }

    /// An expression for the `Grammar`. By including the files it has Cargo watch them.
    pub(crate) fn loader(&self, request: &Request) -> TokenStream {
        let text = self.path.as_deref().map_or_else(|| request.grammar.to_token_stream(), included);
        let (names, imports): (Vec<_>, Vec<_>) =
            self.imports.iter().map(|(name, path)| (name, included(path))).unzip();
        let notation = format_ident!("{}", format!("{:?}", self.definition.notation()));
        let start = request.start.iter();
        let terminals = &request.terminals;
        let hooks = request.hooks.iter();
        let keeping = request.keeps_discarded.then(|| quote!(.keeping_discarded()));
        quote! {
            __earleme::Grammar::new(
                #text,
                __earleme::Notation::#notation,
                &__earleme::Options::new()
                    #(.with_start(#start))*
                    #(.with_hooks({ #[allow(unused_imports)] use super::*; #hooks() }))*
                    #(.with_terminals([#terminals]))*
                    #(.with_file(#names, #imports))*,
            )
            .unwrap_or_else(|error| ::core::panic!("the hooks do not fit the grammar: {error}"))
            #keeping
        }
    }
}

fn included(path: &Path) -> TokenStream {
    let path = path.to_string_lossy();
    quote!(::core::include_str!(#path))
}

fn notation_called(name: &LitStr) -> Result<Notation> {
    if let Some(known) = NOTATIONS.iter().find(|known| known.name == name.value()) {
        return Ok(known.notation);
    }
    let names = NOTATIONS.map(|known| format!("{:?}", known.name)).join(", ");
    Err(Error::new(name.span(), format!("the notations are {names}")))
}

fn notation_of(path: &Path) -> Option<Notation> {
    let ending = path.extension()?;
    Some(NOTATIONS.iter().find(|known| ending.eq_ignore_ascii_case(known.ending))?.notation)
}

/// What to call an inline grammar in reports, and the blank lines that give it the line numbers of its
/// file. With escaped line breaks it keeps its own.
fn place_in_file(literal: &LitStr) -> (String, String) {
    let span = literal.span().unwrap();
    if span.end().line() - span.line() == literal.value().matches('\n').count() {
        (span.file(), "\n".repeat(span.line().saturating_sub(1)))
    } else {
        ("<inline grammar>".into(), String::new())
    }
}

/// An error of the compiler for each mistake, with our own report as its message.
fn report(error: &NotationError, name: &str, literal: &LitStr) -> Error {
    let errors = error.diagnostics().iter().map(|diagnostic| {
        Error::new(literal.span(), diagnostic.render(name, false).trim_start_matches("error: "))
    });
    let all = errors.reduce(|mut all, next| {
        all.combine(next);
        all
    });
    all.expect("an error has a diagnostic")
}
