//! Writes the repetitions in which empty items count, and whose items ordered choice takes greedily.
//!
//! Ordered choice compares the items of a sequence rule from the first, as it does those of a right
//! recursion. A sequence is far cheaper to parse, but serves only if each step takes some input. That
//! is known when all rules exist, so until then a list has a rule for one item, which is empty just
//! when the list is.

use earleme_scanless::grammar::SymbolId;

use super::{
    draft::Draft,
    helpers::{Site, fresh_helper},
    items::{Item, SeparatorSymbol, Sequence, plain_rule},
    nullables::Nullables,
    repetitions::{List, choice},
};

#[derive(Default)]
pub(super) struct GreedyLists<'f>(Vec<Unfinished<'f>>);

/// A list of at least one item.
struct Unfinished<'f> {
    /// The index of the rule that stands in for its own.
    rule: usize,
    item: SymbolId,
    separator: Option<SymbolId>,
    site: Site<'f>,
}

impl<'f> GreedyLists<'f> {
    pub(super) fn begin(&mut self, draft: &mut Draft<'f>, list: List<'_, 'f>) -> SymbolId {
        let site = list.site;
        let item = one_symbol(draft, list.item, site);
        let separator = list.separator.map(|separator| one_symbol(draft, separator, site));
        self.0.push(Unfinished { rule: draft.rules.len(), item, separator, site });
        let items = choice(draft, &[&[item.into()]], site);
        if list.may_be_empty { choice(draft, &[&[items.into()], &[]], site) } else { items }
    }

    /// Gives the lists their rules. All other rules have been added.
    pub(super) fn finish(self, draft: &mut Draft<'f>) {
        if self.0.is_empty() {
            return;
        }
        let nullables = Nullables::of(&draft.rules, draft.symbol_count());
        for Unfinished { rule, item, separator, site } in self.0 {
            let lhs = draft.rules[rule].lhs();
            let mut step = Vec::from_iter(separator.into_iter().chain([item]).map(Item::from));
            draft.rules[rule] = if step.iter().all(|part| nullables.contains(part.symbol)) {
                let rest = fresh_helper(draft, site);
                step.push(rest.into());
                draft.add_rule(plain_rule(rest, &step), site.span);
                draft.add_rule(plain_rule(rest, &[]), site.span);
                plain_rule(lhs, &[item.into(), rest.into()])
            } else {
                let separator = separator.map(|symbol| SeparatorSymbol {
                    symbol,
                    is_proper: true,
                    is_kept: true,
                });
                Sequence { item: item.into(), minimum: 1, maximum: None, separator }.rule(lhs)
            };
        }
    }
}

/// A symbol for `run`, which is a helper unless the run is one plain symbol.
fn one_symbol(draft: &mut Draft<'_>, run: &[Item<'_>], site: Site<'_>) -> SymbolId {
    match run {
        [Item { symbol, label: None, is_hidden: false }] => *symbol,
        _ => choice(draft, &[run], site),
    }
}
