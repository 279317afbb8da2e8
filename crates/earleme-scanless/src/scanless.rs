//! A grammar together with its lexer.

use std::{
    fmt,
    sync::{Arc, OnceLock},
};

use earleme_lexer::{
    Lexicon,
    bocage::Order,
    grammar::{
        Grammar, GrammarError, Limits, SymbolId, Visibility,
        internal::{GrammarExt, Shortest},
    },
    internal::CompiledLexicon,
};

use crate::events::EventTable;

/// A grammar together with its lexer. It is immutable, `Send + Sync`, and cheap to clone.
#[derive(Clone)]
pub struct Scanless {
    grammar: Grammar,
    pub(crate) compiled: Arc<CompiledLexicon>,
    pub(crate) events: Arc<EventTable>,
    shortest: Arc<OnceLock<Shortest>>,
    order: Order,
}

impl Scanless {
    /// Compiles `lexicon` as the lexer of `grammar`, under the grammar's limits.
    ///
    /// # Errors
    ///
    /// If an id belongs to another grammar or lexicon, a pattern that nests has an assertion or a
    /// lazy quantifier, or a limit is reached.
    pub fn new(grammar: Grammar, lexicon: Lexicon) -> Result<Scanless, GrammarError> {
        let _span = tracing::debug_span!("compile lexer").entered();
        let compiled = Arc::new(CompiledLexicon::new(&grammar, lexicon)?);
        let events = Arc::new(EventTable::new(&grammar, &compiled)?);
        Ok(Scanless { grammar, compiled, events, shortest: Arc::default(), order: Order::Local })
    }

    /// Sets the order in which a reader takes the first tree; by default the local one.
    #[must_use]
    pub fn with_order(self, order: Order) -> Scanless {
        Scanless { order, ..self }
    }

    /// The order in which a reader takes the first tree.
    pub fn order(&self) -> Order {
        self.order
    }

    /// The grammar.
    #[inline]
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// The same rules and lexer, with another start symbol and other default limits for parsing.
    ///
    /// # Errors
    ///
    /// If the symbol belongs to another grammar, or a limit is reached.
    pub fn rebuilt(&self, start: SymbolId, limits: Limits) -> Result<Scanless, GrammarError> {
        let mut builder = self.grammar.to_builder();
        builder.set_limits(limits);
        Ok(Scanless { grammar: builder.build(start)?, shortest: Arc::default(), ..self.clone() })
    }

    /// The same language, with a node in its trees for every symbol.
    pub(crate) fn unspliced(&self) -> Result<Scanless, GrammarError> {
        let mut builder = self.grammar.to_builder();
        for symbol in self.grammar.symbols() {
            if symbol.visibility() == Visibility::Spliced {
                builder.set_visibility(symbol.id(), Visibility::Group);
            }
        }
        let grammar = builder.build(self.grammar.start())?;
        Ok(Scanless { grammar, shortest: Arc::default(), ..self.clone() })
    }

    /// For each lexeme, its terminal and the fewest characters that its pattern matches; `None` if
    /// it matches no text at all.
    pub fn shortest_matches(&self) -> Vec<(SymbolId, Option<u64>)> {
        let shortest = self.compiled.shortest();
        let length = |root| shortest.length(self.compiled.pattern_of(root));
        self.compiled.lexemes().map(|(root, terminal)| (terminal, length(root))).collect()
    }

    /// The shortest strings that the inner symbols derive.
    pub(crate) fn shortest(&self) -> &Shortest {
        self.shortest.get_or_init(|| self.grammar.inner().shortest())
    }
}

impl fmt::Debug for Scanless {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scanless").field("grammar", &self.grammar).finish_non_exhaustive()
    }
}
