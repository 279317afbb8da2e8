//! The predicates and actions in a grammar's text, and the hooks that they are bound to.

use earleme_scanless::{
    Diagnostic, Severity,
    grammar::internal::Guard,
    internal::{Binder, Binding, CodeKind},
};

use crate::{
    report::{Finding, Report, Subject, suggestion},
    span::Span,
};

/// The most rules that the warning names.
const MOST_NAMED: usize = 30;

/// A predicate or an action in a grammar's text.
#[derive(Clone, Debug)]
pub struct Code {
    text: String,
    rule: String,
    span: Span,
    is_lexical: bool,
    is_predicate: bool,
    is_bound: bool,
}

impl Code {
    /// The code as it is written, without its braces.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The name to bind it by: that of what it calls, or else its text.
    pub fn name(&self) -> &str {
        Binder::name_for(&self.text)
    }

    /// The name of the rule that it is in.
    pub fn rule(&self) -> &str {
        &self.rule
    }

    /// Whether it is a predicate, and not an action.
    pub fn is_predicate(&self) -> bool {
        self.is_predicate
    }

    /// Whether a hook stands for it. If not, a predicate is true, and an action does nothing.
    pub fn is_bound(&self) -> bool {
        self.is_bound
    }
}

/// Some code that a front end has come to.
pub(crate) struct Written<'t> {
    /// Without its braces.
    pub(crate) text: &'t str,
    pub(crate) span: Span,
    pub(crate) rule: &'t str,
    pub(crate) is_lexical: bool,
    pub(crate) kind: CodeKind,
}

/// Notes `written`, and returns what it is bound to.
pub(crate) fn bind(report: &mut Report<'_>, written: Written<'_>) -> Option<Binding> {
    let Written { text, span, rule, is_lexical, kind } = written;
    let outcome = report.binder.as_mut().map_or(Ok(None), |binder| binder.bind(text, kind));
    let binding = outcome.unwrap_or_else(|reason| {
        report.error(span.clone(), reason);
        None
    });
    report.code.push(Code {
        text: text.trim().into(),
        rule: rule.into(),
        span,
        is_lexical,
        is_predicate: kind == CodeKind::Predicate,
        is_bound: binding.is_some(),
    });
    binding
}

/// The guard for a predicate that has `binding`.
pub(crate) fn guard_of(binding: Option<Binding>) -> Guard {
    match binding {
        Some(Binding::Call(call)) => Guard::Predicate(call.index() as u32),
        Some(Binding::Constant(holds)) => Guard::Constant(holds),
        Some(Binding::Ignored) | None => Guard::Constant(true),
    }
}

/// Says that the code at `span` will not run after all.
pub(crate) fn unbind(report: &mut Report<'_>, span: &Span) {
    if let Some(code) = report.code.iter_mut().rfind(|code| code.span == *span) {
        code.is_bound = false;
    }
}

/// Reports the hooks that have no code, and the code that has no hook.
pub(crate) fn conclude(report: &mut Report<'_>) {
    let unused: Vec<String> =
        report.binder.iter().flat_map(Binder::unused).map(String::from).collect();
    for name in unused {
        let message = format!("there is a hook for `{name}`, but the grammar has no such code");
        let mut error = Diagnostic::new(Severity::Error, message);
        if let Some(help) = suggestion(&name, report.code.iter().map(Code::name)) {
            error = error.with_help(help);
        }
        report.errors.push(error);
    }

    let unbound: Vec<Code> = report.code.iter().filter(|code| !code.is_bound).cloned().collect();
    if report.options.requires_hooks {
        for code in unbound {
            report.error(code.span.clone(), format!("`{}` is bound to no hook", code.name()));
        }
    } else if let Some(first) = unbound.first() {
        let message =
            "the grammar has code, which is not run: actions are ignored, and predicates are true";
        let mut diagnostic = report.diagnostic(Severity::Warning, first.span.clone(), message);
        for (what, is_predicate) in [("predicates", true), ("actions", false)] {
            if let Some(rules) =
                rules_of(unbound.iter().filter(|code| code.is_predicate == is_predicate))
            {
                diagnostic = diagnostic.with_note(format!("there are {what} in {rules}"));
            }
        }
        if unbound.iter().any(|code| code.is_lexical) {
            let note =
                "code in a lexer rule may change its tokens, so they may differ from ANTLR's";
            diagnostic = diagnostic.with_note(note);
        }
        report.warnings.push(Finding { diagnostic, subject: Subject::Everything });
    }
}

fn rules_of<'c>(code: impl Iterator<Item = &'c Code>) -> Option<String> {
    let mut names: Vec<String> = code.map(|code| format!("`{}`", code.rule)).collect();
    names.dedup();
    if names.len() > MOST_NAMED + 1 {
        let others = names.split_off(MOST_NAMED).len();
        names.push(format!("and {others} more rules"));
    }
    (!names.is_empty()).then(|| names.join(", "))
}
