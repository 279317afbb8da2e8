//! Checks what lies around the rules: the prolog, and the space that is required.

use earleme_scanless::semantics::Node;

use super::{
    characters,
    mistake::Mistake,
    nodes::{first_child, last_two},
};
use crate::{markup::Markup, report::Report, syntax::kind_of};

/// The version that has no renaming.
const FIRST_VERSION: &str = "1.0";

/// Returns whether the prolog declares a version that is not known.
pub(super) fn check(report: &mut Report<'_>, prolog: Option<Node<'_>>, rules: Node<'_>) -> bool {
    let parts = || prolog.into_iter().chain(rules.children());
    for (earlier, rule) in parts().zip(parts().skip(1)) {
        if earlier.span().end == rule.span().start {
            let message = "a space or a comment must come before this rule";
            Mistake::Unseparated.report(report, first_child(rule).span(), message);
        }
    }
    let Some((Some(keyword), string)) = prolog.map(last_two) else { return false };
    if keyword.span().end == string.span().start {
        let message = "a space or a comment must come before the version";
        Mistake::Syntax.report(report, string.span(), message);
    }
    match &*characters::of_literal(report, string) {
        FIRST_VERSION => refuse_renaming(report, rules),
        Markup::VERSION => {}
        _ => {
            let used = Markup::VERSION;
            report.warn(string.span(), format!("this version is not known, so {used} is assumed"));
            return true;
        }
    }
    false
}

fn refuse_renaming(report: &mut Report<'_>, rules: Node<'_>) {
    let nodes = rules.walk().filter_map(|visit| visit.entered());
    for naming in nodes.filter(|node| kind_of(node) == "naming") {
        if let (Some(name), alias) = last_two(naming) {
            Mistake::Syntax.report_with_help(
                report,
                name.span().end..alias.span().end,
                format!("version {FIRST_VERSION} has no renaming"),
                format!("declare version {}", Markup::VERSION),
            );
        }
    }
}
