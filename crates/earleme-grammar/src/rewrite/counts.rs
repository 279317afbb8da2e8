//! Writes out a sequence that has counts, with a symbol for each number of items. Each is the one
//! before it and an item, so they all keep one origin in the chart.

use crate::{
    Rule, RuleId,
    bnf::{Bnf, Derivative, DraftSlot, Presence, Ranking, Role},
};

/// Adds the productions of a sequence, with more items before fewer.
pub(super) fn add(bnf: &mut Bnf, id: RuleId, rule: &Rule) {
    let minimum = rule.minimum.unwrap_or(0);
    let ranking = Ranking::from(rule);
    let separator = super::sequence::separator_slot(rule);
    let any_item = bnf.slot_of(rule, 0);
    let item = if separator.is_some() { any_item } else { any_item.with(Presence::Solid) };

    let mut counts: Vec<DraftSlot> = Vec::new();
    for count in 1..=rule.maximum.unwrap_or(minimum) {
        let items = bnf.add_symbol(rule.rhs[0], Derivative::Counted(id, count));
        let mut before = counts.last().copied();
        // With no maximum, the last symbol takes in all greater counts.
        if rule.maximum.is_none()
            && count == minimum
            && let Some(fewer) = before
        {
            let either = bnf.add_symbol(rule.rhs[0], Derivative::Items(id));
            bnf.add_production(either, Role::Items(id), ranking, [DraftSlot::new(items)]);
            bnf.add_production(either, Role::Items(id), ranking, [fewer]);
            before = Some(DraftSlot::new(either));
        }
        let slots: &[DraftSlot] = match (before, separator) {
            (Some(before), Some(separator)) => &[before, separator, item],
            (Some(before), None) => &[before, item],
            (None, _) => &[item],
        };
        bnf.add_production(items, Role::Items(id), ranking, slots.iter().copied());
        counts.push(DraftSlot::new(items));
    }

    let mut add_whole = |slots: &[DraftSlot]| {
        bnf.add_production(rule.lhs.into(), Role::Rule(id), ranking, slots.iter().copied());
    };
    let (too_few, enough) = counts.split_at(minimum.saturating_sub(1) as usize);
    for &items in enough.iter().rev() {
        add_whole(&[items]);
    }
    match separator {
        Some(_) if rule.proper => {}
        Some(separator) => {
            let separator = separator.with(Presence::Solid);
            for &items in enough.iter().rev() {
                add_whole(&[items, separator]);
            }
        }
        None => {
            let rest = any_item.with(Presence::Empty);
            for &items in too_few.iter().rev() {
                add_whole(&[items, rest]);
            }
            add_whole(&[rest]);
        }
    }
    if minimum == 0 {
        add_whole(&[]);
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::{Rule, rewrite::check};

    #[test]
    fn each_count_extends_the_one_before() {
        check(
            |builder| {
                let (list, x) = (builder.symbol("list"), builder.terminal("x"));
                builder.rule(Rule::counted(list, x, 2, Some(3)));
                list
            },
            expect![[r#"
                0: x[Seq:R0x1] ::= x
                1: x[Seq:R0x2] ::= x[Seq:R0x1] x
                2: x[Seq:R0x3] ::= x[Seq:R0x2] x
                3: list ::= x[Seq:R0x3]
                4: list ::= x[Seq:R0x2]
                5: list['] ::= list
            "#]],
        );
    }
}
