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

/// A symbol of a factored rule.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Factor {
    pub(crate) symbol: InnerSymbol,
    pub(crate) is_nulled: bool,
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
        let mut variants = Vec::new();
        for variant in bnf.symbol_ids() {
            if bnf.setting(variant) != Setting::default()
                && let Some(symbol) = bnf.instance_of(variant)
            {
                variants.push((symbol, variant));
            }
        }
        variants.sort_unstable();
        variants
    }

    /// Whether any symbol is used in a setting other than the default.
    pub fn has_variants(&self) -> bool {
        !self.variants.is_empty()
    }

    /// The inner symbols that stand for `symbol` in settings other than the default.
    pub fn variants(&self, symbol: SymbolId) -> impl Iterator<Item = InnerSymbol> {
        let start = self.variants.partition_point(|&(source, _)| source < symbol);
        let own = self.variants[start..].iter().take_while(move |&&(source, _)| source == symbol);
        own.map(|&(_, variant)| variant)
    }

    /// The inner symbols for the tokens of `terminal`, in every setting.
    pub fn token_symbols(&self, terminal: SymbolId) -> impl Iterator<Item = InnerSymbol> {
        let variants = self.variants(terminal).filter(|&variant| self.bnf.is_terminal(variant));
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
        let end_of_previous = earlier.iter().rposition(|dotted| dotted.awaited.is_none());
        &earlier[end_of_previous.map_or(0, |at| at + 1)..]
    }

    /// The symbols from the dot of `rule` on, less those that are nulled.
    pub fn remaining_symbols(&self, rule: DottedRule) -> impl Iterator<Item = InnerSymbol> {
        let awaited = self.dotted[rule.index()..].iter().map_while(|dotted| dotted.awaited);
        awaited.map(|(symbol, _)| symbol)
    }

    /// The shortest strings, other than the empty one, that the inner symbols derive.
    pub fn shortest(&self) -> Shortest {
        let mut rules = Vec::new();
        for lhs in self.bnf.symbol_ids() {
            for &rule in self.initial_rules(lhs) {
                let rhs = self.remaining_symbols(rule).map(InnerSymbol::index).collect();
                rules.push((lhs.index(), rhs));
            }
        }
        let terminals = self.bnf.symbol_ids().filter(|&symbol| self.bnf.is_terminal(symbol));
        Shortest::new(self.bnf.symbol_count(), terminals.map(InnerSymbol::index), rules)
    }

    /// Each factored rule, with the dot at its end.
    pub(crate) fn factored_rules(&self) -> impl Iterator<Item = DottedRule> {
        let rules = (0..self.dotted.len()).map(DottedRule::new);
        rules.filter(|&rule| self.dotted(rule).awaited.is_none())
    }

    /// The symbols of the factored rule of `rule`, and how many of them come before the dot.
    pub(crate) fn factors(&self, rule: DottedRule) -> (Vec<Factor>, usize) {
        let first = rule.index() - self.earlier_dots(rule).len();
        let last = rule.index() + self.remaining_symbols(rule).count();
        let own_piece = self.dotted[first].awaited.and_then(|(_, place)| self.piece_of(place));
        let mut factors = Vec::new();
        let mut dot = 0;
        for index in first..=last {
            let dotted = &self.dotted[index];
            for position in dotted.nulled.clone() {
                let place = self.bnf.slot_at(dotted.production, position).into();
                if let Some(piece) = self.piece_of(place)
                    && Some(piece) != own_piece
                {
                    // The later pieces are nulled as one symbol.
                    factors.push(Factor { symbol: self.awaited_at(piece.link), is_nulled: true });
                    break;
                }
                factors.push(Factor { symbol: self.awaited_at(place), is_nulled: true });
            }
            if index == rule.index() {
                dot = factors.len();
            }
            if let Some((symbol, _)) = dotted.awaited {
                factors.push(Factor { symbol, is_nulled: false });
            }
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
        let slot = SlotId::new(self.bnf.slots.len() - 1);
        debug_assert_eq!(self.bnf.production(self.bnf.slot(slot).production).lhs, self.start);
        slot
    }

    /// The symbol that is awaited at `place`.
    pub fn awaited_at(&self, place: Place) -> InnerSymbol {
        if let Some(slot) = self.slot_at(place) {
            return self.bnf.slot(slot).symbol;
        }
        // Links are the last places and pieces the last symbols, and they were made in step.
        let from_end = self.pieces.len() - place.index();
        let symbol = InnerSymbol::new(self.bnf.symbol_count() - from_end);
        debug_assert!(self.bnf.is_piece(symbol));
        symbol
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
