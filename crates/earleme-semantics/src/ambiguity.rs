//! Finds the smallest spans that can be read in more than one way.

use std::ops::Range;

use earleme_bocage::grammar::{RuleId, SymbolId};

use crate::{ForestNode, NodeKind, SharedForest};

/// The most readings that are compared at one node.
const MOST_READINGS: usize = 8;

/// A span with several readings, none of which holds a smaller such span.
#[derive(Clone, Debug)]
pub struct AmbiguousSpan<'f> {
    symbol: SymbolId,
    span: Range<usize>,
    readings: Vec<Reading<'f>>,
    reading_count: usize,
}

/// One reading of an [`AmbiguousSpan`].
#[derive(Clone, Debug)]
pub struct Reading<'f> {
    rule: Option<RuleId>,
    /// Last first, while the readings are being compared.
    children: Vec<ForestNode<'f>>,
}

impl<'f> AmbiguousSpan<'f> {
    /// The symbol that the span is, or is a part of.
    pub fn symbol(&self) -> SymbolId {
        self.symbol
    }

    /// The input that the readings disagree about.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The first few readings, in the local order.
    pub fn readings(&self) -> &[Reading<'f>] {
        &self.readings
    }

    /// How many readings there are.
    pub fn reading_count(&self) -> usize {
        self.reading_count
    }
}

impl<'f> Reading<'f> {
    /// The rule that this reading uses.
    pub fn rule(&self) -> Option<RuleId> {
        self.rule
    }

    /// The rule's children within the span.
    pub fn children(&self) -> &[ForestNode<'f>] {
        &self.children
    }
}

impl SharedForest {
    /// The smallest ambiguous spans, in the order of the input.
    pub fn ambiguous_spans(&self) -> Vec<AmbiguousSpan<'_>> {
        let (mut spans, mut has_choice) = (Vec::new(), Vec::with_capacity(self.nodes.len()));
        for node in self.nodes() {
            let mut children = node.choices().flat_map(|choice| choice.children());
            let is_in_doubt = node.choices().len() > 1 || children.any(|it| has_choice[it.index()]);
            if node.choices().len() > 1 {
                spans.extend(smallest(node, &has_choice));
            }
            has_choice.push(is_in_doubt);
        }
        spans.sort_by_key(|it| (it.span.start, it.span.end));
        // One doubt shows at several nodes when they differ only in what surrounds it.
        spans.dedup_by_key(|it| (it.symbol, it.span()));
        spans
    }
}

/// What the choices of `node` disagree about, unless there is a smaller disagreement within that.
fn smallest<'f>(node: ForestNode<'f>, has_choice: &[bool]) -> Option<AmbiguousSpan<'f>> {
    let choices = node.choices().take(MOST_READINGS);
    let mut readings: Vec<_> = choices
        .map(|it| Reading { rule: it.rule(), children: it.children().rev().collect() })
        .collect();
    // Readings of one rule are cut down to the children in which they differ.
    if readings.iter().all(|reading| reading.rule == readings[0].rule) {
        while drop_shared_child(&mut readings) || open_longest_part(&mut readings)? {}
        readings.iter_mut().for_each(|reading| reading.children.reverse());
        while drop_shared_child(&mut readings) {}
    } else {
        readings.iter_mut().for_each(|reading| reading.children.reverse());
    }
    let children = || readings.iter().flat_map(|reading| &reading.children);
    let is_shared = |child: &ForestNode<'_>| {
        readings.iter().all(|reading| reading.children.iter().any(|it| it.index() == child.index()))
    };
    if children().any(|child| has_choice[child.index()] && !is_shared(child)) {
        return None;
    }
    let start = children().map(|child| child.span().start).min().unwrap_or(node.span().start);
    let end = children().map(|child| child.span().end).max().unwrap_or(node.span().end);
    Some(AmbiguousSpan {
        symbol: node.symbol(),
        span: start..end,
        readings,
        reading_count: node.choices().len(),
    })
}

/// Pops the last child of every reading, if it is the same node and leaves something to show.
fn drop_shared_child(readings: &mut [Reading<'_>]) -> bool {
    let last = |reading: &Reading<'_>| match reading.children[..] {
        [_, .., last] => Some(last.index()),
        _ => None,
    };
    let is_shared =
        last(&readings[0]).is_some() && readings.iter().all(|it| last(it) == last(&readings[0]));
    if is_shared {
        readings.iter_mut().for_each(|reading| _ = reading.children.pop());
    }
    is_shared
}

/// Replaces the longest part that begins a reading by its children. Returns whether there was one,
/// or `None` if it has a choice of its own.
fn open_longest_part(readings: &mut [Reading<'_>]) -> Option<bool> {
    let leading_part = |reading: &Reading<'_>| {
        reading.children.last().filter(|it| it.kind() == NodeKind::Part).map(|it| it.span().end)
    };
    let Some(reading) = readings
        .iter_mut()
        .filter(|it| leading_part(it).is_some())
        .max_by_key(|it| leading_part(it))
    else {
        return Some(false);
    };
    let mut choices = reading.children.pop()?.choices();
    reading.children.extend(choices.next()?.children().rev());
    choices.next().is_none().then_some(true)
}
