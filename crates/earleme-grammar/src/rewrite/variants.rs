//! Gives a symbol a variant for each setting that it is used in.
//!
//! A node's setting follows from its parent's, and from which of its siblings are empty. So each of
//! the author's trees is still derived in just one way.

use hashbrown::HashMap;

use crate::{
    Limit, LimitError, Limits, analysis,
    bnf::{Bnf, Draft, DraftSlot, InnerSymbol, Role, Setting},
};

/// A right side, with the setting of each child.
pub(super) type Placed = Vec<(DraftSlot, Setting)>;

/// Takes out the productions of an analysed grammar, without those that derive nothing.
pub(super) fn take_live_productions(bnf: &mut Bnf) -> Vec<Draft> {
    bnf.take_productions(|it| it.solid || it.nullable || it.role == Role::Start)
}

/// Replaces each production by the right sides that `place` gives it, in the default setting, in
/// those of `wanted`, and in every setting that these lead to.
pub(super) fn specialize(
    bnf: &mut Bnf,
    wanted: impl IntoIterator<Item = (InnerSymbol, Setting)>,
    limits: &Limits,
    place: impl Fn(&Draft, Setting) -> Box<dyn Iterator<Item = Placed> + '_>,
) -> Result<(), LimitError> {
    let drafts = take_live_productions(bnf);
    let mut by_lhs = vec![Vec::new(); bnf.symbols.len()];
    drafts.iter().enumerate().for_each(|(index, draft)| by_lhs[draft.lhs.index()].push(index));
    let plain = (0..by_lhs.len()).map(InnerSymbol::new).map(|it| (it, Setting::default(), it));
    let mut variants = Variants { known: HashMap::new(), queue: plain.collect() };
    wanted.into_iter().for_each(|(symbol, setting)| _ = variants.of(bnf, symbol, setting));

    let (mut made, mut size, mut next) = (Vec::new(), 0, 0);
    while let Some(&(symbol, setting, lhs)) = variants.queue.get(next) {
        next += 1;
        for &index in &by_lhs[symbol.index()] {
            for placed in place(&drafts[index], setting) {
                size += 1 + placed.len();
                limits.check(Limit::GrammarSize, size / 2)?;
                let slots = placed.into_iter().map(|(slot, setting)| DraftSlot {
                    symbol: variants.of(bnf, slot.symbol, setting),
                    ..slot
                });
                made.push((index, Draft { lhs, slots: slots.collect(), ..drafts[index] }));
            }
        }
    }
    // The order of productions is that of preference, and the start rule must stay last.
    made.sort_by_key(|&(index, _)| index);
    made.into_iter().for_each(|(_, draft)| bnf.add_draft(draft));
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
