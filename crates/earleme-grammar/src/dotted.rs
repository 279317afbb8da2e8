//! The grammar as the automaton sees it: dotted rules, in which no symbol is nullable.

use std::ops::Range;

use crate::{
    SymbolId,
    bnf::{Bnf, InnerSymbol, ProductionId, Setting, SlotId},
    define_id,
    lists::Lists,
    shortest::Shortest,
};

define_id! {
    /// A factored rule with a dot before a symbol that is not nulled, or at its end.
    /// Moving the dot over that symbol gives the next id.
    pub struct DottedRule
}

define_id! {
    /// A point at which a production awaits a symbol: a slot, or the link to its next piece.
    /// The dotted rules of all the ways to null the other slots share it.
    pub struct Place
}

impl From<SlotId> for Place {
    #[inline]
    fn from(slot: SlotId) -> Place {
        Place::new(slot.index())
    }
}

impl DottedRule {
    #[must_use]
    pub fn advanced(self) -> DottedRule {
        DottedRule::new(self.index() + 1)
    }
}

#[derive(Clone, Debug)]
pub struct Dotted {
    pub lhs: InnerSymbol,
    /// The symbol after the dot and its place, unless the rule is complete.
    pub awaited: Option<(InnerSymbol, Place)>,
    pub production: ProductionId,
    /// The positions in the production that were nulled just before the dot, which is at their end.
    pub nulled: Range<u32>,
    /// Whether a right-recursive rule awaits its last symbol.
    pub leo_candidate: bool,
}

/// A piece of a production other than its first. It has an origin of its own in the chart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Piece {
    /// Where the piece before this one awaits it.
    pub link: Place,
}

/// The rewritten grammar.
#[derive(Clone, Debug)]
pub struct Inner {
    pub bnf: Bnf,
    pub start: InnerSymbol,
    /// Those of one factored rule, which is a piece with one choice of what is nulled, are together.
    pub(crate) dotted: Vec<Dotted>,
    /// By symbol: its rules, with the dot at the start.
    pub(crate) initial: Lists<DottedRule>,
    /// By place.
    pub(crate) pieces: Vec<Option<Piece>>,
    /// By the author's symbol: the inner symbol of its tokens.
    pub(crate) tokens: Vec<Option<InnerSymbol>>,
    /// By symbol.
    pub(crate) recursions: Vec<Option<u32>>,
    /// Each instance of an author's symbol that is not in the default setting, sorted.
    pub(crate) variants: Vec<(SymbolId, InnerSymbol)>,
}

impl Inner {
    pub(crate) fn find_variants(bnf: &Bnf) -> Vec<(SymbolId, InnerSymbol)> {
        let symbols = (0..bnf.symbol_count()).map(InnerSymbol::new);
        let variants = symbols.filter(|&it| bnf.setting(it) != Setting::default());
        let mut variants: Vec<_> =
            variants.filter_map(|it| Some((bnf.instance_of(it)?, it))).collect();
        variants.sort_unstable();
        variants
    }

    /// Whether any symbol is used in a setting other than the default.
    pub fn has_variants(&self) -> bool {
        !self.variants.is_empty()
    }

    /// The inner symbols that stand for `symbol` in settings other than the default.
    pub fn variants(&self, symbol: SymbolId) -> impl Iterator<Item = InnerSymbol> {
        let variants = &self.variants[self.variants.partition_point(|it| it.0 < symbol)..];
        variants.iter().take_while(move |it| it.0 == symbol).map(|it| it.1)
    }

    /// The inner symbols for the tokens of `terminal`, in every setting.
    pub fn token_symbols(&self, terminal: SymbolId) -> impl Iterator<Item = InnerSymbol> {
        let variants = self.variants(terminal).filter(|&it| self.bnf.is_terminal(it));
        self.token_symbol(terminal).into_iter().chain(variants)
    }

    #[inline]
    pub fn dotted(&self, rule: DottedRule) -> &Dotted {
        &self.dotted[rule.index()]
    }

    pub fn initial_rules(&self, symbol: InnerSymbol) -> &[DottedRule] {
        self.initial.get(symbol.index())
    }

    /// The dotted rules that `rule` has been advanced from, the earliest first.
    pub fn earlier_dots(&self, rule: DottedRule) -> &[Dotted] {
        let earlier = &self.dotted[..rule.index()];
        &earlier[earlier.iter().rposition(|it| it.awaited.is_none()).map_or(0, |at| at + 1)..]
    }

    /// The symbols from the dot of `rule` on, less those that are nulled.
    pub fn remaining_symbols(&self, rule: DottedRule) -> impl Iterator<Item = InnerSymbol> {
        self.dotted[rule.index()..].iter().map_while(|dotted| Some(dotted.awaited?.0))
    }

    /// The shortest strings, other than the empty one, that the inner symbols derive.
    pub fn shortest(&self) -> Shortest {
        let rhs = |&rule| self.remaining_symbols(rule).map(InnerSymbol::index).collect();
        let symbols = 0..self.bnf.symbol_count();
        let rules = symbols
            .clone()
            .flat_map(|lhs| self.initial.get(lhs).iter().map(move |it| (lhs, rhs(it))));
        let terminals = symbols.clone().filter(|&it| self.bnf.is_terminal(InnerSymbol::new(it)));
        Shortest::new(symbols.len(), terminals, rules.collect())
    }

    /// Each factored rule, with the dot at its end.
    pub(crate) fn factored_rules(&self) -> impl Iterator<Item = DottedRule> {
        (0..self.dotted.len()).map(DottedRule::new).filter(|&it| self.dotted(it).awaited.is_none())
    }

    /// The symbols of the factored rule of `rule`, each with whether it is nulled, and how many of
    /// them come before the dot.
    pub(crate) fn factors(&self, rule: DottedRule) -> (Vec<(InnerSymbol, bool)>, usize) {
        let first = rule.index() - self.earlier_dots(rule).len();
        let end = rule.index() + self.remaining_symbols(rule).count();
        let piece = self.dotted[first].awaited.and_then(|(_, place)| self.piece_of(place));
        let (mut factors, mut dot) = (Vec::new(), 0);
        for (index, dotted) in (first..).zip(&self.dotted[first..=end]) {
            for position in dotted.nulled.clone() {
                let place = self.bnf.slot_at(dotted.production, position).into();
                // The later pieces are nulled as one symbol.
                let link = self.piece_of(place).filter(|&it| Some(it) != piece).map(|it| it.link);
                factors.push((self.awaited_at(link.unwrap_or(place)), true));
                if link.is_some() {
                    break;
                }
            }
            if index == rule.index() {
                dot = factors.len();
            }
            factors.extend(dotted.awaited.map(|(symbol, _)| (symbol, false)));
        }
        (factors, dot)
    }

    /// The piece that holds `place`, unless that is the first of its production.
    #[inline]
    pub fn piece_of(&self, place: Place) -> Option<Piece> {
        self.pieces[place.index()]
    }

    /// The one slot of the start rule, which is the last production.
    pub fn start_slot(&self) -> SlotId {
        SlotId::new(self.bnf.slots.len() - 1)
    }

    /// The symbol that is awaited at `place`. Links and the symbols of pieces were made in step.
    pub fn awaited_at(&self, place: Place) -> InnerSymbol {
        let link_symbol =
            || InnerSymbol::new(self.bnf.symbol_count() - (self.pieces.len() - place.index()));
        self.slot_at(place).map_or_else(link_symbol, |slot| self.bnf.slot(slot).symbol)
    }

    /// The slot at `place`, unless it is a link between pieces.
    pub fn slot_at(&self, place: Place) -> Option<SlotId> {
        (place.index() < self.bnf.slots.len()).then_some(SlotId::new(place.index()))
    }

    /// The inner symbol for the tokens of `terminal` in the default setting, if it is a terminal.
    #[inline]
    pub fn token_symbol(&self, terminal: SymbolId) -> Option<InnerSymbol> {
        *self.tokens.get(terminal.index())?
    }

    /// The set of symbols that a Leo chain through `symbol` stays within, if there can be such a chain.
    #[inline]
    pub fn recursion_of(&self, symbol: InnerSymbol) -> Option<u32> {
        self.recursions[symbol.index()]
    }

    /// The production that `rule` completes, if it is complete and is more than a later piece.
    pub fn completes(&self, rule: DottedRule) -> Option<ProductionId> {
        let Dotted { lhs, awaited, production, .. } = *self.dotted(rule);
        (awaited.is_none() && self.bnf.production(production).lhs == lhs).then_some(production)
    }
}
