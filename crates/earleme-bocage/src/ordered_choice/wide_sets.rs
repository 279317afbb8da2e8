//! The children that end in wide sets, for a graph that cannot afford an edge for each.
//!
//! Where the input is highly ambiguous, a child can begin nearly anywhere and end nearly anywhere, and
//! each decision meets the same children again. So they are listed once: by their end as bits, to go
//! backwards 64 origins at a time, and by their origin, to go forwards.

use std::iter;

use earleme_recognizer::{
    grammar::internal::InnerSymbol,
    internal::{Earleme, RecognizerExt},
};
use hashbrown::HashMap;

use crate::derive::{Deriver, lowered};

/// The work of listing one child.
const CHILD_WORK: usize = 25;

/// The work of replaying one entry into an index of the [`Deriver`].
const REPLAY_WORK: usize = 40;

const NONE: u32 = u32::MAX;

/// Some of 64 neighbouring earlemes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Word {
    index: u32,
    bits: u64,
}

impl Word {
    fn of(earleme: Earleme) -> Word {
        Word { index: earleme / 64, bits: 1 << (earleme % 64) }
    }

    /// Its earlemes, the latest first.
    pub(super) fn earlemes(mut self) -> impl Iterator<Item = Earleme> {
        iter::from_fn(move || {
            let bit = self.bits.checked_ilog2()?;
            self.bits ^= 1 << bit;
            Some(self.index * 64 + bit)
        })
    }
}

/// A set of earlemes that is emptied in the time that it took to fill.
#[derive(Debug, Default)]
pub(super) struct EarlemeSet {
    words: Vec<u64>,
    used: Vec<u32>,
}

impl EarlemeSet {
    /// Adds the earlemes of `word`, and returns those that are new.
    #[inline]
    pub(super) fn insert(&mut self, word: Word) -> Word {
        let index = word.index as usize;
        if index >= self.words.len() {
            self.words.resize(index + 1, 0);
        }
        let known = self.words[index];
        if known == 0 {
            self.used.push(word.index);
        }
        self.words[index] |= word.bits;
        Word { bits: word.bits & !known, ..word }
    }

    pub(super) fn clear(&mut self) {
        for index in self.used.drain(..) {
            self.words[index as usize] = 0;
        }
    }
}

/// Where the children begin that are of one symbol and end in one set.
#[derive(Debug)]
pub(super) struct Origins {
    /// None that is earlier has been listed.
    floor: Earleme,
    /// By falling index.
    words: Vec<Word>,
    /// What it would cost to find the parents of all these children, less what going through them
    /// has cost so far. Few children may fit each parent, and then that is the cheaper way.
    credit: usize,
}

impl Origins {
    /// The origins from `floor` on, and a few before it.
    pub(super) fn words_from(&self, floor: Earleme) -> &[Word] {
        debug_assert!(self.floor <= floor);
        &self.words[..self.words.partition_point(|word| word.index >= floor / 64)]
    }

    pub(super) fn pay(&mut self, work: usize) {
        self.credit = self.credit.saturating_sub(work);
    }

    fn push(&mut self, origin: Earleme) {
        let word = Word::of(origin);
        match self.words.last_mut() {
            Some(last) if last.index == word.index => last.bits |= word.bits,
            _ => self.words.push(word),
        }
    }
}

/// One of a list of ends.
#[derive(Clone, Copy, Debug)]
struct Link {
    end: Earleme,
    next: u32,
}

#[derive(Debug, Default)]
pub(super) struct WideSets {
    by_end: HashMap<(InnerSymbol, Earleme), Origins>,
    /// The first link of each list.
    by_origin: HashMap<(InnerSymbol, Earleme), u32>,
    links: Vec<Link>,
    word_count: usize,
}

impl WideSets {
    /// The origins of `symbol` at `end`, among them all from `floor` on. Returns `None` once they
    /// have used up their credit.
    pub(super) fn origins(
        &mut self,
        deriver: &mut Deriver<'_>,
        symbol: InnerSymbol,
        floor: Earleme,
        end: Earleme,
    ) -> Option<&mut Origins> {
        let none_yet = Origins { floor: end, words: Vec::new(), credit: 0 };
        let origins = self.by_end.entry((symbol, end)).or_insert(none_yet);
        if floor < origins.floor {
            let unlisted = lowered(Some(origins.floor), floor, end)..origins.floor;
            origins.floor = unlisted.start;
            let known_words = origins.words.len();
            let children = deriver.completed_from(symbol, unlisted, end);
            for &origin in &children {
                origins.push(origin);
                origins.credit += deriver.recognizer.chart().entries(origin).len() * REPLAY_WORK;
                let first = self.by_origin.entry((symbol, origin)).or_insert(NONE);
                self.links.push(Link { end, next: *first });
                *first = self.links.len() as u32 - 1;
            }
            self.word_count += origins.words.len() - known_words;
            deriver.recognizer.meter().charge(children.len() * CHILD_WORK);
        }
        if origins.credit > 0 { Some(origins) } else { None }
    }

    /// The ends of the children that have been listed for `symbol` and begin at `origin`.
    pub(super) fn ends(
        &self,
        symbol: InnerSymbol,
        origin: Earleme,
    ) -> impl Iterator<Item = Earleme> {
        let mut next = self.by_origin.get(&(symbol, origin)).copied().unwrap_or(NONE);
        iter::from_fn(move || {
            let link = self.links.get(next as usize)?;
            next = link.next;
            Some(link.end)
        })
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.by_end.allocation_size()
            + self.by_origin.allocation_size()
            + size_of_val(&self.links[..])
            + self.word_count * size_of::<Word>()
    }
}
