//! Writes one parse into the records of a flat tree, undoing the rewrites on the way.
//!
//! It goes depth first and from right to left, which reads the chart once from its end to its start.

use earleme_bocage::{
    grammar::{
        Grammar, LimitError,
        internal::{FieldId, GrammarExt, Meter, SlotId, SymbolExt},
    },
    internal::Root,
    recognizer::internal::Earleme,
};

use crate::{
    Offsets,
    offsets::null_offset,
    sources::{Division, Source},
    tree::{Backwards, LabelId, Record},
};

/// How many children are written between two checks of the limits.
const AUDIT_INTERVAL: usize = 1 << 10;

/// A production whose children are being written.
#[derive(Clone, Copy)]
struct Frame<At> {
    at: At,
    /// The next slot to write, and where its child ends.
    slot: SlotId,
    cursor: Earleme,
    origin: Earleme,
    /// The record of the node that the production makes.
    node: u32,
    flags: u32,
    /// The field of the slot that it is spliced into.
    field: FieldId,
}

/// The production makes no node.
const SPLICED: u32 = 1;
/// It is spliced into a hidden slot.
const HIDES: u32 = 2;
/// It is spliced after some input of the node that gets its children.
const TRAILS: u32 = 4;
/// All its slots have been written.
const DONE: u32 = 8;

/// The records of a tree, in the memory of `spare`. `at` is where `source` has the root.
pub(crate) fn write<S: Source>(
    grammar: &Grammar,
    source: &mut S,
    offsets: &impl Offsets,
    Root { symbol, origin, end }: Root,
    at: S::At,
    mut spare: Vec<Record>,
) -> Result<Vec<Record>, LimitError> {
    let bnf = &grammar.inner().bnf;
    let leaf = |label, hidden, origin, end| {
        Record::new(label, hidden, offsets.start(origin), offsets.end(end))
    };
    spare.clear();
    let mut records = Backwards(spare);
    if origin == end {
        records.push(Record::new(
            LabelId::null(bnf.source(symbol)),
            false,
            offsets.end(end),
            offsets.end(end),
        ));
        return Ok(records.finish());
    } else if bnf.is_terminal(symbol) {
        records.push(leaf(LabelId::token(bnf.source(symbol)), false, origin, end));
        return Ok(records.finish());
    }
    let plan = source.plan(at, symbol, origin..end, true);
    let root = records.push(leaf(plan.label, false, origin, end));
    let Some(slot) = plan.last_slot() else {
        return Ok(records.finish());
    };
    // Most trees have about three records for every two tokens.
    records.0.reserve(((end - origin) as usize * 3 / 2 + 8).min(1 << 22));
    let mut frame =
        Frame { at, slot, cursor: end, origin, node: root, flags: 0, field: FieldId::default() };
    let mut path = Vec::with_capacity(16);

    loop {
        for _ in 0..AUDIT_INTERVAL {
            let slot = bnf.slot(frame.slot);
            let end = frame.cursor;
            let Division { middle, child, rest } =
                source.divide(frame.at, frame.slot, slot, frame.origin..end);
            let field = if slot.field == FieldId::default() { frame.field } else { slot.field };
            let hidden = slot.hidden || frame.flags & HIDES != 0;
            frame.at = rest;
            frame.slot = frame.slot.previous();
            frame.cursor = middle;
            frame.flags |= if slot.first { DONE } else { 0 };
            let trails = middle > frame.origin || frame.flags & TRAILS != 0;

            if slot.terminal {
                let label = source.labels().in_field(LabelId::token(slot.source), field);
                records.push(leaf(label, hidden, middle, end));
            } else if middle == end {
                if grammar.symbols()[slot.source.index()].has_null_node() {
                    let label = source.labels().in_field(LabelId::null(slot.source), field);
                    let offset = null_offset(offsets, end, !trails);
                    records.push(Record::new(label, hidden, offset, offset));
                }
            } else {
                let plan = source.plan(child, slot.symbol, middle..end, false);
                let (own, handed_down) = if plan.is_spliced() {
                    (FieldId::default(), field)
                } else {
                    (field, FieldId::default())
                };
                let node = leaf(source.labels().in_field(plan.label, own), hidden, middle, end);
                match plan.last_slot() {
                    None => _ = records.push(node),
                    // A spliced first child takes over the frame, so a list needs just one.
                    Some(last) if plan.is_spliced() && slot.first => {
                        let flags = frame.flags & !DONE | if hidden { HIDES } else { 0 };
                        frame = Frame { at: child, slot: last, cursor: end, flags, field, ..frame };
                        continue;
                    }
                    Some(last) => {
                        path.push(frame);
                        let inherited =
                            if hidden { HIDES } else { 0 } | if trails { TRAILS } else { 0 };
                        let flags = if plan.is_spliced() { SPLICED | inherited } else { 0 };
                        let node = if plan.is_spliced() { frame.node } else { records.push(node) };
                        frame = Frame {
                            at: child,
                            slot: last,
                            cursor: end,
                            origin: middle,
                            node,
                            flags,
                            field: handed_down,
                        };
                        continue;
                    }
                }
            }
            while frame.flags & DONE != 0 {
                if frame.flags & SPLICED == 0 {
                    records.close(frame.node);
                }
                let Some(parent) = path.pop() else { return Ok(records.finish()) };
                frame = parent;
            }
        }
        source.audit(AUDIT_INTERVAL, size_of_val(&records.0[..]) + size_of_val(&path[..]))?;
        Meter::reserve(&mut records.0, AUDIT_INTERVAL);
        Meter::reserve(&mut path, AUDIT_INTERVAL);
    }
}
