//! One look at an input, which may take several searches.

use earleme_semantics::grammar::{
    LimitError,
    internal::{Meter, SymbolSets},
};

use super::{CompiledLexicon, HookRunner};
use crate::{
    automata::{Match, Matcher, RootSet, Search, Unfinished},
    text::Input,
};

/// What a lexer works with while it looks for one token. It adds up how far its searches have looked.
pub(crate) struct Scanner<'a> {
    pub(crate) compiled: &'a CompiledLexicon,
    pub(crate) matcher: &'a mut Matcher,
    pub(crate) sets: &'a mut SymbolSets,
    pub(crate) meter: &'a mut Meter,
    pub(crate) hooks: Option<&'a mut HookRunner>,
    pub(crate) input: Input<'a>,
    /// How far it may look, if not to the end of the input.
    pub(crate) bound: Option<usize>,
    /// As in a [`Lookahead`](super::Lookahead).
    pub(crate) reach: usize,
}

impl<'a> Scanner<'a> {
    /// The longest match of `roots` at `offset`.
    pub(crate) fn longest(&mut self, roots: RootSet, offset: usize) -> Result<Match, LimitError> {
        self.find(self.search(roots, offset))
    }

    /// As [`Self::longest`], but the first match that gets to `end` will do, even if it is empty.
    pub(crate) fn reaching(
        &mut self,
        roots: RootSet,
        offset: usize,
        end: usize,
    ) -> Result<Match, LimitError> {
        self.find(self.search(roots, offset).content_with(end))
    }

    pub(crate) fn unfinished(
        &mut self,
        roots: RootSet,
        offset: usize,
    ) -> Result<Unfinished, LimitError> {
        let search = self.search(roots, offset);
        self.matcher.unfinished(self.compiled.source(), search, self.meter)
    }

    /// Notes that the result depends on where the input ends.
    pub(crate) fn meet_end(&mut self) {
        self.reach = self.input.len() + 1;
    }

    fn search(&self, roots: RootSet, offset: usize) -> Search<'a> {
        Search::new(roots, self.input, offset).bounded(self.bound)
    }

    fn find(&mut self, search: Search<'_>) -> Result<Match, LimitError> {
        let searched = self.matcher.find(self.compiled.source(), search, self.meter)?;
        self.reach = self.reach.max(searched.reach);
        Ok(searched.found)
    }
}
