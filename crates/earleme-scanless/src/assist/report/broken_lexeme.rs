//! Finds the place inside a lexeme at which it goes wrong, such as a bad escape in a string.

use earleme_semantics::grammar::LimitError;

use crate::{reading::Scratch, text::Input};

impl Scratch {
    /// The name of the acceptable lexeme or discard that gets furthest from the place of an error,
    /// and where it breaks off, if that is within `reach` bytes.
    pub(super) fn broken_lexeme(
        &mut self,
        input: Input<'_>,
        reach: usize,
    ) -> Result<Option<(String, usize)>, LimitError> {
        let bound = self.position.saturating_add(reach);
        let (end, unfinished) = self.unfinished(input, self.position, Some(bound))?;
        // It says nothing unless it gets beyond any whole token that stands here.
        let (unexpected_end, is_lexeme) = self.unexpected_token(input, self.position, None)?;
        let is_news =
            end > self.position && end >= unexpected_end + usize::from(is_lexeme) && end < bound;
        let lexicon = &self.scanless.compiled.lexicon;
        let root = unfinished.into_iter().min_by_key(|&root| lexicon.lexeme(root).is_none());
        Ok(root.filter(|_| is_news).map(|root| (self.name_of(root).into(), end)))
    }
}
