//! Gives a symbol a variant for each setting that it is used in.
//!
//! A node's setting follows from its parent's, and from which of its siblings are empty. So each of
//! the author's trees is still derived in just one way.

use hashbrown::HashMap;

use crate::{
    Limit, LimitError, Limits, analysis,
    bnf::{Bnf, Draft, DraftSlot, InnerSymbol, Role, Setting},
    lists::Lists,
};

/// A right side, with the setting of each child.
pub(super) type Placed = Vec<(DraftSlot, Setting)>;

/// The right sides that replace one production. They are made one at a time, since all together
/// may be beyond the limits.
pub(super) type Placements<'d> = Box<dyn Iterator<Item = Placed> + 'd>;

/// Hands the setting of a node down to its children.
pub(super) trait Placer {
    /// The right sides that `draft` has in `setting`, or `None` if it stays as it is.
    fn place<'d>(&'d self, draft: &'d Draft<'_>, setting: Setting) -> Option<Placements<'d>>;
}

/// A symbol in one setting.
#[derive(Clone, Copy)]
struct Variant {
    original: InnerSymbol,
    setting: Setting,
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

/// Replaces each production by the right sides that `placer` gives it: in the default setting, in
/// those of `wanted`, and in every setting that these lead to.
pub(super) fn specialize(
    bnf: &mut Bnf,
    wanted: impl IntoIterator<Item = (InnerSymbol, Setting)>,
    limits: &Limits,
    placer: &impl Placer,
) -> Result<(), LimitError> {
    let mut store = Vec::new();
    let drafts = take_live_productions(bnf, &mut store);
    let left_sides = drafts.iter().map(|draft| draft.lhs.index());
    let by_lhs = Lists::new(bnf.symbols.len(), left_sides.zip(0..));
    let mut variants = Variants::new(bnf);
    for (symbol, setting) in wanted {
        variants.of(bnf, symbol, setting);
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
            let Some(placements) = placer.place(&drafts[draft], variant.setting) else {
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

struct Variants {
    known: HashMap<(InnerSymbol, Setting), InnerSymbol>,
    /// All so far, in the order in which their productions are made.
    queue: Vec<Variant>,
}

impl Variants {
    /// Each symbol is its own variant in the default setting.
    fn new(bnf: &Bnf) -> Variants {
        let plain = |symbol| Variant { original: symbol, setting: Setting::default(), symbol };
        Variants { known: HashMap::new(), queue: bnf.symbol_ids().map(plain).collect() }
    }

    fn of(&mut self, bnf: &mut Bnf, original: InnerSymbol, setting: Setting) -> InnerSymbol {
        if setting == Setting::default() {
            return original;
        }
        *self.known.entry((original, setting)).or_insert_with(|| {
            let mut data = bnf.symbols[original.index()].clone();
            data.setting = Setting { at_end: setting.at_end || data.setting.at_end, ..setting };
            bnf.symbols.push(data);
            let symbol = InnerSymbol::new(bnf.symbols.len() - 1);
            self.queue.push(Variant { original, setting, symbol });
            symbol
        })
    }

    /// The slots of `placed`, each with the variant for its setting.
    fn of_each(&mut self, bnf: &mut Bnf, placed: Placed) -> Vec<DraftSlot> {
        let mut slots = Vec::with_capacity(placed.len());
        for (slot, setting) in placed {
            slots.push(DraftSlot { symbol: self.of(bnf, slot.symbol, setting), ..slot });
        }
        slots
    }
}
