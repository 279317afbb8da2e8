//! Turns earlemes into the positions that spans are given in.

/// Says where each earleme lies in the caller's input. Discarded text may lie between one token and
/// the next, so an earleme has two offsets.
pub trait Offsets {
    /// Where a token that starts at `earleme` starts.
    fn start(&self, earleme: u32) -> u32;

    /// Where a token that ends at `earleme` ends.
    fn end(&self, earleme: u32) -> u32;
}

/// Gives spans in earlemes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Earlemes;

impl Offsets for Earlemes {
    #[inline]
    fn start(&self, earleme: u32) -> u32 {
        earleme
    }

    #[inline]
    fn end(&self, earleme: u32) -> u32 {
        earleme
    }
}

/// The offset of a null node at `earleme`, which must lie within its parent's span.
#[inline]
pub(crate) fn null_offset(offsets: &impl Offsets, earleme: u32, leads_parent: bool) -> u32 {
    if leads_parent { offsets.start(earleme) } else { offsets.end(earleme) }
}
