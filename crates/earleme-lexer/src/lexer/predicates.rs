//! Where the predicates of a token rule stand.
//!
//! The automata take every predicate to hold, so what they find is right unless the rule that wins has
//! one. Only then is that rule asked again.

use earleme_semantics::grammar::{LimitError, internal::Meter};
use hashbrown::HashSet;

use crate::{
    automata::longest_if,
    hooks::CallId,
    lexicon::{
        PatternId,
        patterns::{Form, Patterns},
    },
    text::Input,
};

/// Those of one rule.
#[derive(Clone, Debug, Default)]
pub(super) struct Predicates {
    pattern: Option<PatternId>,
    leading: Vec<CallId>,
    trailing: Vec<CallId>,
    /// Whether some are neither.
    has_others: bool,
    /// Whether it has only one length.
    is_literal: bool,
}

impl Predicates {
    /// Those of the rule with `pattern`, whose automata have `root` for it.
    pub(super) fn of(patterns: &Patterns, pattern: PatternId, root: PatternId) -> Predicates {
        let call_of = |part: &PatternId| match patterns.form(*part) {
            Form::Predicate(call) => Some(call),
            _ => None,
        };
        let whole = [pattern];
        let parts = patterns.only_alternative(pattern).unwrap_or(&whole);
        let leading: Vec<CallId> = parts.iter().map_while(call_of).collect();
        let parts = &parts[leading.len()..];
        let trailing: Vec<CallId> = parts.iter().rev().map_while(call_of).collect();
        let parts = &parts[..parts.len() - trailing.len()];

        let mut pending = parts.to_vec();
        let mut seen = HashSet::new();
        let mut has_others = false;
        while let Some(part) = pending.pop() {
            has_others |= call_of(&part).is_some();
            pending
                .extend(patterns.alternatives(part).flatten().filter(|&&inner| seen.insert(inner)));
        }
        let is_fixed =
            |&part: &PatternId| patterns.class(part).is_some() || patterns.is_spelling(part);
        let is_literal = parts.iter().all(is_fixed);
        let has_any = has_others || !leading.is_empty() || !trailing.is_empty();
        Predicates { pattern: has_any.then_some(root), leading, trailing, has_others, is_literal }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.pattern.is_none()
    }

    /// The end of the rule's longest match, if it would be `span` but for its predicates. `holds` is
    /// asked of each with its offset.
    pub(super) fn true_end(
        &self,
        patterns: &Patterns,
        input: Input<'_>,
        span: std::ops::Range<usize>,
        holds: &mut dyn FnMut(CallId, usize) -> bool,
        meter: &mut Meter,
    ) -> Result<Option<usize>, LimitError> {
        let Some(pattern) = self.pattern else { return Ok(Some(span.end)) };
        if !self.leading.iter().all(|&call| holds(call, span.start)) {
            return Ok(None);
        }
        if !self.has_others {
            if self.trailing.iter().all(|&call| holds(call, span.end)) {
                return Ok(Some(span.end));
            }
            if self.is_literal {
                return Ok(None);
            }
        }
        longest_if(patterns, pattern, input, span.start, holds, meter)
    }
}
