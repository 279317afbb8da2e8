//! Finds the lexemes and discards that take more text than their authors are likely to mean.

use std::collections::VecDeque;

use earleme_semantics::grammar::{
    Grammar, LimitError, SymbolId,
    internal::{GrammarExt, Meter},
};

use super::{
    CompiledLexicon,
    bench::Bench,
    catch_alls::{self, Hiding},
};
use crate::lexicon::{Role, RootPatternId};

/// The most prefixes that are extended in search of a text that a lexeme and a discard share.
const MOST_PREFIXES: usize = 32;

/// Code that a lexeme may wrongly take for a part of itself.
const FILLER: &str = " x ";

/// Something in a lexicon that loses text without an error.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Hazard {
    /// The discard matches all of `example`, though `terminal` matches at its start or end.
    Swallows { discard: String, terminal: SymbolId, example: String },
    /// The lexeme or discard matches all of `example`, which is two of it with code between them.
    Overruns { name: String, terminal: Option<SymbolId>, example: String, closer: String },
    /// Where both are expected, `catch_all` matches all of `example`, which is `hidden` and a
    /// token that may follow it.
    Hides { catch_all: SymbolId, hidden: SymbolId, example: String },
}

/// The lexemes, discards and reserved words, less the lexemes that can go on over words and spaces
/// with no closer.
pub(crate) fn closed_roots(
    compiled: &CompiledLexicon,
    meter: &mut Meter,
) -> Result<Vec<RootPatternId>, LimitError> {
    let lexicon = &compiled.lexicon;
    let shortest = compiled.shortest();
    let mut bench = Bench::new(compiled, meter);
    let mut closed = Vec::new();
    for (root, role) in lexicon.roles() {
        let example = match role {
            Role::Guard => continue,
            Role::Lexeme(lexeme) if !lexicon.patterns.is_spelling(lexeme.pattern) => {
                compiled.example(&shortest, root)
            }
            _ => None,
        };
        let mut is_open = false;
        if let Some(example) = example {
            for more in [" a", " 1", " A", "\na"] {
                is_open |= bench.matches(root, &format!("{example}{more}"))?;
            }
        }
        if !is_open {
            closed.push(root);
        }
    }
    Ok(closed)
}

impl CompiledLexicon {
    /// What in the lexicon can lose text without an error.
    pub fn hazards(&self, grammar: &Grammar) -> Result<Vec<Hazard>, LimitError> {
        let mut meter = Meter::new(grammar.limits().clone());
        let mut bench = Bench::new(self, &mut meter);
        let shortest = self.shortest();
        let is_loose = terminals_after_gaps(grammar);
        let mut hazards = Vec::new();
        for (root, role) in self.lexicon.roles() {
            let (name, terminal) = match role {
                Role::Lexeme(lexeme) => (grammar.name(lexeme.terminal), Some(lexeme.terminal)),
                Role::Discard { name, .. } => (&**name, None),
                Role::Reserved | Role::Guard => continue,
            };
            if let Some(one) = self.example(&shortest, root)
                && one.chars().count() > 1
                && let Some(example) = bench.overrun(root, &one)?
            {
                let closer = one[one.ceil_char_boundary(one.len() / 2)..].into();
                hazards.push(Hazard::Overruns { name: name.into(), terminal, example, closer });
            }
            let Some(terminal) = terminal.filter(|terminal| is_loose[terminal.index()]) else {
                continue;
            };
            for &discard in &self.discards {
                let its_example = self.example(&shortest, discard);
                if let Some(example) = bench.swallowing(root, discard, its_example)? {
                    let discard = self.discard_name(discard).map_or("", |name| name).into();
                    hazards.push(Hazard::Swallows { discard, terminal, example });
                }
            }
        }
        for Hiding { catch_all, hidden, example } in catch_alls::find(self, grammar, &mut bench)? {
            hazards.push(Hazard::Hides { catch_all, hidden, example });
        }
        Ok(hazards)
    }
}

/// By symbol, whether some rule that can be reached lets text be discarded before it.
fn terminals_after_gaps(grammar: &Grammar) -> Vec<bool> {
    let inner = grammar.inner();
    let mut is_reached = vec![false; inner.bnf.symbol_count()];
    let mut pending = vec![inner.start];
    let mut found = vec![false; grammar.symbols().len()];
    while let Some(symbol) = pending.pop() {
        if !std::mem::replace(&mut is_reached[symbol.index()], true) {
            found[inner.bnf.source(symbol).index()] |= !inner.bnf.setting(symbol).is_joined;
            for &rule in inner.initial_rules(symbol) {
                pending.extend(inner.remaining_symbols(rule));
            }
        }
    }
    found
}

impl Bench<'_> {
    /// `one`, some code and `one` again, if `root` takes that whole only for the sake of its end.
    fn overrun(&mut self, root: RootPatternId, one: &str) -> Result<Option<String>, LimitError> {
        let open = format!("{one}{FILLER}");
        let two = format!("{open}{one}");
        if !self.matches(root, &two)? || !self.matches(root, one)? {
            return Ok(None);
        }
        for end in one.len() + 1..=open.len() {
            if self.matches(root, &open[..end])? {
                return Ok(None);
            }
        }
        Ok(Some(two))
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
        let Some(example) = its_example else { return Ok(None) };
        for text in [example.clone(), example + "\n"] {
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
        let mut queue = VecDeque::from([String::new()]);
        let representatives = self.representatives.clone();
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
