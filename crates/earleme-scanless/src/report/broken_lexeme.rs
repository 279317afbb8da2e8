//! Finds the place inside a lexeme at which it goes wrong, such as a bad escape in a string.

use earleme_semantics::grammar::LimitError;

use crate::{Input, Lexicon, Scratch};

/// A lexeme is followed for this many bytes, or else to the end of the input.
const REACH: usize = 2 << 10;

impl Scratch {
    /// The name of the acceptable lexeme or discard that gets furthest from the place of an error,
    /// and where it breaks off. This may scan all the rest of the input, so recovery does not ask.
    pub(super) fn broken_lexeme(
        &mut self,
        input: Input<'_>,
    ) -> Result<Option<(String, usize)>, LimitError> {
        // It says nothing unless it gets beyond any whole token that stands here.
        let (stray_end, is_lexeme) = self.stray_token(input)?;
        let ends = (stray_end + usize::from(is_lexeme)..=input.len()).take(REACH);
        let mut ends: Vec<usize> =
            ends.filter(|&end| end > self.position && input.floor_boundary(end) == end).collect();
        let is_cut_short = ends.last().is_some_and(|&last| last < input.len());
        ends.extend(is_cut_short.then_some(input.len()));

        let (mut furthest, mut untried) = (None, 0..ends.len());
        while !untried.is_empty() {
            let middle = untried.start.midpoint(untried.end);
            match self.unfinished_lexeme(input.prefix(ends[middle]))? {
                Some(name) => (furthest, untried.start) = (Some((name, ends[middle])), middle + 1),
                None => untried.end = middle,
            }
        }
        self.lexer.forget_input();
        let breaks_out_of_reach = is_cut_short && untried.start == ends.len() - 1;
        Ok(furthest.filter(|_| !breaks_out_of_reach))
    }

    /// The name of an acceptable lexeme or a discard that the rest of `input` is the start of.
    fn unfinished_lexeme(&mut self, input: Input<'_>) -> Result<Option<String>, LimitError> {
        self.lexer.forget_input();
        let top = self.unfinished(input, self.position)?.first().map(|&top| top as usize);
        let Lexicon { lexemes, discards, .. } = &self.scanless.compiled.lexicon;
        Ok(top.map(|top| match lexemes.get(top) {
            Some(lexeme) => self.scanless.grammar().name(lexeme.terminal).into(),
            None => discards[top - lexemes.len()].name.to_string(),
        }))
    }
}
