//! Divides the characters into *equivalence classes*: sets that no class of the lexicon tells apart.
//!
//! The automata read equivalence classes instead of bytes. A class such as `\w` is then one edge wherever it is
//! used, instead of some hundred states of UTF-8, and ASCII still takes one look-up.

use std::ops::{Range, RangeInclusive};

use earleme_semantics::grammar::{Limit, LimitError, Limits};

use crate::{
    lexicon::{CharClass, patterns::Patterns},
    text::Input,
};

#[derive(Debug)]
pub(super) struct Alphabet {
    pub(super) ascii: [u32; 128],
    /// In order.
    intervals: Vec<Interval>,
    /// By equivalence class, one of its characters.
    pub(super) samples: Vec<char>,
}

/// The code points from `start` up to the next interval.
#[derive(Clone, Copy, Debug)]
struct Interval {
    start: u32,
    eq_class: u32,
}

/// A division of the intervals into parts, which each class in turn refines.
struct Partition {
    /// By interval.
    parts: Vec<u32>,
    /// By part.
    last_cuts: Vec<Cut>,
}

#[derive(Clone, Copy, Default)]
struct Cut {
    /// The number of the class that made it, counting from one.
    class: u32,
    /// The part that was split off.
    split_off: u32,
}

impl Partition {
    fn new(patterns: &Patterns, starts: &Starts, limits: &Limits) -> Result<Partition, LimitError> {
        let mut partition =
            Partition { parts: vec![0; starts.all.len()], last_cuts: vec![Cut::default()] };
        let mut spans = Vec::new();
        let mut work = 0;
        for (number, (_, class)) in (1_u32..).zip(patterns.classes()) {
            starts.find_smaller_side(class, &mut spans);
            for span in spans.drain(..) {
                work += span.len();
                partition.split_off(span, number);
            }
            limits.check(Limit::GrammarSize, work / 16)?;
        }
        Ok(partition)
    }

    /// Moves some intervals of one class out of their parts. Those of one part stay together.
    #[inline]
    fn split_off(&mut self, intervals: Range<usize>, class: u32) {
        for part in &mut self.parts[intervals] {
            let index = *part as usize;
            if self.last_cuts[index].class != class {
                self.last_cuts[index] = Cut { class, split_off: self.last_cuts.len() as u32 };
                self.last_cuts.push(Cut::default());
            }
            *part = self.last_cuts[index].split_off;
        }
    }
}

impl Alphabet {
    pub(super) fn new(patterns: &Patterns, limits: &Limits) -> Result<Alphabet, LimitError> {
        let starts = Starts::new(patterns);
        let Partition { parts, last_cuts } = Partition::new(patterns, &starts, limits)?;

        let mut eq_class_of_part = vec![None; last_cuts.len()];
        let mut samples = Vec::new();
        let mut ascii = [0; 128];
        let mut intervals = Vec::with_capacity(parts.len());
        for (index, (&start, &part)) in starts.all.iter().zip(&parts).enumerate() {
            let end = starts.all.get(index + 1).copied().unwrap_or(char::MAX as u32 + 1);
            // An interval may hold nothing but surrogates, or lie beyond the last character.
            let Some(sample) = (start..end).find_map(char::from_u32) else { continue };
            let eq_class = *eq_class_of_part[part as usize].get_or_insert_with(|| {
                samples.push(sample);
                samples.len() as u32 - 1
            });
            intervals.push(Interval { start, eq_class });
            ascii[start.min(128) as usize..end.min(128) as usize].fill(eq_class);
        }
        debug_assert_eq!(intervals[0].start, 0);
        Ok(Alphabet { ascii, intervals, samples })
    }

    /// The equivalence class at `offset`, and its length in the input.
    #[inline(always)]
    pub(super) fn eq_class_at(&self, input: Input<'_>, offset: usize) -> Option<(u32, usize)> {
        let byte = *input.as_bytes().get(offset)?;
        match self.ascii.get(usize::from(byte)) {
            Some(&eq_class) => Some((eq_class, 1)),
            None => self.wide_eq_class_at(&input, offset),
        }
    }

    #[inline(never)]
    pub(super) fn wide_eq_class_at(
        &self,
        input: &Input<'_>,
        offset: usize,
    ) -> Option<(u32, usize)> {
        let (character, length) = input.char_at(offset)?;
        let after = self.intervals.partition_point(|interval| interval.start <= character.into());
        Some((self.intervals[after - 1].eq_class, length))
    }
}

/// The first code points of the intervals that the ends of all ranges make.
struct Starts {
    /// Sorted.
    all: Vec<u32>,
    /// By ASCII character that is one of them, its index.
    ascii: [Option<u8>; 128],
}

impl Starts {
    fn new(patterns: &Patterns) -> Starts {
        let mut ascii = [None; 128];
        let mut wide = Vec::new();
        let mut add = |start: u32| match ascii.get_mut(start as usize) {
            Some(index) => *index = Some(0),
            None => wide.push(start),
        };
        add(0);
        for (_, class) in patterns.classes() {
            for range in class.ranges() {
                let codes = code_points(range);
                add(codes.start);
                add(codes.end);
            }
        }
        // Each class is a sorted run, which this sort only has to merge.
        wide.sort();
        wide.dedup();
        let mut all = Vec::with_capacity(ascii.len() + wide.len());
        for (start, index) in (0..).zip(&mut ascii) {
            if let Some(index) = index {
                *index = all.len() as u8;
                all.push(start);
            }
        }
        all.append(&mut wide);
        Starts { all, ascii }
    }

    fn index_of(&self, start: u32) -> usize {
        match self.ascii.get(start as usize) {
            Some(&Some(index)) => index.into(),
            _ => self.all.partition_point(|&other| other < start),
        }
    }

    /// Finds the intervals that are in `class`, or those that are not if they are fewer. Either
    /// side makes the same cut.
    fn find_smaller_side(&self, class: &CharClass, spans: &mut Vec<Range<usize>>) {
        debug_assert!(spans.is_empty());
        let ranges = class.ranges().iter().map(code_points);
        spans.extend(ranges.map(|codes| self.index_of(codes.start)..self.index_of(codes.end)));
        let inside: usize = spans.iter().map(|span| span.len()).sum();
        if 2 * inside > self.all.len() {
            let mut gap_start = 0;
            for span in spans.iter_mut() {
                let gap = gap_start..span.start;
                gap_start = span.end;
                *span = gap;
            }
            spans.push(gap_start..self.all.len());
        }
    }
}

fn code_points(range: &RangeInclusive<char>) -> Range<u32> {
    u32::from(*range.start())..u32::from(*range.end()) + 1
}
