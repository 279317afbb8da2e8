//! The user's own code, for what a context-free grammar cannot say. This floor calls none of it.

mod builder;
mod calls;
mod context;
mod states;

pub use self::{
    builder::{Hooks, HooksBuilder},
    calls::{Binder, Binding, CallId, CodeKind},
    context::{HookContext, ModeChange, UpcomingToken},
};
pub(crate) use self::{
    calls::Calls,
    context::{Changes, Names, Place, Upcoming},
    states::{StateId, States},
};
