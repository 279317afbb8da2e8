//! Checks the caller's tokens, and hands them to the parser a batch at a time.

use earleme_notation::{
    grammar::{SymbolId, internal::GrammarExt},
    scanless::{Input, internal::GivenToken},
    semantics::internal::Span,
};

use crate::{Error, Grammar, Token, token_reader::resolve};

/// Enough for the call to cost nothing, and few enough to stay in the cache.
const BATCH: usize = 512;

pub(crate) struct Supplier<'a, 't, I> {
    input: Input<'a>,
    tokens: I,
    names: Names<'a, 't>,
    /// Where the last token ends.
    offset: usize,
    /// `None` unless they are wanted.
    pub(crate) discarded: Option<Vec<Token<'t>>>,
    /// What is wrong with the token at which it has stopped.
    pub(crate) fault: Option<Error>,
}

impl<'a, 't, I: Iterator<Item = Token<'t>>> Supplier<'a, 't, I> {
    /// `tokens` are those of `input` from `offset` on.
    pub(crate) fn new(grammar: &'a Grammar, input: Input<'a>, offset: usize, tokens: I) -> Self {
        let names = Names::new(grammar);
        Supplier { input, tokens, names, offset, discarded: None, fault: None }
    }

    /// Appends some tokens to `batch`, and says whether more may come.
    pub(crate) fn supply(&mut self, batch: &mut Vec<GivenToken>) -> bool {
        let input = self.input;
        let mut offset = self.offset;
        for _ in 0..BATCH {
            let Some(token) = self.tokens.next() else { return false };
            let span = token.span();
            if span.start < offset || !input.has_span(span.clone()) {
                self.fault = Some(misplaced(&token));
                return false;
            }
            offset = span.end;
            if token.is_discarded() {
                if let Some(discarded) = &mut self.discarded {
                    discarded.push(token);
                }
                continue;
            }
            match self.names.terminal(token.symbol()) {
                Ok(terminal) => {
                    batch.push(GivenToken { terminal, span: Span::new(span.start, span.end) });
                }
                Err(error) => {
                    self.fault = Some(error);
                    return false;
                }
            }
        }
        self.offset = offset;
        true
    }
}

#[cold]
fn misplaced(token: &Token<'_>) -> Error {
    Error::usage(format!(
        "the span {:?} of `{}` does not follow the token before it within the text",
        token.span(),
        token.symbol(),
    ))
}

/// Looks names up by their addresses. A lexer mostly gives the same string for a terminal each time,
/// and that spares hashing it.
struct Names<'g, 't> {
    grammar: &'g Grammar,
    /// Open addressing, in which each name may be in one of the few slots from its own on.
    slots: [Option<(&'t str, SymbolId)>; Names::SLOTS],
}

impl<'g, 't> Names<'g, 't> {
    const SLOTS: usize = 256;
    const PROBES: usize = 4;

    fn new(grammar: &'g Grammar) -> Names<'g, 't> {
        Names { grammar, slots: [None; Names::SLOTS] }
    }

    /// Fibonacci hashing.
    #[inline(always)]
    fn home(name: &str) -> usize {
        let address = name.as_ptr().addr() as u64;
        (address.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (u64::BITS - Names::SLOTS.ilog2())) as usize
    }

    #[inline(always)]
    fn terminal(&mut self, name: &'t str) -> Result<SymbolId, Error> {
        match self.slots[Names::home(name)] {
            Some((known, terminal)) if std::ptr::eq(known, name) => Ok(terminal),
            _ => self.probe(name),
        }
    }

    #[inline(never)]
    fn probe(&mut self, name: &'t str) -> Result<SymbolId, Error> {
        let home = Names::home(name);
        for index in home..home + Names::PROBES {
            match self.slots[index % Names::SLOTS] {
                Some((known, terminal)) if std::ptr::eq(known, name) => return Ok(terminal),
                Some(_) => {}
                None => {
                    let terminal = self.look_up(name)?;
                    self.slots[index % Names::SLOTS] = Some((name, terminal));
                    return Ok(terminal);
                }
            }
        }
        self.look_up(name)
    }

    fn look_up(&self, name: &str) -> Result<SymbolId, Error> {
        let terminal = resolve(self.grammar, name)?;
        match self.grammar.rules().inner().token_symbol(terminal) {
            Some(_) => Ok(terminal),
            None => Err(Error::usage(format!("`{name}` has no tokens"))),
        }
    }
}
