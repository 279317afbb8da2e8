//! Turns a sequence into left recursion, which an Earley parser reads in constant space per item.

use crate::{
    NullRanking, Rule, RuleId,
    bnf::{Bnf, Derivative, DraftSlot, Presence, Ranking, Role},
    error::Problem,
};

/// Adds the productions of a sequence, in their order of preference.
pub(super) fn add(bnf: &mut Bnf, id: RuleId, rule: &Rule) {
    let items_symbol = bnf.add_symbol(rule.rhs[0], Derivative::Items(id));
    let items = DraftSlot::new(items_symbol);
    let mut item = bnf.slot_of(rule, 0);
    let separator = separator_slot(rule);
    let ranking = Ranking::from(rule);
    let mut add_whole = |slots: &[DraftSlot]| {
        bnf.add_production(rule.lhs.into(), Role::Rule(id), ranking, slots.iter().copied());
    };

    add_whole(&[items]);
    if rule.minimum == Some(0) {
        add_whole(&[]);
    }
    match separator {
        Some(_) if rule.proper => {}
        Some(separator) => add_whole(&[items, separator.with(Presence::Solid)]),
        // Empty items are not counted, but a sequence of nothing else is still a way to be empty.
        None => {
            add_whole(&[item.with(Presence::Empty)]);
            item.presence = Presence::Solid;
        }
    }
    let mut add_items = |slots: &[DraftSlot]| {
        bnf.add_production(items_symbol, Role::Items(id), ranking, slots.iter().copied());
    };
    match separator {
        // An empty last item counts as longer even than a lone item, so it needs its own production.
        Some(separator) if rule.null_ranking == Some(NullRanking::High) => {
            add_items(&[items, separator, item.with(Presence::Solid)]);
            add_items(&[item]);
            add_items(&[items, separator, item.with(Presence::Empty)]);
        }
        Some(separator) => {
            add_items(&[items, separator, item]);
            add_items(&[item]);
        }
        None => {
            add_items(&[items, item]);
            add_items(&[item]);
        }
    }
}

pub(super) fn separator_slot(rule: &Rule) -> Option<DraftSlot> {
    let separator = rule.separator?;
    Some(DraftSlot { hidden: !rule.keeps_separators, ..DraftSlot::new(separator) })
}

/// Refuses a sequence in which nothing shows how many items there are.
pub(super) fn check(bnf: &Bnf, rules: &[Rule]) -> Result<(), Problem> {
    let is_endless = |rule: &Rule| {
        rule.separator.is_some() && rule.uses().all(|symbol| bnf.is_nullable(symbol.into()))
    };
    match rules.iter().position(is_endless) {
        Some(index) => Err(Problem::Rule(
            RuleId::new(index),
            "both the item and the separator of this sequence can be empty",
        )),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::{Rule, rewrite::check};

    #[test]
    fn a_separator_may_trail() {
        check(
            |builder| {
                let list = builder.symbol("list");
                let (item, comma) = (builder.terminal("item"), builder.terminal(","));
                builder.rule(Rule::one_or_more(list, item).with_separator(comma));
                list
            },
            expect![[r#"
                0: list ::= item[Seq:R0]
                1: list ::= item[Seq:R0] ,
                2: item[Seq:R0] ::= item[Seq:R0] , item
                3: item[Seq:R0] ::= item
                4: list['] ::= list
            "#]],
        );
    }

    #[test]
    fn empty_items_are_not_counted() {
        check(
            |builder| {
                let (list, gap) = (builder.symbol("list"), builder.terminal("gap"));
                builder.rule(Rule::one_or_more(list, gap));
                builder.rule(Rule::new(gap, []));
                list
            },
            expect![[r#"
                0: gap ::= gap[token]
                1: list ::= gap[Seq:R0]
                2: gap[Seq:R0] ::= gap[Seq:R0] gap
                3: gap[Seq:R0] ::= gap
                4: list['] ::= list
            "#]],
        );
    }
}
