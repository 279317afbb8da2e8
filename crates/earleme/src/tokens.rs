//! A text's tokens, for the caller to look at or change before they are parsed.

use std::{iter::FusedIterator, ops::Range};

use earleme_notation::scanless::internal::{
    GivenToken, GivenTokens, Goal, Parsed, ReaderExt, TokenSource,
};

use crate::{Error, Forest, Grammar, Reader, Tree, supplier::Supplier};

/// A piece of a text: a token, or what is discarded between tokens.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Token<'g> {
    symbol: &'g str,
    span: Range<usize>,
    is_discarded: bool,
}

impl<'g> Token<'g> {
    /// A token of the terminal called `symbol` over the bytes `span`, which may be empty.
    #[inline]
    pub fn new(symbol: &'g str, span: Range<usize>) -> Token<'g> {
        Token { symbol, span, is_discarded: false }
    }

    /// The name of its terminal, or of the rule that discards it.
    #[inline]
    pub fn symbol(&self) -> &'g str {
        self.symbol
    }

    /// Its bytes in the text.
    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// Whether the parser passes over it. In ANTLR, that is what is skipped or on another channel.
    #[inline]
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
                is_discarded: lexed.is_discarded(),
                span: lexed.span,
            })),
            None if inner.offset() == inner.input().len() => Ok(None),
            None => Err(inner.lexical_error()?.into()),
        }
    }
}

impl<'g> Iterator for Tokens<'g, '_> {
    type Item = Result<Token<'g>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.try_next().transpose();
        if !matches!(next, Some(Ok(_))) {
            self.0 = None;
        }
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
        let mut reader = self.reader(text);
        let parsed = reader.read_tokens(reader.goal_of_parse(), tokens)?;
        reader.into_only_tree(parsed)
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
        self.read_tokens(Goal::Forest, tokens)?;
        Ok(self.into_forest())
    }

    /// As [`finish_with`](Self::finish_with) and then taking the first tree, but much faster if
    /// nothing has been read yet.
    ///
    /// ```
    /// use earleme::{Grammar, Token};
    ///
    /// let grammar = Grammar::from_slif("e ::= e '-' e | 'n'")?;
    /// let tokens = ["'n'", "'-'", "'n'", "'-'", "'n'"].into_iter().enumerate();
    /// let tokens = tokens.map(|(at, name)| Token::new(name, at..at + 1));
    /// assert!(grammar.reader("n-n-n").parse_first_with(tokens)?.is_ambiguous());
    /// # Ok::<(), earleme::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of `finish_with`.
    pub fn parse_first_with<'t>(
        mut self,
        tokens: impl IntoIterator<Item = Token<'t>>,
    ) -> Result<Tree<'i>, Error> {
        let parsed = self.read_tokens(Goal::FirstTree, tokens)?;
        Ok(self.tree(parsed))
    }

    /// As [`finish_with`](Self::finish_with), but only checks `tokens`.
    ///
    /// # Errors
    ///
    /// Those of `finish_with`.
    pub fn recognize_with<'t>(
        mut self,
        tokens: impl IntoIterator<Item = Token<'t>>,
    ) -> Result<(), Error> {
        self.read_tokens(Goal::Recognition, tokens)?;
        Ok(())
    }

    fn read_tokens<'t>(
        &mut self,
        goal: Goal,
        tokens: impl IntoIterator<Item = Token<'t>>,
    ) -> Result<Parsed, Error> {
        let input = self.inner.input();
        let tokens = tokens.into_iter();
        let capacity = tokens.size_hint().0.min(input.len() + 1);
        let mut supplier = Supplier::new(self.grammar, input, self.offset(), tokens);
        if self.inner.keeps_discarded() {
            supplier.discarded = Some(Vec::new());
        }
        let mut supply = |batch: &mut Vec<GivenToken>| supplier.supply(batch);
        let given = GivenTokens::new(&mut supply, capacity);
        let (parsed, given) =
            self.inner.parse_tokens(goal, self.grammar.engine().allowed(), given)?;

        // To the parser, the input ends at a faulty token. An error before that comes first.
        if given.is_at_end()
            && let Some(fault) = supplier.fault
        {
            return Err(fault);
        }
        if let Some(error) = parsed.rejection {
            return Err((*error).into());
        }
        for token in supplier.discarded.unwrap_or_default() {
            self.inner.note_discarded(token.symbol, token.span);
        }
        Ok(parsed)
    }
}
