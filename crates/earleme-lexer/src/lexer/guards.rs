//! Sorts the variants of a token by what the gap before it must meet.

use std::ops::Range;

use earleme_semantics::grammar::internal::{ConditionId, InnerSymbol, Memo, SymbolSet, SymbolSets};

/// The variants of some token where some terminals are wanted.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Variants {
    /// Those that have no condition, and whether any of them is wanted.
    pub(crate) plain: SymbolSet,
    pub(crate) is_plain_wanted: bool,
    /// Those that have one and are wanted, among [`VariantTable::guarded`].
    first: u32,
    end: u32,
}

impl Variants {
    pub(crate) fn guarded(self) -> Range<usize> {
        self.first as usize..self.end as usize
    }
}

#[derive(Debug, Default)]
pub(crate) struct VariantTable {
    known: Memo<Variants>,
    pub(crate) guarded: Vec<(InnerSymbol, ConditionId)>,
}

impl VariantTable {
    /// After a line break that `is_broken` and no newline token, only the free variants count.
    #[inline]
    pub(crate) fn of(
        &mut self,
        sets: &mut SymbolSets,
        tokens: SymbolSet,
        wanted: SymbolSet,
        is_broken: bool,
    ) -> Variants {
        let key = 2 * wanted.index() + usize::from(is_broken);
        match self.known.get(tokens.index(), key) {
            Some(known) => known,
            None => {
                let variants = self.sort(sets, tokens, wanted, is_broken);
                self.known.insert(tokens.index(), key, variants)
            }
        }
    }

    #[cold]
    fn sort(
        &mut self,
        sets: &mut SymbolSets,
        tokens: SymbolSet,
        wanted: SymbolSet,
        is_broken: bool,
    ) -> Variants {
        let first = self.guarded.len() as u32;
        let mut plain = Vec::new();
        for &token in sets.members(tokens) {
            let setting = sets.inner().bnf.setting(token);
            if is_broken && !setting.is_free {
                continue;
            }
            if setting.meets == ConditionId::ALWAYS {
                plain.push(token);
            } else if sets.contains(wanted, token) {
                self.guarded.push((token, setting.meets));
            }
        }
        let plain = sets.intern(plain);
        let is_plain_wanted = sets.intersect(plain, wanted);
        Variants { plain, is_plain_wanted, first, end: self.guarded.len() as u32 }
    }

    pub(crate) fn memory_usage(&self) -> usize {
        self.known.memory_usage() + size_of_val(&self.guarded[..])
    }
}
