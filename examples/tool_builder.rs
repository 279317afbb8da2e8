//! Uses the layers one by one, without the facade: `cargo run --example tool_builder`.
//!
//! Each crate re-exports those below it, so a tool depends only on the highest one that it needs.

use std::{convert::Infallible, error::Error, fmt::Write};

use earleme_semantics::{
    Earlemes, TreeBuilder,
    ahfa::Ahfa,
    bocage::{Bocage, Criteria, Order},
    grammar::{GrammarBuilder, Rule},
    recognizer::Recognizer,
};

fn report() -> Result<String, Box<dyn Error>> {
    let mut report = String::new();

    let mut builder = GrammarBuilder::new();
    let (e, minus, number) =
        (builder.symbol("e"), builder.terminal("-"), builder.terminal("number"));
    let subtraction = builder.rule(Rule::new(e, [e, minus, e]).with_hidden(1));
    builder.rule(Rule::new(e, [number]));
    let grammar = builder.build(e)?;

    let mut automaton = Ahfa::new(&grammar);
    automaton.build_all()?;
    writeln!(report, "{} states", automaton.state_count())?;

    // Token values stay with the caller: the span of a token is its index.
    let tokens = [(number, 8), (minus, 0), (number, 4), (minus, 0), (number, 2)];
    let mut recognizer = Recognizer::new(&grammar);
    for (terminal, _) in tokens {
        recognizer.read(terminal)?;
    }
    writeln!(report, "{} may follow", grammar.name(recognizer.expected()[0]))?;

    let mut bocage = Bocage::new(&mut recognizer, &Criteria::new()).ok_or("not a sentence")?;
    let count = bocage.count()?;
    writeln!(report, "{count} parses")?;

    let (mut parses, mut trees) = (bocage.parses(Order::Local), TreeBuilder::new());
    while let Some(parse) = parses.next_parse()? {
        let Ok(value) =
            trees.tree(&parse, count != 1, &Earlemes)?.root().evaluate(|node, values| {
                Ok::<i32, Infallible>(match *values.as_slice() {
                    [left, right] if node.rule() == Some(subtraction) => left - right,
                    [only] => only,
                    _ => tokens[node.span().start].1,
                })
            });
        writeln!(report, "8 - 4 - 2 = {value}")?;
    }
    Ok(report)
}

fn main() -> Result<(), Box<dyn Error>> {
    print!("{}", report()?);
    Ok(())
}

#[test]
fn every_layer_has_its_say() {
    assert_eq!(
        report().unwrap(),
        "7 states\n- may follow\n2 parses\n8 - 4 - 2 = 2\n8 - 4 - 2 = 6\n"
    );
}
