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
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Member<'g> {
    pub(super) symbol: SymbolId,
    pub(super) label: Option<&'g str>,
}

/// What tells fields apart, so that each has one type.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct FieldKey<'g> {
    pub(super) name: &'g str,
    /// `None` if it is of tokens.
    pub(super) symbol: Option<SymbolId>,
}

/// The fields of some rules, in the order in which they first appear.
pub(super) type Tallies<'g> = IndexMap<FieldKey<'g>, Tally<'g>>;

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
        order.sort_by_key(|&index| components.of(index));
        // A component comes after those that it leads to.
        for component in order.chunk_by(|&a, &b| components.of(a) == components.of(b)) {
            let members: Vec<Member<'g>> = component
                .iter()
                .filter_map(|&index| census.transparent.get_index(index))
                .map(|(&member, _)| member)
                .collect();
            let mut tallies = either(
                members
                    .iter()
                    .map(|member| census.count_under(rules.of(member.symbol), member.label)),
            );
            if components.cycle_of(component[0]).is_some() {
                for tally in tallies.values_mut() {
                    tally.least = 0;
                    tally.most = u32::MAX;
                }
            } else if rules.symbol(members[0].symbol).is_nullable() {
                // Where it covers no input, its children are pruned.
                for tally in tallies.values_mut() {
                    tally.least = 0;
                }
            }
            for &index in component {
                census.transparent[index] = tallies.clone();
            }
        }
        census
    }

    /// The fields of a node that is of one of `rules`.
    pub(super) fn count(&self, rules: &[RuleId]) -> Tallies<'g> {
        self.count_under(rules, None)
    }

    /// Lists the transparent symbols, and returns which of them holds which.
    fn find_transparent(&mut self) -> Vec<(usize, usize)> {
        let rules = self.rules;
        let mut edges = Vec::new();
        let children = rules.grammar.rules().iter().flat_map(|rule| rule.children());
        for Child { symbol, label, .. } in children {
            let member = Member { symbol, label };
            if self.is_transparent(member) {
                self.transparent.insert(member, Tallies::new());
            }
        }
        let mut next = 0;
        while let Some((&Member { symbol, label }, _)) = self.transparent.get_index(next) {
            for child in rules.of(symbol).iter().flat_map(|&rule| rules.get(rule).children()) {
                let member = Member { symbol: child.symbol, label: child.label.or(label) };
                if self.is_transparent(member) {
                    let (index, _) = self.transparent.insert_full(member, Tallies::new());
                    edges.push((next, index));
                }
            }
            next += 1;
        }
        edges
    }

    fn is_transparent(&self, Member { symbol, label }: Member<'_>) -> bool {
        let symbol = self.rules.symbol(symbol);
        match symbol.visibility() {
            Visibility::Spliced => !symbol.is_terminal(),
            Visibility::Group => label.is_none(),
            _ => false,
        }
    }

    fn count_under(&self, rules: &[RuleId], label: Option<&'g str>) -> Tallies<'g> {
        either(rules.iter().map(|&rule| {
            let rule = self.rules.get(rule);
            let mut tallies = Tallies::new();
            for (name, tally) in rule.children().flat_map(|child| self.of_child(child, label)) {
                let sum = tallies.entry(name).or_default();
                sum.least = sum.least.saturating_add(tally.least);
                sum.most = sum.most.saturating_add(tally.most);
                sum.take_members_of(tally);
            }
            if rule.minimum().is_some() {
                let is_option = rule.maximum() == Some(1) && rule.separator().is_none();
                for tally in tallies.values_mut() {
                    tally.least = 0;
                    if !is_option {
                        tally.most = u32::MAX;
                    }
                }
            }
            tallies
        }))
    }

    fn of_child(&self, child: Child<'g>, handed_down: Option<&'g str>) -> Tallies<'g> {
        let symbol = child.symbol;
        let label = child.label.or(handed_down);
        if let Some(mut tallies) = self.transparent.get(&Member { symbol, label }).cloned() {
            for tally in tallies.values_mut() {
                tally.is_visible &= !child.is_hidden;
            }
            return tallies;
        } else if label.is_none() && self.rules.is_anonymous(symbol) {
            return Tallies::new();
        }
        let name = label.unwrap_or(self.rules.grammar.name(symbol));
        let tally = Tally {
            least: 1,
            most: 1,
            members: [Member { symbol, label }].into(),
            is_labelled: label.is_some(),
            is_visible: !child.is_hidden,
        };
        let symbol = if self.rules.is_token(symbol) { None } else { Some(symbol) };
        [(FieldKey { name, symbol }, tally)].into()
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
    let count = choices.len();
    let mut merged = IndexMap::new();
    for (name, tally) in choices.flatten() {
        let (times, all) =
            merged.entry(name).or_insert((0, Tally { least: u32::MAX, ..Tally::default() }));
        *times += 1;
        all.least = all.least.min(tally.least);
        all.most = all.most.max(tally.most);
        all.take_members_of(tally);
    }
    let settle =
        |times, all: Tally<'g>| Tally { least: if times == count { all.least } else { 0 }, ..all };
    merged.into_iter().map(|(name, (times, all))| (name, settle(times, all))).collect()
}
