//! Rewrites the author's rules for the recognizer. Every rewritten rule remembers its source.

mod chaf;
mod counts;
mod end_of_input;
mod gaps;
mod guards;
mod null_ranking;
mod operators;
mod precedence;
mod sequence;
mod start;
mod terminals;
mod variants;

use crate::{
    GrammarBuilder, GrammarError, RuleId, SymbolId, analysis,
    bnf::{Bnf, Derivative},
    dotted::Inner,
    recursion,
    symbol::Facts,
};

/// Also returns what holds for each of the author's symbols.
pub(crate) fn run(
    definition: &GrammarBuilder,
    start: SymbolId,
) -> Result<(Inner, Vec<Facts>), GrammarError> {
    let GrammarBuilder { rules, limits, .. } = definition;
    let mut bnf = Bnf::with_room_for(definition.symbols.len(), rules);
    for symbol in &definition.symbols {
        bnf.add_symbol(symbol.id, Derivative::Itself);
    }

    let labels = rules.iter().flat_map(|rule| &rule.labels);
    bnf.fields = labels.map(|(_, label)| label.clone()).collect();
    bnf.fields.sort_unstable();
    bnf.fields.dedup();

    // From here on, no terminal has rules.
    let tokens = terminals::separate(&mut bnf, definition);

    // From here on, no rule has a precedence or a repetition.
    let mut ladders = precedence::Ladders::new(&mut bnf, rules);
    for (index, rule) in rules.iter().enumerate() {
        match (rule.minimum, rule.maximum) {
            (None, _) => ladders.add(&mut bnf, RuleId::new(index), rule),
            (Some(0 | 1), None) => sequence::add(&mut bnf, RuleId::new(index), rule),
            (Some(_), _) => counts::add(&mut bnf, RuleId::new(index), rule),
        }
    }
    operators::apply(&mut bnf, rules, limits)?;

    // From here on, the start symbol is on no right side.
    end_of_input::declare(&mut bnf, definition.end_of_input);
    guards::declare(&mut bnf, &definition.guards);
    let start = start::add(&mut bnf, start);

    // From here on, each slot is known to be solid, optional or empty.
    analysis::analyse(&mut bnf);
    sequence::check(&bnf, rules)?;

    // From here on, the order of the productions says which symbols are better empty.
    null_ranking::apply(&mut bnf, rules, limits)?;

    // From here on, what a symbol derives does not depend on where it stands.
    end_of_input::apply(&mut bnf, definition.end_of_input, limits)?;
    gaps::apply(&mut bnf, rules, limits)?;
    // A rule that a guard shuts is not the author's mistake.
    let mut facts = vec![Facts::default(); definition.symbols.len()];
    if !definition.guards.is_empty() {
        gather_facts(&bnf, &mut facts);
        guards::apply(&mut bnf, &definition.guards, limits)?;
    }

    // From here on, every rule is productive, and none is empty or has a proper nullable.
    let mut inner = chaf::factor(bnf, start, tokens);
    recursion::mark(&mut inner);
    gather_facts(&inner.bnf, &mut facts);
    Ok((inner, facts))
}

/// What holds for one precedence level or setting holds for the author's symbol.
fn gather_facts(bnf: &Bnf, all: &mut [Facts]) {
    for inner_symbol in bnf.symbol_ids() {
        if let Some(symbol) = bnf.instance_of(inner_symbol) {
            let facts = &mut all[symbol.index()];
            let found = bnf.symbols[inner_symbol.index()].facts;
            facts.nullable |= found.nullable;
            facts.solid |= found.solid;
            facts.cyclic |= found.cyclic;
            facts.right_recursive |= found.right_recursive;
        }
    }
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
