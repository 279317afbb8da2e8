//! Any small grammar and lattice, against the brute-force reference.

#![no_main]

use arbitrary::{Result, Unstructured};
use earleme_tests::{Associativity, Body, Grammar, Lattice, Rule, Separator, Token, check};

const NONTERMINALS: &[char] = &['S', 'A', 'B', 'C'];
const SYMBOLS: &[char] = &['a', 'b', 'c', 'S', 'A', 'B', 'C'];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok((grammar, lattice)) = case(&mut Unstructured::new(bytes)) {
        check(&grammar, &lattice);
    }
});

fn case(source: &mut Unstructured<'_>) -> Result<(Grammar, Lattice)> {
    let rules = (0..source.int_in_range(1..=7)?).map(|_| rule(source));
    let mut grammar = Grammar::new(rules.collect::<Result<Vec<_>>>()?);
    for &symbol in NONTERMINALS {
        match source.int_in_range(0..=9)? {
            8 => _ = grammar.spliced.insert(symbol),
            9 => _ = grammar.terminals.insert(symbol),
            _ => {}
        }
    }
    let terminals = Vec::from_iter(grammar.terminals.iter().copied());
    let (mut tokens, mut start) = (Vec::new(), 0);
    while !source.is_empty() && tokens.len() < 30 {
        let (terminal, length) =
            (*source.choose(&terminals)?, *source.choose(&[1, 1, 1, 1, 1, 2, 3])?);
        tokens.push(Token { start, end: start + length, terminal });
        start += source.choose(&[1, 1, 1, 0])?;
    }
    Ok((grammar, tokens.into_iter().collect()))
}

fn rule(source: &mut Unstructured<'_>) -> Result<Rule> {
    let lhs = *source.choose(NONTERMINALS)?;
    let body = if source.int_in_range(0..=4)? == 4 {
        let (item, symbol) = (*source.choose(SYMBOLS)?, *source.choose(SYMBOLS)?);
        let [is_optional, has_separator, is_proper, is_kept] = source.arbitrary()?;
        Body::Sequence {
            item,
            is_optional,
            separator: has_separator.then_some(Separator { symbol, is_proper, is_kept }),
        }
    } else {
        let rhs = (0..source.int_in_range(0..=5)?).map(|_| source.choose(SYMBOLS).copied());
        let rhs = rhs.collect::<Result<Vec<_>>>()?;
        let (hidden, level) = (source.int_in_range(0..=15)?, source.int_in_range(0..=7)?);
        let associativity =
            *source.choose(&[Associativity::Left, Associativity::Right, Associativity::Group])?;
        let hidden = (hidden < rhs.len()).then_some(hidden).into_iter().collect();
        Body::Fixed { rhs, hidden, precedence: (level > 4).then_some((level, associativity)) }
    };
    Ok(Rule {
        lhs,
        body,
        rank: *source.choose(&[0, 0, 0, 1, -1])?,
        ranks_nulls_high: source.arbitrary()?,
    })
}
