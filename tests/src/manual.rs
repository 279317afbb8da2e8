//! Has the code in the manual compiled and run as documentation tests.

macro_rules! pages {
    ($($module:ident: $path:literal,)*) => {
        $(#[doc = include_str!(concat!("../../", $path))] mod $module {})*
    };
}

pages! {
    readme: "README.md",
    abnf: "docs/abnf.md",
    actions: "docs/actions.md",
    ambiguity: "docs/ambiguity.md",
    antlr: "docs/antlr.md",
    architecture: "docs/architecture.md",
    command: "docs/command.md",
    errors: "docs/errors.md",
    hooks: "docs/hooks.md",
    ixml: "docs/ixml.md",
    lexing: "docs/lexing.md",
    limits: "docs/limits.md",
    marpa: "docs/marpa.md",
    notation: "docs/notation.md",
    performance: "docs/performance.md",
    streaming: "docs/streaming.md",
    recipes: "docs/recipes.md",
    tutorial: "docs/tutorial.md",
    typed: "docs/typed.md",
}
