//! `TypeScriptParser.g4`, in `javascript/typescript`.

use earleme::Hooks;

use crate::{Dialect, ecmascript};

/// Regular expressions, templates, strict mode and the semicolons that may be left out.
pub fn hooks(dialect: &Dialect) -> Hooks {
    ecmascript::hooks(dialect)
        .action("IncreaseTemplateDepth", |cx| cx.state_mut().templates.push(0))
        .action("DecreaseTemplateDepth", |cx| _ = cx.state_mut().templates.pop())
        .ignore("StartTemplateString")
        .predicate("notOpenBraceAndNotFunctionAndNotInterface", |cx| {
            !matches!(cx.symbol(), "OpenBrace" | "Function_" | "Interface")
        })
        .build()
}
