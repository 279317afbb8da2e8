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

struct Factorer {
    inner: Inner,
    /// Those of the piece being written.
    parts: Vec<Part>,
    /// The first dotted rule of each factored one.
    initial: Vec<DottedRule>,
}

pub(super) fn factor(bnf: Bnf, start: InnerSymbol, tokens: Vec<Option<InnerSymbol>>) -> Inner {
    let productions = bnf.productions.len();
    let inner = Inner {
        variants: Inner::find_variants(&bnf),
        initial: Lists::new(0, std::iter::empty()),
        pieces: vec![None; bnf.slots.len()],
        dotted: Vec::with_capacity(most_dotted_rules(&bnf)),
        recursions: Vec::new(),
        bnf,
        start,
        tokens,
    };
    let mut factorer =
        Factorer { inner, parts: Vec::new(), initial: Vec::with_capacity(productions) };
    for production in (0..productions).map(ProductionId::new) {
        if factorer.inner.bnf.production(production).solid {
            factorer.cut_into_pieces(production);
        }
    }
    let Factorer { mut inner, initial, .. } = factorer;
    let by_lhs = initial.iter().map(|&rule| (inner.dotted(rule).lhs.index(), rule));
    inner.initial = Lists::new(inner.bnf.symbol_count(), by_lhs);
    inner
}

/// A guess that is seldom too low, which spares moving the largest table as it grows.
fn most_dotted_rules(bnf: &Bnf) -> usize {
    let optional = bnf.slots.iter().filter(|slot| slot.presence == Presence::Optional).count();
    bnf.slots.len() + bnf.productions.len() + 6 * optional
}

/// Where the piece of `slots` ends that begins at `start`. From `nullable_tail` on, all can be empty.
fn end_of_piece(slots: &[Slot], start: usize, nullable_tail: usize) -> usize {
    let mut optional = (start..slots.len()).filter(|&at| slots[at].presence == Presence::Optional);
    let second = optional.nth(1);
    let third = optional.next();
    match (second, third) {
        // The rest is solid, so this piece has room for two nullables of its own.
        (Some(second), Some(_)) if second + 1 < nullable_tail => second + 1,
        (Some(second), Some(_)) => second,
        _ => slots.len(),
    }
}

impl Factorer {
    fn cut_into_pieces(&mut self, production: ProductionId) {
        let slots = self.inner.bnf.slots(production);
        let length = slots.len();
        let last_solid = slots.iter().rposition(|slot| slot.presence == Presence::Solid);
        let nullable_tail = last_solid.map_or(0, |position| position + 1);

        let mut lhs = self.inner.bnf.production(production).lhs;
        let mut piece = None;
        let mut start = 0;
        loop {
            let end = end_of_piece(self.inner.bnf.slots(production), start, nullable_tail);
            self.begin_piece(production, piece, start..end);
            if end == length {
                self.add_factored_rules(production, lhs);
                return;
            }

            let nullable = end >= nullable_tail;
            let rest = self.add_piece_symbol(production, end, nullable);
            let link = Place::new(self.inner.pieces.len());
            self.inner.pieces.push(piece);
            let presence = if nullable { Presence::Optional } else { Presence::Solid };
            self.parts.push(Part { symbol: rest, presence, place: link, positions: end..length });
            self.add_factored_rules(production, lhs);

            lhs = rest;
            piece = Some(Piece { link });
            start = end;
        }
    }

    /// Makes the slots at `positions` the parts of `piece`, which is `None` for the first.
    fn begin_piece(
        &mut self,
        production: ProductionId,
        piece: Option<Piece>,
        positions: Range<usize>,
    ) {
        let first_slot = self.inner.bnf.production(production).slots.start;
        self.parts.clear();
        for position in positions {
            let place = Place::new(first_slot + position);
            let slot = &mut self.inner.bnf.slots[place.index()];
            let Slot { symbol, presence, may_lead, terminal, .. } = *slot;
            slot.is_anchored =
                piece.is_none() && presence == Presence::Solid && !may_lead && !terminal;
            self.inner.pieces[place.index()] = piece;
            self.parts.push(Part { symbol, presence, place, positions: position..position + 1 });
        }
    }

    fn add_piece_symbol(
        &mut self,
        production: ProductionId,
        position: usize,
        nullable: bool,
    ) -> InnerSymbol {
        let bnf = &mut self.inner.bnf;
        let source = bnf.source(bnf.production(production).lhs);
        let symbol = bnf.add_symbol(source, Derivative::Piece(production, position));
        let facts = &mut bnf.symbols[symbol.index()].facts;
        facts.nullable = nullable;
        facts.solid = true;
        symbol
    }

    /// Adds the piece once for each way to null its optional parts that leaves something to read.
    fn add_factored_rules(&mut self, production: ProductionId, lhs: InnerSymbol) {
        let Factorer { inner, parts, initial } = self;
        let length = inner.bnf.slots(production).len();
        let dotted = |awaited, nulled: Range<usize>| {
            let nulled = nulled.start as u32..nulled.end as u32;
            Dotted { lhs, awaited, production, nulled, leo_candidate: false }
        };
        let optional = parts.iter().filter(|part| part.presence == Presence::Optional).count();
        debug_assert!(optional <= 2);
        // A choice has a bit for each optional part, the lowest for the first, set if it is nulled.
        for mut choice in 0..1_u32 << optional {
            let first = inner.dotted.len();
            let mut nulled_from = parts[0].positions.start;
            for part in parts.iter() {
                let is_read = match part.presence {
                    Presence::Solid => true,
                    Presence::Empty => false,
                    Presence::Optional => {
                        let is_nulled = choice & 1 == 1;
                        choice >>= 1;
                        !is_nulled
                    }
                };
                if is_read {
                    let awaited = Some((part.symbol, part.place));
                    inner.dotted.push(dotted(awaited, nulled_from..part.positions.start));
                    nulled_from = part.positions.end;
                }
            }
            if inner.dotted.len() > first {
                inner.dotted.push(dotted(None, nulled_from..length));
                initial.push(DottedRule::new(first));
            }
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
