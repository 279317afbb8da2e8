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

/// What stands for the left side of one rule, in each place where it occurs.
struct Levels {
    own: InnerSymbol,
    operands: InnerSymbol,
    /// The position of the one operand that is at the rule's own level instead.
    associating: Option<usize>,
}

impl Ladders {
    pub(super) fn new(bnf: &mut Bnf, rules: &[Rule]) -> Ladders {
        let mut rungs = BTreeMap::new();
        for rule in rules {
            if let Some(precedence) = strict(rule) {
                rungs.insert((rule.lhs, precedence.level), InnerSymbol::from(rule.lhs));
            }
        }
        // The map holds the levels of each symbol together, the loosest first.
        let mut looser: Option<InnerSymbol> = None;
        let mut height = 0;
        for (&(lhs, _), rung) in &mut rungs {
            match looser {
                Some(looser) if bnf.source(looser) == lhs => {
                    height += 1;
                    *rung = bnf.add_symbol(lhs, Derivative::Level(height));
                    bnf.add_unit(looser, Role::Loosen, *rung);
                }
                _ => height = 0,
            }
            looser = Some(*rung);
        }
        Ladders { rungs, slots: Vec::new() }
    }

    /// Adds a rule that is not a sequence, with its left side and operands at their levels.
    pub(super) fn add(&mut self, bnf: &mut Bnf, id: RuleId, rule: &Rule) {
        debug_assert!(self.slots.is_empty());
        let levels = self.levels(rule);
        for position in 0..rule.rhs.len() {
            let mut slot = bnf.slot_of(rule, position);
            if levels.associating == Some(position) {
                slot.symbol = levels.own;
            } else if rule.rhs[position] == rule.lhs {
                slot.symbol = levels.operands;
            }
            self.slots.push(slot);
        }
        bnf.add_production(levels.own, Role::Rule(id), rule.into(), self.slots.drain(..));
    }

    fn levels(&self, rule: &Rule) -> Levels {
        let loosest = InnerSymbol::from(rule.lhs);
        let Some(Precedence { level, associativity, .. }) = strict(rule) else {
            return Levels { own: loosest, operands: loosest, associating: None };
        };
        let rungs = self.rungs.range((rule.lhs, level)..=(rule.lhs, u32::MAX));
        let mut rungs = rungs.map(|(_, &rung)| rung);
        let own = rungs.next().unwrap_or(loosest);
        let tighter = rungs.next().unwrap_or(loosest);
        let operands = if associativity == Associativity::Group { loosest } else { tighter };
        let is_operand = |&symbol: &SymbolId| symbol == rule.lhs;
        let associating = match associativity {
            Associativity::Left => rule.rhs.iter().position(is_operand),
            Associativity::Right => rule.rhs.iter().rposition(is_operand),
            Associativity::Group | Associativity::Neither => None,
        };
        Levels { own, operands, associating }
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
