//! Carries each rule's settings for discards and layout down to its tokens, so that the lexer can tell
//! from the expected terminals alone whether text may be skipped, and whether a line may be broken.
//!
//! The gap before a token belongs to the smallest node that holds the token before it too. So the
//! first child that is not empty inherits the gap of its parent, and any other has its parent's own.

use std::iter;

use super::variants::{Placed, Placements, Placer, specialize};
use crate::{
    LimitError, Limits, Rule,
    bnf::{Bnf, Draft, DraftSlot, Presence, Role, Setting},
};

pub(super) fn apply(bnf: &mut Bnf, rules: &[Rule], limits: &Limits) -> Result<(), LimitError> {
    for switch in [Switch::Discards, Switch::Layout] {
        if rules.iter().any(|rule| switch.in_rule(rule) == Some(false)) {
            specialize(bnf, [], limits, &Gaps { rules, switch })?;
        }
    }
    Ok(())
}

/// What a rule can turn off for the gaps within it.
#[derive(Clone, Copy)]
enum Switch {
    Discards,
    Layout,
}

impl Switch {
    fn in_rule(self, rule: &Rule) -> Option<bool> {
        match self {
            Switch::Discards => rule.discards,
            Switch::Layout => rule.layout,
        }
    }
}

/// Where a switch is off, as a node sees it.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Off {
    in_parent: bool,
    /// For the gap before its first token.
    before: bool,
}

struct Gaps<'r> {
    rules: &'r [Rule],
    switch: Switch,
}

impl Placer for Gaps<'_> {
    type Context = Off;

    fn settle(&self, off: Off, setting: &mut Setting) {
        match self.switch {
            Switch::Discards => {
                (setting.is_verbatim, setting.is_joined) = (off.in_parent, off.before)
            }
            Switch::Layout => (setting.is_unlaid, setting.is_free) = (off.in_parent, off.before),
        }
    }

    fn place<'d>(&'d self, draft: &'d Draft<'_>, off: Off) -> Option<Placements<'d, Off>> {
        let is_on = match draft.role {
            Role::Rule(rule) => self.switch.in_rule(&self.rules[rule.index()]),
            _ => None,
        };
        let is_off = is_on.map_or(off.in_parent, |is_on| !is_on);
        if !is_off && off == Off::default() {
            return None;
        }
        let leading = Off { in_parent: is_off, ..off };
        let slots = &draft.slots[..];
        // Which child leads matters only if the gap from outside is not like those within.
        let latest = if leading.before == is_off { 0 } else { latest_leader(slots) };
        let earlier = (0..latest).filter(|&at| slots[at].presence != Presence::Empty);
        let led_earlier = earlier.map(move |at| begun_at(slots, at, Presence::Solid, leading));
        let presence = slots.get(latest).map_or(Presence::Empty, |slot| slot.presence);
        let led_latest = iter::once_with(move || begun_at(slots, latest, presence, leading));
        Some(Box::new(led_earlier.chain(led_latest)))
    }
}

/// The last position at which the first child that is not empty can be.
fn latest_leader(slots: &[DraftSlot]) -> usize {
    let first_solid = slots.iter().position(|slot| slot.presence == Presence::Solid);
    let last_optional = slots.iter().rposition(|slot| slot.presence == Presence::Optional);
    first_solid.or(last_optional).unwrap_or(0)
}

/// `slots`, with those before `first` empty, and that one of the given presence and context.
fn begun_at(slots: &[DraftSlot], first: usize, presence: Presence, leading: Off) -> Placed<Off> {
    let following = Off { before: leading.in_parent, ..leading };
    let mut placed = Vec::with_capacity(slots.len());
    for (at, &slot) in slots.iter().enumerate() {
        if at < first || slot.presence == Presence::Empty {
            placed.push((slot.with(Presence::Empty), Off::default()));
        } else if at == first {
            placed.push((slot.with(presence), leading));
        } else {
            placed.push((slot, following));
        }
    }
    placed
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::{Rule, rewrite::check};

    #[test]
    fn the_first_token_keeps_the_gap_from_outside() {
        check(
            |builder| {
                let number = builder.symbol("number");
                let [sign, digit] = ["sign", "digit"].map(|name| builder.terminal(name));
                builder.rule(Rule::new(number, [sign, digit]).with_discard(false));
                builder.rule(Rule::new(sign, []));
                number
            },
            expect![[r#"
                0: sign ::= sign[token]
                1: sign[verbatim] ::= sign[token][verbatim]
                2: number ::= sign[verbatim] digit[verbatim][joined]
                3: number ::= sign[] digit[verbatim]
                4: number['] ::= number
            "#]],
        );
    }
}
