//! Gives a terminal that also has rules a second symbol for its tokens.

use fixedbitset::FixedBitSet;

use crate::{
    GrammarBuilder,
    bnf::{Bnf, Derivative, InnerSymbol, Role},
};

/// Returns the inner symbol for the tokens of each of the author's symbols.
pub(super) fn separate(bnf: &mut Bnf, definition: &GrammarBuilder) -> Vec<Option<InnerSymbol>> {
    let left_sides: FixedBitSet = definition.rules.iter().map(|rule| rule.lhs.index()).collect();
    let mut tokens = vec![None; definition.symbols.len()];
    for symbol in definition.symbols.iter().filter(|symbol| symbol.terminal) {
        let mut token = InnerSymbol::from(symbol.id);
        if left_sides.contains(symbol.id.index()) {
            token = bnf.add_symbol(symbol.id, Derivative::Token);
            bnf.add_unit(symbol.id.into(), Role::Token, token);
        }
        bnf.symbols[token.index()].terminal = true;
        tokens[symbol.id.index()] = Some(token);
    }
    tokens
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::{Rule, rewrite::check};

    #[test]
    fn a_terminal_with_rules_is_split() {
        check(
            |builder| {
                let (x, y) = (builder.terminal("x"), builder.terminal("y"));
                builder.rule(Rule::new(x, [y, y]));
                x
            },
            expect![[r#"
                0: x ::= x[token]
                1: x ::= y y
                2: x['] ::= x
            "#]],
        );
    }
}
