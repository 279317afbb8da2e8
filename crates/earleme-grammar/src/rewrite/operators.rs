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

use std::{cmp::Reverse, collections::BTreeMap};

use hashbrown::HashMap;

use crate::{
    Associativity, GrammarError, Limit, Limits, Rule, RuleId,
    bnf::{Bnf, Derivative, Draft, DraftSlot, InnerSymbol, Operands, Role},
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

/// A production on some rung, with the neighbours of the operands that it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Use {
    draft: usize,
    left: Option<Neighbours>,
    right: Option<Neighbours>,
}

/// Rungs that agree in this are one.
#[derive(PartialEq, Eq, Hash)]
struct Rung {
    below: Option<InnerSymbol>,
    uses: Vec<Use>,
}

/// Productions, each with the index of the one that it was made from.
type Made<'s> = Vec<(usize, Draft<'s>)>;

pub(super) fn apply(bnf: &mut Bnf, rules: &[Rule], limits: &Limits) -> Result<(), GrammarError> {
    let is_table = |rule: &Rule| rule.precedence.map(|precedence| precedence.is_table);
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
        operators.sort_by_key(|operator| Reverse(operator.level));
        let mut table = Table::new(symbol, operators);
        table.pending.push(table.narrowed(Neighbours::default()));
        while let Some(neighbours) = table.pending.pop() {
            work += table.add_ladder(bnf, neighbours);
            limits.check(Limit::GrammarSize, work / 16 + made.len() + table.uses.len())?;
        }
        table.finish(bnf, &drafts, &mut made);
    }
    let by_draft = Lists::new(drafts.len(), made.iter().map(|(index, draft)| (*index, draft)));
    for index in 0..drafts.len() {
        for draft in by_draft.get(index) {
            bnf.add_draft(draft);
        }
    }
    Ok(())
}

impl Operator {
    fn new(index: usize, draft: &Draft<'_>, rules: &[Rule]) -> Operator {
        let rule = match draft.role {
            Role::Rule(rule) => Some(&rules[rule.index()]),
            _ => None,
        };
        let precedence = rule.and_then(|rule| rule.precedence);
        let associativity =
            precedence.map(|precedence| precedence.associativity).unwrap_or_default();
        let has_operands = rule.is_some_and(|rule| rule.minimum.is_none())
            && associativity != Associativity::Group;
        let is_operand = |slot: &DraftSlot| has_operands && slot.symbol == draft.lhs;
        let is_open_left = draft.slots.first().is_some_and(is_operand);
        let is_open_right = draft.slots.len() > 1 && draft.slots.last().is_some_and(is_operand);
        let level = if is_open_left || is_open_right {
            precedence.map_or(0, |precedence| u64::from(precedence.level)) + 1
        } else {
            // What is closed fits anywhere, so it is on a rung that all ladders share.
            u64::MAX
        };
        Operator { draft: index, level, associativity, is_open_left, is_open_right }
    }

    /// The tightest level that can follow this operator's right operand without being taken into it.
    fn ceiling(&self) -> u64 {
        if self.associativity == Associativity::Left { self.level } else { self.level - 1 }
    }

    /// The loosest level that this operator takes into its right operand.
    fn floor(&self) -> u64 {
        if self.associativity == Associativity::Right { self.level } else { self.level + 1 }
    }

    fn fits(&self, Neighbours { floor, follower }: Neighbours) -> bool {
        (!self.is_open_left || self.level >= floor)
            && (!self.is_open_right || self.ceiling() >= follower)
    }
}

/// The ladders of one symbol.
struct Table {
    symbol: InnerSymbol,
    /// The tightest first.
    operators: Vec<Operator>,
    /// The loosest rung of each ladder; `None` if no operator fits.
    ladders: HashMap<Neighbours, Option<InnerSymbol>>,
    narrowings: HashMap<Neighbours, Neighbours>,
    rungs: HashMap<Rung, InnerSymbol>,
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
        let mut narrowed = Neighbours { floor: u64::MAX, follower: u64::MAX };
        for operator in self.operators.iter().filter(|operator| operator.fits(neighbours)) {
            if operator.is_open_left {
                narrowed.floor = narrowed.floor.min(operator.level);
            }
            if operator.is_open_right {
                narrowed.follower = narrowed.follower.min(operator.ceiling());
            }
        }
        narrowed
    }

    fn narrowed_once(&mut self, neighbours: Neighbours) -> Neighbours {
        if let Some(&known) = self.narrowings.get(&neighbours) {
            return known;
        }
        let narrowed = self.narrowed(neighbours);
        self.narrowings.insert(neighbours, narrowed);
        narrowed
    }

    /// Returns the work that it took.
    fn add_ladder(&mut self, bnf: &mut Bnf, neighbours: Neighbours) -> usize {
        if self.ladders.contains_key(&neighbours) {
            return 0;
        }
        let known_narrowings = self.narrowings.len();
        let mut fitting = self.operators.clone();
        fitting.retain(|operator| operator.fits(neighbours));
        let mut levels = fitting.chunk_by(|left, right| left.level == right.level).peekable();
        let mut below = None;
        while let Some(level) = levels.next() {
            let uses = level.iter().map(|operator| self.use_of(operator, neighbours)).collect();
            // The first ladder is for an operand with no neighbours, and ends in the symbol itself.
            let is_symbol_itself = self.ladders.is_empty() && levels.peek().is_none();
            below = Some(self.rung_symbol(bnf, Rung { below, uses }, is_symbol_itself));
        }
        self.ladders.insert(neighbours, below);
        let new_narrowings = self.narrowings.len() - known_narrowings;
        self.operators.len() * (1 + new_narrowings)
    }

    fn rung_symbol(&mut self, bnf: &mut Bnf, rung: Rung, is_symbol_itself: bool) -> InnerSymbol {
        if let Some(&known) = self.rungs.get(&rung) {
            return known;
        }
        let symbol = if is_symbol_itself {
            self.symbol
        } else {
            bnf.add_symbol(bnf.source(self.symbol), Derivative::Level(self.rungs.len() + 1))
        };
        if let Some(below) = rung.below {
            self.loosenings.push((symbol, below));
        }
        for &used in &rung.uses {
            self.uses.push((symbol, used));
            self.pending.extend(used.left);
            self.pending.extend(used.right);
        }
        self.rungs.insert(rung, symbol);
        symbol
    }

    fn use_of(&mut self, operator: &Operator, outer: Neighbours) -> Use {
        let mut used = Use { draft: operator.draft, left: None, right: None };
        if operator.is_open_left {
            used.left = Some(self.narrowed_once(Neighbours { follower: operator.level, ..outer }));
        }
        if operator.is_open_right {
            used.right = Some(self.narrowed_once(Neighbours { floor: operator.floor(), ..outer }));
        }
        used
    }

    fn finish<'s>(self, bnf: &mut Bnf, drafts: &[Draft<'s>], made: &mut Made<'s>) {
        // A rung's way down comes before all productions of the rungs below it.
        for &(rung, below) in self.loosenings.iter().rev() {
            bnf.add_unit(rung, Role::Loosen, below);
        }
        for &(lhs, used) in &self.uses {
            let draft = Draft { lhs, ..drafts[used.draft].clone() };
            if let Some(draft) = self.with_operands(draft, used) {
                made.push((used.draft, draft));
            }
        }
    }

    /// `draft` with a ladder for each operand, unless nothing fits in the place of one.
    fn with_operands<'s>(&self, mut draft: Draft<'s>, used: Use) -> Option<Draft<'s>> {
        draft.ranking.operands =
            Some(Operands { left: used.left.is_some(), right: used.right.is_some() });
        if let Some(neighbours) = used.left {
            draft.slots.to_mut()[0].symbol = self.ladders[&neighbours]?;
        }
        if let Some(neighbours) = used.right {
            let last = draft.slots.len() - 1;
            draft.slots.to_mut()[last].symbol = self.ladders[&neighbours]?;
        }
        Some(draft)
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
