//! Divides the characters into *letters*: sets that no class of the lexicon tells apart.
//!
//! The automata read letters instead of bytes. A class such as `\w` is then one edge wherever it is
//! used, instead of some hundred states of UTF-8, and ASCII still takes one look-up.

use earleme_semantics::grammar::{Limit, LimitError, Limits};

use crate::{lexing::patterns::Patterns, text::Input};

#[derive(Debug)]
pub(super) struct Alphabet {
    pub(super) ascii: [u32; 128],
    /// The first code point and the letter of each interval, in order.
    intervals: Vec<(u32, u32)>,
    /// By letter, one of its characters.
    pub(super) samples: Vec<char>,
}

impl Alphabet {
    pub(super) fn new(patterns: &Patterns, limits: &Limits) -> Result<Alphabet, LimitError> {
        let ranges = patterns.classes().flat_map(|(_, class)| class.ranges());
        let mut starts: Vec<u32> =
            ranges.flat_map(|it| [*it.start() as u32, *it.end() as u32 + 1]).collect();
        starts.push(0);
        // Each class is a sorted run, which this sort only has to merge.
        starts.sort();
        starts.dedup();

        // Each class in turn splits the parts that it cuts across. `splits` holds, for each part,
        // the last class to cut it and the part that was split off.
        let (mut parts, mut splits, mut work) = (vec![0; starts.len()], vec![None], 0);
        for (id, class) in patterns.classes() {
            for range in class.ranges() {
                let [first, last] = [range.start(), range.end()]
                    .map(|&it| starts.partition_point(|&start| start <= it as u32));
                for part in &mut parts[first - 1..last] {
                    let unused = splits.len();
                    *part = match splits[*part] {
                        Some((cutter, inside)) if cutter == id => inside,
                        _ => {
                            splits[*part] = Some((id, unused));
                            splits.push(None);
                            unused
                        }
                    };
                }
                work += last + 1 - first;
            }
            limits.check(Limit::GrammarSize, work / 16)?;
        }

        let (mut letters, mut samples, mut intervals) =
            (vec![None; splits.len()], Vec::new(), Vec::new());
        for (index, (&start, &part)) in starts.iter().zip(&parts).enumerate() {
            let end = starts.get(index + 1).copied().unwrap_or(char::MAX as u32 + 1);
            // An interval may hold nothing but surrogates, or lie beyond the last character.
            if let Some(sample) = (start..end).find_map(char::from_u32) {
                let letter = *letters[part].get_or_insert_with(|| {
                    samples.push(sample);
                    samples.len() as u32 - 1
                });
                intervals.push((start, letter));
            }
        }
        let mut alphabet = Alphabet { ascii: [0; 128], intervals, samples };
        alphabet.ascii = std::array::from_fn(|code| alphabet.search(code as u32));
        Ok(alphabet)
    }

    /// The letter at `offset`, and its length in the input.
    #[inline(always)]
    pub(super) fn letter_at(&self, input: Input<'_>, offset: usize) -> Option<(u32, usize)> {
        match self.ascii.get(usize::from(*input.as_bytes().get(offset)?)) {
            Some(&letter) => Some((letter, 1)),
            None => self.wide_letter_at(&input, offset),
        }
    }

    #[inline(never)]
    pub(super) fn wide_letter_at(&self, input: &Input<'_>, offset: usize) -> Option<(u32, usize)> {
        input.char_at(offset).map(|(character, length)| (self.search(character.into()), length))
    }

    fn search(&self, code: u32) -> u32 {
        self.intervals[self.intervals.partition_point(|&(start, _)| start <= code) - 1].1
    }
}
