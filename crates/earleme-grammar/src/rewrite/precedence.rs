//! Gives each strict precedence level of a symbol a symbol of its own. The loosest is the symbol itself.

use std::collections::BTreeMap;

use crate::{
    Associativity, Rule, RuleId, SymbolId,
    bnf::{Bnf, Derivative, DraftSlot, InnerSymbol, Role},
    rule::Precedence,
};

pub(super) struct Ladders {
    /// The inner symbol for each level of each left side that has precedence.
    rungs: BTreeMap<(SymbolId, u32), InnerSymbol>,
    /// Empty between two rules.
    slots: Vec<DraftSlot>,
}

impl Ladders {
    pub(super) fn new(bnf: &mut Bnf, rules: &[Rule]) -> Ladders {
        let levels = rules.iter().filter_map(|rule| Some((rule.lhs, strict(rule)?.level)));
        let mut rungs: BTreeMap<_, _> = levels.map(|key| (key, InnerSymbol::from(key.0))).collect();
        let mut below = None;
        for (&(lhs, _), rung) in &mut rungs {
            let mut height = 0;
            if let Some((_, looser, its_height)) = below.filter(|&(symbol, _, _)| symbol == lhs) {
                height = its_height + 1;
                *rung = bnf.add_symbol(lhs, Derivative::Level(height));
                bnf.add_unit(looser, Role::Loosen, *rung);
            }
            below = Some((lhs, *rung, height));
        }
        Ladders { rungs, slots: Vec::new() }
    }

    /// Adds a rule that is not a sequence, with its left side and operands at their levels.
    pub(super) fn add(&mut self, bnf: &mut Bnf, id: RuleId, rule: &Rule) {
        let loosest = InnerSymbol::from(rule.lhs);
        let (mut own, mut tighter, mut associating) = (loosest, loosest, None);
        if let Some(Precedence { level, associativity, .. }) = strict(rule) {
            let mut rungs = self.rungs.range((rule.lhs, level)..=(rule.lhs, u32::MAX));
            let mut next_rung = || rungs.next().map_or(loosest, |(_, &rung)| rung);
            (own, tighter) = (next_rung(), next_rung());
            match associativity {
                Associativity::Left => associating = rule.rhs.iter().position(|&it| it == rule.lhs),
                Associativity::Right => {
                    associating = rule.rhs.iter().rposition(|&it| it == rule.lhs)
                }
                Associativity::Group => tighter = loosest,
                Associativity::Neither => {}
            }
        }
        let slots = rule.rhs.iter().enumerate().map(|(position, &symbol)| {
            let symbol = match symbol == rule.lhs {
                true if associating == Some(position) => own,
                true => tighter,
                false => symbol.into(),
            };
            DraftSlot { symbol, ..bnf.slot_of(rule, position) }
        });
        self.slots.extend(slots);
        bnf.add_production(own, Role::Rule(id), rule.into(), self.slots.drain(..));
    }
}

fn strict(rule: &Rule) -> Option<Precedence> {
    rule.precedence.filter(|precedence| !precedence.is_table)
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::{
        Associativity::{Group, Left, Right},
        Rule,
        rewrite::check,
    };

    #[test]
    fn operands_take_their_levels() {
        check(
            |builder| {
                let e = builder.symbol("e");
                let [n, open, close, power, plus] =
                    ["n", "(", ")", "^", "+"].map(|name| builder.terminal(name));
                builder.rule(Rule::new(e, [n]).with_precedence(9, Left));
                builder.rule(Rule::new(e, [open, e, close]).with_precedence(9, Group));
                builder.rule(Rule::new(e, [e, power, e]).with_precedence(5, Right));
                builder.rule(Rule::new(e, [e, plus, e]).with_precedence(1, Left));
                e
            },
            expect![[r#"
                0: e ::= e[1]
                1: e[1] ::= e[2]
                2: e[2] ::= n
                3: e[2] ::= ( e )
                4: e[1] ::= e[2] ^ e[1]
                5: e ::= e + e[1]
                6: e['] ::= e
            "#]],
        );
    }
}
