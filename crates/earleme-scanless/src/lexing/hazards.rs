//! Finds the lexemes and discards that take more text than their authors are likely to mean.

use std::collections::VecDeque;

use earleme_semantics::grammar::{
    Grammar, LimitError, SymbolId,
    internal::{GrammarExt, Meter},
};

use super::{
    CompiledLexicon, Role, RootPatternId,
    automata::{Matcher, Search},
};

/// The most prefixes that are extended in search of a text that a lexeme and a discard share.
const MOST_PREFIXES: usize = 32;

/// Code that a lexeme may wrongly take for a part of itself.
const FILLER: &str = " x ";

/// Something in a lexicon that loses text without an error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Hazard {
    /// The discard matches all of `example`, though `terminal` matches at its start or end.
    Swallows { discard: String, terminal: SymbolId, example: String },
    /// The lexeme or discard matches all of `example`, which is two of it with code between them.
    Overruns { name: String, terminal: Option<SymbolId>, example: String, closer: String },
}

/// A matcher that is asked about made-up texts.
struct Bench<'a> {
    compiled: &'a CompiledLexicon,
    matcher: Matcher,
    meter: &'a mut Meter,
    representatives: Vec<char>,
}

/// The lexemes, discards and reserved words, less the lexemes that can go on over words and spaces
/// with no closer.
pub(super) fn closed_roots(
    compiled: &CompiledLexicon,
    meter: &mut Meter,
) -> Result<Vec<RootPatternId>, LimitError> {
    let (lexicon, mut closed) = (&compiled.lexicon, Vec::new());
    let (shortest, mut bench) = (lexicon.patterns.shortest(), Bench::new(compiled, meter));
    for (root, role) in lexicon.roles().filter(|(_, role)| !matches!(role, Role::Guard)) {
        let pattern = lexicon.pattern_of(root);
        let is_suspect = matches!(role, Role::Lexeme(_)) && !lexicon.patterns.is_spelling(pattern);
        let mut is_open = false;
        if let Some(example) =
            is_suspect.then(|| lexicon.patterns.example(&shortest, pattern)).flatten()
        {
            for more in [" a", " 1", " A", "\na"] {
                is_open |= bench.matches(root, &(example.clone() + more))?;
            }
        }
        closed.extend((!is_open).then_some(root));
    }
    Ok(closed)
}

impl CompiledLexicon {
    pub(crate) fn hazards(&self, grammar: &Grammar) -> Result<Vec<Hazard>, LimitError> {
        let (lexicon, mut meter) = (&self.lexicon, Meter::new(grammar.limits().clone()));
        let (shortest, mut bench) = (lexicon.patterns.shortest(), Bench::new(self, &mut meter));
        let (loose, mut hazards) = (terminals_after_gaps(grammar), Vec::new());
        for (root, role) in lexicon.roles() {
            let (name, terminal) = match role {
                Role::Lexeme(lexeme) => (grammar.name(lexeme.terminal), Some(lexeme.terminal)),
                Role::Discard { name, .. } => (&**name, None),
                Role::Reserved | Role::Guard => continue,
            };
            let example = lexicon.patterns.example(&shortest, lexicon.pattern_of(root));
            if let Some(one) = example.filter(|it| it.chars().count() > 1)
                && let Some(example) = bench.overrun(root, &one)?
            {
                let closer = one[one.ceil_char_boundary(one.len() / 2)..].into();
                hazards.push(Hazard::Overruns { name: name.into(), terminal, example, closer });
            }
            let Some(terminal) = terminal.filter(|it| loose[it.index()]) else { continue };
            for &discard in &self.discards {
                let its_example = lexicon.patterns.example(&shortest, lexicon.pattern_of(discard));
                if let Some(example) = bench.swallowing(root, discard, its_example)? {
                    let discard = lexicon.discard_name(discard).map_or("", |it| it).into();
                    hazards.push(Hazard::Swallows { discard, terminal, example });
                }
            }
        }
        Ok(hazards)
    }
}

/// By symbol, whether some rule that can be reached lets text be discarded before it.
fn terminals_after_gaps(grammar: &Grammar) -> Vec<bool> {
    let inner = grammar.inner();
    let mut is_reached = vec![false; inner.bnf.symbol_count()];
    let (mut pending, mut found) = (vec![inner.start], vec![false; grammar.symbols().len()]);
    while let Some(symbol) = pending.pop() {
        if !std::mem::replace(&mut is_reached[symbol.index()], true) {
            found[inner.bnf.source(symbol).index()] |= !inner.bnf.setting(symbol).is_joined;
            pending.extend(
                inner.initial_rules(symbol).iter().flat_map(|&it| inner.remaining_symbols(it)),
            );
        }
    }
    found
}

impl<'a> Bench<'a> {
    fn new(compiled: &'a CompiledLexicon, meter: &'a mut Meter) -> Bench<'a> {
        Bench {
            compiled,
            matcher: Matcher::new(&compiled.automata),
            meter,
            representatives: compiled.automata.representatives(),
        }
    }

    fn matches(&mut self, root: RootPatternId, text: &str) -> Result<bool, LimitError> {
        let roots = self.matcher.list(vec![root]);
        Ok(!self.compiled.matching_whole(&mut self.matcher, roots, text, self.meter)?.is_empty())
    }

    fn begins(&mut self, root: RootPatternId, text: &str) -> Result<bool, LimitError> {
        let search =
            Search::new(self.matcher.list(vec![root]), text.into(), 0).bounded(Some(text.len()));
        Ok(self.matcher.unfinished(self.compiled.source(), search, self.meter)?.0 == text.len())
    }

    /// `one`, some code and `one` again, if `root` takes that whole only for the sake of its end.
    fn overrun(&mut self, root: RootPatternId, one: &str) -> Result<Option<String>, LimitError> {
        let open = format!("{one}{FILLER}");
        let two = format!("{open}{one}");
        let mut overruns = self.matches(root, &two)? && self.matches(root, one)?;
        for end in one.len() + 1..=open.len() {
            overruns = overruns && !self.matches(root, &open[..end])?;
        }
        Ok(overruns.then_some(two))
    }

    /// A text that `discard` matches, though `lexeme` matches a part of it that could be meant.
    fn swallowing(
        &mut self,
        lexeme: RootPatternId,
        discard: RootPatternId,
        its_example: Option<String>,
    ) -> Result<Option<String>, LimitError> {
        // An operator may well begin a comment. It is suspect only if it is also a whole discard.
        if let Some(shared) = self.shared_text(lexeme, discard)? {
            for character in self.representatives.clone() {
                for text in [format!("{shared}{character}"), format!("{character}{shared}")] {
                    if self.matches(discard, &text)? && !self.matches(lexeme, &text)? {
                        return Ok(Some(text));
                    }
                }
            }
        }
        // A comment that takes the end of its line.
        for text in its_example.into_iter().flat_map(|it| [it.clone(), it + "\n"]) {
            let has_line_end = text.len() > 1 && text.ends_with('\n');
            if has_line_end
                && self.matches(lexeme, "\n")?
                && self.matches(discard, &text)?
                && !self.begins(lexeme, &text[..text.ceil_char_boundary(1)])?
            {
                return Ok(Some(text));
            }
        }
        Ok(None)
    }

    /// A short text that both root patterns match.
    fn shared_text(
        &mut self,
        lexeme: RootPatternId,
        discard: RootPatternId,
    ) -> Result<Option<String>, LimitError> {
        let (mut queue, representatives) =
            (VecDeque::from([String::new()]), self.representatives.clone());
        for _ in 0..MOST_PREFIXES {
            let Some(prefix) = queue.pop_front() else { break };
            for text in representatives.iter().map(|character| format!("{prefix}{character}")) {
                if self.begins(discard, &text)? && self.begins(lexeme, &text)? {
                    if self.matches(discard, &text)? && self.matches(lexeme, &text)? {
                        return Ok(Some(text));
                    }
                    queue.push_back(text);
                }
            }
        }
        Ok(None)
    }
}
