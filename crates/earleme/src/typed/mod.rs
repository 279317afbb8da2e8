//! Typed trees and actions: what the modules of [`grammar!`](crate::grammar) have in common.
//! This needs the feature `macros`.

mod contract;
mod evaluate;
mod fields;
mod macros;
mod parsed;
mod schema;
mod token;
mod view;

pub use self::{
    fields::Repeated,
    parsed::Parsed,
    token::Token,
    view::{Start, View},
};

/// What generated code calls. It may change in any release.
#[doc(hidden)]
pub mod private {
    pub use earleme_macros::{actions, grammar};

    pub use super::{
        contract::{OfSymbol, Wrapper},
        evaluate::{Arguments, Head, List, Tail, evaluate, mismatch},
        fields::{Key, array, one, optional, repeated, symbol},
        parsed::{parse, recover},
        schema::{Plan, Schema},
        token::{is_invented, text, token},
    };
}
