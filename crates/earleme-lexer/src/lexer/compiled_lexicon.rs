//! A lexicon that has been compiled, with what follows from it about who takes part where.

use std::sync::Arc;

use earleme_semantics::grammar::{
    Grammar, GrammarError, Limit, LimitError, SymbolId,
    internal::{GrammarErrorExt, GrammarExt, Lists, Meter, Shortest, SymbolExt, SymbolSets},
};

use super::{Found, hook_runner::BoundHooks};
use crate::{
    automata::{Automata, Matcher, RootSet, Search, Source},
    hooks::Names,
    lexicon::{
        CharClass, Keywords, Lexeme, Lexicon, PatternId, Product, Role, RootPatternId,
        patterns::{Form, Patterns},
    },
};

/// A lexicon, ready for lexing. It is immutable, and shared by all the lexers of a grammar.
#[derive(Debug)]
pub struct CompiledLexicon {
    pub(crate) grammar: Grammar,
    pub(crate) lexicon: Lexicon,
    pub(crate) hooks: Option<Arc<BoundHooks>>,
    has_context: bool,
    pub(super) has_fallbacks: bool,
    pub(crate) automata: Automata,
    /// By symbol.
    lexemes: Lists<RootPatternId>,
    pub(crate) discards: Vec<RootPatternId>,
    /// What takes part even where it is not acceptable, and so may hide what is.
    pub(super) hiders: Vec<RootPatternId>,
    /// Sorted.
    keywords: Vec<Keyword>,
    /// Whether nearly every character is a token of all the terminals that match it, as in ABNF.
    pub(crate) is_of_characters: bool,
}

/// A literal, and a lexeme that matches the whole of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Keyword {
    literal: RootPatternId,
    name: RootPatternId,
}

impl CompiledLexicon {
    /// Compiles `lexicon` for the terminals of `grammar`, under the grammar's limits.
    pub fn new(grammar: &Grammar, lexicon: Lexicon) -> Result<CompiledLexicon, GrammarError> {
        grammar.limits().check(Limit::GrammarSize, lexicon.patterns.size())?;
        if !lexicon.patterns.has_all(lexicon.roots.iter().map(|root| root.pattern)) {
            return Err(GrammarError::foreign("a pattern"));
        }
        let mut discards = Vec::new();
        let mut hiders = Vec::new();
        let has_context = lexicon.calls.is_some()
            || grammar.inner().bnf.has_conditions()
            || grammar.symbols().iter().any(|symbol| symbol.layout_token().is_some());
        let mut has_fallbacks = false;
        let mut is_of_characters = lexicon.token_rules.is_none() && !has_context;
        for (root, role) in lexicon.roles() {
            match role {
                Role::Lexeme(lexeme) => {
                    if !grammar.symbol(lexeme.terminal).is_some_and(|symbol| symbol.is_terminal()) {
                        return Err(GrammarError::foreign("the terminal of a lexeme"));
                    }
                    if lexeme.always_takes_part() {
                        hiders.push(root);
                    }
                    has_fallbacks |= lexeme.is_fallback;
                }
                Role::Discard { .. } => discards.push(root),
                Role::Reserved => hiders.push(root),
                Role::Guard => {}
            }
            is_of_characters = is_of_characters && is_plain_character(&lexicon, role);
        }
        let automata = Automata::new(&lexicon.patterns, &lexicon.roots, grammar.limits())?;
        let lexemes = lexicon.lexemes().map(|(root, lexeme)| (lexeme.terminal.index(), root));
        let lexemes = Lists::new(grammar.symbols().len(), lexemes);
        let hooks = lexicon.calls.clone().map(|calls| {
            let modes = lexicon.token_rules.iter().flat_map(|rules| &rules.modes);
            let modes = modes.map(|(name, _)| Arc::clone(name)).collect();
            Arc::new(BoundHooks { calls, names: Names { grammar: grammar.clone(), modes } })
        });
        let mut compiled = CompiledLexicon {
            grammar: grammar.clone(),
            hooks,
            has_context,
            has_fallbacks,
            lexicon,
            automata,
            lexemes,
            discards,
            hiders,
            keywords: Vec::new(),
            is_of_characters,
        };
        compiled.keywords = compiled.find_keywords(&mut Meter::new(grammar.limits().clone()))?;
        Ok(compiled)
    }

    /// Whether it is made of token rules, which find the same token whatever is wanted.
    #[inline]
    pub fn has_token_rules(&self) -> bool {
        self.lexicon.token_rules.is_some()
    }

    /// Whether its grammar has layout, guards or hooks.
    pub fn has_context(&self) -> bool {
        self.has_context
    }

    pub(crate) fn calls_at_end(&self) -> bool {
        self.hooks.as_ref().is_some_and(|hooks| hooks.calls.at_end().is_some())
    }

    pub(super) fn is_fallback(&self, root: RootPatternId) -> bool {
        self.lexicon.lexeme(root).is_some_and(|lexeme| lexeme.is_fallback)
    }

    /// That of its first terminal, or of its discard.
    #[inline]
    pub(crate) fn name_of_found(&self, sets: &SymbolSets, found: Found) -> &str {
        match found {
            Found::Token(tokens) => {
                self.grammar.name(sets.inner().bnf.source(sets.members(tokens)[0]))
            }
            Found::Discard(root) => self.discard_name(root).map_or("", |name| name),
            Found::Nothing => "",
        }
    }

    /// Token rules are not tried at the end of an input, unless that is also its start. This says
    /// whether one could match there.
    #[cold]
    pub(crate) fn may_read_empty_input(&self) -> bool {
        let Some(rules) = &self.lexicon.token_rules else { return false };
        let is_nullable = self.lexicon.patterns.nullable();
        let Some((_, first_mode)) = rules.modes.first() else { return false };
        first_mode
            .iter()
            .map(|&root| rules.rule(root))
            .any(|rule| is_nullable[rule.pattern.index()] && rule.product != Product::Beginning)
    }

    /// Whether any text is discarded.
    pub fn has_discards(&self) -> bool {
        !self.discards.is_empty()
    }

    /// Each lexeme with its terminal, in order.
    pub fn lexemes(&self) -> impl Iterator<Item = (RootPatternId, SymbolId)> {
        self.lexicon.lexemes().map(|(root, lexeme)| (root, lexeme.terminal))
    }

    /// Those of `terminal`, in order.
    pub fn lexemes_of(&self, terminal: SymbolId) -> &[RootPatternId] {
        self.lexemes.get(terminal.index())
    }

    /// `None` if `root` is no lexeme.
    pub fn terminal_of(&self, root: RootPatternId) -> Option<SymbolId> {
        Some(self.lexicon.lexeme(root)?.terminal)
    }

    /// The name of a discard, or of any token rule.
    pub fn discard_name(&self, root: RootPatternId) -> Option<&Arc<str>> {
        match &self.lexicon.token_rules {
            Some(rules) if root != RootPatternId::NONE => Some(&rules.rule(root).name),
            _ => self.lexicon.discard_name(root),
        }
    }

    /// Each terminal that always has the same text, but for its case, with that text.
    pub fn spellings(&self) -> impl Iterator<Item = (SymbolId, String)> {
        self.lexicon.spellings()
    }

    /// The patterns as a grammar, whose terminals are the [classes](Self::class).
    pub fn shortest(&self) -> Shortest {
        self.lexicon.patterns.shortest()
    }

    /// The symbol of `root` in [`Self::shortest`].
    pub fn pattern_of(&self, root: RootPatternId) -> usize {
        self.lexicon.pattern_of(root).index()
    }

    /// The characters of a terminal of [`Self::shortest`].
    pub fn class(&self, pattern: usize) -> Option<&CharClass> {
        self.lexicon.patterns.class(PatternId::new(pattern))
    }

    /// A shortest text of `root`, heedless of assertions.
    pub fn example(&self, shortest: &Shortest, root: RootPatternId) -> Option<String> {
        self.lexicon.patterns.example(shortest, self.lexicon.pattern_of(root))
    }

    #[inline(always)]
    pub(crate) fn source(&self) -> Source<'_> {
        Source { patterns: &self.lexicon.patterns, automata: &self.automata }
    }

    /// The lexemes that `literal` is a keyword of.
    pub(super) fn names_of(&self, literal: RootPatternId) -> impl Iterator<Item = RootPatternId> {
        let first = self.keywords.partition_point(|keyword| keyword.literal < literal);
        let own = self.keywords[first..].iter().take_while(move |next| next.literal == literal);
        own.map(|keyword| keyword.name)
    }

    /// The keywords whose text `name` can never be.
    pub(super) fn reserved_from(&self, name: RootPatternId) -> impl Iterator<Item = RootPatternId> {
        let keywords = match self.lexicon.lexeme(name) {
            Some(Lexeme { keywords: Some(Keywords::Reserved), .. }) => &self.keywords[..],
            _ => &[],
        };
        keywords.iter().filter(move |keyword| keyword.name == name).map(|keyword| keyword.literal)
    }

    /// The root patterns among `roots` that match the whole of `text`.
    pub(super) fn matching_whole(
        &self,
        matcher: &mut Matcher,
        roots: RootSet,
        text: &str,
        meter: &mut Meter,
    ) -> Result<RootSet, LimitError> {
        let search = Search::new(roots, text.into(), 0).bounded(Some(text.len()));
        matcher.forget_input();
        let found = matcher.find(self.source(), search, meter)?.found;
        Ok(if found.end() == text.len() { found.roots } else { RootSet::EMPTY })
    }

    fn find_keywords(&self, meter: &mut Meter) -> Result<Vec<Keyword>, LimitError> {
        let names = self.lexicon.lexemes().filter(|(_, lexeme)| lexeme.keywords.is_some());
        let names: Vec<RootPatternId> = names.map(|(root, _)| root).collect();
        if names.is_empty() {
            return Ok(Vec::new());
        }
        let patterns = &self.lexicon.patterns;
        let mut matcher = Matcher::new(&self.automata);
        let names = matcher.list(names);
        let mut keywords = Vec::new();
        for (literal, lexeme) in self.lexicon.lexemes() {
            if patterns.form(lexeme.pattern) != Form::Literal || lexeme.keywords.is_some() {
                continue;
            }
            let itself = matcher.list(vec![literal]);
            // A literal in any case is a keyword if one of the usual ways to write it is a name.
            for text in usual_spellings(patterns, lexeme.pattern) {
                if self.matching_whole(&mut matcher, itself, &text, meter)? == RootSet::EMPTY {
                    continue;
                }
                let found = self.matching_whole(&mut matcher, names, &text, meter)?;
                keywords.extend(matcher.roots(found).iter().map(|&name| Keyword { literal, name }));
            }
        }
        keywords.sort_unstable();
        keywords.dedup();
        Ok(keywords)
    }
}

fn is_plain_character(lexicon: &Lexicon, role: &Role) -> bool {
    let Role::Lexeme(lexeme) = role else { return false };
    lexeme.is_plain() && lexicon.patterns.is_character(lexeme.pattern)
}

/// `literal` in capitals, with one capital, and as it is plainest.
fn usual_spellings(patterns: &Patterns, literal: PatternId) -> [String; 3] {
    let parts = patterns.alternatives(literal).flatten();
    let plain: String = parts.filter_map(|&part| patterns.class(part)?.plainest()).collect();
    let (first, rest) = plain.split_at(plain.ceil_char_boundary(1));
    [plain.to_uppercase(), first.to_uppercase() + rest, plain]
}
