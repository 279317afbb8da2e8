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

/// The right sides that replace one production.
pub(super) type Placements<'d> = Box<dyn Iterator<Item = Placed> + 'd>;

/// Takes out the productions of an analysed grammar, without those that derive nothing.
pub(super) fn take_live_productions<'s>(
    bnf: &mut Bnf,
    store: &'s mut Vec<DraftSlot>,
) -> Vec<Draft<'s>> {
    bnf.take_productions(store, |it| it.solid || it.nullable || it.role == Role::Start)
}

/// Replaces each production by the right sides that `place` gives it, in the default setting, in
/// those of `wanted`, and in every setting that these lead to. Where it gives `None`, the right side
/// stays as it is.
pub(super) fn specialize(
    bnf: &mut Bnf,
    wanted: impl IntoIterator<Item = (InnerSymbol, Setting)>,
    limits: &Limits,
    place: impl for<'d> Fn(&'d Draft<'_>, Setting) -> Option<Placements<'d>>,
) -> Result<(), LimitError> {
    let mut store = Vec::new();
    let drafts = take_live_productions(bnf, &mut store);
    let by_lhs = Lists::new(bnf.symbols.len(), drafts.iter().map(|it| it.lhs.index()).zip(0..));
    let plain = (0..bnf.symbols.len()).map(InnerSymbol::new).map(|it| (it, Setting::default(), it));
    let mut variants = Variants { known: HashMap::new(), queue: plain.collect() };
    wanted.into_iter().for_each(|(symbol, setting)| _ = variants.of(bnf, symbol, setting));

    let (mut made, mut size, mut next) = (Vec::with_capacity(drafts.len()), 0, 0);
    let mut add = |index: usize, lhs, slots: Option<Vec<DraftSlot>>| {
        size += 1 + slots.as_deref().unwrap_or(&drafts[index].slots).len();
        made.push((index, lhs, slots));
        limits.check(Limit::GrammarSize, size / 2)
    };
    while let Some(&(symbol, setting, lhs)) = variants.queue.get(next) {
        next += 1;
        for &index in by_lhs.get(symbol.index()) {
            let Some(placements) = place(&drafts[index], setting) else {
                add(index, lhs, None)?;
                continue;
            };
            for placed in placements {
                let slots = placed.into_iter().map(|(slot, setting)| DraftSlot {
                    symbol: variants.of(bnf, slot.symbol, setting),
                    ..slot
                });
                add(index, lhs, Some(slots.collect()))?;
            }
        }
    }
    // The order of productions is that of preference, and the start rule must stay last.
    let by_draft = Lists::new(drafts.len(), made.iter().map(|it| (it.0, it)));
    for (index, draft) in drafts.iter().enumerate() {
        for (_, lhs, slots) in by_draft.get(index) {
            let slots = slots.as_deref().unwrap_or(&draft.slots).iter().copied();
            bnf.add_production(*lhs, draft.role, draft.ranking, slots);
        }
    }
    analysis::analyse(bnf);
    Ok(())
}

struct Variants {
    known: HashMap<(InnerSymbol, Setting), InnerSymbol>,
    /// Each symbol in each of its settings, and its variant there.
    queue: Vec<(InnerSymbol, Setting, InnerSymbol)>,
}

impl Variants {
    fn of(&mut self, bnf: &mut Bnf, symbol: InnerSymbol, setting: Setting) -> InnerSymbol {
        if setting == Setting::default() {
            return symbol;
        }
        *self.known.entry((symbol, setting)).or_insert_with(|| {
            let mut data = bnf.symbols[symbol.index()].clone();
            data.setting = Setting { at_end: setting.at_end || data.setting.at_end, ..setting };
            bnf.symbols.push(data);
            let variant = InnerSymbol::new(bnf.symbols.len() - 1);
            self.queue.push((symbol, setting, variant));
            variant
        })
    }
}
