//! Which terminals can follow which symbols.

use std::mem;

use crate::{bnf::InnerSymbol, components::Components, dotted::Inner};

/// The most words that the table has. Beyond that terminals share bits, which only prunes less.
const MOST_WORDS: usize = 1 << 22;

/// The bit for the end of the input.
const END: usize = 0;

#[derive(Debug)]
pub struct Follow {
    /// The terminals that some sentence may have, sorted.
    pub terminals: Vec<InnerSymbol>,
    /// By symbol: the bit of a terminal, and the row of a nonterminal.
    places: Vec<u32>,
    rows: Rows,
}

/// Sets of terminals, each of `width` words.
#[derive(Debug)]
struct Rows {
    words: Vec<u64>,
    width: usize,
}

impl Rows {
    fn set(&mut self, row: usize, bit: usize) {
        self.words[row * self.width + bit / 64] |= 1 << (bit % 64);
    }

    #[inline]
    fn contains(&self, row: usize, bit: usize) -> bool {
        let words = &self.words[row * self.width..][..self.width];
        words.get(bit / 64).is_some_and(|word| (word >> (bit % 64)) & 1 == 1)
    }

    fn add(&mut self, row: usize, other: usize) {
        for word in 0..self.width {
            self.words[row * self.width + word] |= self.words[other * self.width + word];
        }
    }
}

/// A graph with two nodes for each symbol: its first set and its follow set. Each set includes those
/// that its edges lead to.
struct Inclusions {
    symbol_count: usize,
    edges: Vec<(usize, usize)>,
    /// Those that the start symbol leads to.
    terminals: Vec<InnerSymbol>,
}

impl Inclusions {
    fn new(inner: &Inner) -> Inclusions {
        let symbol_count = inner.bnf.symbol_count();
        let mut graph = Inclusions { symbol_count, edges: Vec::new(), terminals: Vec::new() };
        let mut is_reached = vec![false; symbol_count];
        let mut pending = vec![inner.start];
        while let Some(lhs) = pending.pop() {
            if inner.bnf.is_terminal(lhs) {
                graph.terminals.push(lhs);
            }
            for &rule in inner.initial_rules(lhs) {
                // No factored rule has a nullable, so what begins a symbol goes into just one set.
                let mut receiver = Some(graph.first_set(lhs));
                for symbol in inner.remaining_symbols(rule) {
                    let was_reached = mem::replace(&mut is_reached[symbol.index()], true);
                    if !was_reached {
                        pending.push(symbol);
                    }
                    if let Some(receiver) = receiver {
                        graph.edges.push((receiver, graph.first_set(symbol)));
                    }
                    let has_follow_set = !inner.bnf.is_terminal(symbol);
                    receiver = has_follow_set.then_some(graph.follow_set(symbol));
                }
                if let Some(receiver) = receiver {
                    graph.edges.push((receiver, graph.follow_set(lhs)));
                }
            }
        }
        graph.terminals.sort_unstable();
        graph
    }

    fn first_set(&self, symbol: InnerSymbol) -> usize {
        symbol.index()
    }

    fn follow_set(&self, symbol: InnerSymbol) -> usize {
        self.symbol_count + symbol.index()
    }
}

impl Follow {
    pub fn new(inner: &Inner) -> Follow {
        let graph = Inclusions::new(inner);
        // Sets that include each other are equal, and share a row.
        let components = Components::new(2 * graph.symbol_count, graph.edges.clone());
        let words_wanted = (graph.terminals.len() + 1).div_ceil(64);
        let width = words_wanted.min(MOST_WORDS.div_ceil(components.count()));
        let mut rows = Rows { words: vec![0; width * components.count()], width };

        let symbols = (0..graph.symbol_count).map(InnerSymbol::new);
        let mut places: Vec<u32> =
            symbols.map(|symbol| components.of(graph.follow_set(symbol)) as u32).collect();
        for (index, &terminal) in graph.terminals.iter().enumerate() {
            let bit = 1 + index % (64 * width - 1);
            places[terminal.index()] = bit as u32;
            rows.set(components.of(graph.first_set(terminal)), bit);
        }
        rows.set(components.of(graph.follow_set(inner.start)), END);

        let Inclusions { mut edges, terminals, .. } = graph;
        for (from, to) in &mut edges {
            *from = components.of(*from);
            *to = components.of(*to);
        }
        edges.sort_unstable_by_key(|&(row, _)| row);
        for (row, included) in edges {
            debug_assert!(included <= row, "a row is finished before it is added to another");
            rows.add(row, included);
        }
        Follow { terminals, places, rows }
    }

    /// Whether `terminal` may follow `symbol`. `None` is the end of the input.
    #[inline]
    pub fn allows(&self, symbol: InnerSymbol, terminal: Option<InnerSymbol>) -> bool {
        // A terminal that no sentence has may get any answer, since it is never shifted.
        let bit = match terminal {
            Some(terminal) => self.places[terminal.index()] as usize,
            None => END,
        };
        self.rows.contains(self.places[symbol.index()] as usize, bit)
    }
}
