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
    /// The first code point and the equivalence class of each interval, in order.
    intervals: Vec<(u32, u32)>,
    /// By equivalence class, one of its characters.
    pub(super) samples: Vec<char>,
}

impl Alphabet {
    pub(super) fn new(patterns: &Patterns, limits: &Limits) -> Result<Alphabet, LimitError> {
        let starts = Starts::new(patterns);
        // Each class in turn splits the parts that it cuts across. `splits` holds, for each part,
        // the last class to cut it, counting from one, and the part that was split off.
        let (mut parts, mut splits) = (vec![0_u32; starts.all.len()], vec![(0, 0)]);
        let (mut spans, mut work) = (Vec::new(), 0);
        for (cutter, (_, class)) in (1_u32..).zip(patterns.classes()) {
            starts.find_smaller_side(class, &mut spans);
            for span in spans.drain(..) {
                work += span.len();
                for part in &mut parts[span] {
                    if splits[*part as usize].0 != cutter {
                        splits[*part as usize] = (cutter, splits.len() as u32);
                        splits.push((0, 0));
                    }
                    *part = splits[*part as usize].1;
                }
            }
            limits.check(Limit::GrammarSize, work / 16)?;
        }

        let (mut eq_classes, mut samples) = (vec![None; splits.len()], Vec::new());
        let (mut ascii, mut intervals) = ([0; 128], Vec::with_capacity(parts.len()));
        for (index, (&start, &part)) in starts.all.iter().zip(&parts).enumerate() {
            let end = starts.all.get(index + 1).copied().unwrap_or(char::MAX as u32 + 1);
            // An interval may hold nothing but surrogates, or lie beyond the last character.
            if let Some(sample) = (start..end).find_map(char::from_u32) {
                let eq_class = *eq_classes[part as usize].get_or_insert_with(|| {
                    samples.push(sample);
                    samples.len() as u32 - 1
                });
                intervals.push((start, eq_class));
                ascii[start.min(128) as usize..end.min(128) as usize].fill(eq_class);
            }
        }
        Ok(Alphabet { ascii, intervals, samples })
    }

    /// The equivalence class at `offset`, and its length in the input.
    #[inline(always)]
    pub(super) fn eq_class_at(&self, input: Input<'_>, offset: usize) -> Option<(u32, usize)> {
        match self.ascii.get(usize::from(*input.as_bytes().get(offset)?)) {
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
        input.char_at(offset).map(|(character, length)| (self.search(character.into()), length))
    }

    fn search(&self, code: u32) -> u32 {
        self.intervals[self.intervals.partition_point(|&(start, _)| start <= code) - 1].1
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
        let (mut ascii, mut wide) = ([None; 128], Vec::new());
        let mut add = |start: u32| match ascii.get_mut(start as usize) {
            Some(index) => *index = Some(0),
            None => wide.push(start),
        };
        add(0);
        for (_, class) in patterns.classes() {
            class.ranges().iter().flat_map(bounds).for_each(&mut add);
        }
        // Each class is a sorted run, which this sort only has to merge.
        wide.sort();
        wide.dedup();
        let mut all = Vec::with_capacity(ascii.len() + wide.len());
        for (start, index) in (0..).zip(&mut ascii).filter(|(_, index)| index.is_some()) {
            *index = Some(all.len() as u8);
            all.push(start);
        }
        all.append(&mut wide);
        Starts { all, ascii }
    }

    fn index_of(&self, start: u32) -> usize {
        match self.ascii.get(start as usize) {
            Some(&Some(index)) => index.into(),
            _ => self.all.partition_point(|&it| it < start),
        }
    }

    /// Finds the intervals that are in `class`, or those that are not if they are fewer. Either
    /// side makes the same cut.
    fn find_smaller_side(&self, class: &CharClass, spans: &mut Vec<Range<usize>>) {
        let ranges = class.ranges().iter().map(bounds);
        spans.extend(ranges.map(|[start, end]| self.index_of(start)..self.index_of(end)));
        if 2 * spans.iter().map(|span| span.len()).sum::<usize>() > self.all.len() {
            let mut gap_start = 0;
            spans
                .iter_mut()
                .for_each(|it| *it = std::mem::replace(&mut gap_start, it.end)..it.start);
            spans.push(gap_start..self.all.len());
        }
    }
}

/// The first code point of `range`, and the first after it.
fn bounds(range: &RangeInclusive<char>) -> [u32; 2] {
    [u32::from(*range.start()), u32::from(*range.end()) + 1]
}
