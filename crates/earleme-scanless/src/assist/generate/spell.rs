//! Turns a list of terminals into a text that the lexer reads back as those terminals.

use earleme_semantics::{
    grammar::{LimitError, SymbolId, internal::Shortest},
    recognizer::internal::RecognizerExt,
};
use fastrand::Rng;

use super::derive::derive;
use crate::{
    lexing::{CharClass, PatternId, RootPatternId},
    reading::{Scanless, Scratch},
};

/// How many spellings are tried for one token.
const ATTEMPTS: usize = 24;

/// Lexemes whose shortest match is longer than this are not spelt.
const LONGEST: u64 = 1 << 16;

#[derive(Debug)]
pub(super) struct Speller {
    scanless: Scanless,
    patterns: Shortest,
    /// After a sentence has been spelt, it holds the parse of it.
    pub(super) scratch: Box<Scratch>,
}

impl Speller {
    pub(super) fn new(scanless: &Scanless) -> Speller {
        Speller {
            scanless: scanless.clone(),
            patterns: scanless.compiled.lexicon.patterns.shortest(),
            scratch: Scratch::new(scanless),
        }
    }

    pub(super) fn can_spell(&self, terminal: SymbolId) -> bool {
        self.scanless.compiled.lexemes_of(terminal).iter().any(|&root| self.is_short(root))
    }

    pub(super) fn sentence(
        &mut self,
        terminals: &[SymbolId],
        rng: &mut Rng,
    ) -> Result<Option<String>, LimitError> {
        let (mut text, mut last_start) = (String::new(), 0);
        self.scratch.reset();
        for (index, &terminal) in terminals.iter().enumerate() {
            match self.append(&mut text, (index as u32, last_start), terminal, rng)? {
                Some(start) => last_start = start,
                None => return Ok(None),
            }
        }
        // A token may yet have changed how one further back is read.
        self.scratch.reset();
        self.scratch.read_to(text.as_str().into(), usize::MAX)?;
        Ok(self.scratch.is_finished(text.as_str().into()).then_some(text))
    }

    /// Appends a token of `terminal` to the `count` in `text`, and returns where it starts.
    fn append(
        &mut self,
        text: &mut String,
        (count, last_start): (u32, usize),
        terminal: SymbolId,
        rng: &mut Rng,
    ) -> Result<Option<usize>, LimitError> {
        let (last_end, compiled, modes) =
            (text.len(), &self.scanless.compiled, self.scratch.modes.current());
        let mut ways = match compiled.modal() {
            Some(source) => self.scratch.lexer.ways_to(source, modes, terminal),
            None => compiled.lexemes_of(terminal).iter().map(|&root| vec![root]).collect(),
        };
        ways.retain(|way| way.iter().all(|&root| self.is_short(root)));
        let fits = |&root: &RootPatternId| {
            self.is_short(root)
                && compiled.modal().is_none_or(|(_, rules)| rules.is_plain_discard(root, modes))
        };
        let discards: Vec<RootPatternId> = compiled.discards.iter().copied().filter(fits).collect();

        for attempt in 0..ATTEMPTS {
            text.truncate(last_end);
            match (attempt % 3, rng.choice(&discards).filter(|_| count > 0)) {
                (0, Some(_)) => text.push(' '),
                (2, Some(&discard)) => self.write(discard, text, rng),
                _ => {}
            }
            let start = text.len();
            rng.choice(&ways).into_iter().flatten().for_each(|&root| self.write(root, text, rng));

            let (scratch, input) = (&mut *self.scratch, text.as_str().into());
            scratch.rewind(count.saturating_sub(1), last_start);
            scratch.lexer.forget_input();
            let keeps_last =
                count == 0 || (scratch.read_token(input)? && scratch.position == last_end);
            if keeps_last && scratch.read_token(input)? && scratch.position == text.len() {
                let tokens = scratch.recognizer.tokens_to(count + 1);
                if scratch.recognizer.sets().terminals(tokens).contains(&terminal) {
                    return Ok(Some(start));
                }
            }
        }
        Ok(None)
    }

    fn is_short(&self, root: RootPatternId) -> bool {
        let pattern = self.scanless.compiled.lexicon.pattern_of(root);
        self.patterns.length(pattern.index()).is_some_and(|length| length <= LONGEST)
    }

    fn write(&self, root: RootPatternId, text: &mut String, rng: &mut Rng) {
        let (pattern, mut classes) = (self.scanless.compiled.lexicon.pattern_of(root), Vec::new());
        derive(&self.patterns, &[pattern.index()], rng.u64(0..10), rng, &mut classes);
        for class in classes {
            if let Some(class) =
                self.scanless.compiled.lexicon.patterns.class(PatternId::new(class))
            {
                text.extend(character_of(class, rng));
            }
        }
    }
}

/// A character of `class`; one that is easy to read if it has any.
fn character_of(class: &CharClass, rng: &mut Rng) -> Option<char> {
    let likable = [&['a'..='z'][..], &[' '..='~'], &['\t'..='\n']];
    for ranges in &likable[usize::from(rng.u8(0..3) == 0)..] {
        let members: Vec<char> =
            ranges.iter().cloned().flatten().filter(|&it| class.contains(it)).collect();
        if !members.is_empty() {
            return rng.choice(members);
        }
    }
    let range = rng.choice(class.ranges())?;
    Some(rng.char(range.clone()))
}
