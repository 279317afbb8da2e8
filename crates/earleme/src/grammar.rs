//! The compiled grammar, and the everyday calls.

use std::{fmt, sync::Arc};

use earleme_notation::{
    Definition,
    grammar::{self as rules, SymbolId, internal::UniqueId},
    scanless::Input,
};

use crate::{
    Completion, Conventions, Diagnostic, Engine, Error, Forest, Limits, Notation, Options, Order,
    Reader, Recovery, SyntaxError, Terminal, TokenReader, Tree,
    pool::{Loan, Pool},
};

/// A grammar, ready for parsing.
///
/// It is `Send + Sync` and cheap to clone. It learns as it parses, so that later parses are faster:
/// make one and share it.
///
/// # Cost
///
/// Parsing takes linear time with every LR(k) grammar and most other unambiguous ones, quadratic
/// time with the rest of those, and at worst cubic time with ambiguous ones. Every call that parses
/// fails with [`ErrorKind::Limit`](crate::ErrorKind::Limit) rather than exceed its [`Limits`].
#[derive(Clone)]
pub struct Grammar(Arc<Shared>);

struct Shared {
    definition: Definition,
    pool: Pool,
    /// The same for grammars that differ only in start symbol or limits, since ids carry over.
    family: UniqueId,
    keeps_discarded: bool,
    engine: Engine,
}

impl Grammar {
    /// Reads a grammar in SLIF.
    ///
    /// ```
    /// let grammar = earleme::Grammar::from_slif("list ::= [a-z]+ separator => ','")?;
    /// assert_eq!(grammar.parse("a,b")?.to_string(), r#"list("a" "b")"#);
    /// # Ok::<(), earleme::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// All the mistakes in the text.
    pub fn from_slif(text: &str) -> Result<Grammar, Error> {
        Grammar::new(text, Notation::Slif, &Options::new())
    }

    /// Reads a grammar in ABNF. Its first rule is the start.
    ///
    /// ```
    /// let grammar = earleme::Grammar::from_abnf(r#"time = 2DIGIT ":" 2DIGIT"#)?;
    /// assert!(grammar.recognize("12:30").is_ok());
    /// # Ok::<(), earleme::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// All the mistakes in the text.
    pub fn from_abnf(text: &str) -> Result<Grammar, Error> {
        Grammar::new(text, Notation::Abnf, &Options::new())
    }

    /// Reads an ANTLR grammar that is one file. For several, see [`Options::with_file`].
    ///
    /// ```
    /// let grammar = earleme::Grammar::from_antlr("grammar Sum; e : e '*' e | e '+' e | N ; N : [0-9]+ ;")?;
    /// assert_eq!(grammar.parse("1+2*3")?.to_string(), r#"e(e("1") "+" e(e("2") "*" e("3")))"#);
    /// # Ok::<(), earleme::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// All the mistakes in the text.
    pub fn from_antlr(text: &str) -> Result<Grammar, Error> {
        Grammar::new(text, Notation::Antlr, &Options::new())
    }

    /// Reads a grammar with options. A byte-order mark at its start is ignored, and the spans of
    /// messages count from after it.
    ///
    /// # Errors
    ///
    /// All the mistakes in the text.
    pub fn new(text: &str, notation: Notation, options: &Options) -> Result<Grammar, Error> {
        let definition = Definition::read(text, notation, options).map_err(Error::of_notation)?;
        Ok(Grammar(Arc::new(Shared {
            definition,
            pool: Pool::default(),
            family: UniqueId::fresh(),
            keeps_discarded: false,
            engine: Engine::default(),
        })))
    }

    /// The same grammar, for parsing inputs as `symbol`. This compiles the rules again.
    ///
    /// # Errors
    ///
    /// If there is no such symbol, or it has no sentences.
    pub fn with_start(&self, symbol: &str) -> Result<Grammar, Error> {
        Ok(self.variant(self.definition().with_start(symbol).map_err(Error::of_notation)?))
    }

    /// The same grammar under other limits. This compiles the rules again; to change the limits of
    /// one parse, use [`Reader::set_limits`].
    ///
    /// # Errors
    ///
    /// If the grammar itself exceeds them.
    pub fn with_limits(&self, limits: Limits) -> Result<Grammar, Error> {
        Ok(self.variant(self.definition().with_limits(limits).map_err(Error::of_notation)?))
    }

    /// The same grammar, with `engine` for all its parses and streams. The answers are the same, so this
    /// serves to check one engine against the other, or to measure them.
    ///
    /// ```
    /// use earleme::{Engine, Grammar};
    ///
    /// let grammar = Grammar::from_slif("list ::= [a-z]+ separator => ','")?;
    /// let by_chart = grammar.with_engine(Engine::Chart);
    /// assert_eq!(by_chart.parse("a,b")?.to_string(), grammar.parse("a,b")?.to_string());
    /// # Ok::<(), earleme::Error>(())
    /// ```
    #[must_use]
    pub fn with_engine(&self, engine: Engine) -> Grammar {
        let definition = self.definition().clone();
        Grammar(Arc::new(Shared { definition, pool: Pool::default(), engine, ..*self.0 }))
    }

    /// The engine that it parses with.
    #[inline]
    pub fn engine(&self) -> Engine {
        self.0.engine
    }

    /// The notation that it was written in.
    pub fn notation(&self) -> Notation {
        self.definition().notation()
    }

    /// What its notation says about reading inputs.
    ///
    /// ```
    /// let grammar = earleme::Grammar::from_antlr("grammar G; e : e '-' e | 'n' ;")?;
    /// assert!(grammar.conventions().order_settles_ambiguity);
    /// # Ok::<(), earleme::Error>(())
    /// ```
    #[inline]
    pub fn conventions(&self) -> Conventions {
        self.definition().conventions()
    }

    /// The order in which the parses of an ambiguous input come; see [`Options::with_order`].
    pub fn order(&self) -> Order {
        self.definition().scanless().order()
    }

    /// The same grammar, with trees that list their [discarded text](Tree::discarded).
    ///
    /// ```
    /// let grammar = earleme::Grammar::from_slif("word ::= [a-z]+  :discard ~ /#.*/")?;
    /// let tree = grammar.keeping_discarded().parse("hello# a comment")?;
    /// assert_eq!(tree.discarded()[0].span(), 5..16);
    /// # Ok::<(), earleme::Error>(())
    /// ```
    #[must_use]
    pub fn keeping_discarded(&self) -> Grammar {
        let definition = self.definition().clone();
        let pool = Pool::default();
        Grammar(Arc::new(Shared { definition, pool, keeps_discarded: true, ..*self.0 }))
    }

    /// The limits of its parses.
    pub fn limits(&self) -> &Limits {
        self.rules().limits()
    }

    /// Finds what is legal in the grammar but probably not meant.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.definition().warnings()
    }

    /// Those of the [warnings](Self::warnings) that may explain why an input was rejected.
    ///
    /// ```
    /// let grammar = earleme::Grammar::from_abnf("greeting = <any polite word>")?;
    /// let error = grammar.parse("hello").unwrap_err();
    /// let warnings = error.syntax().map(|it| grammar.warnings_about(it)).unwrap_or_default();
    /// assert!(warnings.iter().any(|it| it.message().contains("prose")));
    /// # Ok::<(), earleme::Error>(())
    /// ```
    pub fn warnings_about(&self, error: &SyntaxError) -> Vec<Diagnostic> {
        self.definition().warnings_about(error)
    }

    /// The one tree of `text`. ANTLR's notation says which of several that is.
    ///
    /// ```
    /// let grammar = earleme::Grammar::from_slif("e ::= e '-' e | 'n'")?;
    /// assert!(grammar.parse("n-n").is_ok());
    /// assert_eq!(grammar.parse("n-").unwrap_err().to_string(), "line 1, column 3: expected 'n', found the end of the input");
    /// assert_eq!(grammar.parse("n-n-n").unwrap_err().kind(), earleme::ErrorKind::Ambiguous);
    /// # Ok::<(), earleme::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `text` is not in the language, or has more than one parse.
    pub fn parse<'i>(&self, text: &'i str) -> Result<Tree<'i>, Error> {
        self.reader(text).parse()
    }

    /// The first tree of `text` in the grammar's [order](Self::order). The tree
    /// [knows](Tree::is_ambiguous) whether there are others.
    ///
    /// # Errors
    ///
    /// If `text` is not in the language.
    pub fn parse_first<'i>(&self, text: &'i str) -> Result<Tree<'i>, Error> {
        self.reader(text).parse_first()
    }

    /// Every parse of `text`.
    ///
    /// # Errors
    ///
    /// If `text` is not in the language.
    pub fn parse_all<'i>(&self, text: &'i str) -> Result<Forest<'_, 'i>, Error> {
        self.reader(text).finish()
    }

    /// Checks `text` without building a tree.
    ///
    /// # Errors
    ///
    /// If `text` is not in the language.
    pub fn recognize(&self, text: &str) -> Result<(), Error> {
        self.reader(text).recognize()
    }

    /// Parses `text`, repairing every error on the way; see [`Reader::recover`].
    ///
    /// ```
    /// let grammar = earleme::Grammar::from_slif("list ::= ('[') items (']')  items ::= [0-9]* separator => ','")?;
    /// let recovery = grammar.recover("[1,23,4,5")?;
    /// assert_eq!(recovery.errors().len(), 2);
    /// # Ok::<(), earleme::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Only if a limit is reached, or the grammar has no sentences.
    pub fn recover<'i>(&self, text: &'i str) -> Result<Recovery<'i>, Error> {
        self.reader(text).recover()
    }

    /// The terminals that may follow `text`, or finish its last lexeme.
    ///
    /// ```
    /// let grammar = earleme::Grammar::from_slif("answer ::= 'yes' | 'no'")?;
    /// let completions = grammar.complete("ye")?;
    /// assert_eq!((completions[0].terminal(), completions[0].start()), ("'yes'", 0));
    /// # Ok::<(), earleme::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If no sentence begins with `text`.
    pub fn complete(&self, text: &str) -> Result<Vec<Completion<'_>>, Error> {
        self.reader(text).complete()
    }

    /// The predicates and actions in the grammar's text, and whether each is bound to a hook.
    ///
    /// ```
    /// let grammar = earleme::Grammar::from_antlr("grammar G; s : {this.isOn()}? 'a' ;")?;
    /// assert_eq!((grammar.code()[0].name(), grammar.code()[0].is_bound()), ("isOn", false));
    /// # Ok::<(), earleme::Error>(())
    /// ```
    pub fn code(&self) -> &[crate::Code] {
        self.definition().code()
    }

    /// A reader of `text`, which stops at events and errors so that the caller can step in.
    pub fn reader<'i>(&self, text: &'i str) -> Reader<'_, 'i> {
        Reader::new(self, text.into())
    }

    /// A reader of `bytes`, each of which is taken as the code point of the same number. This is how
    /// a binary format's ABNF is meant.
    pub fn byte_reader<'i>(&self, bytes: &'i [u8]) -> Reader<'_, 'i> {
        Reader::new(self, bytes.into())
    }

    /// A reader for the tokens of your own lexer.
    pub fn token_reader(&self) -> TokenReader<'_> {
        TokenReader::new(self)
    }

    /// The terminal called `name`. A literal is called as it was written, quotes and all.
    pub fn terminal(&self, name: &str) -> Option<Terminal> {
        let symbol = self.rules().symbol(self.definition().find(name)?)?;
        symbol.is_terminal().then_some(Terminal { symbol: symbol.id(), family: self.family() })
    }

    #[inline]
    pub(crate) fn definition(&self) -> &Definition {
        &self.0.definition
    }

    #[inline]
    pub(crate) fn rules(&self) -> &rules::Grammar {
        self.definition().scanless().grammar()
    }

    #[inline]
    pub(crate) fn family(&self) -> UniqueId {
        self.0.family
    }

    pub(crate) fn keeps_discarded(&self) -> bool {
        self.0.keeps_discarded
    }

    pub(crate) fn lend<'i>(&self, input: Input<'i>) -> Loan<'_, 'i> {
        let mut loan = self.0.pool.lend(self.definition().scanless(), input);
        if self.0.keeps_discarded {
            loan.keep_discarded();
        }
        loan
    }

    pub(crate) fn symbol(&self, name: &str) -> Result<SymbolId, Error> {
        self.definition()
            .find(name)
            .ok_or_else(|| Error::usage(format!("the grammar has no symbol `{name}`")))
    }

    pub(crate) fn variant(&self, definition: Definition) -> Grammar {
        Grammar(Arc::new(Shared { definition, pool: Pool::default(), ..*self.0 }))
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rules().fmt(f)
    }
}
