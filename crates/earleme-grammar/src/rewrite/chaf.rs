//! Chomsky-Horspool-Aycock Form: gets rid of proper nullables at linear cost.
//!
//! Aycock and Horspool write a rule once for each way to null its nullables, which is exponential.
//! Kegler's CHAF first cuts the rule into pieces with at most two proper nullables each. A piece
//! ends in a new symbol for the rest of the rule, which counts as one of the two if it is nullable.

use std::ops::Range;

use crate::{
    bnf::{Bnf, Derivative, InnerSymbol, Presence, ProductionId},
    dotted::{Dotted, DottedRule, Factor, FactoredRule, Inner, Piece, Place},
};

/// A slot of a piece, or the link to the next piece.
struct Part {
    symbol: InnerSymbol,
    presence: Presence,
    place: Place,
    /// The positions of the production that it covers.
    positions: Range<usize>,
}

pub(super) fn factor(bnf: Bnf, start: InnerSymbol, tokens: Vec<Option<InnerSymbol>>) -> Inner {
    let mut inner = Inner {
        variants: Inner::find_variants(&bnf),
        initial: vec![Vec::new(); bnf.symbols.len()],
        pieces: vec![None; bnf.slots.len()],
        factored: Vec::new(),
        dotted: Vec::new(),
        recursions: Vec::new(),
        bnf,
        start,
        tokens,
    };
    for production in (0..inner.bnf.productions.len()).map(ProductionId::new) {
        if inner.bnf.production(production).solid {
            cut_into_pieces(&mut inner, production);
        }
    }
    inner
}

fn cut_into_pieces(inner: &mut Inner, production: ProductionId) {
    let slots = inner.bnf.slots(production).to_vec();
    let first_slot = inner.bnf.production(production).slots.start;
    let is_optional = |&position: &usize| slots[position].presence == Presence::Optional;
    let optional: Vec<usize> = (0..slots.len()).filter(is_optional).collect();
    let last_solid = slots.iter().rposition(|slot| slot.presence == Presence::Solid);
    let nullable_tail = last_solid.map_or(0, |position| position + 1);

    let mut optional = &optional[..];
    let (mut lhs, mut start, mut piece) = (inner.bnf.production(production).lhs, 0, None);
    loop {
        let end = match *optional {
            [_, second, _, ..] if second + 1 < nullable_tail => second + 1,
            [_, second, _, ..] => second,
            _ => slots.len(),
        };
        let part_at = |position: usize| Part {
            symbol: slots[position].symbol,
            presence: slots[position].presence,
            place: Place::new(first_slot + position),
            positions: position..position + 1,
        };
        let mut parts: Vec<Part> = (start..end).map(part_at).collect();
        inner.pieces[first_slot + start..first_slot + end].fill(piece);
        for slot in &mut inner.bnf.slots[first_slot + start..first_slot + end] {
            slot.is_anchored = piece.is_none()
                && slot.presence == Presence::Solid
                && !slot.may_lead
                && !slot.terminal;
        }
        if end == slots.len() {
            return add_variants(inner, production, lhs, &parts);
        }

        let nullable = end >= nullable_tail;
        let rest = add_piece_symbol(inner, production, end, nullable);
        let link = Place::new(inner.pieces.len());
        inner.pieces.push(piece);
        let presence = if nullable { Presence::Optional } else { Presence::Solid };
        parts.push(Part { symbol: rest, presence, place: link, positions: end..slots.len() });
        add_variants(inner, production, lhs, &parts);

        optional = &optional[optional.partition_point(|&position| position < end)..];
        (lhs, start, piece) = (rest, end, Some(Piece { link }));
    }
}

fn add_piece_symbol(
    inner: &mut Inner,
    production: ProductionId,
    position: usize,
    nullable: bool,
) -> InnerSymbol {
    let source = inner.bnf.source(inner.bnf.production(production).lhs);
    let symbol = inner.bnf.add_symbol(source, Derivative::Piece(production, position));
    let facts = &mut inner.bnf.symbols[symbol.index()].facts;
    (facts.nullable, facts.solid) = (nullable, true);
    inner.initial.push(Vec::new());
    symbol
}

/// Adds a piece once for each way to null its optional parts that leaves something to read.
fn add_variants(inner: &mut Inner, production: ProductionId, lhs: InnerSymbol, parts: &[Part]) {
    let optional = parts.iter().filter(|part| part.presence == Presence::Optional).count();
    for variant in 0..1_u32 << optional {
        let mut choices = (0..optional).map(|bit| (variant >> bit) & 1 == 1);
        let to_factor = |part: &Part| {
            let nulled = match part.presence {
                Presence::Solid => false,
                Presence::Optional => choices.next() == Some(true),
                Presence::Empty => true,
            };
            Factor { symbol: part.symbol, nulled }
        };
        let rule = FactoredRule { lhs, factors: parts.iter().map(to_factor).collect() };
        if rule.factors.iter().any(|factor| !factor.nulled) {
            add_dotted_rules(inner, production, parts, &rule);
            inner.factored.push(rule);
        }
    }
}

fn add_dotted_rules(
    inner: &mut Inner,
    production: ProductionId,
    parts: &[Part],
    rule: &FactoredRule,
) {
    inner.initial[rule.lhs.index()].push(DottedRule::new(inner.dotted.len()));
    let length = inner.bnf.slots(production).len();
    let mut nulled_from = parts[0].positions.start;
    for dot in (0..=parts.len()).filter(|&dot| rule.factors.get(dot).is_none_or(|it| !it.nulled)) {
        let next = parts.get(dot);
        let positions = next.map_or(length..length, |part| part.positions.clone());
        inner.dotted.push(Dotted {
            lhs: rule.lhs,
            awaited: next.map(|part| (part.symbol, part.place)),
            production,
            nulled: nulled_from as u32..positions.start as u32,
            leo_candidate: false,
            factored: (inner.factored.len() as u32, dot as u32),
        });
        nulled_from = positions.end;
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::{GrammarBuilder, Rule, rewrite::check};

    #[test]
    fn four_proper_nullables_among_five_symbols_take_ten_rules() {
        check(
            |builder| {
                let top = builder.symbol("top");
                let [n, p, a] = ["n", "p", "a"].map(|name| builder.terminal(name));
                builder.rule(Rule::new(top, [n, p, n, a, n]));
                builder.rule(Rule::new(n, []));
                builder.rule(Rule::new(a, []));
                top
            },
            expect![[r#"
                0: n ::= n[token]
                1: a ::= a[token]
                2: top ::= n p top[R0:2]
                3: top ::= n[] p top[R0:2]
                4: top ::= n p top[R0:2][]
                5: top ::= n[] p top[R0:2][]
                6: top[R0:2] ::= n top[R0:3]
                7: top[R0:2] ::= n[] top[R0:3]
                8: top[R0:2] ::= n top[R0:3][]
                9: top[R0:3] ::= a n
                10: top[R0:3] ::= a[] n
                11: top[R0:3] ::= a n[]
                12: top['] ::= top
            "#]],
        );
    }

    #[test]
    fn each_further_nullable_takes_three_rules() {
        let count = |nullables: usize| {
            let mut builder = GrammarBuilder::new();
            let (top, n) = (builder.symbol("top"), builder.terminal("n"));
            builder.rule(Rule::new(top, vec![n; nullables]));
            builder.rule(Rule::new(n, []));
            builder.build(top).unwrap().inner().factored.len()
        };
        assert_eq!(count(1000) - count(999), 3);
    }
}
