//! Writes out the repetitions that are more than one sequence rule.

use earleme_scanless::{
    CharClass,
    grammar::{Limit, LimitError, Rule, SymbolId},
};

use super::{
    characters::Terminals,
    draft::Draft,
    helpers::{Site, fresh_helper},
    items::{Item, SeparatorSymbol, Sequence, Value, plain_rule},
};

/// What one optional copy is charged to the size of the grammar: two rules, and their symbols.
const SIZE_OF_COPY: usize = 6;

/// A repetition without counts, whose item and separator are runs of any length.
pub(super) struct List<'l, 'f> {
    pub(super) item: &'l [Item<'f>],
    pub(super) separator: Option<&'l [Item<'f>]>,
    pub(super) may_be_empty: bool,
    pub(super) site: Site<'f>,
}

/// A repetition in plain rules. A sequence rule cannot hide its item or have a separator of several
/// symbols, and does not count empty items.
pub(super) fn recursion<'f>(draft: &mut Draft<'f>, list: List<'_, 'f>) -> SymbolId {
    let List { item, separator, may_be_empty, site } = list;
    let list = fresh_helper(draft, site);
    let longer = [&[list.into()], separator.unwrap_or_default(), item].concat();
    draft.add_rule(plain_rule(list, &longer), site.span);
    if may_be_empty && separator.is_none() {
        draft.add_rule(plain_rule(list, &[]), site.span);
        return list;
    }
    draft.add_rule(plain_rule(list, item), site.span);
    if may_be_empty { choice(draft, &[&[list.into()], &[]], site) } else { list }
}

/// A helper with a rule for each of `shapes`.
pub(super) fn choice(draft: &mut Draft<'_>, shapes: &[&[Item<'_>]], site: Site<'_>) -> SymbolId {
    let symbol = fresh_helper(draft, site);
    for items in shapes {
        draft.add_rule(plain_rule(symbol, items), site.span);
    }
    symbol
}

/// Writes out counts, and keeps them within the limit on a grammar's size.
#[derive(Default)]
pub(super) struct Counts {
    /// The symbols that counts have been written out into.
    size: usize,
    /// What stands between the items of a comma list.
    commas: Option<SymbolId>,
}

impl Counts {
    fn charge(&mut self, draft: &Draft<'_>, sequence: &Sequence<'_>) -> Result<(), LimitError> {
        let optional = optional_count(sequence).saturating_mul(SIZE_OF_COPY);
        self.size = self.size.saturating_add(sequence.minimum as usize).saturating_add(optional);
        draft.report.limits().check(Limit::GrammarSize, self.size)
    }

    /// A copy of the item for each that is required, and then a helper for the rest.
    pub(super) fn copies<'f>(
        &mut self,
        draft: &mut Draft<'f>,
        sequence: Sequence<'f>,
        site: Site<'f>,
    ) -> Result<Value<'f>, LimitError> {
        debug_assert!(sequence.separator.is_none());
        self.charge(draft, &sequence)?;
        let item = sequence.item;
        let mut items = vec![item; sequence.minimum as usize];
        if sequence.maximum.is_none() {
            // The last copy that is required begins the sequence.
            let minimum = u32::from(items.pop().is_some());
            let rest = fresh_helper(draft, site);
            draft.add_rule(Sequence { minimum, ..sequence }.rule(rest), site.span);
            items.push(rest.into());
        } else if optional_count(&sequence) > 0 {
            items.push(at_most(draft, item, optional_count(&sequence), site).into());
        }
        Ok(Value::run(items))
    }

    /// A list as RFC 9110 tells a recipient to read it: empty elements are allowed anywhere, and are
    /// not counted.
    pub(super) fn comma_list<'f>(
        &mut self,
        draft: &mut Draft<'f>,
        terminals: &mut Terminals<'f>,
        sequence: Sequence<'f>,
        site: Site<'f>,
    ) -> Result<SymbolId, LimitError> {
        self.charge(draft, &sequence)?;
        let commas = *self.commas.get_or_insert_with(|| commas(draft, terminals, site));
        let elements = fresh_helper(draft, site);
        let at_least_one = Sequence {
            item: sequence.item,
            minimum: sequence.minimum.max(1),
            maximum: sequence.maximum.map(|maximum| maximum.max(1)),
            separator: Some(SeparatorSymbol { symbol: commas, is_proper: false, is_kept: true }),
        };
        draft.add_rule(at_least_one.rule(elements), site.span);

        let list = fresh_helper(draft, site);
        if sequence.maximum != Some(0) {
            draft.add_rule(Rule::new(list, [elements]), site.span);
            draft.add_rule(Rule::new(list, [commas, elements]), site.span);
        }
        if sequence.minimum == 0 {
            draft.add_rule(Rule::new(list, [commas]), site.span);
            draft.add_rule(Rule::new(list, []), site.span);
        }
        Ok(list)
    }
}

/// By how many items the greatest count is above the least, or zero if there is no greatest.
fn optional_count(sequence: &Sequence<'_>) -> usize {
    sequence.maximum.map_or(0, |maximum| maximum - sequence.minimum) as usize
}

/// A helper for up to `most` items, which prefers more of them.
fn at_most(draft: &mut Draft<'_>, item: Item<'_>, most: usize, site: Site<'_>) -> SymbolId {
    // Each count is the one before it and an item. Left recursion keeps one origin for them all.
    let mut counts = vec![item];
    while counts.len() < most {
        let longer = choice(draft, &[&[counts[counts.len() - 1], item]], site);
        counts.push(longer.into());
    }
    let mut shapes: Vec<&[Item<'_>]> = counts.rchunks(1).collect();
    shapes.push(&[]);
    choice(draft, &shapes, site)
}

/// A helper for one or more commas, with optional spaces and tabs around them.
fn commas<'f>(draft: &mut Draft<'f>, terminals: &mut Terminals<'f>, site: Site<'f>) -> SymbolId {
    let comma = terminals.of_class(draft, "\",\"", CharClass::of(','));
    let blank = terminals.of_class(draft, "OWS", CharClass::new([' '..=' ', '\t'..='\t']));
    let blanks = fresh_helper(draft, Site { written: "OWS", ..site });
    let commas = fresh_helper(draft, Site { written: "OWS \",\" OWS", ..site });
    draft.add_unplaced_rule(Rule::zero_or_more(blanks, blank));
    draft.add_unplaced_rule(Rule::new(commas, [blanks, comma, blanks]));
    draft.add_unplaced_rule(Rule::new(commas, [commas, comma, blanks]));
    commas
}
