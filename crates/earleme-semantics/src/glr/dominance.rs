//! Finds out whether one of two stacks comes before the other, whatever input follows.
//!
//! Under `batch*` over `batch : stmt+`, there is a stack for each place at which a batch could have
//! begun, although the order has chosen already. To see that, one stack *leads* through each of its
//! futures: a rule of its top state, the symbols that finish it, and then a future of what is left. The
//! other *follows* by reading the same symbols in every way that it can. If each future ends with both
//! making one symbol on one node, the order can compare those two derivations with the future left blank.
//!
//! The answer is conservative: if in doubt, both stacks stay. So `None` means doubt throughout.

use std::cmp::Ordering;

use earleme_bocage::{
    ahfa::internal::AhfaExt,
    grammar::internal::{DottedRule, Inner, InnerSymbol},
};
use hashbrown::HashSet;

use super::{
    futures::{Futures, StackTop},
    gss::NodeId,
    ids::{FLOOR, State, kernel},
};

/// The most symbols that are opened at one position.
const MOST_OPENED: usize = 6;

/// What is to be shown of the follower, for each future of the leader that begins with a shift. The GSS
/// has stacks of their own for the other futures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Claim {
    /// It has a parse that begins with a shift too, and comes first.
    ComesFirst,
    /// It has another parse.
    Differs,
}

/// The stacks that have come of some future.
#[derive(Debug)]
struct Position {
    leader: StackTop,
    followers: Vec<StackTop>,
    /// Whether the leader's last rule only lengthened a sequence.
    has_looped: bool,
}

/// The followers of a position, with what they reduce to.
#[derive(Debug, Default)]
struct Followers {
    stacks: Vec<StackTop>,
    /// Reductions that reach further down than the leader has yet.
    waiting: Vec<(StackTop, DottedRule)>,
}

pub(super) struct Simulation<'a> {
    pub(super) futures: Futures<'a>,
    inner: &'a Inner,
    pending: Vec<Position>,
    /// The positions with one blank symbol on top of all, by that symbol and the nodes below.
    seen: HashSet<(InnerSymbol, NodeId, Vec<NodeId>)>,
}

impl<'a> Simulation<'a> {
    pub(super) fn new(futures: Futures<'a>, inner: &'a Inner) -> Simulation<'a> {
        Simulation { futures, inner, pending: Vec::new(), seen: HashSet::new() }
    }

    /// The order of two stacks that end at one column, if the later one can be dropped, and any parse
    /// that shifts from the earlier is ambiguous.
    pub(super) fn order(&mut self, left: StackTop, right: StackTop) -> Option<Ordering> {
        if self.beat(&[left], right) {
            Some(Ordering::Less)
        } else if self.beat(&[right], left) {
            Some(Ordering::Greater)
        } else {
            None
        }
    }

    /// The same for several `winners`, which may each beat `loser` along some of its ways down.
    pub(super) fn beat(&mut self, winners: &[StackTop], loser: StackTop) -> bool {
        let is_tree_wanted = self.futures.chooser.order.is_some();
        self.show(Claim::ComesFirst, winners, loser).is_some()
            && (!is_tree_wanted
                || winners
                    .iter()
                    .all(|&winner| self.show(Claim::Differs, &[loser], winner).is_some()))
    }

    fn show(&mut self, claim: Claim, stacks: &[StackTop], leader: StackTop) -> Option<()> {
        self.pending.clear();
        self.seen.clear();
        let mut followers = self.followers(stacks.to_vec());
        if claim == Claim::Differs {
            self.reduce_followers(&mut followers, self.futures.origin(leader))?;
        }
        let mut rules = self.rules(leader.state);
        rules.retain(|&rule| !self.is_complete(rule));
        self.read_on(leader, rules, &followers.stacks)?;
        // Most pairs have failed by now, and are spared the choices within their edges.
        for stack in stacks.iter().chain([&leader]) {
            self.futures.decide(stack.edge)?;
        }
        while let Some(position) = self.pending.pop() {
            self.explore(claim, position)?;
        }
        Some(())
    }

    /// Takes the leader through all that it can do before it reads on, and schedules the rest.
    fn explore(&mut self, claim: Claim, position: Position) -> Option<()> {
        let mut followers = self.followers(position.followers);
        let mut leaders = vec![position.leader];
        let mut has_looped = position.has_looped;
        while let Some(leader) = leaders.pop() {
            self.reduce_followers(&mut followers, self.futures.origin(leader))?;
            if self.meets(claim, leader, &followers.stacks)? {
                continue;
            }
            // More items change no comparison that one item has left decided.
            let skips_loops = std::mem::take(&mut has_looped);
            if skips_loops {
                followers = self.able_to_loop(leader, followers.stacks)?;
                self.reduce_followers(&mut followers, self.futures.origin(leader))?;
            }
            let mut unfinished = Vec::new();
            for rule in self.rules(leader.state) {
                if self.is_complete(rule) {
                    leaders.extend(self.reduce_leader(leader, rule)?);
                } else if !(skips_loops && self.is_loop(rule)) {
                    unfinished.push(rule);
                }
            }
            self.read_on(leader, unfinished, &followers.stacks)?;
        }
        Some(())
    }

    /// Finishes each of the leader's `rules`. Where one awaits a symbol that no follower does, that is
    /// *opened*: its own rules are finished instead, since the followers may read their parts.
    fn read_on(
        &mut self,
        leader: StackTop,
        mut rules: Vec<DottedRule>,
        followers: &[StackTop],
    ) -> Option<()> {
        let mut opened = Vec::new();
        while let Some(rule) = rules.pop() {
            let (symbol, _) = self.inner.dotted(rule).awaited?;
            let automaton = &mut self.futures.tables.automaton;
            if followers.iter().any(|stack| automaton.goto(stack.state, symbol) != FLOOR) {
                self.finish_rule(leader, rule, followers)?;
            } else if !opened.contains(&symbol) {
                if opened.len() == MOST_OPENED || self.inner.bnf.is_terminal(symbol) {
                    return None;
                }
                opened.push(symbol);
                let predicted =
                    automaton.ahfa.rules(automaton.ahfa.prediction(kernel(leader.state))?);
                rules.extend(predicted.iter().filter(|&&own| self.inner.dotted(own).lhs == symbol));
            }
        }
        Some(())
    }

    /// Whether a follower has the leader's last symbol, so that this future need not be taken further.
    fn meets(&mut self, claim: Claim, leader: StackTop, followers: &[StackTop]) -> Option<bool> {
        let mut has_met = false;
        for &follower in followers {
            if follower.symbol == leader.symbol && follower.below == leader.below {
                has_met = true;
                match (self.futures.compare(follower, leader), claim) {
                    (Some(Ordering::Less), _) | (Some(_), Claim::Differs) => return Some(true),
                    _ => {}
                }
            }
        }
        if has_met {
            return None;
        }
        // On different nodes, a symbol has the same best derivation, so which that is does not matter.
        let origin = self.futures.origin(leader);
        let is_twin = |follower: &&StackTop| {
            follower.symbol == leader.symbol && self.futures.origin(**follower) == origin
        };
        let twins: Vec<StackTop> = followers.iter().filter(is_twin).copied().collect();
        if twins.iter().all(|twin| twin.edge == leader.edge) {
            return Some(false);
        }
        let mut nodes: Vec<NodeId> = twins.iter().map(|twin| twin.below).collect();
        nodes.sort_unstable();
        nodes.dedup();
        if self.seen.insert((leader.symbol, leader.below, nodes)) {
            let leader = self.futures.blanked(leader);
            let followers = twins.iter().map(|&twin| StackTop { edge: leader.edge, ..twin });
            self.pending.push(Position {
                leader,
                followers: followers.collect(),
                has_looped: false,
            });
        }
        Some(true)
    }

    /// Has all read what the leader's `rule` still awaits, and the leader reduce it.
    fn finish_rule(
        &mut self,
        mut leader: StackTop,
        mut rule: DottedRule,
        followers: &[StackTop],
    ) -> Option<()> {
        let has_looped = self.is_loop(rule);
        let mut followers = followers.to_vec();
        while let Some((symbol, _)) = self.inner.dotted(rule).awaited {
            leader = self.futures.push(leader, symbol, None)?;
            let push = |follower| self.futures.push(follower, symbol, Some(leader.edge));
            followers = followers.into_iter().filter_map(push).collect();
            if followers.is_empty() {
                return None;
            }
            rule = rule.advanced();
        }
        for leader in self.reduce_leader(leader, rule)? {
            self.pending.push(Position { leader, followers: followers.clone(), has_looped });
        }
        Some(())
    }

    /// A leader that comes to the start rule has met no follower.
    fn reduce_leader(&mut self, leader: StackTop, rule: DottedRule) -> Option<Vec<StackTop>> {
        self.futures.reduce(leader, rule).filter(|reduced| !reduced.is_empty())
    }

    /// Those of `stacks` that can read any number of further items, as the leader can.
    fn able_to_loop(&self, leader: StackTop, mut stacks: Vec<StackTop>) -> Option<Followers> {
        let inner = self.inner;
        for rule in self.rules(leader.state) {
            if !self.is_loop(rule) {
                continue;
            }
            if !self.is_steady(rule) {
                return None;
            }
            let is_alike = |other: DottedRule| {
                self.is_loop(other)
                    && self.is_steady(other)
                    && inner.remaining_symbols(other).eq(inner.remaining_symbols(rule))
            };
            stacks.retain(|stack| self.rules(stack.state).into_iter().any(is_alike));
        }
        if stacks.is_empty() { None } else { Some(self.followers(stacks)) }
    }

    fn followers(&self, stacks: Vec<StackTop>) -> Followers {
        let mut followers = Followers::default();
        for stack in stacks {
            self.add_follower(&mut followers, stack);
        }
        followers
    }

    fn add_follower(&self, followers: &mut Followers, stack: StackTop) {
        followers.stacks.push(stack);
        for &rule in self.futures.tables.automaton.ahfa.rules(kernel(stack.state)) {
            if self.is_complete(rule) {
                followers.waiting.push((stack, rule));
            }
        }
    }

    /// Makes the followers' reductions, but for those that pop a symbol which ends before `origin`.
    fn reduce_followers(&mut self, followers: &mut Followers, origin: u32) -> Option<()> {
        let mut too_deep = Vec::new();
        while let Some((stack, rule)) = followers.waiting.pop() {
            let is_unit = self.inner.earlier_dots(rule).len() == 1;
            if !is_unit && self.futures.origin(stack) < origin {
                too_deep.push((stack, rule));
                continue;
            }
            for reduced in self.futures.reduce(stack, rule)? {
                if self.is_worth_keeping(reduced, &followers.stacks) {
                    self.add_follower(followers, reduced);
                }
            }
        }
        followers.waiting = too_deep;
        Some(())
    }

    /// Of several derivations of one symbol on one node, each that is kept comes before the last.
    fn is_worth_keeping(&mut self, stack: StackTop, kept: &[StackTop]) -> bool {
        let is_same =
            |other: &&StackTop| other.symbol == stack.symbol && other.below == stack.below;
        let Some(&other) = kept.iter().rfind(is_same) else { return true };
        self.futures.chooser.order.is_some()
            && self.futures.compare(stack, other) == Some(Ordering::Less)
    }

    fn rules(&self, state: State) -> Vec<DottedRule> {
        self.futures.tables.automaton.ahfa.rules(kernel(state)).to_vec()
    }

    fn is_complete(&self, rule: DottedRule) -> bool {
        self.inner.dotted(rule).awaited.is_none()
    }

    /// Whether `rule` has read just its own left side, so that it leads back to the same state.
    fn is_loop(&self, rule: DottedRule) -> bool {
        let [first] = self.inner.earlier_dots(rule) else { return false };
        first.awaited.is_some_and(|(symbol, _)| symbol == first.lhs)
    }

    /// Whether the number of turns of a loop is nothing to the order. Ordered choice compares a left
    /// recursion from its outermost rule in, unless it is a sequence.
    fn is_steady(&self, rule: DottedRule) -> bool {
        let bnf = &self.inner.bnf;
        !self.futures.chooser.is_ordered_choice()
            || bnf.is_beginning(&bnf.slots(self.inner.dotted(rule).production)[0])
    }
}
