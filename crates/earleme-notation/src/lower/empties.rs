//! Finds how each symbol derives the empty string.
//!
//! A tree has one null node for an empty subtree, and none if its symbol is spliced. In XML that
//! subtree can be elements, attributes and inserted text, or make the parse ambiguous. None of this
//! depends on the input, so it is worked out here, and a spliced symbol keeps its null node just if
//! there is something to tell.

use earleme_scanless::grammar::{GrammarBuilder, Rule, internal::GrammarBuilderExt};

use super::{draft::Draft, nullables::Nullables};
use crate::markup::{Empty, Markup, Role};

/// The bytes of an element's tags, without its names.
const TAGS: usize = "<></>".len();

/// Tells the draft's markup, if it has one, about its names and its empty nodes.
pub(super) fn complete_markup(draft: &mut Draft<'_>) {
    let (Some(marks), Some(mut markup)) = (&draft.form.marks, draft.markup.take()) else { return };
    for (name, role) in &marks.roles {
        markup.set_role(draft.symbol(name), role.clone());
    }
    markup.extend_to(draft.symbol_count());
    find(&draft.rules, &mut markup, &mut draft.builder);
    // A repetition of what can be empty is a cycle, and the warning needs a place.
    for index in 0..draft.rules.len() {
        let rule = &draft.rules[index];
        let is_recursive = [rule.rhs().first(), rule.rhs().last()].contains(&Some(&rule.lhs()));
        if markup.empty(rule.lhs()).is_ambiguous
            && is_recursive
            && let Some(span) = draft.spans[index].clone()
        {
            draft.place(rule.lhs(), &span);
        }
    }
    draft.markup = Some(markup);
}

/// `rules` must have the ids of their places.
fn find(rules: &[Rule], markup: &mut Markup, builder: &mut GrammarBuilder) {
    let Nullables { shallowest, ways } = Nullables::of(rules, markup.symbol_count());
    markup.empties = vec![Empty::default(); markup.symbol_count()];
    for id in shallowest {
        let rule = &rules[id.index()];
        let mut size = 0_usize;
        let mut is_ambiguous = ways[rule.lhs().index()] > 1;
        for (position, &part) in rule.rhs().iter().enumerate() {
            let own = match markup.role(part) {
                Role::Insertion(text) => text.len(),
                Role::Rule(_, name) => TAGS + 2 * rule.label(position).unwrap_or(name).len(),
                _ => 0,
            };
            size = size.saturating_add(own).saturating_add(markup.empty(part).size);
            is_ambiguous |= markup.empty(part).is_ambiguous;
        }
        if size > 0 {
            // Even a part that shows nothing takes a step.
            size = size.saturating_add(rule.rhs().len());
        }
        if size > 0 || is_ambiguous {
            builder.keep_null_node(rule.lhs());
        }
        markup.empties[rule.lhs().index()] =
            Empty { rule: (size > 0).then_some(id), size, is_ambiguous };
    }
}
