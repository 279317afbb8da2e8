//! Lists trees in the local order: by rule, then by split, then by the children from left to right.

use std::{collections::HashMap, rc::Rc};

use super::{
    patterns::{GoalId, Step},
    spans::{Partial, Spans},
    tree::{Child, Tree},
};
use crate::{
    Symbol,
    outline::{Label, product},
};

#[derive(Default)]
pub(super) struct Listing {
    /// The trees in which no symbol repeats over one span on a path from the root.
    pub(super) trees: Vec<Rc<Tree>>,
    /// Whether there are others, in which one does. It is not reliable if the limit was reached.
    pub(super) is_pumpable: bool,
}

/// A place for a node.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Site {
    goal: GoalId,
    start: usize,
    end: usize,
    /// The symbol and the level of each ancestor that has the same span, sorted.
    barred: Vec<(Symbol, usize)>,
}

pub(super) struct Lister<'a> {
    spans: &'a Spans,
    top_rank_only: bool,
    /// The most trees in a listing.
    limit: usize,
    known: HashMap<Site, Rc<Listing>>,
}

impl<'a> Lister<'a> {
    pub(super) fn new(spans: &'a Spans, top_rank_only: bool, limit: usize) -> Lister<'a> {
        Lister { spans, top_rank_only, limit, known: HashMap::new() }
    }

    pub(super) fn list(&mut self, goal: GoalId, start: usize, end: usize) -> Rc<Listing> {
        self.listing(Site { goal, start, end, barred: Vec::new() })
    }

    fn listing(&mut self, site: Site) -> Rc<Listing> {
        if let Some(listing) = self.known.get(&site) {
            return Rc::clone(listing);
        }
        let mut listing = Listing::default();
        if site.start == site.end {
            listing.trees.push(Rc::new(Tree::null(&self.spans.patterns, site.goal, site.end)));
        } else {
            let alternatives = &self.spans.patterns.goals[site.goal].alternatives;
            for of_one_rank in alternatives.chunk_by(|left, right| left.rank == right.rank) {
                of_one_rank
                    .iter()
                    .for_each(|it| self.add_alternative(&site, it.rule, &mut listing));
                if self.top_rank_only && !listing.trees.is_empty() {
                    break;
                }
            }
        }
        listing.trees.truncate(self.limit);
        Rc::clone(self.known.entry(site).or_insert(Rc::new(listing)))
    }

    fn add_alternative(&mut self, site: &Site, rule: Option<usize>, listing: &mut Listing) {
        let (spans, &Site { goal, start, end, .. }) = (self.spans, site);
        let wholes: Vec<_> = rule.iter().flat_map(|&it| spans.wholes(it, start, end)).collect();
        let is_token = rule.is_none() && spans.has_token(goal, start, end);
        let symbol = spans.patterns.goals[goal].symbol;
        let identity = (symbol, rule.map_or(0, |rule| spans.patterns.by_rule[rule].level));
        let Err(position) = site.barred.binary_search(&identity) else {
            listing.is_pumpable |= is_token || !wholes.is_empty();
            return;
        };
        if is_token {
            let label = Label::new(symbol, None, start..end);
            listing.trees.push(Rc::new(Tree { goal, label, children: Vec::new() }));
        }
        let mut parent = site.clone();
        parent.barred.insert(position, identity);
        let listed = listing.trees.len();
        for nulling in rule.map(|rule| self.nullings(rule)).unwrap_or_default() {
            wholes
                .iter()
                .for_each(|&it| self.add_splits(&parent, it, &nulling, &mut Vec::new(), listing));
            if self.top_rank_only && listing.trees.len() > listed {
                break;
            }
        }
    }

    /// The ways to null the children of `rule`, the best first. Each says by position whether the
    /// child must be empty, if that is settled.
    fn nullings(&self, rule: usize) -> Vec<Vec<Option<bool>>> {
        let patterns = &self.spans.patterns;
        let ranking =
            patterns.grammar.rules[rule].ranks_nulls_high.filter(|_| !patterns.is_sequence(rule));
        let options = patterns.by_rule[rule].steps.iter().map(|step| match ranking {
            Some(is_high) if patterns.may_be_null(step) => vec![Some(is_high), Some(!is_high)],
            _ => vec![None],
        });
        product(&options.collect::<Vec<_>>(), usize::MAX)
    }

    /// Tries each way to split `partial` into children. Those that follow it are `later`, in reverse.
    fn add_splits(
        &mut self,
        parent: &Site,
        partial: Partial,
        nulling: &[Option<bool>],
        later: &mut Vec<(Step, Site)>,
        listing: &mut Listing,
    ) {
        if partial.state == 0 {
            return self.add_trees(parent, partial.rule, later, listing);
        }
        let ranks_nulls_high = self.spans.patterns.grammar.rules[partial.rule].ranks_nulls_high;
        let mut last_children: Vec<_> = self.spans.last_children(partial).collect();
        last_children.retain(|(before, step)| {
            nulling[step.from].is_none_or(|it| it == (before.end == partial.end))
        });
        last_children.sort_by_key(|(before, _)| match partial.end - before.end {
            0 if ranks_nulls_high == Some(true) => usize::MAX,
            length => length,
        });
        for (before, step) in last_children {
            if listing.trees.len() >= self.limit {
                return;
            }
            let (start, end) = (before.end, partial.end);
            let fills_parent = (start, end) == (parent.start, parent.end);
            let barred = if fills_parent { parent.barred.clone() } else { Vec::new() };
            later.push((step, Site { goal: step.goal, start, end, barred }));
            self.add_splits(parent, before, nulling, later, listing);
            later.pop();
        }
    }

    /// Adds the trees of one split, whose children are given in reverse.
    fn add_trees(
        &mut self,
        parent: &Site,
        rule: usize,
        children: &[(Step, Site)],
        listing: &mut Listing,
    ) {
        let mut options: Vec<Vec<Child>> = Vec::new();
        for &(Step { is_hidden, .. }, ref site) in children.iter().rev() {
            let below = self.listing(site.clone());
            listing.is_pumpable |= below.is_pumpable;
            options
                .push(below.trees.iter().cloned().map(|tree| Child { tree, is_hidden }).collect());
        }
        let &Site { goal, start, end, .. } = parent;
        let label = Label::new(self.spans.patterns.goals[goal].symbol, Some(rule), start..end);
        let picks = product(&options, self.limit - listing.trees.len());
        listing
            .trees
            .extend(picks.into_iter().map(|it| Rc::new(Tree { goal, label, children: it })));
    }
}
