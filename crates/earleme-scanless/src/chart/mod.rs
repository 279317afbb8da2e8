//! The Marpa engine, as the rest of this crate drives it: a recognizer, with the place of each of its
//! tokens in the input.

mod ahead;
mod reader;
mod spans;
mod state_log;
mod text;

use earleme_lexer::{
    bocage::{Bocage, Criteria, Order},
    grammar::{
        Grammar, Limit, LimitError,
        internal::{GrammarExt, SymbolSet},
    },
    internal::{SourceState, Wanted},
    recognizer::{
        Recognizer,
        internal::{Earleme, RecognizerExt},
    },
    semantics::{Offsets, Tree, TreeBuilder, internal::Span},
};

pub use self::spans::TokenSpans;
use self::state_log::StateLog;
pub(crate) use self::{
    reader::{ChartReader, Point},
    text::TextReader,
};

/// A recognizer in which each token is one earleme.
#[derive(Debug)]
pub(crate) struct Chart {
    /// It also holds the sets of symbols and the meter, which the lexer and the GLR parser share.
    pub(crate) recognizer: Recognizer,
    pub(crate) tree_builder: TreeBuilder,
    pub(crate) spans: TokenSpans,
    states: StateLog,
    /// Whether some terminals may be joined to the token before them.
    may_join: bool,
}

impl Chart {
    pub(crate) fn new(grammar: &Grammar) -> Chart {
        let mut recognizer = Recognizer::new(grammar);
        recognizer.charge_each_earleme(size_of::<Span>());
        Chart {
            recognizer,
            tree_builder: TreeBuilder::new(),
            spans: TokenSpans::new(),
            states: StateLog::default(),
            may_join: grammar.inner().has_variants(),
        }
    }

    /// Forgets the input, and frees whatever exceeds [`Limit::Cache`].
    pub(crate) fn reset(&mut self) {
        self.recognizer.reset();
        self.spans.reset(self.recognizer.limits().get(Limit::Cache));
        self.states = StateLog::default();
    }

    #[inline(always)]
    pub(crate) fn earleme(&self) -> Earleme {
        self.recognizer.earleme() as Earleme
    }

    /// Exactly what is expected.
    #[inline(always)]
    pub(crate) fn wanted(&mut self) -> Wanted {
        let may_end = self.may_join && self.recognizer.is_accepted();
        Wanted { terminals: self.recognizer.expected_set(), may_end }
    }

    /// Reads a token of any of `tokens`, and says whether one was expected. If the tokens after it
    /// are given as `next`, only what those need is completed.
    #[inline(always)]
    pub(crate) fn read(
        &mut self,
        tokens: SymbolSet,
        span: Span,
        next: Option<SymbolSet>,
    ) -> Result<bool, LimitError> {
        let is_read = match next {
            Some(next) => self.recognizer.read_before(tokens, next)?,
            None => self.recognizer.read_any(tokens)?,
        };
        if is_read {
            self.spans.push(span);
        }
        Ok(is_read)
    }

    /// The terminals and the span of the token that starts at `earleme`.
    pub(crate) fn token(&self, earleme: Earleme) -> (SymbolSet, Span) {
        (self.recognizer.tokens_to(earleme + 1), self.spans.of_token(earleme))
    }

    /// Notes that the source goes on from `state`, which is not where the last token left it.
    pub(crate) fn note_resumption(&mut self, state: SourceState) {
        self.states.push(self.earleme(), state);
    }

    /// The state from which a text was read at `earleme`, before any discards.
    pub(crate) fn state_at(&self, earleme: Earleme) -> SourceState {
        self.states.at(earleme, self.spans.end(earleme) as usize)
    }

    pub(crate) fn rewind(&mut self, earleme: Earleme) {
        self.recognizer.rewind(earleme);
        self.follow_recognizer();
    }

    /// Goes back as far as the recognizer has.
    pub(crate) fn follow_recognizer(&mut self) {
        self.spans.split_off(self.earleme());
        self.states.split_off(self.earleme());
    }

    /// Forgets all tokens, but not the work that they took.
    pub(crate) fn clear(&mut self) {
        self.rewind(0);
        self.states = StateLog::default();
    }

    /// Has offsets count from `bytes` further on.
    pub(crate) fn rebase(&mut self, bytes: usize) {
        self.spans.rebase(bytes);
        self.states.rebase(bytes);
    }

    /// The first tree of the tokens so far, if they make a sentence.
    pub(crate) fn first_tree(&mut self, order: Order) -> Result<Option<Tree>, LimitError> {
        match Bocage::new(&mut self.recognizer, &Criteria::new()) {
            Some(mut bocage) => {
                Ok(Some(self.tree_builder.first_tree_in(order, &mut bocage, &self.spans)?))
            }
            None => Ok(None),
        }
    }
}
