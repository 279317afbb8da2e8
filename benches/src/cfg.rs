//! Plain BNF over numbered symbols, which any parser can be given.

use std::fmt;

/// One alternative.
#[derive(Debug)]
pub struct Rule {
    /// The left side.
    pub lhs: u32,
    /// The right side, which may be empty.
    pub rhs: Vec<u32>,
}

/// A grammar. Terminals have the lowest numbers, and the first left side is the start symbol.
///
/// As text it is one line with the two counts, then a line for each rule: its left side, the length
/// of its right side, and the right side.
#[derive(Debug)]
pub struct Cfg {
    /// The number of terminals.
    pub terminals: u32,
    /// The number of symbols, terminals included.
    pub symbols: u32,
    /// The rules, of which there is at least one.
    pub rules: Vec<Rule>,
}

impl Cfg {
    /// The inverse of `to_string`.
    pub fn parse(text: &str) -> Option<Cfg> {
        let mut numbers = text.split_whitespace().map_while(|word| word.parse().ok());
        let (terminals, symbols, mut rules) = (numbers.next()?, numbers.next()?, Vec::new());
        while let Some(lhs) = numbers.next() {
            let length = numbers.next()? as usize;
            rules.push(Rule { lhs, rhs: numbers.by_ref().take(length).collect() });
        }
        Some(Cfg { terminals, symbols, rules })
    }

    /// The start symbol.
    pub fn start(&self) -> u32 {
        self.rules[0].lhs
    }
}

impl fmt::Display for Cfg {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{} {}", self.terminals, self.symbols)?;
        for Rule { lhs, rhs } in &self.rules {
            write!(f, "{lhs} {}", rhs.len())?;
            rhs.iter().try_for_each(|symbol| write!(f, " {symbol}"))?;
            writeln!(f)?;
        }
        Ok(())
    }
}
