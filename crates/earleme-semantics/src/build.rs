//! Writes one parse into a flat tree, undoing the rewrites on the way.

use std::sync::Arc;

use earleme_bocage::{
    Bocage, Parse,
    grammar::{
        Grammar, LimitError, Visibility,
        internal::{Bnf, InnerSymbol, Meter, SlotId},
    },
    internal::Top,
    recognizer::internal::Earleme,
};

use crate::{
    Offsets, Tree,
    labels::LabelId,
    offsets::null_offset,
    sources::{Division, Findings, FirstChoices, Plans, Source},
    tree::Record,
};

/// How many records are written between two checks of the limits.
const AUDIT_INTERVAL: usize = 1 << 15;

/// Makes trees. It learns the unit chains of a grammar as it goes, so keep one with each recognizer.
#[derive(Debug, Default)]
pub struct TreeBuilder {
    plans: Option<Plans>,
    /// The records of a tree that was handed back.
    spare: Vec<Record>,
}

impl TreeBuilder {
    /// A builder that has learnt nothing yet.
    pub fn new() -> TreeBuilder {
        TreeBuilder::default()
    }

    /// The first tree in the local order, read straight from the chart.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn first_tree(
        &mut self,
        bocage: &mut Bocage<'_>,
        offsets: &impl Offsets,
    ) -> Result<Tree, LimitError> {
        let _span = tracing::debug_span!("build first tree").entered();
        let (top, top_rank_only) = (bocage.top, bocage.keeps_top_rank_only());
        let stamp = Some(bocage.deriver.recognizer.tables.stamp);
        let plans = match &mut self.plans {
            Some(plans) if plans.stamp == stamp => plans,
            plans => plans.insert(Plans::new(bocage.grammar())),
        };
        plans.stamp = stamp;
        let grammar = bocage.grammar().clone();
        let group = bocage.deriver.group(top.symbol, top.origin, top.end);
        let mut source =
            FirstChoices { deriver: &mut bocage.deriver, plans, findings: Findings::default() };
        let records =
            write(&grammar, &mut source, offsets, (top, group), std::mem::take(&mut self.spare))?;
        if source.findings.has_cycle() {
            let is_ambiguous = !top_rank_only || bocage.count()? != 1;
            return bocage.with_first_parse(|parse| self.tree(&parse, is_ambiguous, offsets))?;
        }
        let is_ambiguous = source.findings.is_ambiguous(top_rank_only);
        Ok(Tree {
            labels: Arc::clone(&source.plans.labels),
            records,
            is_ambiguous,
            has_skipped_input: false,
        })
    }

    /// The tree of a parse that a bocage has listed. `is_ambiguous` is what the tree will say of
    /// its input; the [first tree](Self::first_tree) knows.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn tree(
        &mut self,
        parse: &Parse<'_>,
        is_ambiguous: bool,
        offsets: &impl Offsets,
    ) -> Result<Tree, LimitError> {
        let plans = match &mut self.plans {
            Some(plans) if plans.labels.grammar.is_same(parse.grammar) => plans,
            plans => plans.insert(Plans::new(parse.grammar)),
        };
        let top = parse.steps[parse.root.index()].cause.unwrap_or(parse.root);
        let spare = std::mem::take(&mut self.spare);
        let records = write(parse.grammar, &mut &*parse, offsets, (parse.top, top), spare)?;
        Ok(Tree {
            labels: Arc::clone(&plans.labels),
            records,
            is_ambiguous,
            has_skipped_input: false,
        })
    }

    /// Takes back a tree's memory for the next tree. Touching fresh memory is a large part of the
    /// cost of a large tree.
    pub fn recycle(&mut self, tree: Tree) {
        self.spare = tree.records;
    }
}

/// The slots of a production, up to and including `slot`, that are still to be written.
#[derive(Clone, Copy)]
struct Frame<At> {
    at: At,
    slot: SlotId,
    origin: Earleme,
    end: Earleme,
    hidden: bool,
}

struct Writer<'a, S: Source, O> {
    grammar: &'a Grammar,
    bnf: &'a Bnf,
    source: &'a mut S,
    offsets: &'a O,
    records: Vec<Record>,
    /// The records whose children are still to be written.
    pending: Vec<(u32, Frame<S::At>)>,
    /// The productions that wait while a spliced child of theirs is written.
    suspended: Vec<Frame<S::At>>,
    next_audit: usize,
}

fn write<S: Source>(
    grammar: &Grammar,
    source: &mut S,
    offsets: &impl Offsets,
    (top, at): (Top, S::At),
    mut records: Vec<Record>,
) -> Result<Vec<Record>, LimitError> {
    let (bnf, Top { symbol, origin, end }) = (&grammar.inner().bnf, top);
    records.clear();
    if origin == end {
        let offset = offsets.end(end);
        records.push(Record::new(LabelId::null(bnf.source(symbol)), false, offset, offset));
        return Ok(records);
    }
    // Most trees have about three records for every two tokens.
    records.reserve(((end - origin) as usize * 3 / 2 + 8).min(1 << 22));
    let (pending, suspended) = (Vec::with_capacity(32), Vec::new());
    let mut writer = Writer {
        grammar,
        bnf,
        source,
        offsets,
        records,
        pending,
        suspended,
        next_audit: AUDIT_INTERVAL,
    };
    if bnf.is_terminal(symbol) {
        writer.push(LabelId::token(bnf.source(symbol)), false, origin, end);
    } else {
        writer.nonterminal(at, symbol, true, false, (origin, end));
    }
    while let Some((parent, frame)) = writer.pending.pop() {
        let children_start = writer.records.len() as u32;
        writer.children(frame)?;
        let children_end = writer.records.len() as u32;
        let parent = &mut writer.records[parent as usize];
        (parent.children_start, parent.children_end) = (children_start, children_end);
    }
    Ok(writer.records)
}

impl<S: Source, O: Offsets> Writer<'_, S, O> {
    /// Writes the children of one node, last first.
    #[inline(always)]
    fn children(&mut self, mut frame: Frame<S::At>) -> Result<(), LimitError> {
        let parent_origin = frame.origin;
        loop {
            if self.records.len() >= self.next_audit {
                self.audit()?;
            }
            let slot = *self.bnf.slot(frame.slot);
            let Division { middle, child, rest } =
                self.source.divide(frame.at, frame.slot, slot, frame.origin, frame.end);
            let (hidden, end) = (frame.hidden | slot.hidden, frame.end);
            let mut spliced = None;
            if slot.terminal {
                self.push(LabelId::token(slot.source), hidden, middle, end);
            } else if middle == end {
                self.null(slot.symbol, hidden, end, end == parent_origin);
            } else {
                spliced = self.nonterminal(child, slot.symbol, false, hidden, (middle, end));
            }
            let rest = (!slot.first).then(|| Frame {
                at: rest,
                slot: frame.slot.previous(),
                end: middle,
                ..frame
            });
            frame = match (spliced, rest) {
                (Some(spliced), rest) => {
                    self.suspended.extend(rest);
                    spliced
                }
                (None, Some(rest)) => rest,
                (None, None) => match self.suspended.pop() {
                    Some(resumed) => resumed,
                    None => return Ok(()),
                },
            };
        }
    }

    /// Writes a nonterminal that is not empty, or returns its slots if it makes no node.
    #[inline(always)]
    fn nonterminal(
        &mut self,
        at: S::At,
        symbol: InnerSymbol,
        is_top: bool,
        hidden: bool,
        (origin, end): (Earleme, Earleme),
    ) -> Option<Frame<S::At>> {
        let plan = self.source.plan(at, symbol, is_top);
        let frame = plan.last_slot.map(|slot| Frame { at, slot, origin, end, hidden });
        let Some(label) = plan.label else { return frame };
        if let Some(frame) = frame {
            self.pending.push((self.records.len() as u32, Frame { hidden: false, ..frame }));
        }
        self.push(label, hidden, origin, end);
        None
    }

    fn null(&mut self, symbol: InnerSymbol, hidden: bool, earleme: Earleme, leads_parent: bool) {
        let symbol = self.bnf.source(symbol);
        if self.grammar.symbols()[symbol.index()].visibility() != Visibility::Spliced {
            let offset = null_offset(self.offsets, earleme, leads_parent);
            self.records.push(Record::new(LabelId::null(symbol), hidden, offset, offset));
        }
    }

    #[inline(always)]
    fn push(&mut self, label: LabelId, hidden: bool, origin: Earleme, end: Earleme) {
        self.records.push(Record::new(
            label,
            hidden,
            self.offsets.start(origin),
            self.offsets.end(end),
        ));
    }

    #[cold]
    fn audit(&mut self) -> Result<(), LimitError> {
        self.next_audit = self.records.len() + AUDIT_INTERVAL;
        self.source.audit(size_of_val(&self.records[..]) + size_of_val(&self.pending[..]))?;
        Meter::reserve(&mut self.records, AUDIT_INTERVAL + 1);
        Meter::reserve(&mut self.pending, AUDIT_INTERVAL + 1);
        Ok(())
    }
}
