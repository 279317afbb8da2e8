//! Rewrites the author's rules for the recognizer. Every rewritten rule remembers its source.

mod chaf;
mod precedence;
mod sequence;
mod start;
mod terminals;

use crate::{
    GrammarBuilder, GrammarError, RuleId, SymbolId, analysis,
    bnf::{Bnf, Derivative},
    dotted::Inner,
    recursion,
};

pub(crate) fn run(definition: &GrammarBuilder, start: SymbolId) -> Result<Inner, GrammarError> {
    let mut bnf = Bnf::default();
    for symbol in &definition.symbols {
        bnf.add_symbol(symbol.id, Derivative::Itself);
    }

    // From here on, no terminal has rules.
    let tokens = terminals::separate(&mut bnf, definition);

    // From here on, no rule has a precedence or a repetition.
    let ladders = precedence::Ladders::new(&mut bnf, &definition.rules);
    for (index, rule) in definition.rules.iter().enumerate() {
        match rule.minimum {
            Some(_) => sequence::add(&mut bnf, RuleId::new(index), rule),
            None => ladders.add(&mut bnf, RuleId::new(index), rule),
        }
    }

    // From here on, the start symbol is on no right side.
    let start = start::add(&mut bnf, start);

    // From here on, each slot is known to be solid, optional or empty.
    analysis::analyse(&mut bnf);
    sequence::check(&bnf, &definition.rules)?;

    // From here on, every rule is productive, and none is empty or has a proper nullable.
    let mut inner = chaf::factor(bnf, start, tokens);
    recursion::mark(&mut inner);
    Ok(inner)
}

#[cfg(test)]
fn check(
    build: impl FnOnce(&mut GrammarBuilder) -> SymbolId,
    rewritten_rules: expect_test::Expect,
) {
    let mut builder = GrammarBuilder::new();
    let start = build(&mut builder);
    rewritten_rules.assert_eq(&builder.build(start).unwrap().show_rules().to_string());
}
