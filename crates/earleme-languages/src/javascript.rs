//! `JavaScriptParser.g4`, in `javascript/javascript`.

use earleme::Hooks;

use crate::{Dialect, ecmascript};

/// Regular expressions, templates, strict mode and the semicolons that may be left out.
pub fn hooks(dialect: &Dialect) -> Hooks {
    ecmascript::hooks(dialect)
        .action("ProcessTemplateOpenBrace", |cx| cx.state_mut().templates.push(0))
        .action("ProcessTemplateCloseBrace", |cx| _ = cx.state_mut().templates.pop())
        .predicate("notOpenBraceAndNotFunction", |cx| {
            !matches!(cx.symbol(), "OpenBrace" | "Function_")
        })
        .build()
}
