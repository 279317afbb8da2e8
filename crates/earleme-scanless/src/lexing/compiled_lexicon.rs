//! A lexicon that has been compiled, with what follows from it about who takes part where.

use earleme_semantics::grammar::{
    Grammar, GrammarError, Limit, LimitError, SymbolId,
    internal::{GrammarErrorExt, Lists, Meter},
};

use super::{
    CharClass, Keywords, Lexicon, Role, RootPatternId, TokenRules,
    automata::{Automata, Matcher, RootSet, Search},
    patterns::{Form, Patterns},
};

#[derive(Debug)]
pub(crate) struct CompiledLexicon {
    pub(crate) lexicon: Lexicon,
    pub(super) automata: Automata,
    /// By symbol.
    lexemes: Lists<RootPatternId>,
    pub(crate) discards: Vec<RootPatternId>,
    /// What takes part even where it is not acceptable, and so may hide what is.
    pub(super) hiders: Vec<RootPatternId>,
    /// Each keyword with a lexeme that it is a keyword of, sorted.
    keywords: Vec<(RootPatternId, RootPatternId)>,
    /// Whether nearly every character is a token of all the terminals that match it, as in ABNF.
    pub(crate) is_of_characters: bool,
}

impl CompiledLexicon {
    pub(crate) fn new(
        grammar: &Grammar,
        lexicon: Lexicon,
    ) -> Result<CompiledLexicon, GrammarError> {
        grammar.limits().check(Limit::GrammarSize, lexicon.patterns.size())?;
        let is_terminal = |symbol| grammar.symbol(symbol).is_some_and(|it| it.is_terminal());
        if !lexicon.patterns.has_all(lexicon.roots.iter().map(|root| root.pattern)) {
            return Err(GrammarError::foreign("a pattern"));
        } else if !lexicon.lexemes().all(|(_, lexeme)| is_terminal(lexeme.terminal)) {
            return Err(GrammarError::foreign("the terminal of a lexeme"));
        }
        let automata = Automata::new(&lexicon.patterns, &lexicon.roots, grammar.limits())?;
        let lexemes = lexicon.lexemes().map(|(root, lexeme)| (lexeme.terminal.index(), root));
        let lexemes = Lists::new(grammar.symbols().len(), lexemes);
        let (mut discards, mut hiders) = (Vec::new(), Vec::new());
        for (root, role) in lexicon.roles() {
            match role {
                Role::Lexeme(lexeme) => hiders.extend(lexeme.always_takes_part().then_some(root)),
                Role::Discard { .. } => discards.push(root),
                Role::Reserved => hiders.push(root),
                Role::Guard => {}
            }
        }
        let is_brief = |(root, _)| {
            lexicon
                .lexeme(root)
                .is_some_and(|it| it.is_plain() && lexicon.patterns.is_character(it.pattern))
        };
        let is_of_characters = lexicon.token_rules.is_none() && lexicon.roles().all(is_brief);
        let mut compiled = CompiledLexicon {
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

    #[inline(always)]
    pub(super) fn source(&self) -> (&Patterns, &Automata) {
        (&self.lexicon.patterns, &self.automata)
    }

    /// Itself with its token rules, if it is made of those.
    #[inline(always)]
    pub(crate) fn modal(&self) -> Option<(&CompiledLexicon, &TokenRules)> {
        Some((self, self.lexicon.token_rules.as_ref()?))
    }

    pub(crate) fn lexemes_of(&self, terminal: SymbolId) -> &[RootPatternId] {
        self.lexemes.get(terminal.index())
    }

    /// The lexemes that `root` is a keyword of.
    pub(super) fn names_of(&self, root: RootPatternId) -> impl Iterator<Item = RootPatternId> {
        let from = &self.keywords[self.keywords.partition_point(|&(keyword, _)| keyword < root)..];
        from.iter().take_while(move |&&(keyword, _)| keyword == root).map(|&(_, name)| name)
    }

    /// The keywords whose text `name` can never be.
    pub(super) fn reserved_from(&self, name: RootPatternId) -> impl Iterator<Item = RootPatternId> {
        let reserves =
            self.lexicon.lexeme(name).is_some_and(|it| it.keywords == Some(Keywords::Reserved));
        let keywords = if reserves { &self.keywords[..] } else { &[] };
        keywords.iter().filter(move |it| it.1 == name).map(|it| it.0)
    }

    /// The root patterns among `roots` that match the whole of `text`.
    pub(super) fn matching_whole(
        &self,
        matcher: &mut Matcher,
        roots: RootSet,
        text: &str,
        meter: &mut Meter,
    ) -> Result<Vec<RootPatternId>, LimitError> {
        let search = Search::new(roots, text.into(), 0).bounded(Some(text.len()));
        matcher.forget_input();
        let found = matcher.find(self.source(), search, meter)?;
        Ok(matcher
            .roots(found.roots)
            .iter()
            .copied()
            .filter(|_| found.end() == text.len())
            .collect())
    }

    fn find_keywords(
        &self,
        meter: &mut Meter,
    ) -> Result<Vec<(RootPatternId, RootPatternId)>, LimitError> {
        let names = self.lexicon.lexemes().filter(|(_, lexeme)| lexeme.keywords.is_some());
        let names: Vec<RootPatternId> = names.map(|(root, _)| root).collect();
        if names.is_empty() {
            return Ok(Vec::new());
        }
        let (patterns, mut matcher) = (&self.lexicon.patterns, Matcher::new(&self.automata));
        let (names, mut keywords) = (matcher.list(names), Vec::new());
        for (root, lexeme) in self.lexicon.lexemes() {
            if patterns.form(lexeme.pattern) != Form::Literal || lexeme.keywords.is_some() {
                continue;
            }
            let classes = patterns
                .alternatives(lexeme.pattern)
                .flatten()
                .filter_map(|&it| patterns.class(it));
            let plain: String = classes.filter_map(CharClass::plainest).collect();
            // A literal in any case is a keyword if one of the usual ways to write it is a name.
            let (first, rest) = plain.split_at(plain.ceil_char_boundary(1));
            for text in [plain.to_uppercase(), first.to_uppercase() + rest, plain] {
                let itself = matcher.list(vec![root]);
                if !self.matching_whole(&mut matcher, itself, &text, meter)?.is_empty() {
                    let found = self.matching_whole(&mut matcher, names, &text, meter)?;
                    keywords.extend(found.into_iter().map(|name| (root, name)));
                }
            }
        }
        keywords.sort_unstable();
        keywords.dedup();
        Ok(keywords)
    }
}
