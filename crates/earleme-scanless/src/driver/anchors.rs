//! The recent points of a GLR parse from which a chart could take over.

use std::collections::VecDeque;

use earleme_lexer::{
    grammar::internal::SymbolSet,
    internal::SourceState,
    semantics::internal::{GlrParser, Snapshot, Span},
};

/// The tokens between two anchors, if the parser is nearly settled by then.
pub(super) const INTERVAL: usize = 1 << 10;

/// A snapshot of the parser, with the state of its source.
#[derive(Clone, Debug)]
pub(super) struct Anchor {
    pub(super) snapshot: Snapshot,
    /// The tokens between the snapshot and the state.
    pub(super) undecided: Vec<(SymbolSet, Span)>,
    pub(super) state: SourceState,
}

impl Anchor {
    /// How many come before the state.
    pub(super) fn tokens(&self) -> usize {
        self.snapshot.tokens_read() + self.undecided.len()
    }
}

/// How far before an error the chart must begin. Either distance is enough.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lookback {
    pub(super) tokens: usize,
    pub(super) bytes: usize,
}

/// Oldest first. Once a parse has begun there is at least one.
#[derive(Debug, Default)]
pub(super) struct Anchors(VecDeque<Anchor>);

impl Anchors {
    /// Makes the current point the only anchor.
    pub(super) fn restart(&mut self, parser: &mut GlrParser, state: SourceState) {
        self.0.clear();
        self.add(parser, state);
        parser.forget_before(&self.0[0].snapshot);
    }

    /// Adds the current point, and has `parser` pause when the next is due.
    pub(super) fn add(&mut self, parser: &mut GlrParser, state: SourceState) {
        let tokens = parser.tokens_read();
        if self.0.back().is_none_or(|last| last.tokens() != tokens || last.state != state) {
            let undecided = parser.undecided().collect();
            self.0.push_back(Anchor { snapshot: parser.snapshot(), undecided, state });
        }
        parser.pause_after(INTERVAL);
    }

    /// Drops those that no error from `offset` on will need.
    pub(super) fn trim(&mut self, parser: &mut GlrParser, offset: usize, lookback: Lookback) {
        while let Some(second) = self.0.get(1)
            && (parser.tokens_read() - second.tokens() >= lookback.tokens
                || offset - second.state.offset >= lookback.bytes)
        {
            parser.forget_before(&second.snapshot);
            self.0.pop_front();
        }
    }

    pub(super) fn oldest(&self) -> &Anchor {
        &self.0[0]
    }

    /// The latest whose snapshot has no more than so many `tokens`.
    pub(super) fn latest_within(&self, tokens: usize) -> &Anchor {
        let count = self.0.partition_point(|anchor| anchor.snapshot.tokens_read() <= tokens);
        &self.0[count - 1]
    }

    pub(super) fn rebase(&mut self, bytes: usize) {
        for anchor in &mut self.0 {
            debug_assert!(anchor.state.offset >= bytes);
            anchor.snapshot.rebase(bytes as u32);
            anchor.state.rebase(bytes);
            for (_, span) in &mut anchor.undecided {
                span.rebase(bytes as u32);
            }
        }
    }
}
