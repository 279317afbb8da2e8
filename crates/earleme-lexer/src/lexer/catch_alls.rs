//! Finds the lexemes that take nearly any text, and so win over another that was meant to come first.

use earleme_semantics::grammar::{
    Grammar, LimitError, SymbolId,
    internal::{GrammarExt, InnerSymbol, Lists, Shortest},
};
use hashbrown::HashSet;

use super::{CompiledLexicon, bench::Bench};
use crate::lexicon::RootPatternId;

/// A lexeme that goes on over either of these is a catch-all.
const ANY_TEXTS: [&str; 2] = ["a b 1", "a=1!"];

/// The most catch-alls that are looked into, since each takes time linear in the grammar.
const MOST_CATCH_ALLS: usize = 16;

/// The most tokens that are worked out to learn how a rule begins.
const LONGEST_OPENING: u64 = 40;

pub(super) struct Hiding {
    pub(super) catch_all: SymbolId,
    pub(super) hidden: SymbolId,
    /// The text of `hidden` and of the token after it.
    pub(super) example: String,
}

struct Search<'s, 'b> {
    compiled: &'s CompiledLexicon,
    grammar: &'s Grammar,
    bench: &'s mut Bench<'b>,
    patterns: Shortest,
    /// Over the indices of the inner symbols.
    rules: Shortest,
    /// By inner symbol, the left sides of the rules that begin with it.
    begun_by: Lists<usize>,
    has_spaces: bool,
}

/// For each catch-all, the first lexeme that it hides.
pub(super) fn find(
    compiled: &CompiledLexicon,
    grammar: &Grammar,
    bench: &mut Bench<'_>,
) -> Result<Vec<Hiding>, LimitError> {
    let patterns = compiled.shortest();
    let mut catch_alls = Vec::new();
    for (root, lexeme) in compiled.lexicon.lexemes() {
        if lexeme.not_before.is_none()
            && !lexeme.is_fallback
            && catch_alls.len() < MOST_CATCH_ALLS
            && let Some(example) = compiled.example(&patterns, root)
            && goes_on_over_any_text(bench, root, &example)?
        {
            catch_alls.push((root, lexeme.terminal));
        }
    }
    if catch_alls.is_empty() {
        return Ok(Vec::new());
    }

    let rules = grammar.inner().shortest();
    let beginnings = (0..rules.rule_count())
        .filter_map(|rule| Some((*rules.rhs(rule).first()?, rules.lhs(rule))));
    let begun_by = Lists::new(rules.symbol_count(), beginnings);
    let mut has_spaces = false;
    for &discard in &compiled.discards {
        has_spaces |= bench.matches(discard, " ")?;
    }
    let mut search = Search { compiled, grammar, bench, patterns, rules, begun_by, has_spaces };
    let mut found = Vec::new();
    for (root, terminal) in catch_alls {
        found.extend(search.hidden_by(root, terminal)?);
    }
    Ok(found)
}

fn goes_on_over_any_text(
    bench: &mut Bench<'_>,
    root: RootPatternId,
    example: &str,
) -> Result<bool, LimitError> {
    for text in ANY_TEXTS {
        if bench.matches(root, &format!("{example}{text}"))? {
            return Ok(true);
        }
    }
    Ok(false)
}

impl Search<'_, '_> {
    fn hidden_by(
        &mut self,
        root: RootPatternId,
        catch_all: SymbolId,
    ) -> Result<Option<Hiding>, LimitError> {
        let mut tried = HashSet::new();
        for rule in self.rivals(catch_all) {
            self.bench.meter.spend(1)?;
            let Some([first, second]) = self.opening(rule) else { continue };
            let hidden = self.grammar.inner().bnf.source(first);
            if hidden != catch_all
                && tried.insert([first, second])
                && let Some(example) = self.taken_whole(root, first, second)?
            {
                return Ok(Some(Hiding { catch_all, hidden, example }));
            }
        }
        Ok(None)
    }

    /// The rules that may begin at the start of some symbol that `terminal` may begin.
    fn rivals(&self, terminal: SymbolId) -> Vec<usize> {
        let inner = self.grammar.inner();
        let is_accessible = |symbol| {
            self.grammar.symbols()[inner.bnf.source(InnerSymbol::new(symbol)).index()]
                .is_accessible()
        };
        let mut symbols = Vec::from_iter(inner.token_symbols(terminal).map(InnerSymbol::index));
        let mut seen: HashSet<usize> = symbols.iter().copied().collect();
        let mut next = 0;
        while let Some(&symbol) = symbols.get(next) {
            next += 1;
            let parents = self.begun_by.get(symbol).iter();
            symbols.extend(parents.filter(|&&parent| is_accessible(parent) && seen.insert(parent)));
        }
        let mut rivals = Vec::new();
        while let Some(symbol) = symbols.pop() {
            for &rule in self.rules.rules_of(symbol) {
                rivals.push(rule);
                symbols.extend(self.rules.rhs(rule).first().filter(|&&first| seen.insert(first)));
            }
        }
        rivals.sort_unstable();
        rivals
    }

    /// The first two tokens of the shortest text of `rule`, if it has two.
    fn opening(&self, rule: usize) -> Option<[InnerSymbol; 2]> {
        let mut tokens = Vec::new();
        for &symbol in self.rules.rhs(rule).iter().take(2) {
            if self.rules.length(symbol)? > LONGEST_OPENING {
                break;
            }
            self.rules.expand(symbol, &mut tokens);
        }
        Some(tokens.first_chunk()?.map(InnerSymbol::new))
    }

    /// A text of the two tokens, if `root` matches that and the first alone, and so wins by length.
    fn taken_whole(
        &mut self,
        root: RootPatternId,
        first: InnerSymbol,
        second: InnerSymbol,
    ) -> Result<Option<String>, LimitError> {
        let (Some((own, start)), Some((_, rest))) = (self.example(first), self.example(second))
        else {
            return Ok(None);
        };
        let is_spaced = self.has_spaces && !self.grammar.inner().bnf.setting(second).is_joined;
        let both = format!("{start}{}{rest}", if is_spaced { " " } else { "" });
        let is_hidden = self.bench.matches(root, &start)?
            && self.bench.matches(root, &both)?
            && !self.bench.matches(own, &both)?;
        Ok(is_hidden.then_some(both))
    }

    /// A lexeme of `token`, and a text of it that is not empty.
    fn example(&self, token: InnerSymbol) -> Option<(RootPatternId, String)> {
        let &root = self.compiled.lexemes_of(self.grammar.inner().bnf.source(token)).first()?;
        let text = self.compiled.example(&self.patterns, root)?;
        (!text.is_empty()).then_some((root, text))
    }
}
