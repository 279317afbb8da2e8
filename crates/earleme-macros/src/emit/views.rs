//! Writes the type of each symbol and alternative.

use earleme_notation::grammar::Visibility;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{
    actions,
    docs::{Docs, code},
    ids::{matching, number},
    types::{type_of_field, type_of_item, type_of_symbol},
};
use crate::model::{Alternative, Content, Count, Field, Model, Shape, SymbolView};

pub(super) fn all(model: &Model<'_>, docs: &Docs<'_>) -> TokenStream {
    let mut items = TokenStream::new();
    for view in model.symbols.values() {
        let rules = view.alternatives.iter().flat_map(|alternative| &alternative.rules);
        let doc = docs.with_rules(&format!("The symbol {}.", docs.symbol(view.symbol)), rules);
        items.extend(match view.shape {
            Shape::Struct => of_alternative(model, docs, view, &view.alternatives[0], &doc),
            Shape::Enum => of_alternatives(model, docs, view, &doc),
            Shape::Plain => of_literals(docs, view, &doc),
        });
        let symbol = &model.definition.scanless().grammar().symbols()[view.symbol.index()];
        if symbol.visibility() == Visibility::Named || view.symbol == model.start().symbol {
            let name = type_of_symbol(view, &quote!(<'_, '_>));
            let id = number(view.symbol.index());
            items.extend(quote! {
                impl __typed::Start for #name {}
                impl __private::OfSymbol for #name { const SYMBOL: u32 = #id; }
            });
        }
    }
    items
}

/// An enum with the view of an alternative in each variant, and those views.
fn of_alternatives(
    model: &Model<'_>,
    docs: &Docs<'_>,
    view: &SymbolView<'_>,
    doc: &str,
) -> TokenStream {
    let name = &view.name;
    let alternatives = &view.alternatives;
    let variants = alternatives.iter().map(|Alternative { variant, view, rules, .. }| {
        let doc = docs.with_rules("", rules);
        quote!(#[doc = #doc] #variant(#view<'t, 'i>))
    });
    let names = alternatives.iter().map(|alternative| &alternative.variant);
    let node = quote!(match self { #(#name::#names(inner) => inner.node,)* });
    let methods = common_methods(view, &node);
    let wrap = matching(
        &quote!(__SCHEMA.alternative(node)),
        alternatives.iter().map(|Alternative { id, variant, view, .. }| {
            (*id as usize, quote!(#name::#variant(#view { node })))
        }),
    );
    let view_impl = view_impl(name, true, alternatives);
    let summary = format!("An alternative of [`{name}`].");
    let structs = alternatives.iter().map(|alternative| {
        of_alternative(
            model,
            docs,
            view,
            alternative,
            &docs.with_rules(&summary, &alternative.rules),
        )
    });
    quote! {
        #[doc = #doc]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum #name<'t, 'i> { #(#variants),* }

        impl<'t, 'i> #name<'t, 'i> {
            #methods
            #[inline]
            fn __of(node: __earleme::Node<'t, 'i>) -> Self { #wrap }
        }
        #view_impl
        #(#structs)*
    }
}

/// A struct with a method for each field.
fn of_alternative(
    model: &Model<'_>,
    docs: &Docs<'_>,
    view: &SymbolView<'_>,
    alternative: &Alternative<'_>,
    doc: &str,
) -> TokenStream {
    let name = &alternative.view;
    let fields = &alternative.fields;
    let methods = common_methods(view, &quote!(self.node));
    let accessors = fields.iter().map(|field| accessor(model, field));
    let choices = fields.iter().filter_map(|field| {
        let Content::Choice { name: choice, variants } = &field.content else { return None };
        let doc = format!("The field {} of [`{name}`].", code(field.name));
        let variants = variants.iter().map(|(name, symbol)| PlainVariant {
            name,
            doc: docs.symbol(*symbol),
            id: symbol.index(),
        });
        Some(plain_enum(choice, &doc, &quote!(__private::symbol(node)), variants.collect()))
    });
    let view_impl = view_impl(name, true, std::slice::from_ref(alternative));
    quote! {
        #[doc = #doc]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub struct #name<'t, 'i> { node: __earleme::Node<'t, 'i> }

        impl<'t, 'i> #name<'t, 'i> {
            #(#accessors)*
            #methods
            #[inline]
            fn __of(node: __earleme::Node<'t, 'i>) -> Self { #name { node } }
        }
        #view_impl
        #(#choices)*
    }
}

fn of_literals(docs: &Docs<'_>, view: &SymbolView<'_>, doc: &str) -> TokenStream {
    let variants = view.alternatives.iter().map(|alternative| PlainVariant {
        name: &alternative.variant,
        doc: docs.with_rules("", &alternative.rules),
        id: alternative.id as usize,
    });
    let mut items =
        plain_enum(&view.name, doc, &quote!(__SCHEMA.alternative(node)), variants.collect());
    items.extend(view_impl(&view.name, false, &view.alternatives));
    items
}

struct PlainVariant<'m> {
    name: &'m Ident,
    doc: String,
    /// The value of the enum's `id` that it stands for.
    id: usize,
}

/// An enum without data. `id` is the expression that tells the variant of a node.
fn plain_enum(
    name: &Ident,
    doc: &str,
    id: &TokenStream,
    variants: Vec<PlainVariant<'_>>,
) -> TokenStream {
    let wrap = matching(
        id,
        variants
            .iter()
            .map(|PlainVariant { name: variant, id, .. }| (*id, quote!(#name::#variant))),
    );
    let variants =
        variants.iter().map(|PlainVariant { name, doc, .. }| quote!(#[doc = #doc] #name));
    quote! {
        #[doc = #doc]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum #name { #(#variants),* }

        impl #name {
            #[inline]
            fn __of(node: __earleme::Node<'_, '_>) -> Self { #wrap }
        }
    }
}

fn accessor(model: &Model<'_>, field: &Field<'_>) -> TokenStream {
    let name = &field.accessor;
    let item = type_of_item(model, field);
    let keys = field.keys.iter().map(|&(label, symbol)| quote!((#label, #symbol)));
    let place = quote!(self.node, &[#(#keys),*]);
    let wrap = match &field.content {
        Content::Token => quote!(__private::token),
        _ => quote!(<#item>::__of),
    };
    let body = match field.count {
        Count::One => quote!(#wrap(__private::one(#place))),
        Count::Optional => quote!(__private::optional(#place).map(#wrap)),
        Count::Exactly(_) => quote!(__private::array(#place).map(#wrap)),
        Count::Repeated => quote!(__private::repeated(#place, #wrap)),
    };
    let output = type_of_field(field.count, &item, quote!(__typed::Repeated<'t, 'i, #item>));
    let doc = format!("The field {}.", code(field.name));
    quote!(#[doc = #doc] #[inline] pub fn #name(self) -> #output { #body })
}

/// What every view has. `node` is the expression for its node.
fn common_methods(view: &SymbolView<'_>, node: &TokenStream) -> TokenStream {
    let evaluate = actions::evaluate_method(view);
    quote! {
        /// The untyped node.
        #[inline]
        pub fn node(self) -> __earleme::Node<'t, 'i> { #node }
        /// From the start of the first token to the end of the last.
        #[inline]
        pub fn span(self) -> ::core::ops::Range<usize> { self.node().span() }
        /// The text of the span, or `<missing>` if all of it was invented.
        #[inline]
        pub fn text(self) -> &'i str { __private::text(self.node()) }
        /// Whether it is made only of tokens that error recovery or the caller supplied.
        #[inline]
        pub fn is_invented(self) -> bool { __private::is_invented(self.node()) }
        #evaluate
    }
}

fn view_impl(name: &Ident, has_lifetimes: bool, alternatives: &[Alternative<'_>]) -> TokenStream {
    let any = has_lifetimes.then(|| quote!(<'_, '_>));
    let given = has_lifetimes.then(|| quote!(<'t, 'i>));
    let first = alternatives[0].id;
    let end = first + alternatives.len() as u32;
    debug_assert!(alternatives.iter().map(|alternative| alternative.id).eq(first..end));
    quote! {
        impl __typed::View for #name #any {
            type In<'t, 'i: 't> = #name #given;
        }
        impl<'t, 'i: 't> __private::Wrapper<'t, 'i> for #name #given {
            const SCHEMA: &'static __private::Schema = &__SCHEMA;
            const ALTERNATIVES: ::core::ops::Range<u32> = #first..#end;
            #[inline]
            fn wrap(node: __earleme::Node<'t, 'i>) -> Self { #name::__of(node) }
        }
    }
}
