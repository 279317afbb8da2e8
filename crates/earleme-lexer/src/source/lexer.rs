//! What lasts between two looks at a text: what has been learnt, and where reading has come to.

use std::{ops::Range, sync::Arc};

use earleme_semantics::grammar::{Limit, Limits, internal::SymbolSet};

use super::{Discarded, TextSource, context::Contextual};
use crate::{
    automata::{Matcher, RootSet},
    lexer::{Candidates, CharacterTokens, CompiledLexicon, Modal, Predictive, Queue, SourceState},
    text::Input,
};

/// The owner of a [`TextSource`]. It must always be given the same sets of symbols.
#[derive(Debug)]
pub struct Lexer {
    pub(super) compiled: Arc<CompiledLexicon>,
    pub(super) matcher: Matcher,
    pub(super) kind: Kind,
    pub(super) context: Option<Box<Contextual>>,
    /// Made when a predicate first looks ahead.
    pub(super) all_terminals: Option<SymbolSet>,
    /// Only for a lexicon of characters, once it has been poured from.
    pub(super) characters: Option<Box<CharacterTokens>>,
    /// By the state of the consumer, what the fast path looks for.
    pub(super) by_consumer_state: Vec<Option<Candidates>>,
    /// What may match where nothing that is wanted does. It is made at the first error.
    pub(super) closed_roots: Option<RootSet>,
    pub(super) state: SourceState,
    /// What has been discarded up to the state, if that is wanted.
    pub discarded: Option<Vec<Discarded>>,
}

#[derive(Debug)]
pub(super) enum Kind {
    Predictive(Predictive),
    Modal(Modal),
}

impl Lexer {
    /// A lexer that has learnt nothing yet, at the start of an input.
    pub fn new(compiled: &Arc<CompiledLexicon>) -> Lexer {
        let kind = match &compiled.lexicon.token_rules {
            Some(rules) => Kind::Modal(Modal::new(rules)),
            None => Kind::Predictive(Predictive::default()),
        };
        Lexer {
            compiled: Arc::clone(compiled),
            matcher: Matcher::new(&compiled.automata),
            kind,
            context: Contextual::new(compiled),
            all_terminals: None,
            characters: None,
            by_consumer_state: Vec::new(),
            closed_roots: None,
            state: SourceState::default(),
            discarded: None,
        }
    }

    /// Goes to the start of another input. It forgets what it has learnt if that exceeds
    /// [`Limit::Cache`].
    pub fn restart(&mut self, limits: &Limits) {
        let on_modes = match &self.kind {
            Kind::Modal(modal) => modal.memory_usage(),
            Kind::Predictive(_) => 0,
        };
        let on_context = self.context.as_deref().map_or(0, Contextual::memory_usage);
        if self.matcher.is_overgrown(limits)
            || (on_modes + on_context) as u64 > limits.get(Limit::Cache)
        {
            *self = Lexer::new(&self.compiled);
        }
        self.forget_input();
        self.state = SourceState::default();
        self.discarded = None;
    }

    /// Must be called when the text that it has looked at changes or grows.
    pub fn forget_input(&mut self) {
        self.matcher.forget_input();
    }

    /// Must be called when the states of its consumer lose their meanings.
    pub fn forget_consumer(&mut self) {
        self.by_consumer_state.clear();
    }

    /// The tokens of `input` from its state on.
    #[inline]
    pub fn source<'i>(&mut self, input: Input<'i>) -> TextSource<'_, 'i> {
        TextSource { lexer: self, input, is_partial: false }
    }

    /// Where it has come to.
    #[inline]
    pub fn state(&self) -> SourceState {
        self.state
    }

    /// Goes back or on to `state`, and forgets what was discarded after that.
    #[inline]
    pub fn restore(&mut self, state: SourceState) {
        self.state = state;
        if let Some(discarded) = &mut self.discarded {
            // A discard may be empty, and is then after the state unless that is after a gap.
            let is_later = |piece: &mut Discarded| {
                piece.span.end > state.offset
                    || (piece.span.start == state.offset && !state.is_after_gap)
            };
            while discarded.pop_if(is_later).is_some() {}
        }
    }

    /// Goes on to `state`, which comes after a token that the caller has supplied.
    pub fn move_on(&mut self, state: SourceState) {
        debug_assert!(state.offset >= self.state.offset);
        self.state = state;
    }

    /// Passes over the text up to `end`. That is no gap, so any token may follow it.
    #[inline]
    pub fn skip_to(&mut self, end: usize) {
        if end > self.state.offset {
            self.state = self.state.resumed_at(end);
            // What is queued was made of the text that has been skipped.
            self.state.memory.queue = Queue::default();
            self.state.memory.gap = 0;
        }
    }

    /// Records `span` as discarded by the caller, if discarded text is kept.
    pub fn note_discarded(&mut self, name: &str, span: Range<usize>) {
        if let Some(discarded) = &mut self.discarded {
            discarded.push(Discarded { name: name.into(), span });
        }
    }

    /// What was discarded within `span`, with its offsets counted from `base` bytes earlier.
    pub fn discarded_within(&self, span: Range<usize>, base: usize) -> Vec<Discarded> {
        let all = self.discarded.as_deref().unwrap_or_default();
        let later = &all[all.partition_point(|piece| piece.span.start < span.start)..];
        let mut within =
            later[..later.partition_point(|piece| piece.span.end <= span.end)].to_vec();
        for piece in &mut within {
            piece.span = base + piece.span.start..base + piece.span.end;
        }
        within
    }

    /// Says that the first `bytes` of the text have been dropped, and offsets count from after them.
    pub fn rebase(&mut self, bytes: usize) {
        self.forget_input();
        self.state.rebase(bytes);
        if let Some(discarded) = &mut self.discarded {
            discarded.retain(|piece| piece.span.start >= bytes);
            for piece in discarded {
                piece.span = piece.span.start - bytes..piece.span.end - bytes;
            }
        }
    }
}
