//! The input of `grammar!`.

use proc_macro2::{Ident, TokenTree};
use syn::{
    Attribute, Error, LitBool, LitStr, Result, Token, Visibility, bracketed,
    parse::{Parse, ParseStream},
};

/// `$crate; pub mod name = "grammar", option = value`
pub(crate) struct Request {
    pub(crate) facade: TokenTree,
    pub(crate) attributes: Vec<Attribute>,
    pub(crate) visibility: Visibility,
    pub(crate) name: Ident,
    /// Its text or its path.
    pub(crate) grammar: LitStr,
    pub(crate) notation: Option<LitStr>,
    pub(crate) start: Option<String>,
    pub(crate) terminals: Vec<String>,
    pub(crate) keeps_discarded: bool,
    /// The path of a function that makes them.
    pub(crate) hooks: Option<syn::Path>,
}

impl Parse for Request {
    fn parse(input: ParseStream<'_>) -> Result<Request> {
        let facade = input.parse()?;
        input.parse::<Token![;]>()?;
        let attributes = input.call(Attribute::parse_outer)?;
        let visibility = input.parse()?;
        input.parse::<Token![mod]>()?;
        let name = input.parse()?;
        input.parse::<Token![=]>()?;
        let mut request = Request {
            facade,
            attributes,
            visibility,
            name,
            grammar: input.parse()?,
            notation: None,
            start: None,
            terminals: Vec::new(),
            keeps_discarded: false,
            hooks: None,
        };
        let mut given = Vec::new();
        while !input.is_empty() {
            input.parse::<Token![,]>()?;
            if let Some(option) = input.parse::<Option<Ident>>()? {
                if given.contains(&option) {
                    return Err(Error::new(option.span(), format!("`{option}` is given twice")));
                }
                input.parse::<Token![=]>()?;
                request.parse_value(&option, input)?;
                given.push(option);
            }
        }
        Ok(request)
    }
}

impl Request {
    fn parse_value(&mut self, option: &Ident, input: ParseStream<'_>) -> Result<()> {
        match &*option.to_string() {
            "notation" => self.notation = Some(input.parse()?),
            "start" => self.start = Some(input.parse::<LitStr>()?.value()),
            "terminals" => {
                let list;
                bracketed!(list in input);
                let names = list.parse_terminated(<LitStr as Parse>::parse, Token![,])?;
                self.terminals = names.iter().map(LitStr::value).collect();
            }
            "hooks" => self.hooks = Some(input.parse()?),
            "keep_discarded" => self.keeps_discarded = input.parse::<LitBool>()?.value,
            _ => {
                let known = "the options are `notation`, `start`, `terminals`, `hooks` and `keep_discarded`";
                return Err(Error::new(option.span(), known));
            }
        }
        Ok(())
    }
}
