//! Tells apart things that look alike.

use std::sync::atomic::{AtomicU64, Ordering};

/// A value that is equal only to its own copies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct UniqueId(u64);

impl UniqueId {
    /// One that has never been issued.
    pub fn fresh() -> UniqueId {
        static ISSUED: AtomicU64 = AtomicU64::new(0);
        UniqueId(ISSUED.fetch_add(1, Ordering::Relaxed))
    }
}
