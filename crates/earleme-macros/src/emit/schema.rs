//! Writes the tables that tie a tree's ids to the module's types.

use std::iter::repeat_n;

use proc_macro2::TokenStream;
use quote::quote;

use super::ids::number;
use crate::model::{Alternative, Count, Model};

pub(super) fn all(model: &Model<'_>, loader: &TokenStream) -> TokenStream {
    let mut of_rule = vec![None; model.definition.scanless().grammar().rules().len()];
    for (_, alternative) in model.alternatives() {
        for rule in &alternative.rules {
            of_rule[rule.index()] = Some(alternative.id);
        }
    }
    let of_null = model.null_rules.iter().map(|rule| of_rule[(*rule)?.index()]).map(entry);
    let of_rule = of_rule.iter().copied().map(entry);
    let plans = model.alternatives().map(|(_, alternative)| plan(model, alternative));
    quote! {
        const __NONE: u32 = __private::Schema::NONE;
        static __SCHEMA: __private::Schema =
            __private::Schema::new(|| #loader, &[#(#of_rule),*], &[#(#of_null),*], &[#(#plans),*]);
    }
}

fn entry(alternative: Option<u32>) -> TokenStream {
    alternative.map(number).map_or(quote!(__NONE), |id| quote!(#id))
}

fn plan(model: &Model<'_>, alternative: &Alternative<'_>) -> TokenStream {
    let mut members = Vec::new();
    let mut pruned = Vec::new();
    for (argument, field) in alternative.arguments().enumerate() {
        let Some(view) = model.evaluated(field) else { continue };
        let argument = number(argument);
        let symbol = number(view.symbol.index());
        let labels = field.keys.iter().map(|&(label, _)| number(label));
        members.extend(labels.map(|label| quote!(((#label, #symbol), #argument))));
        let required = match field.count {
            Count::One => 1,
            Count::Exactly(count) => count,
            Count::Optional | Count::Repeated => 0,
        };
        if model.null_rules[view.symbol.index()].is_some() {
            pruned.extend(repeat_n(quote!((#symbol, #argument)), required));
        }
    }
    quote!(__private::Plan { members: &[#(#members),*], pruned: &[#(#pruned),*] })
}
