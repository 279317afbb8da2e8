//! Tries the patterns of a lexicon on made-up texts.

use earleme_semantics::grammar::{LimitError, internal::Meter};

use super::CompiledLexicon;
use crate::{
    automata::{Matcher, RootSet, Search},
    lexicon::RootPatternId,
};

/// A matcher that is asked about made-up texts.
pub(super) struct Bench<'a> {
    compiled: &'a CompiledLexicon,
    matcher: Matcher,
    pub(super) meter: &'a mut Meter,
    pub(super) representatives: Vec<char>,
}

impl<'a> Bench<'a> {
    pub(super) fn new(compiled: &'a CompiledLexicon, meter: &'a mut Meter) -> Bench<'a> {
        Bench {
            compiled,
            matcher: Matcher::new(&compiled.automata),
            meter,
            representatives: compiled.automata.representatives(),
        }
    }

    pub(super) fn matches(&mut self, root: RootPatternId, text: &str) -> Result<bool, LimitError> {
        let roots = self.matcher.list(vec![root]);
        let found = self.compiled.matching_whole(&mut self.matcher, roots, text, self.meter)?;
        Ok(found != RootSet::EMPTY)
    }

    pub(super) fn begins(&mut self, root: RootPatternId, text: &str) -> Result<bool, LimitError> {
        let search =
            Search::new(self.matcher.list(vec![root]), text.into(), 0).bounded(Some(text.len()));
        Ok(self.matcher.unfinished(self.compiled.source(), search, self.meter)?.end == text.len())
    }
}
