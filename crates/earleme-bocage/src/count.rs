//! Counts parses without listing them.

use std::{fmt, mem};

use earleme_recognizer::grammar::LimitError;
use num_bigint::BigUint;

use crate::{Bocage, nodes::OrId};

/// The work of adding up one and-node, beside that on its digits.
const AND_NODE_WORK: usize = 20;

/// Factors of more words than this are multiplied faster than word by word.
const LONG_FACTOR: usize = 32;

/// An exact number of parses, of any size, or infinity. It displays in decimal, or as `infinite`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Count(Size);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Size {
    Finite(BigUint),
    Infinite,
}

impl Count {
    /// Whether a cycle of the grammar gives the input parses without end.
    pub fn is_infinite(&self) -> bool {
        self.0 == Size::Infinite
    }

    /// The number, if it fits.
    pub fn to_u64(&self) -> Option<u64> {
        match &self.0 {
            Size::Finite(count) => count.try_into().ok(),
            Size::Infinite => None,
        }
    }
}

impl From<u64> for Count {
    fn from(count: u64) -> Count {
        Count(Size::Finite(count.into()))
    }
}

impl PartialEq<u64> for Count {
    fn eq(&self, other: &u64) -> bool {
        self.to_u64() == Some(*other)
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Size::Finite(count) => count.fmt(f),
            Size::Infinite => f.pad("infinite"),
        }
    }
}

impl Bocage<'_> {
    /// The number of parses, in time proportional to the size of the bocage.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn count(&mut self) -> Result<Count, LimitError> {
        let _span = tracing::debug_span!("count").entered();
        let Some(nodes) = self.bottom_up_while(|node| !node.pumpable)? else {
            return Ok(Count(Size::Infinite));
        };
        // A count can have as many digits as the input has tokens, so each is dropped after its
        // last use.
        let mut uses = vec![0_u32; self.or_nodes.len()];
        for child in self.and_nodes.iter().flat_map(|and_node| and_node.children()).flatten() {
            uses[child.index()] += 1;
        }
        let mut counts = vec![BigUint::ZERO; self.or_nodes.len()];
        for node in nodes {
            let mut total = BigUint::ZERO;
            let mut freed = 0;
            let mut work = 0;
            for and_node in self.and_nodes(node) {
                let children = and_node.children();
                match children {
                    [Some(left), Some(right)] => {
                        let left = &counts[left.index()];
                        let right = &counts[right.index()];
                        work += product_work(words(left), words(right));
                        total += left * right;
                    }
                    [Some(only), None] | [None, Some(only)] => total += &counts[only.index()],
                    [None, None] => total += 1_u32,
                }
                work += AND_NODE_WORK + words(&total) / 2;
                for child in children.into_iter().flatten() {
                    uses[child.index()] -= 1;
                    if uses[child.index()] == 0 {
                        freed += words(&mem::take(&mut counts[child.index()]));
                    }
                }
            }
            self.extra_memory += words(&total) * size_of::<u64>();
            self.extra_memory -= freed * size_of::<u64>();
            counts[node.index()] = total;
            self.spend(work)?;
        }
        Ok(Count(Size::Finite(counts.swap_remove(OrId::ROOT.index()))))
    }
}

fn words(count: &BigUint) -> usize {
    count.iter_u64_digits().len()
}

/// The work of multiplying factors of so many words.
fn product_work(left: usize, right: usize) -> usize {
    let shorter = left.min(right);
    let passes = if shorter > LONG_FACTOR { (shorter * LONG_FACTOR).isqrt() } else { shorter };
    left.max(right) * passes
}
