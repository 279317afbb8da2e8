//! The shortest string that each symbol derives, by Knuth's generalization of Dijkstra's algorithm.

use std::{cmp::Reverse, collections::BinaryHeap};

/// Plain rules over numbered symbols, with a shortest derivation for each symbol that has any.
#[derive(Clone, Debug)]
pub struct Shortest {
    rules: Vec<(usize, Vec<usize>)>,
    rules_by_symbol: Vec<Vec<usize>>,
    lengths: Vec<Option<u64>>,
    /// By symbol: itself, or if all of its shortest string is that of one descendant, the deepest such.
    stand_ins: Vec<usize>,
    /// By stand-in: the stand-ins of its children that are not empty. A terminal has none, and any
    /// other that is not empty has several, so expanding a string takes time in its length alone.
    children: Vec<Vec<usize>>,
}

/// A way to derive a symbol. The least is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    length: u64,
    /// `None` for a token.
    rule: Option<usize>,
    symbol: usize,
}

impl Shortest {
    /// Each of `terminals` has length one, and each of `rules` is a left side and a right side.
    /// Lengths saturate.
    pub fn new(
        symbol_count: usize,
        terminals: impl IntoIterator<Item = usize>,
        rules: Vec<(usize, Vec<usize>)>,
    ) -> Shortest {
        let mut queue = BinaryHeap::new();
        for symbol in terminals {
            queue.push(Reverse(Candidate { length: 1, rule: None, symbol }));
        }
        let mut uses = vec![Vec::new(); symbol_count];
        let mut rules_by_symbol = vec![Vec::new(); symbol_count];
        for (rule, (lhs, rhs)) in rules.iter().enumerate() {
            rules_by_symbol[*lhs].push(rule);
            for &symbol in rhs {
                uses[symbol].push(rule);
            }
            if rhs.is_empty() {
                queue.push(Reverse(Candidate { length: 0, rule: Some(rule), symbol: *lhs }));
            }
        }

        let mut missing: Vec<usize> = rules.iter().map(|(_, rhs)| rhs.len()).collect();
        let mut shortest = Shortest {
            rules,
            rules_by_symbol,
            lengths: vec![None; symbol_count],
            stand_ins: (0..symbol_count).collect(),
            children: vec![Vec::new(); symbol_count],
        };
        while let Some(Reverse(best)) = queue.pop() {
            if shortest.lengths[best.symbol].is_some() {
                continue;
            }
            shortest.settle(best);
            for &rule in &uses[best.symbol] {
                missing[rule] -= 1;
                if missing[rule] == 0
                    && let Some(length) = shortest.rule_length(rule)
                {
                    let symbol = shortest.lhs(rule);
                    queue.push(Reverse(Candidate { length, rule: Some(rule), symbol }));
                }
            }
        }
        shortest
    }

    fn settle(&mut self, best: Candidate) {
        self.lengths[best.symbol] = Some(best.length);
        let Some(rule) = best.rule else { return };
        let solid = self.rhs(rule).iter().filter(|&&child| self.lengths[child] != Some(0));
        let children: Vec<usize> = solid.map(|&child| self.stand_ins[child]).collect();
        match children[..] {
            [only] => self.stand_ins[best.symbol] = only,
            _ => self.children[best.symbol] = children,
        }
    }

    pub fn symbol_count(&self) -> usize {
        self.lengths.len()
    }

    pub fn rule_count(&self) -> usize {
        self.rules.len()
    }

    pub fn lhs(&self, rule: usize) -> usize {
        self.rules[rule].0
    }

    pub fn rhs(&self, rule: usize) -> &[usize] {
        &self.rules[rule].1
    }

    pub fn rules_of(&self, symbol: usize) -> &[usize] {
        &self.rules_by_symbol[symbol]
    }

    /// `None` if the symbol derives nothing.
    pub fn length(&self, symbol: usize) -> Option<u64> {
        self.lengths[symbol]
    }

    pub fn rule_length(&self, rule: usize) -> Option<u64> {
        self.total_length(self.rhs(rule).iter().copied())
    }

    pub fn total_length(&self, symbols: impl IntoIterator<Item = usize>) -> Option<u64> {
        let mut total = 0_u64;
        for symbol in symbols {
            total = total.saturating_add(self.length(symbol)?);
        }
        Some(total)
    }

    /// Appends the terminals of a shortest string of `symbol`, which must derive one.
    pub fn expand(&self, symbol: usize, terminals: &mut Vec<usize>) {
        debug_assert!(self.length(symbol).is_some());
        if self.length(symbol) == Some(0) {
            return;
        }
        let mut pending = vec![self.stand_ins[symbol]];
        while let Some(symbol) = pending.pop() {
            match &self.children[symbol][..] {
                [] => terminals.push(symbol),
                children => pending.extend(children.iter().rev()),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn finds_the_shortest_string_through_recursion() {
        // 0 ::= 0 3 | 1 1 1 | 1 3;  1 ::= 3 |;  2 ::= 2;  3 is a terminal.
        let rules =
            [(0, &[0, 3][..]), (0, &[3, 3, 1]), (0, &[1, 3]), (1, &[3]), (1, &[]), (2, &[2])];
        let shortest =
            super::Shortest::new(4, [3], rules.map(|(lhs, rhs)| (lhs, rhs.to_vec())).into());
        assert_eq!([0, 1, 2].map(|symbol| shortest.length(symbol)), [Some(1), Some(0), None]);
        let mut string = Vec::new();
        shortest.expand(0, &mut string);
        assert_eq!(string, [3]);
    }

    #[test]
    fn a_unit_chain_is_not_walked_once_for_each_terminal() {
        // A chain of unit rules from the terminal 0, and then rules that each double the one before.
        let (chain, doublings) = (100_000, 20);
        let units = (0..chain).map(|below| (below + 1, vec![below]));
        let doubles = (chain..chain + doublings).map(|below| (below + 1, vec![below, below]));
        let outermost = chain + doublings;
        let shortest = super::Shortest::new(outermost + 1, [0], units.chain(doubles).collect());
        assert_eq!(shortest.children[chain + 1], [0, 0]);
        let mut string = Vec::new();
        shortest.expand(outermost, &mut string);
        assert_eq!(string, vec![0; 1 << doublings]);
    }
}
