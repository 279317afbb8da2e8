//! Typed 32-bit indices.

/// Defines a 32-bit index type.
#[doc(hidden)]
#[macro_export]
macro_rules! define_id {
    ($(#[$attribute:meta])* $visibility:vis struct $name:ident) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(u32);

        #[allow(dead_code)]
        impl $name {
            /// The limits on grammar size and memory keep every index within 32 bits.
            #[doc(hidden)]
            #[inline]
            $visibility const fn new(index: usize) -> Self {
                debug_assert!(index <= u32::MAX as usize);
                Self(index as u32)
            }

            /// This id as an index: ids count up from zero in the order of their creation.
            #[inline]
            $visibility const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

define_id! {
    /// Identifies a symbol within the grammar that made it.
    pub struct SymbolId
}

define_id! {
    /// Identifies the name of a field. The default stands for none.
    #[doc(hidden)]
    #[derive(Default)]
    pub struct FieldId
}

define_id! {
    /// Identifies one of the author's rules within the grammar that made it.
    pub struct RuleId
}
