//! Tells apart things that look alike.

use std::sync::atomic::{AtomicU64, Ordering};

/// A value that is equal only to its own copies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stamp(u64);

impl Stamp {
    pub fn unique() -> Stamp {
        static ISSUED: AtomicU64 = AtomicU64::new(0);
        Stamp(ISSUED.fetch_add(1, Ordering::Relaxed))
    }
}
