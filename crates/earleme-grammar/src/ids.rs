//! Typed 32-bit indices.

/// Defines a 32-bit index type. Its `new` is as visible as the type, unless a visibility of its own
/// follows: that is for the ids that users see, and only the library may make.
// An exported macro is at the root of its crate, so it cannot be put in `internal`.
#[doc(hidden)]
#[macro_export]
macro_rules! define_id {
    ($(#[$attribute:meta])* $visibility:vis struct $name:ident) => {
        $crate::define_id! { $(#[$attribute])* $visibility struct $name; $visibility fn new }
    };
    ($(#[$attribute:meta])* $visibility:vis struct $name:ident; $maker:vis fn new) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(u32);

        #[allow(dead_code)]
        impl $name {
            /// The limits on grammar size and memory keep every index within 32 bits.
            #[inline]
            $maker const fn new(index: usize) -> Self {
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
    pub struct SymbolId;
    pub(crate) fn new
}

define_id! {
    /// Identifies one of the author's rules within the grammar that made it.
    pub struct RuleId;
    pub(crate) fn new
}

define_id! {
    /// Identifies the name of a field. The default stands for none.
    #[derive(Default)]
    pub struct FieldId
}
