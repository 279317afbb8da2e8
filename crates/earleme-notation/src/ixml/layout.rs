//! Checks what lies around the rules: the prolog, and the space that is required.

use earleme_scanless::semantics::Node;

use super::{Mistake, characters, descendants, first_child, last_two};
use crate::{draft::Draft, syntax::kind_of};

/// The version that has no renaming.
const FIRST_VERSION: &str = "1.0";

/// Returns whether the prolog declares a version that is not known.
pub(super) fn check(draft: &mut Draft<'_>, prolog: Option<Node<'_>>, rules: Node<'_>) -> bool {
    let parts = || prolog.into_iter().chain(rules.children());
    for (earlier, rule) in parts().zip(parts().skip(1)) {
        if earlier.span().end == rule.span().start {
            let message = "a space or a comment must come before this rule";
            Mistake::Unseparated.report(draft, first_child(rule).span(), message);
        }
    }
    let Some((Some(keyword), string)) = prolog.map(last_two) else { return false };
    if keyword.span().end == string.span().start {
        let message = "a space or a comment must come before the version";
        Mistake::Syntax.report(draft, string.span(), message);
    }
    match &*characters::of_literal(draft, string) {
        FIRST_VERSION => refuse_renaming(draft, rules),
        super::Markup::VERSION => {}
        _ => {
            let used = super::Markup::VERSION;
            draft.warn(string.span(), format!("this version is not known, so {used} is assumed"));
            return true;
        }
    }
    false
}

fn refuse_renaming(draft: &mut Draft<'_>, rules: Node<'_>) {
    for naming in descendants(rules).filter(|it| kind_of(it) == "naming") {
        if let (Some(name), alias) = last_two(naming) {
            Mistake::Syntax.report_with_help(
                draft,
                name.span().end..alias.span().end,
                format!("version {FIRST_VERSION} has no renaming"),
                format!("declare version {}", super::Markup::VERSION),
            );
        }
    }
}
