//! Draws sentences from a grammar whose alternatives have weights.
//!
//! A line is `lhs ::= WEIGHT symbols | WEIGHT symbols`, and one that begins with `|` continues it.
//! Only the weights end a recursion, so they must favour the alternatives that do.

use std::collections::HashMap;

use fastrand::Rng;

type Name = &'static str;

pub(crate) struct Sampler {
    pub(crate) rules: Vec<(Name, Vec<Name>)>,
    /// Indices into `rules` for each left side, each as often as its weight says.
    lots: HashMap<Name, Vec<usize>>,
    rng: Rng,
}

impl Sampler {
    pub(crate) fn new(grammar: &'static str) -> Sampler {
        let (mut rules, mut lots, mut lhs) = (Vec::new(), HashMap::<_, Vec<_>>::new(), "");
        for line in grammar.lines().filter(|line| !line.starts_with('#')) {
            let alternatives;
            (lhs, alternatives) = line.split_once(" ::= ").unwrap_or((lhs, line));
            for mut words in alternatives.split('|').map(str::split_whitespace) {
                let Some(weight) = words.next() else { continue };
                let weight = weight.parse().expect("an alternative begins with its weight");
                lots.entry(lhs).or_default().extend(std::iter::repeat_n(rules.len(), weight));
                rules.push((lhs, words.collect()));
            }
        }
        Sampler { rules, lots, rng: Rng::with_seed(1968) }
    }

    /// Appends the terminals of one derivation from `symbols`.
    pub(crate) fn derive(&mut self, symbols: &[Name], terminals: &mut Vec<Name>) {
        let mut pending: Vec<_> = symbols.iter().rev().copied().collect();
        while let Some(symbol) = pending.pop() {
            match self.lots.get(symbol) {
                Some(lots) => {
                    // A draw of `usize` would depend on the platform.
                    let rule = lots[self.rng.u32(..lots.len() as u32) as usize];
                    pending.extend(self.rules[rule].1.iter().rev());
                }
                None => terminals.push(symbol),
            }
        }
    }
}
