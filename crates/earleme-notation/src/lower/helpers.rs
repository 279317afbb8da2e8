//! Makes helpers: the symbols that stand for a term, and make no nodes.

use earleme_scanless::grammar::{Rule, SymbolId, Visibility};
use hashbrown::HashMap;

use super::{
    draft::Draft,
    items::{Branch, Item, Sequence, Value, plain_rule},
};
use crate::{
    dialect::{Places, Sharing},
    excerpt::LONGEST_NAME,
    form::Term,
    source_map::SymbolKind,
    span::Span,
};

/// The text that a helper stands for.
#[derive(Clone, Copy)]
pub(super) struct Site<'f> {
    pub(super) written: &'f str,
    pub(super) span: &'f Span,
}

impl<'f> From<&'f Term<'f>> for Site<'f> {
    fn from(term: &'f Term<'f>) -> Site<'f> {
        Site { written: &term.name, span: &term.span }
    }
}

/// All the rules of a helper.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Helper<'f> {
    Group(Vec<Branch<'f>>),
    Sequence(Sequence<'f>),
    /// Nothing, or else the item and the helper again.
    Reluctant(Item<'f>),
    /// The types of token that are left out are sorted.
    AnyTokenBut(Vec<SymbolId>),
}

pub(super) struct Helpers<'f> {
    vocabulary: Vec<SymbolId>,
    by_rules: HashMap<Helper<'f>, SymbolId>,
    by_text: HashMap<&'f str, Item<'f>>,
}

impl<'f> Helpers<'f> {
    pub(super) fn new(draft: &Draft<'f>, vocabulary: Vec<SymbolId>) -> Helpers<'f> {
        let mut by_rules = HashMap::new();
        // To grow the table is to hash every helper's rules again.
        if draft.report.dialect.sharing == Sharing::ByRules {
            by_rules.reserve(2 * draft.form.structural_rules().count());
        }
        Helpers { vocabulary, by_rules, by_text: HashMap::new() }
    }

    /// What an earlier term that was written like `term` came to, if they share that.
    pub(super) fn recall(&self, draft: &Draft<'f>, term: &Term<'f>) -> Option<Item<'f>> {
        if is_shared_by_text(draft, term) { self.by_text.get(&*term.name).copied() } else { None }
    }

    pub(super) fn remember(&mut self, draft: &Draft<'f>, term: &'f Term<'f>, item: Item<'f>) {
        if is_shared_by_text(draft, term) {
            self.by_text.insert(&term.name, item);
        }
    }

    /// One item that stands for `value`, which is a helper unless the value has just one.
    pub(super) fn item(
        &mut self,
        draft: &mut Draft<'f>,
        value: Value<'f>,
        site: Site<'f>,
    ) -> Item<'f> {
        match value {
            Value::Item(item) => item,
            Value::Branches(branches) => match &branches[..] {
                [only] if only.items.len() == 1 => only.items[0],
                _ => self.symbol(draft, Helper::Group(branches), site).into(),
            },
        }
    }

    pub(super) fn symbol(
        &mut self,
        draft: &mut Draft<'f>,
        helper: Helper<'f>,
        site: Site<'f>,
    ) -> SymbolId {
        if draft.report.dialect.sharing != Sharing::ByRules {
            return add_helper(draft, &helper, site, &self.vocabulary);
        }
        let entry = self.by_rules.entry(helper);
        *entry.or_insert_with_key(|helper| add_helper(draft, helper, site, &self.vocabulary))
    }
}

/// Looking up long texts would be quadratic in their nesting.
fn is_shared_by_text(draft: &Draft<'_>, term: &Term<'_>) -> bool {
    draft.report.dialect.sharing == Sharing::ByText && term.name.len() <= LONGEST_NAME
}

/// A helper that has no rules yet.
pub(super) fn fresh_helper(draft: &mut Draft<'_>, site: Site<'_>) -> SymbolId {
    let dialect = draft.report.dialect;
    let name = (dialect.helper_name)(site.written);
    let symbol = draft.fresh_symbol(&name, Visibility::Spliced, SymbolKind::Machinery);
    if dialect.places == Places::Group {
        draft.place(symbol, site.span);
    }
    symbol
}

/// Gives `lhs` a rule for each branch that the author wrote.
pub(super) fn add_branches(
    draft: &mut Draft<'_>,
    lhs: SymbolId,
    branches: &[Branch<'_>],
    span: &Span,
) {
    draft.set_kind(lhs, SymbolKind::Group);
    for branch in branches {
        draft.add_rule(plain_rule(lhs, &branch.items), branch.span.unwrap_or(span));
    }
}

fn add_helper(
    draft: &mut Draft<'_>,
    helper: &Helper<'_>,
    site: Site<'_>,
    vocabulary: &[SymbolId],
) -> SymbolId {
    let symbol = fresh_helper(draft, site);
    match helper {
        Helper::Group(branches) => add_branches(draft, symbol, branches, site.span),
        Helper::Sequence(sequence) => draft.add_rule(sequence.rule(symbol), site.span),
        Helper::Reluctant(item) => {
            draft.add_rule(plain_rule(symbol, &[]), site.span);
            draft.add_rule(plain_rule(symbol, &[*item, symbol.into()]), site.span);
        }
        Helper::AnyTokenBut(others) => {
            debug_assert!(others.is_sorted());
            for &token in vocabulary.iter().filter(|token| others.binary_search(token).is_err()) {
                draft.add_rule(Rule::new(symbol, [token]), site.span);
            }
        }
    }
    symbol
}
