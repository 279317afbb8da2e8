//! A grammar together with its lexer.

use std::{fmt, sync::Arc};

use earleme_semantics::grammar::{Grammar, GrammarError, Limit, Limits, SymbolId};

use crate::{
    Lexicon,
    events::EventTable,
    lexer::{Alphabet, Nested, Nfa},
};

/// A grammar together with its lexer. It is immutable, `Send + Sync`, and cheap to clone.
#[derive(Clone)]
pub struct Scanless {
    grammar: Grammar,
    pub(crate) compiled: Arc<Compiled>,
}

pub(crate) struct Compiled {
    pub(crate) lexicon: Lexicon,
    pub(crate) alphabet: Alphabet,
    pub(crate) nfa: Nfa,
    pub(crate) nested: Option<Nested>,
    pub(crate) events: EventTable,
    /// By symbol, its lexemes.
    pub(crate) lexemes_of: Vec<Vec<u32>>,
    /// The discards, and the lexemes that take part even where they are not acceptable.
    pub(crate) always: Vec<u32>,
}

impl Scanless {
    /// Compiles `lexicon` as the lexer of `grammar`, under the grammar's limits.
    ///
    /// # Errors
    ///
    /// If an id belongs to another grammar or lexicon, or a limit is reached.
    pub fn new(grammar: Grammar, lexicon: Lexicon) -> Result<Scanless, GrammarError> {
        let _span =
            tracing::debug_span!("compile lexer", lexemes = lexicon.lexemes.len()).entered();
        validate(&grammar, &lexicon)?;
        let alphabet = Alphabet::new(&lexicon, grammar.limits())?;
        let nfa = Nfa::new(&lexicon, grammar.limits().get(Limit::LexerSize));
        let nested = Nested::new(&lexicon, &nfa, grammar.limits())?;
        let mut lexemes_of = vec![Vec::new(); grammar.symbols().len()];
        for (top, lexeme) in (0..).zip(&lexicon.lexemes) {
            lexemes_of[lexeme.terminal.index()].push(top);
        }
        let tops = 0..lexicon.tops().count() as u32;
        let always = tops
            .filter(|&top| {
                lexicon.lexemes.get(top as usize).is_none_or(|it| it.always_takes_part())
            })
            .collect();
        let events = EventTable::new(&grammar, &lexicon);
        Ok(Scanless {
            grammar,
            compiled: Arc::new(Compiled {
                lexicon,
                alphabet,
                nfa,
                nested,
                events,
                lexemes_of,
                always,
            }),
        })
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
        Ok(Scanless { grammar: builder.build(start)?, compiled: Arc::clone(&self.compiled) })
    }

    /// For each lexeme, its terminal and the fewest characters that its pattern matches; `None` if
    /// it matches no text at all.
    pub fn shortest_matches(&self) -> Vec<(SymbolId, Option<u64>)> {
        let lexicon = &self.compiled.lexicon;
        let shortest = lexicon.shortest();
        lexicon
            .lexemes
            .iter()
            .map(|it| (it.terminal, shortest.length(it.pattern.index())))
            .collect()
    }
}

fn validate(grammar: &Grammar, lexicon: &Lexicon) -> Result<(), GrammarError> {
    let parts = || lexicon.rules().flat_map(|(_, rhs)| rhs).copied();
    grammar.limits().check(Limit::GrammarSize, lexicon.patterns.len() + parts().count())?;
    let is_terminal = |symbol| grammar.symbol(symbol).is_some_and(|it| it.is_terminal());
    if lexicon.has_foreign_id
        || parts().chain(lexicon.tops()).any(|it| it.index() >= lexicon.patterns.len())
    {
        Err(GrammarError::foreign("a pattern"))
    } else if !lexicon.lexemes.iter().all(|lexeme| is_terminal(lexeme.terminal)) {
        Err(GrammarError::foreign("the terminal of a lexeme"))
    } else if !lexicon.symbol_events.iter().all(|&(_, symbol, _)| grammar.symbol(symbol).is_some())
    {
        Err(GrammarError::foreign("the symbol of an event"))
    } else {
        Ok(())
    }
}

impl fmt::Debug for Scanless {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scanless").field("grammar", &self.grammar).finish_non_exhaustive()
    }
}
