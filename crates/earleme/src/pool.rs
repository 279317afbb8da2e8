//! Lends each parse a scratch that has already learnt the grammar.

use std::{
    fmt,
    ops::{Deref, DerefMut},
    sync::{
        Mutex, MutexGuard, PoisonError,
        atomic::{AtomicUsize, Ordering},
    },
};

use earleme_notation::scanless::{Input, Reader, Scanless, Scratch};

/// Threads are spread over this many shelves, so that they seldom touch the same cache line.
const SHELVES: usize = 8;

#[derive(Debug, Default)]
pub(crate) struct Pool([Shelf; SHELVES]);

#[derive(Debug, Default)]
#[repr(align(128))]
struct Shelf(Mutex<Vec<Box<Scratch>>>);

/// A reader whose scratch goes back to the pool when it is dropped.
pub(crate) struct Loan<'g, 'i> {
    shelf: &'g Shelf,
    /// `None` only while being dropped.
    reader: Option<Reader<'i>>,
}

impl Pool {
    pub(crate) fn lend<'i>(&self, scanless: &Scanless, input: Input<'i>) -> Loan<'_, 'i> {
        static THREADS: AtomicUsize = AtomicUsize::new(0);
        thread_local!(static THREAD: usize = THREADS.fetch_add(1, Ordering::Relaxed));
        let shelf = &self.0[THREAD.with(|thread| thread % SHELVES)];
        let scratch = shelf.lock().pop();
        Loan {
            shelf,
            reader: Some(Reader::new(scratch.unwrap_or_else(|| Scratch::new(scanless)), input)),
        }
    }
}

impl Shelf {
    fn lock(&self) -> MutexGuard<'_, Vec<Box<Scratch>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<'i> Deref for Loan<'_, 'i> {
    type Target = Reader<'i>;

    #[inline]
    fn deref(&self) -> &Reader<'i> {
        self.reader.as_ref().expect("a loan has its reader until it is dropped")
    }
}

impl DerefMut for Loan<'_, '_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Self::Target {
        self.reader.as_mut().expect("a loan has its reader until it is dropped")
    }
}

impl fmt::Debug for Loan<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Loan")
            .field("offset", &self.offset())
            .field("earleme", &self.earleme())
            .finish_non_exhaustive()
    }
}

impl Drop for Loan<'_, '_> {
    fn drop(&mut self) {
        // A monitor that panics may leave a set half built.
        if let Some(reader) = self.reader.take().filter(|_| !std::thread::panicking()) {
            let scratch = reader.into_scratch();
            self.shelf.lock().push(scratch);
        }
    }
}
