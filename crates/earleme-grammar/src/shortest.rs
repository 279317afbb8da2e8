//! The shortest string that each symbol derives, by Knuth's generalization of Dijkstra's algorithm.

use std::{cmp::Reverse, collections::BinaryHeap};

/// Plain rules over numbered symbols, with a shortest derivation for each symbol that has any.
#[derive(Clone, Debug)]
pub struct Shortest {
    rules: Vec<(usize, Vec<usize>)>,
    rules_by_symbol: Vec<Vec<usize>>,
    lengths: Vec<Option<u64>>,
    best_rules: Vec<Option<usize>>,
}

impl Shortest {
    /// Each of `terminals` has length one. Lengths saturate.
    pub fn new(
        symbol_count: usize,
        terminals: impl IntoIterator<Item = usize>,
        rules: Vec<(usize, Vec<usize>)>,
    ) -> Shortest {
        let mut queue: BinaryHeap<_> =
            terminals.into_iter().map(|it| Reverse((1, None, it))).collect();
        let (mut uses, mut rules_by_symbol) =
            (vec![Vec::new(); symbol_count], vec![Vec::new(); symbol_count]);
        for (rule, (lhs, rhs)) in rules.iter().enumerate() {
            rules_by_symbol[*lhs].push(rule);
            rhs.iter().for_each(|&symbol| uses[symbol].push(rule));
            queue.extend(rhs.is_empty().then_some(Reverse((0_u64, Some(rule), *lhs))));
        }
        let mut missing: Vec<usize> = rules.iter().map(|(_, rhs)| rhs.len()).collect();
        let (lengths, best_rules) = (vec![None; symbol_count], vec![None; symbol_count]);
        let mut shortest = Shortest { rules, rules_by_symbol, lengths, best_rules };
        while let Some(Reverse((length, rule, symbol))) = queue.pop() {
            if shortest.lengths[symbol].is_some() {
                continue;
            }
            (shortest.lengths[symbol], shortest.best_rules[symbol]) = (Some(length), rule);
            for &rule in &uses[symbol] {
                missing[rule] -= 1;
                if missing[rule] == 0
                    && let Some(length) = shortest.rule_length(rule)
                {
                    queue.push(Reverse((length, Some(rule), shortest.rules[rule].0)));
                }
            }
        }
        shortest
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
        symbols
            .into_iter()
            .try_fold(0_u64, |sum, symbol| Some(sum.saturating_add(self.length(symbol)?)))
    }

    /// Appends the terminals of a shortest string of `symbol`, which must derive one.
    pub fn expand(&self, symbol: usize, terminals: &mut Vec<usize>) {
        let mut pending = vec![symbol];
        while let Some(symbol) = pending.pop() {
            match self.best_rules[symbol] {
                _ if self.lengths[symbol] == Some(0) => {}
                Some(rule) => pending.extend(self.rhs(rule).iter().rev()),
                None => terminals.push(symbol),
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
}
