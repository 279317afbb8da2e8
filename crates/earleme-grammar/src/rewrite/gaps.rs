//! Carries each rule's setting for discards down to its tokens, so that the lexer can tell from the
//! expected terminals alone whether text may be skipped.
//!
//! The gap before a token belongs to the smallest node that holds the token before it too. So the
//! first child that is not empty inherits the gap of its parent, and any other has its parent's own.

use super::variants::{Placed, specialize};
use crate::{
    LimitError, Limits, Rule,
    bnf::{Bnf, DraftSlot, Presence, Role, Setting},
};

pub(super) fn apply(bnf: &mut Bnf, rules: &[Rule], limits: &Limits) -> Result<(), LimitError> {
    if rules.iter().all(|rule| rule.discards != Some(false)) {
        return Ok(());
    }
    specialize(bnf, [], limits, |draft, setting| {
        let own =
            if let Role::Rule(rule) = draft.role { rules[rule.index()].discards } else { None };
        let is_verbatim = own.map_or(setting.is_verbatim, |discards| !discards);
        if !is_verbatim && setting == Setting::default() {
            return None;
        }
        let leading = Setting { is_verbatim, ..setting };
        let slots = &draft.slots[..];
        let mut filled = (0..slots.len()).filter(|&at| slots[at].presence != Presence::Empty);
        // The first child that is not empty is at this position or an earlier one.
        let latest = match filled.clone().find(|&at| slots[at].presence == Presence::Solid) {
            _ if leading.is_joined == is_verbatim => 0,
            Some(first_solid) => first_solid,
            None => filled.next_back().unwrap_or(0),
        };
        let earlier = (0..latest).filter(|&at| slots[at].presence != Presence::Empty);
        let beginnings = earlier.map(|at| (at, true)).chain([(latest, false)]);
        Some(Box::new(beginnings.map(move |beginning| begun_at(slots, beginning, leading))))
    })
}

/// `slots`, with those before `first` empty, and that one in the setting `leading`.
fn begun_at(slots: &[DraftSlot], (first, is_solid): (usize, bool), leading: Setting) -> Placed {
    let place = |(at, &slot): (usize, &DraftSlot)| match slot.presence {
        Presence::Empty => (slot, Setting::default()),
        _ if at < first => (slot.with(Presence::Empty), Setting::default()),
        _ if at > first => (slot, Setting { is_joined: leading.is_verbatim, ..leading }),
        _ if is_solid => (slot.with(Presence::Solid), leading),
        _ => (slot, leading),
    };
    slots.iter().enumerate().map(place).collect()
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
