//! Chomsky-Horspool-Aycock Form: gets rid of proper nullables at linear cost.
//!
//! Aycock and Horspool write a rule once for each way to null its nullables, which is exponential.
//! Kegler's CHAF first cuts the rule into pieces with at most two proper nullables each. A piece
//! ends in a new symbol for the rest of the rule, which counts as one of the two if it is nullable.

use std::ops::Range;

use crate::{
    bnf::{Bnf, Derivative, InnerSymbol, Presence, ProductionId, Slot},
    dotted::{Dotted, DottedRule, Inner, Piece, Place},
    lists::Lists,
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
        initial: Lists::new(0, std::iter::empty()),
        pieces: vec![None; bnf.slots.len()],
        dotted: Vec::with_capacity(most_dotted_rules(&bnf)),
        recursions: Vec::new(),
        bnf,
        start,
        tokens,
    };
    let (mut parts, mut initial) = (Vec::new(), Vec::with_capacity(inner.bnf.productions.len()));
    for production in (0..inner.bnf.productions.len()).map(ProductionId::new) {
        if inner.bnf.production(production).solid {
            cut_into_pieces(&mut inner, production, &mut parts, &mut initial);
        }
    }
    let by_lhs = initial.iter().map(|&rule| (inner.dotted(rule).lhs.index(), rule));
    inner.initial = Lists::new(inner.bnf.symbol_count(), by_lhs);
    inner
}

/// A guess that is seldom too low, which spares moving the largest table as it grows.
fn most_dotted_rules(bnf: &Bnf) -> usize {
    let optional = bnf.slots.iter().filter(|slot| slot.presence == Presence::Optional).count();
    bnf.slots.len() + bnf.productions.len() + 6 * optional
}

/// `parts` is only room to work in. The first dotted rule of each factored one goes to `initial`.
fn cut_into_pieces(
    inner: &mut Inner,
    production: ProductionId,
    parts: &mut Vec<Part>,
    initial: &mut Vec<DottedRule>,
) {
    let Range { start: first_slot, end: end_slot } = inner.bnf.production(production).slots;
    let length = end_slot - first_slot;
    let last_solid =
        inner.bnf.slots(production).iter().rposition(|it| it.presence == Presence::Solid);
    let nullable_tail = last_solid.map_or(0, |position| position + 1);

    let (mut lhs, mut start, mut piece) = (inner.bnf.production(production).lhs, 0, None);
    loop {
        let slots = &mut inner.bnf.slots[first_slot..end_slot];
        let mut optional = (start..length).filter(|&at| slots[at].presence == Presence::Optional);
        let end = match (optional.nth(1), optional.next()) {
            (Some(second), Some(_)) if second + 1 < nullable_tail => second + 1,
            (Some(second), Some(_)) => second,
            _ => length,
        };
        parts.clear();
        for (position, slot) in (start..).zip(&mut slots[start..end]) {
            let Slot { symbol, presence, may_lead, terminal, .. } = *slot;
            let place = Place::new(first_slot + position);
            parts.push(Part { symbol, presence, place, positions: position..position + 1 });
            inner.pieces[place.index()] = piece;
            slot.is_anchored =
                piece.is_none() && presence == Presence::Solid && !may_lead && !terminal;
        }
        if end == length {
            return add_variants(inner, (production, lhs), parts, initial);
        }

        let nullable = end >= nullable_tail;
        let rest = add_piece_symbol(inner, production, end, nullable);
        let link = Place::new(inner.pieces.len());
        inner.pieces.push(piece);
        let presence = if nullable { Presence::Optional } else { Presence::Solid };
        parts.push(Part { symbol: rest, presence, place: link, positions: end..length });
        add_variants(inner, (production, lhs), parts, initial);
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
    symbol
}

/// Adds a piece once for each way to null its optional parts that leaves something to read.
fn add_variants(
    inner: &mut Inner,
    (production, lhs): (ProductionId, InnerSymbol),
    parts: &[Part],
    initial: &mut Vec<DottedRule>,
) {
    let length = inner.bnf.slots(production).len();
    let dotted = |awaited, nulled: Range<usize>| {
        let nulled = nulled.start as u32..nulled.end as u32;
        Dotted { lhs, awaited, production, nulled, leo_candidate: false }
    };
    let optional = parts.iter().filter(|part| part.presence == Presence::Optional).count();
    for variant in 0..1_u32 << optional {
        let mut choices = (0..optional).map(|bit| (variant >> bit) & 1 == 1);
        let is_read = |part: &&Part| match part.presence {
            Presence::Solid => true,
            Presence::Optional => choices.next() == Some(false),
            Presence::Empty => false,
        };
        let (first, mut nulled_from) = (inner.dotted.len(), parts[0].positions.start);
        for Part { symbol, place, positions, .. } in parts.iter().filter(is_read) {
            inner.dotted.push(dotted(Some((*symbol, *place)), nulled_from..positions.start));
            nulled_from = positions.end;
        }
        if inner.dotted.len() > first {
            inner.dotted.push(dotted(None, nulled_from..length));
            initial.push(DottedRule::new(first));
        }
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
            builder.build(top).unwrap().inner().factored_rules().count()
        };
        assert_eq!(count(1000) - count(999), 3);
    }
}
