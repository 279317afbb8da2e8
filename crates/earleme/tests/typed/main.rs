//! Tests of `grammar!` and `actions!`, a module for each topic. The workspace's lints apply to the
//! generated code too.

mod actions;
mod compiler;
mod context;
mod names;
mod notations;
mod robustness;
mod streams;
mod views;

/// The texts of some views.
macro_rules! texts {
    ($views:expr) => {
        $views.into_iter().map(|it| it.text()).collect::<Vec<_>>()
    };
}
use texts;
