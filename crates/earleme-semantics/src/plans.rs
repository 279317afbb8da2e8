//! How the nodes of a tree are written down, as far as that is the same for every input.

use earleme_bocage::grammar::internal::SlotId;

use crate::tree::LabelId;

/// How to write down a nonterminal that is not empty.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Plan {
    pub(crate) label: LabelId,
    last_slot: u32,
}

impl Plan {
    /// A stand-in for `None`, which keeps a plan in one register.
    const NO_SLOT: u32 = u32::MAX;

    pub(crate) fn new(label: Option<LabelId>, last_slot: Option<SlotId>) -> Plan {
        Plan {
            label: label.unwrap_or(LabelId::SPLICED),
            last_slot: last_slot.map_or(Plan::NO_SLOT, |it| it.index() as u32),
        }
    }

    /// Whether it makes no node, so that its children go to its parent.
    #[inline(always)]
    pub(crate) fn is_spliced(self) -> bool {
        self.label == LabelId::SPLICED
    }

    /// The last slot of the production that gives the children; `None` if the chain ends in a token.
    #[inline(always)]
    pub(crate) fn last_slot(self) -> Option<SlotId> {
        (self.last_slot != Plan::NO_SLOT).then_some(SlotId::new(self.last_slot as usize))
    }
}
