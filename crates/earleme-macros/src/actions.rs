//! `actions!`, which writes out the signatures in an `impl` of a generated trait.

use std::iter::successors;

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use syn::{
    Attribute, Error, GenericArgument, Generics, Lifetime, Path, PathArguments, Result, Token,
    Type, braced,
    ext::IdentExt,
    parse::{Parse, ParseStream},
    parse_quote,
};

/// `$crate; impl<'i> module::Actions<'i> for Type { items }`
pub(crate) struct Implementation {
    facade: TokenTree,
    attributes: Vec<Attribute>,
    generics: Generics,
    /// That of the input.
    lifetime: Lifetime,
    /// The path up to `Actions`.
    module: TokenStream,
    name: Ident,
    implementor: Type,
    items: Vec<(Vec<Attribute>, Item)>,
}

enum Item {
    /// `name(patterns) => value;`
    Action {
        name: Ident,
        patterns: Vec<TokenStream>,
        value: TokenStream,
    },
    Verbatim(TokenStream),
}

impl Parse for Implementation {
    fn parse(input: ParseStream<'_>) -> Result<Implementation> {
        let facade = input.parse()?;
        input.parse::<Token![;]>()?;
        let attributes = input.call(Attribute::parse_outer)?;
        input.parse::<Token![impl]>()?;
        let mut generics: Generics = input.parse()?;
        let path: Path = input.parse()?;
        input.parse::<Token![for]>()?;
        let implementor = input.parse()?;
        generics.where_clause = input.parse()?;

        let segments: Vec<_> = path.segments.iter().collect();
        let [parents @ .., last] = &segments[..] else { unreachable!("a path has a segment") };
        if parents.is_empty() {
            return Err(Error::new_spanned(
                last,
                "name the trait with its module, as in `lang::Actions`",
            ));
        }
        let lifetime = named_lifetime(&last.arguments).unwrap_or_else(|| {
            generics.params.insert(0, parse_quote!('__input));
            parse_quote!('__input)
        });
        let root = path.leading_colon;
        let module = quote!(#root #(#parents)::*);
        let name = last.ident.clone();

        let body;
        braced!(body in input);
        let mut items = Vec::new();
        while !body.is_empty() {
            items.push((body.call(Attribute::parse_outer)?, body.parse()?));
        }
        Ok(Implementation {
            facade,
            attributes,
            generics,
            lifetime,
            module,
            name,
            implementor,
            items,
        })
    }
}

impl Parse for Item {
    fn parse(input: ParseStream<'_>) -> Result<Item> {
        if input.peek(Token![type]) {
            let item = up_to_semicolon(input)?;
            return Ok(Item::Verbatim(quote!(#item;)));
        } else if input.peek(Token![fn]) {
            let mut item = TokenStream::new();
            while !input.peek(syn::token::Brace) {
                item.extend([input.parse::<TokenTree>()?]);
            }
            item.extend([input.parse::<TokenTree>()?]);
            return Ok(Item::Verbatim(item));
        }
        let word = input.fork().call(Ident::parse_any)?;
        let advice = |_| {
            Error::new(
                word.span(),
                format!("`{word}` is a keyword, so its action is called `{word}_`"),
            )
        };
        let name: Ident = input.parse().map_err(advice)?;
        let list: Group = input.parse()?;
        let tokens: Vec<TokenTree> = list.stream().into_iter().collect();
        if list.delimiter() != Delimiter::Parenthesis || tokens.is_empty() {
            let message =
                "an action takes the node and then its fields, as in `add(_, left, right)`";
            return Err(Error::new(list.span(), message));
        }
        let patterns = tokens.split(is_comma).filter(|pattern| !pattern.is_empty());
        let patterns = patterns.map(|pattern| quote!(#(#pattern)*)).collect();
        input.parse::<Token![=>]>()?;
        Ok(Item::Action { name, patterns, value: value(input)? })
    }
}

impl Item {
    /// Whether it is `type Error = …;`.
    fn is_error_type(&self) -> bool {
        let Item::Verbatim(tokens) = self else { return false };
        tokens.clone().into_iter().nth(1).is_some_and(|name| name.to_string() == "Error")
    }
}

impl Implementation {
    pub(crate) fn expand(&self) -> TokenStream {
        let Implementation { attributes, generics, lifetime, module, name, implementor, .. } = self;
        let (parameters, _, bounds) = generics.split_for_impl();
        let items = self.items.iter().map(|(attributes, item)| {
            let item = match item {
                Item::Action { name, patterns, value } => self.method(name, patterns, value),
                Item::Verbatim(item) => item.clone(),
            };
            quote!(#(#attributes)* #item)
        });
        let has_error = self.items.iter().any(|(_, item)| item.is_error_type());
        let error = (!has_error).then(|| {
            quote!(
                type Error = ::core::convert::Infallible;
            )
        });
        quote_spanned! {name.span()=>
            #(#attributes)*
            impl #parameters #module::#name<#lifetime> for #implementor #bounds {
                #error
                #(#items)*
            }
        }
    }

    fn method(&self, name: &Ident, patterns: &[TokenStream], value: &TokenStream) -> TokenStream {
        let Implementation { facade, lifetime, module, .. } = self;
        // Mistakes are reported at the name, but lints still know that a macro wrote this.
        let span = Span::call_site().located_at(name.span());
        let private = quote_spanned!(span=> #facade::typed::private);
        let signature = quote_spanned!(span=> #module::__actions::#name<'__tree, #lifetime, Self>);
        let types =
            successors(Some(signature), |list| Some(quote_spanned!(span=> #private::Tail<#list>)))
                .map(|list| quote_spanned!(span=> #private::Head<#list>));
        let types: Vec<_> = types.take(patterns.len()).collect();
        let output = &types[0];
        let types = &types[1..];
        let node = &patterns[0];
        let fields = &patterns[1..];
        let receiver = Token![self](name.span());
        quote_spanned! {span=>
            fn #name<'__tree>(
                &mut #receiver,
                #node: #facade::Node<'__tree, #lifetime>,
                #(#fields: #types),*
            ) -> ::core::result::Result<#output, Self::Error> {
                ::core::result::Result::Ok(#value)
            }
        }
    }
}

fn named_lifetime(arguments: &PathArguments) -> Option<Lifetime> {
    let PathArguments::AngleBracketed(arguments) = arguments else { return None };
    let GenericArgument::Lifetime(lifetime) = arguments.args.first()? else { return None };
    (lifetime.ident != "_").then(|| lifetime.clone())
}

/// The value of an action. It ends in `;`, or as an arm of a `match` does.
fn value(input: ParseStream<'_>) -> Result<TokenStream> {
    let mut tokens = Vec::new();
    let is_block = input.peek(syn::token::Brace);
    while !input.is_empty() && input.parse::<Option<Token![;]>>()?.is_none() {
        let token: TokenTree = input.parse()?;
        let is_before_item = input.is_empty()
            || input.peek(Token![type])
            || input.peek(Token![#])
            || (input.peek(Token![fn]) && input.peek2(syn::Ident))
            || (input.peek2(syn::token::Paren) && input.peek3(Token![=>]));
        if is_before_item && is_comma(&token) {
            break;
        }
        tokens.push(token);
        if is_before_item && is_block && tokens.len() == 1 {
            break;
        }
    }
    Ok(tokens.into_iter().collect())
}

fn is_comma(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Punct(mark) if mark.as_char() == ',')
}

/// The tokens before the next `;`, which is taken too.
fn up_to_semicolon(input: ParseStream<'_>) -> Result<TokenStream> {
    let mut tokens = TokenStream::new();
    while !input.peek(Token![;]) && !input.is_empty() {
        tokens.extend([input.parse::<TokenTree>()?]);
    }
    input.parse::<Token![;]>()?;
    Ok(tokens)
}
