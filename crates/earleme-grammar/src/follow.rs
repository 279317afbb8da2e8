//! Which terminals can follow which symbols.

use crate::{bnf::InnerSymbol, components::Components, dotted::Inner};

/// The most words that the table has. Beyond that terminals share bits, which only prunes less.
const MOST_WORDS: usize = 1 << 22;

/// The bit for the end of the input.
const END: usize = 0;

#[derive(Debug)]
pub struct Follow {
    /// The terminals that some sentence may have, each with its bit.
    pub terminals: Vec<InnerSymbol>,
    /// By symbol: the bit of a terminal, and the row of a nonterminal.
    places: Vec<u32>,
    rows: Rows,
}

#[derive(Debug)]
struct Rows {
    words: Vec<u64>,
    width: usize,
}

impl Rows {
    fn set(&mut self, row: usize, bit: usize) {
        self.words[row * self.width + bit / 64] |= 1 << (bit % 64);
    }

    fn add(&mut self, row: usize, other: usize) {
        for word in 0..self.width {
            self.words[row * self.width + word] |= self.words[other * self.width + word];
        }
    }
}

impl Follow {
    pub fn new(inner: &Inner) -> Follow {
        let count = inner.bnf.symbol_count();
        let (mut reached, mut is_reached) = (vec![inner.start], vec![false; count]);
        // Node `n` of this graph is what begins symbol `n`, and node `count + n` what follows it.
        // Each includes those that its edges lead to. No factored rule has a nullable.
        let (mut edges, mut terminals) = (Vec::new(), Vec::new());
        while let Some(lhs) = reached.pop() {
            terminals.extend(inner.bnf.is_terminal(lhs).then_some(lhs));
            for &rule in inner.initial_rules(lhs) {
                let mut before = Some(lhs.index());
                for symbol in inner.remaining_symbols(rule) {
                    reached.extend(
                        (!std::mem::replace(&mut is_reached[symbol.index()], true))
                            .then_some(symbol),
                    );
                    edges.extend(before.map(|node| (node, symbol.index())));
                    before = (!inner.bnf.is_terminal(symbol)).then_some(count + symbol.index());
                }
                edges.extend(before.map(|node| (node, count + lhs.index())));
            }
        }
        terminals.sort_unstable();
        let components = Components::new(2 * count, edges.clone());
        let width = (terminals.len() + 1).div_ceil(64).min(MOST_WORDS.div_ceil(components.count()));
        let mut rows = Rows { words: vec![0; width * components.count()], width };
        let mut places: Vec<u32> = (0..count).map(|it| components.of(count + it) as u32).collect();
        for (index, terminal) in terminals.iter().enumerate() {
            let bit = 1 + index % (64 * width - 1);
            places[terminal.index()] = bit as u32;
            rows.set(components.of(terminal.index()), bit);
        }
        rows.set(components.of(count + inner.start.index()), END);
        edges.iter_mut().for_each(|edge| *edge = (components.of(edge.0), components.of(edge.1)));
        edges.sort_unstable_by_key(|edge| edge.0);
        edges.into_iter().for_each(|(row, other)| rows.add(row, other));
        Follow { terminals, places, rows }
    }

    /// Whether `terminal` may follow `symbol`. `None` is the end of the input.
    #[inline]
    pub fn allows(&self, symbol: InnerSymbol, terminal: Option<InnerSymbol>) -> bool {
        // A terminal that no sentence has may get any answer, since it is never shifted.
        let bit = terminal.map_or(END, |it| self.places[it.index()] as usize);
        let row = &self.rows.words[self.places[symbol.index()] as usize * self.rows.width..]
            [..self.rows.width];
        row.get(bit / 64).is_some_and(|word| word >> (bit % 64) & 1 == 1)
    }
}
