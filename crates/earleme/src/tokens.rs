//! A text's tokens, for the caller to look at or change before they are parsed.

use std::{iter::FusedIterator, ops::Range};

use earleme_notation::{bocage::Criteria, recognizer::ReadErrorKind, scanless::SupplyError};

use crate::{Error, Forest, Grammar, Reader, Tree, forest::Chart, token_reader::resolve};

/// A piece of a text: a token, or what is discarded between tokens.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Token<'g> {
    symbol: &'g str,
    span: Range<usize>,
    is_discarded: bool,
}

impl<'g> Token<'g> {
    /// A token of the terminal called `symbol` over the bytes `span`, which may be empty.
    pub fn new(symbol: &'g str, span: Range<usize>) -> Token<'g> {
        Token { symbol, span, is_discarded: false }
    }

    /// The name of its terminal, or of the rule that discards it.
    pub fn symbol(&self) -> &'g str {
        self.symbol
    }

    /// Its bytes in the text.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// Whether the parser passes over it. In ANTLR, that is what is skipped or on another channel.
    pub fn is_discarded(&self) -> bool {
        self.is_discarded
    }

    /// The same text, to be passed over.
    #[must_use]
    pub fn into_discarded(self) -> Token<'g> {
        Token { is_discarded: true, ..self }
    }
}

/// The [tokens](Grammar::tokens) of a text. It ends after an error.
#[derive(Debug)]
pub struct Tokens<'g, 'i>(Option<Reader<'g, 'i>>);

impl<'g> Tokens<'g, '_> {
    fn try_next(&mut self) -> Result<Option<Token<'g>>, Error> {
        let Some(Reader { grammar, inner }) = &mut self.0 else { return Ok(None) };
        match inner.next_lexed()? {
            Some(lexed) => Ok(Some(Token {
                symbol: lexed.name(grammar.definition().scanless()),
                is_discarded: lexed.terminal.is_none(),
                span: lexed.span,
            })),
            None if inner.offset() == inner.input().as_bytes().len() => Ok(None),
            None => Err(inner.lexical_error()?.into()),
        }
    }
}

impl<'g> Iterator for Tokens<'g, '_> {
    type Item = Result<Token<'g>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.try_next().transpose();
        self.0.take_if(|_| !matches!(next, Some(Ok(_))));
        next
    }
}

impl FusedIterator for Tokens<'_, '_> {}

impl Grammar {
    /// The tokens of `text`, and what is discarded between them.
    ///
    /// ANTLR's lexer does not ask the parser, so any text that it can divide has tokens. In the other
    /// notations they are those that the parser reads, up to the first syntax error.
    pub fn tokens<'i>(&self, text: &'i str) -> Tokens<'_, 'i> {
        Tokens(Some(self.reader(text)))
    }

    /// As [`parse`](Self::parse), but with `tokens` in place of those that the lexer would find.
    ///
    /// ```
    /// use earleme::{Grammar, Token};
    ///
    /// let grammar = Grammar::from_antlr("grammar G; line: WORD+ END; WORD: [a-z]+; END: ';'; GAP: ' ' -> skip;")?;
    /// let text = "no end";
    /// let mut tokens: Vec<Token> = grammar.tokens(text).collect::<Result<_, _>>()?;
    /// tokens.push(Token::new("END", text.len()..text.len()));
    /// assert_eq!(grammar.parse_tokens(text, tokens)?.to_string(), r#"line("no" "end" END)"#);
    /// # Ok::<(), earleme::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of `parse`, and of [`Reader::finish_with`].
    pub fn parse_tokens<'i, 't>(
        &self,
        text: &'i str,
        tokens: impl IntoIterator<Item = Token<'t>>,
    ) -> Result<Tree<'i>, Error> {
        self.reader(text).finish_with(tokens)?.chosen_tree()
    }
}

impl<'g, 'i> Reader<'g, 'i> {
    /// Reads `tokens` as the rest of the text, and returns the parses. Text that no token covers is
    /// passed over.
    ///
    /// # Errors
    ///
    /// If the tokens are not a sentence, one is of no terminal, or their spans are not in order and
    /// within the text.
    pub fn finish_with<'t>(
        mut self,
        tokens: impl IntoIterator<Item = Token<'t>>,
    ) -> Result<Forest<'g, 'i>, Error> {
        let input = self.inner.input();
        for Token { symbol, span, is_discarded } in tokens {
            let misplaced = || {
                Error::usage(format!(
                    "the span {span:?} of `{symbol}` does not follow the token before it within the text"
                ))
            };
            let gap = span
                .start
                .checked_sub(self.offset())
                .filter(|_| span.start <= span.end)
                .ok_or_else(misplaced)?;
            self.inner.skip(gap).map_err(|_| misplaced())?;
            if is_discarded {
                self.inner.skip(span.len()).map_err(|_| misplaced())?;
                self.inner.note_discarded(symbol, span);
                continue;
            }
            match self.inner.supply(resolve(self.grammar, symbol)?, span.len()) {
                Ok(()) => {}
                Err(SupplyError::Read(error)) if error.kind() == ReadErrorKind::Unexpected => {
                    return Err(self.inner.unexpected(span, Some(symbol))?.into());
                }
                Err(SupplyError::Read(error)) => return Err(Error::of_read(error)),
                Err(_) => return Err(misplaced()),
            }
        }
        if !self.is_accepted() {
            let end = input.as_bytes().len();
            return Err(self.inner.unexpected(end..end, None)?.into());
        }
        Ok(Forest::new(self.grammar, Chart::Finished(self.inner), Criteria::new(), true))
    }
}
