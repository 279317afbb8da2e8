//! Counts the fields that the nodes of a rule can have.
//!
//! This foretells what `Node::members` will list. A spliced symbol has no node and hands its label
//! down, and a group with no label is looked into; both are *transparent*.

use earleme_notation::grammar::{
    RuleId, SymbolId, Visibility,
    internal::{Child, Components, RuleExt},
};
use indexmap::{IndexMap, IndexSet};

use super::rules::Rules;

/// A symbol with the label that it has in a tree.
pub(super) type Member<'g> = (SymbolId, Option<&'g str>);

/// The fields of some rules, in the order in which they first appear. Each has a name, and a symbol
/// unless it is of tokens, so that it has one type.
pub(super) type Tallies<'g> = IndexMap<(&'g str, Option<SymbolId>), Tally<'g>>;

/// How often a field is there, and as what.
#[derive(Clone, Default)]
pub(super) struct Tally<'g> {
    pub(super) least: u32,
    pub(super) most: u32,
    pub(super) members: IndexSet<Member<'g>>,
    /// Whether it can be there with a label, or else without being hidden.
    pub(super) is_labelled: bool,
    pub(super) is_visible: bool,
}

pub(super) struct Census<'r, 'g> {
    rules: &'r Rules<'g>,
    /// Each transparent symbol under each label that it can hand down, with its fields.
    transparent: IndexMap<Member<'g>, Tallies<'g>>,
}

impl<'r, 'g> Census<'r, 'g> {
    pub(super) fn new(rules: &'r Rules<'g>) -> Census<'r, 'g> {
        let mut census = Census { rules, transparent: IndexMap::new() };
        let edges = census.find_transparent();
        let components = Components::new(census.transparent.len(), edges);
        let mut order: Vec<usize> = (0..census.transparent.len()).collect();
        order.sort_by_key(|&it| components.of(it));
        // A component comes after those that it leads to.
        for component in order.chunk_by(|&a, &b| components.of(a) == components.of(b)) {
            let members: Vec<Member<'g>> = component
                .iter()
                .filter_map(|&it| Some(*census.transparent.get_index(it)?.0))
                .collect();
            let mut tallies = either(
                members.iter().map(|&(symbol, label)| census.count_under(rules.of(symbol), label)),
            );
            if components.cycle_of(component[0]).is_some() {
                tallies.values_mut().for_each(|it| (it.least, it.most) = (0, u32::MAX));
            } else if rules.symbol(members[0].0).is_nullable() {
                // Where it covers no input, its children are pruned.
                tallies.values_mut().for_each(|it| it.least = 0);
            }
            component.iter().for_each(|&it| census.transparent[it] = tallies.clone());
        }
        census
    }

    /// The fields of a node that is of one of `rules`.
    pub(super) fn count(&self, rules: &[RuleId]) -> Tallies<'g> {
        self.count_under(rules, None)
    }

    /// Lists the transparent symbols, and returns which of them holds which.
    fn find_transparent(&mut self) -> Vec<(usize, usize)> {
        let (rules, mut edges) = (self.rules, Vec::new());
        let children = rules.grammar.rules().iter().flat_map(|rule| rule.children());
        let members = children.map(|child| (child.symbol, child.label));
        self.transparent =
            members.filter(|&it| self.is_transparent(it)).map(|it| (it, Tallies::new())).collect();
        let mut next = 0;
        while let Some((&(symbol, label), _)) = self.transparent.get_index(next) {
            for child in rules.of(symbol).iter().flat_map(|&rule| rules.get(rule).children()) {
                let member = (child.symbol, child.label.or(label));
                if self.is_transparent(member) {
                    edges.push((next, self.transparent.insert_full(member, Tallies::new()).0));
                }
            }
            next += 1;
        }
        edges
    }

    fn is_transparent(&self, (symbol, label): Member<'_>) -> bool {
        let symbol = self.rules.symbol(symbol);
        match symbol.visibility() {
            Visibility::Spliced => !symbol.is_terminal(),
            Visibility::Group => label.is_none(),
            _ => false,
        }
    }

    fn count_under(&self, rules: &[RuleId], label: Option<&'g str>) -> Tallies<'g> {
        either(rules.iter().map(|&rule| {
            let (rule, mut tallies) = (self.rules.get(rule), Tallies::new());
            for (name, tally) in rule.children().flat_map(|child| self.of_child(child, label)) {
                let sum = tallies.entry(name).or_default();
                sum.least = sum.least.saturating_add(tally.least);
                sum.most = sum.most.saturating_add(tally.most);
                sum.take_members_of(tally);
            }
            if rule.minimum().is_some() {
                let is_option = rule.maximum() == Some(1) && rule.separator().is_none();
                for tally in tallies.values_mut() {
                    (tally.least, tally.most) = (0, if is_option { tally.most } else { u32::MAX });
                }
            }
            tallies
        }))
    }

    fn of_child(&self, child: Child<'g>, handed_down: Option<&'g str>) -> Tallies<'g> {
        let (symbol, label) = (child.symbol, child.label.or(handed_down));
        if let Some(mut tallies) = self.transparent.get(&(symbol, label)).cloned() {
            tallies.values_mut().for_each(|it| it.is_visible &= !child.is_hidden);
            return tallies;
        } else if label.is_none() && self.rules.is_anonymous(symbol) {
            return Tallies::new();
        }
        let name = label.unwrap_or(self.rules.grammar.name(symbol));
        let tally = Tally {
            least: 1,
            most: 1,
            members: [(symbol, label)].into(),
            is_labelled: label.is_some(),
            is_visible: !child.is_hidden,
        };
        [((name, Some(symbol).filter(|&it| !self.rules.is_token(it))), tally)].into()
    }
}

impl<'g> Tally<'g> {
    fn take_members_of(&mut self, other: Tally<'g>) {
        self.members.extend(other.members);
        self.is_labelled |= other.is_labelled;
        self.is_visible |= other.is_visible;
    }
}

/// The fields of a node that has those of just one of `choices`.
fn either<'g>(choices: impl ExactSizeIterator<Item = Tallies<'g>>) -> Tallies<'g> {
    let (count, mut merged) = (choices.len(), IndexMap::new());
    for (name, tally) in choices.flatten() {
        let (times, all) =
            merged.entry(name).or_insert((0, Tally { least: u32::MAX, ..Tally::default() }));
        (*times, all.least, all.most) =
            (*times + 1, all.least.min(tally.least), all.most.max(tally.most));
        all.take_members_of(tally);
    }
    let settle =
        |times, all: Tally<'g>| Tally { least: if times == count { all.least } else { 0 }, ..all };
    merged.into_iter().map(|(name, (times, all))| (name, settle(times, all))).collect()
}
