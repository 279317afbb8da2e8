//! Turns an operator table into rules that derive just the trees of precedence climbing.
//!
//! An operator is *open* on each side on which it has an operand. In such a tree, the operators down
//! the left edge of a right operand all bind tightly enough to have been taken into it, and those
//! down the right edge of a left operand tightly enough to have ended before its parent. So what an
//! operand may be depends on its two [`Neighbours`]. A prefix operator is closed on its left, which
//! is why it can follow any other.
//!
//! For each pair of neighbours there is a ladder of symbols, with a rung for each level. Ladders
//! share their tighter rungs, so a table of infix operators gives just the usual one.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use crate::{
    Associativity, GrammarError, Limit, Limits, Rule, RuleId,
    bnf::{Bnf, Derivative, Draft, InnerSymbol, Operands, Role},
    error::Problem,
    lists::Lists,
};

/// What the operators beside an operand demand of it. Levels count from one here.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Neighbours {
    /// The loosest level that the one on the left takes into its operand.
    floor: u64,
    /// The level of the one on the right.
    follower: u64,
}

/// One production of a table.
#[derive(Clone, Copy, Debug)]
struct Operator {
    /// Its index among all productions.
    draft: usize,
    level: u64,
    associativity: Associativity,
    is_open_left: bool,
    is_open_right: bool,
}

/// A production, with the neighbours of its left and right operands.
type Use = (usize, [Option<Neighbours>; 2]);

pub(super) fn apply(bnf: &mut Bnf, rules: &[Rule], limits: &Limits) -> Result<(), GrammarError> {
    let is_table = |rule: &Rule| rule.precedence.map(|it| it.is_table);
    let tabled = rules.iter().filter(|rule| is_table(rule) == Some(true));
    let mut tables: BTreeMap<InnerSymbol, Vec<Operator>> =
        tabled.map(|rule| (rule.lhs.into(), Vec::new())).collect();
    if tables.is_empty() {
        return Ok(());
    }
    let is_mixed =
        |rule: &Rule| is_table(rule) == Some(false) && tables.contains_key(&rule.lhs.into());
    if let Some(index) = rules.iter().position(is_mixed) {
        let reason = "one symbol cannot have both an operator table (`>`) and strict levels (`||`)";
        return Err(Problem::Rule(RuleId::new(index), reason).into());
    }

    let mut store = Vec::new();
    let drafts = bnf.take_productions(&mut store, |_| true);
    let mut made = Vec::with_capacity(drafts.len());
    for (index, draft) in drafts.iter().enumerate() {
        match tables.get_mut(&draft.lhs) {
            Some(table) => table.push(Operator::new(index, draft, rules)),
            None => made.push((index, draft.clone())),
        }
    }
    let mut work = 0;
    for (symbol, mut operators) in tables {
        operators.sort_by_key(|it| std::cmp::Reverse(it.level));
        let mut table = Table::new(symbol, operators);
        table.pending.push(table.narrowed(Neighbours::default()));
        while let Some(neighbours) = table.pending.pop() {
            work += table.add_ladder(bnf, neighbours);
            limits.check(Limit::GrammarSize, work / 16 + made.len() + table.uses.len())?;
        }
        table.finish(bnf, &drafts, &mut made);
    }
    let by_draft = Lists::new(drafts.len(), made.iter().map(|(index, draft)| (*index, draft)));
    (0..drafts.len()).flat_map(|index| by_draft.get(index)).for_each(|draft| bnf.add_draft(draft));
    Ok(())
}

impl Operator {
    fn new(index: usize, draft: &Draft<'_>, rules: &[Rule]) -> Operator {
        let rule =
            if let Role::Rule(rule) = draft.role { Some(&rules[rule.index()]) } else { None };
        let precedence = rule.and_then(|rule| rule.precedence);
        let associativity = precedence.map(|it| it.associativity).unwrap_or_default();
        let has_operands =
            rule.is_some_and(|it| it.minimum.is_none()) && associativity != Associativity::Group;
        let [is_open_left, is_open_right] =
            [draft.slots.first(), draft.slots.iter().skip(1).next_back()]
                .map(|slot| has_operands && slot.is_some_and(|slot| slot.symbol == draft.lhs));
        let level = match is_open_left || is_open_right {
            true => precedence.map_or(0, |it| u64::from(it.level)) + 1,
            // What is closed fits anywhere, so it is on a rung that all ladders share.
            false => u64::MAX,
        };
        Operator { draft: index, level, associativity, is_open_left, is_open_right }
    }

    /// The tightest level that can follow this operator's right operand without being taken into it.
    fn ceiling(&self) -> u64 {
        self.level - u64::from(self.associativity != Associativity::Left)
    }

    fn fits(&self, Neighbours { floor, follower }: Neighbours) -> bool {
        (!self.is_open_left || self.level >= floor)
            && (!self.is_open_right || self.ceiling() >= follower)
    }

    fn operands(&self, outer: Neighbours) -> [Option<Neighbours>; 2] {
        let floor = || self.level + u64::from(self.associativity != Associativity::Right);
        [
            self.is_open_left.then_some(Neighbours { follower: self.level, ..outer }),
            self.is_open_right.then(|| Neighbours { floor: floor(), ..outer }),
        ]
    }
}

/// The ladders of one symbol.
struct Table {
    symbol: InnerSymbol,
    /// The tightest first.
    operators: Vec<Operator>,
    /// The top of each ladder.
    ladders: HashMap<Neighbours, Option<InnerSymbol>>,
    narrowings: HashMap<Neighbours, Neighbours>,
    /// By the rung below, and the productions of its own.
    rungs: HashMap<(Option<InnerSymbol>, Vec<Use>), InnerSymbol>,
    /// Each rung with the one below it, in the order of their making.
    loosenings: Vec<(InnerSymbol, InnerSymbol)>,
    uses: Vec<(InnerSymbol, Use)>,
    pending: Vec<Neighbours>,
}

impl Table {
    fn new(symbol: InnerSymbol, operators: Vec<Operator>) -> Table {
        Table {
            symbol,
            operators,
            ladders: HashMap::new(),
            narrowings: HashMap::new(),
            rungs: HashMap::new(),
            loosenings: Vec::new(),
            uses: Vec::new(),
            pending: Vec::new(),
        }
    }

    /// The most demanding neighbours that allow the same operands, so that equal ladders are one.
    fn narrowed(&self, neighbours: Neighbours) -> Neighbours {
        let fitting = || self.operators.iter().filter(|it| it.fits(neighbours));
        let floor = fitting().filter(|it| it.is_open_left).map(|it| it.level).min();
        let follower = fitting().filter(|it| it.is_open_right).map(Operator::ceiling).min();
        Neighbours { floor: floor.unwrap_or(u64::MAX), follower: follower.unwrap_or(u64::MAX) }
    }

    /// Returns the work that it took.
    fn add_ladder(&mut self, bnf: &mut Bnf, neighbours: Neighbours) -> usize {
        if self.ladders.contains_key(&neighbours) {
            return 0;
        }
        let fitting: Vec<Operator> =
            self.operators.iter().copied().filter(|it| it.fits(neighbours)).collect();
        let levels: Vec<&[Operator]> = fitting.chunk_by(|a, b| a.level == b.level).collect();
        let (mut below, known_narrowings) = (None, self.narrowings.len());
        for (height, level) in levels.iter().enumerate().map(|(at, it)| (levels.len() - 1 - at, it))
        {
            let uses: Vec<Use> = level.iter().map(|it| self.use_of(it, neighbours)).collect();
            let is_top = height == 0 && self.ladders.is_empty();
            let count = self.rungs.len();
            let rung = self.rungs.entry((below, uses)).or_insert_with_key(|(below, uses)| {
                let rung = match is_top {
                    true => self.symbol,
                    false => bnf.add_symbol(bnf.source(self.symbol), Derivative::Level(count + 1)),
                };
                self.loosenings.extend(below.map(|below| (rung, below)));
                self.uses.extend(uses.iter().map(|&it| (rung, it)));
                self.pending.extend(uses.iter().flat_map(|(_, operands)| operands).flatten());
                rung
            });
            below = Some(*rung);
        }
        self.ladders.insert(neighbours, below);
        self.operators.len() * (1 + self.narrowings.len() - known_narrowings)
    }

    fn use_of(&mut self, operator: &Operator, outer: Neighbours) -> Use {
        let operands = operator.operands(outer).map(|operand| {
            let operand = operand?;
            let known = self.narrowings.get(&operand).copied();
            let narrowed = known.unwrap_or_else(|| self.narrowed(operand));
            self.narrowings.insert(operand, narrowed);
            Some(narrowed)
        });
        (operator.draft, operands)
    }

    fn finish<'s>(self, bnf: &mut Bnf, drafts: &[Draft<'s>], made: &mut Vec<(usize, Draft<'s>)>) {
        // A rung's way down comes before all productions of the rungs below it.
        for &(rung, below) in self.loosenings.iter().rev() {
            bnf.add_unit(rung, Role::Loosen, below);
        }
        'uses: for &(lhs, (index, operands)) in &self.uses {
            let mut draft = Draft { lhs, ..drafts[index].clone() };
            let [left, right] = operands.map(|it| it.is_some());
            draft.ranking.operands = Some(Operands { left, right });
            for (position, operand) in
                [0, draft.slots.len().saturating_sub(1)].into_iter().zip(operands)
            {
                match operand.map(|it| self.ladders[&it]) {
                    Some(Some(ladder)) => draft.slots.to_mut()[position].symbol = ladder,
                    Some(None) => continue 'uses,
                    None => {}
                }
            }
            made.push((index, draft));
        }
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::{Associativity::Left, Rule, rewrite::check};

    #[test]
    fn a_loose_prefix_can_end_a_tight_operand() {
        check(
            |builder| {
                let e = builder.symbol("e");
                let [n, times, not, and] = ["n", "*", "!", "&"].map(|name| builder.terminal(name));
                builder.rule(Rule::new(e, [n]));
                builder.rule(Rule::new(e, [e, times, e]).with_operator_level(2, Left));
                builder.rule(Rule::new(e, [not, e]).with_operator_level(1, Left));
                builder.rule(Rule::new(e, [e, and, e]).with_operator_level(0, Left));
                e
            },
            expect![[r#"
                0: e[6] ::= e[1]
                1: e[5] ::= e[1]
                2: e ::= e[3]
                3: e[3] ::= e[2]
                4: e[2] ::= e[1]
                5: e[1] ::= n
                6: e[2] ::= e[6] * e[5]
                7: e[6] ::= e[6] * e[1]
                8: e[3] ::= ! e[3]
                9: e[5] ::= ! e[3]
                10: e ::= e & e[3]
                11: e['] ::= e
            "#]],
        );
    }
}
