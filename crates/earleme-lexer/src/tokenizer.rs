//! The lexer on its own, for a parser of the caller's.

use std::{ops::Range, sync::Arc};

use earleme_semantics::grammar::{
    Grammar, GrammarError, Limit, LimitError, SymbolId,
    internal::{Context, Meter, SymbolSet, SymbolSets},
};

use crate::{
    Input, Lexicon,
    lexer::{CompiledLexicon, Found, Wanted},
    source::{Lexer, TextSource, TokenSource},
};

/// Divides texts into the tokens of a grammar. It builds its automata as it goes, so keep one.
#[derive(Debug)]
pub struct Tokenizer {
    lexer: Lexer,
    sets: SymbolSets,
    meter: Meter,
}

/// The tokens of one text.
#[derive(Debug)]
pub struct Tokens<'t, 'i> {
    source: TextSource<'t, 'i>,
    cx: Context<'t>,
}

/// Some text, and the terminals that it can be read as.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token {
    terminals: Vec<SymbolId>,
    span: Range<usize>,
}

impl Tokenizer {
    /// Compiles `lexicon` for the terminals of `grammar`, under the grammar's limits.
    ///
    /// # Errors
    ///
    /// If an id belongs to another grammar or lexicon, a pattern that nests has an assertion or a
    /// lazy quantifier, or a limit is reached.
    pub fn new(grammar: &Grammar, lexicon: Lexicon) -> Result<Tokenizer, GrammarError> {
        let compiled = Arc::new(CompiledLexicon::new(grammar, lexicon)?);
        Ok(Tokenizer {
            lexer: Lexer::new(&compiled),
            sets: SymbolSets::new(grammar),
            meter: Meter::new(grammar.limits().clone()),
        })
    }

    /// Begins `input`.
    pub fn tokens<'i>(&mut self, input: Input<'i>) -> Tokens<'_, 'i> {
        self.meter.restart();
        self.lexer.restart(self.meter.limits());
        let cx = Context { sets: &mut self.sets, meter: &mut self.meter };
        Tokens { source: self.lexer.source(input), cx }
    }
}

impl Tokens<'_, '_> {
    /// Passes over discarded text, and takes the longest token among `terminals`. Returns `None` at the
    /// end of the text, and where none of them matches.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn next_among(&mut self, terminals: &[SymbolId]) -> Result<Option<Token>, LimitError> {
        self.cx.meter.limits().check(Limit::InputLength, self.source.input().len())?;
        let mut wanted = Wanted { terminals: SymbolSet::EMPTY, may_end: true };
        for &terminal in terminals {
            let tokens = self.cx.sets.of_terminal(terminal);
            wanted.terminals = self.cx.sets.union(wanted.terminals, tokens);
        }
        loop {
            let lookahead = self.source.peek(&mut self.cx, self.source.state(), wanted)?;
            match lookahead.found {
                Found::Discard(_) => self.source.commit(&lookahead),
                Found::Token(tokens) if self.cx.sets.intersect(tokens, wanted.terminals) => {
                    self.source.commit(&lookahead);
                    self.cx.meter.earlemes_read += 1;
                    let terminals = self.cx.sets.terminals(tokens);
                    return Ok(Some(Token { terminals, span: lookahead.span.range() }));
                }
                _ => return Ok(None),
            }
        }
    }

    /// The offset at which it goes on.
    pub fn offset(&self) -> usize {
        self.source.state().offset
    }
}

impl Token {
    /// One terminal, or several that match the same text, in the order of their ids.
    pub fn terminals(&self) -> &[SymbolId] {
        &self.terminals
    }

    /// Its bytes in the input.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }
}
