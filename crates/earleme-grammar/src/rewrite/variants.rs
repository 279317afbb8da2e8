//! Gives a symbol a variant for each setting that it is used in.
//!
//! A node's setting follows from its parent's, and from which of its siblings are empty. So each of
//! the author's trees is still derived in just one way.

use std::hash::Hash;

use hashbrown::HashMap;

use crate::{
    Limit, LimitError, Limits, analysis,
    bnf::{Bnf, Draft, DraftSlot, InnerSymbol, Role, Setting},
    lists::Lists,
};

/// A right side, with the context of each child.
pub(super) type Placed<C> = Vec<(DraftSlot, C)>;

/// The right sides that replace one production. They are made one at a time, since all together
/// may be beyond the limits.
pub(super) type Placements<'d, C> = Box<dyn Iterator<Item = Placed<C>> + 'd>;

/// Hands a part of the setting of a node down to its children.
pub(super) trait Placer {
    /// That part. In the default one, a symbol is its own variant.
    type Context: Copy + Default + Eq + Hash;

    /// The right sides that `draft` has in `context`, or `None` if it stays as it is.
    fn place<'d>(
        &'d self,
        draft: &'d Draft<'_>,
        context: Self::Context,
    ) -> Option<Placements<'d, Self::Context>>;

    /// Writes `context` into the setting of a new variant.
    fn settle(&self, context: Self::Context, setting: &mut Setting);
}

/// A symbol in one context.
#[derive(Clone, Copy)]
struct Variant<C> {
    original: InnerSymbol,
    context: C,
    symbol: InnerSymbol,
}

/// A production of a variant.
struct Specialized {
    /// The index of the one that it is made from.
    draft: usize,
    lhs: InnerSymbol,
    /// `None` if they are those of the draft.
    slots: Option<Vec<DraftSlot>>,
}

/// Takes out the productions of an analysed grammar, without those that derive nothing.
pub(super) fn take_live_productions<'s>(
    bnf: &mut Bnf,
    store: &'s mut Vec<DraftSlot>,
) -> Vec<Draft<'s>> {
    bnf.take_productions(store, |production| {
        production.solid || production.nullable || production.role == Role::Start
    })
}

/// Replaces each production by the right sides that `placer` gives it: in the default context, in
/// those of `wanted`, and in every context that these lead to.
pub(super) fn specialize<P: Placer>(
    bnf: &mut Bnf,
    wanted: impl IntoIterator<Item = (InnerSymbol, P::Context)>,
    limits: &Limits,
    placer: &P,
) -> Result<(), LimitError> {
    let mut store = Vec::new();
    let drafts = take_live_productions(bnf, &mut store);
    let left_sides = drafts.iter().map(|draft| draft.lhs.index());
    let by_lhs = Lists::new(bnf.symbols.len(), left_sides.zip(0..));
    let mut variants = Variants::new(bnf, placer);
    for (symbol, context) in wanted {
        variants.of(bnf, symbol, context);
    }

    let mut made = Vec::with_capacity(drafts.len());
    let mut size = 0;
    let mut add = |production: Specialized| {
        size += 1 + production.slots(&drafts).len();
        made.push(production);
        limits.check(Limit::GrammarSize, size / 2)
    };
    let mut next = 0;
    while let Some(&variant) = variants.queue.get(next) {
        next += 1;
        for &draft in by_lhs.get(variant.original.index()) {
            let Some(placements) = placer.place(&drafts[draft], variant.context) else {
                add(Specialized { draft, lhs: variant.symbol, slots: None })?;
                continue;
            };
            for placed in placements {
                let slots = Some(variants.of_each(bnf, placed));
                add(Specialized { draft, lhs: variant.symbol, slots })?;
            }
        }
    }

    // The order of productions is that of preference, and the start rule must stay last.
    let by_draft = made.iter().map(|production| (production.draft, production));
    let by_draft = Lists::new(drafts.len(), by_draft);
    for (index, draft) in drafts.iter().enumerate() {
        for production in by_draft.get(index) {
            let slots = production.slots(&drafts).iter().copied();
            bnf.add_production(production.lhs, draft.role, draft.ranking, slots);
        }
    }
    analysis::analyse(bnf);
    Ok(())
}

impl Specialized {
    fn slots<'a>(&'a self, drafts: &'a [Draft<'_>]) -> &'a [DraftSlot] {
        self.slots.as_deref().unwrap_or(&drafts[self.draft].slots)
    }
}

struct Variants<'p, P: Placer> {
    placer: &'p P,
    known: HashMap<(InnerSymbol, P::Context), InnerSymbol>,
    /// All so far, in the order in which their productions are made.
    queue: Vec<Variant<P::Context>>,
}

impl<'p, P: Placer> Variants<'p, P> {
    fn new(bnf: &Bnf, placer: &'p P) -> Self {
        let plain = |symbol| Variant { original: symbol, context: P::Context::default(), symbol };
        Variants { placer, known: HashMap::new(), queue: bnf.symbol_ids().map(plain).collect() }
    }

    fn of(&mut self, bnf: &mut Bnf, original: InnerSymbol, context: P::Context) -> InnerSymbol {
        if context == P::Context::default() {
            return original;
        }
        *self.known.entry((original, context)).or_insert_with(|| {
            let mut data = bnf.symbols[original.index()].clone();
            self.placer.settle(context, &mut data.setting);
            bnf.symbols.push(data);
            let symbol = InnerSymbol::new(bnf.symbols.len() - 1);
            self.queue.push(Variant { original, context, symbol });
            symbol
        })
    }

    /// The slots of `placed`, each with the variant for its context.
    fn of_each(&mut self, bnf: &mut Bnf, placed: Placed<P::Context>) -> Vec<DraftSlot> {
        let mut slots = Vec::with_capacity(placed.len());
        for (slot, context) in placed {
            slots.push(DraftSlot { symbol: self.of(bnf, slot.symbol, context), ..slot });
        }
        slots
    }
}
