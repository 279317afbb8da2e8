//! Where the predicates of a token rule stand.
//!
//! The automata take every predicate to hold, so what they find is right unless the rule that wins has
//! one. Only then is that rule asked again.

use earleme_semantics::grammar::{LimitError, internal::Meter};
use hashbrown::HashMap;

use crate::{
    automata::longest_if,
    hooks::CallId,
    lexicon::{
        PatternId,
        patterns::{Form, Patterns},
    },
    text::Input,
};

/// The most matches of one rule that are remembered, and the bytes of the longest.
const MOST_REPLAYS: usize = 256;
const LONGEST_REPLAYED: usize = 128;

/// What has come of one text. So it does again, if the predicates answer alike.
#[derive(Clone, Debug)]
struct Replay {
    /// Each predicate that was asked, with its offset in the text and its answer.
    answers: Vec<(CallId, usize, bool)>,
    length: Option<usize>,
}

/// What a text must have for a match of it to pass a predicate.
#[derive(Clone, Debug)]
enum Approach {
    Nothing,
    /// One of these bytes, as when a predicate is only within an escape sequence.
    OneOf(Box<[bool; 256]>),
}

impl Approach {
    /// That of the predicates within `parts`, if there are any.
    fn of(patterns: &Patterns, parts: &[PatternId]) -> Option<Approach> {
        // By pattern, each use of it: its parent, if any, and the last class before it there.
        let mut uses: HashMap<PatternId, Vec<_>> = HashMap::new();
        let mut pending = vec![(None, parts)];
        while let Some((parent, parts)) = pending.pop() {
            let mut class_before = None;
            for &part in parts {
                let known = uses.entry(part).or_default();
                if known.is_empty() {
                    pending.extend(patterns.alternatives(part).map(|parts| (Some(part), parts)));
                }
                known.push((parent, class_before));
                let last = patterns.only_alternative(part).and_then(<[_]>::last);
                let class = patterns.class(part).or_else(|| patterns.class(*last?));
                class_before = class.or(class_before);
            }
        }

        let is_predicate = |part: &PatternId| matches!(patterns.form(*part), Form::Predicate(_));
        let mut climbing: Vec<PatternId> = uses.keys().copied().filter(is_predicate).collect();
        if climbing.is_empty() {
            return None;
        }
        let mut bytes = Box::new([false; 256]);
        while let Some(pattern) = climbing.pop() {
            for (parent, class_before) in uses.remove(&pattern).unwrap_or_default() {
                match (class_before, parent) {
                    (Some(class), _) => {
                        for byte in 0..=u8::MAX {
                            bytes[usize::from(byte)] |=
                                !byte.is_ascii() || class.contains(byte.into());
                        }
                    }
                    (None, Some(parent)) => climbing.push(parent),
                    (None, None) => return Some(Approach::Nothing),
                }
            }
        }
        Some(Approach::OneOf(bytes))
    }

    fn is_in(&self, text: &[u8]) -> bool {
        match self {
            Approach::Nothing => true,
            Approach::OneOf(bytes) => text.iter().any(|&byte| bytes[usize::from(byte)]),
        }
    }
}

/// Those of one rule.
#[derive(Clone, Debug, Default)]
pub(super) struct Predicates {
    pattern: Option<PatternId>,
    leading: Vec<CallId>,
    trailing: Vec<CallId>,
    /// What it takes to reach those that are neither, if there are any.
    others: Option<Approach>,
    /// Whether it has only one length.
    is_literal: bool,
    /// By the text that the automata have matched.
    replays: HashMap<Box<[u8]>, Replay>,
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

        let others = Approach::of(patterns, parts);
        let is_fixed =
            |&part: &PatternId| patterns.class(part).is_some() || patterns.is_spelling(part);
        let is_literal = parts.iter().all(is_fixed);
        let has_any = others.is_some() || !leading.is_empty() || !trailing.is_empty();
        let pattern = has_any.then_some(root);
        Predicates { pattern, leading, trailing, others, is_literal, replays: HashMap::new() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.pattern.is_none()
    }

    /// The end of the rule's longest match, if it would be `span` but for its predicates. `holds` is
    /// asked of each with its offset.
    pub(super) fn true_end(
        &mut self,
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
        let text = &input.as_bytes()[span.clone()];
        if !self.others.as_ref().is_some_and(|approach| approach.is_in(text)) {
            if self.trailing.iter().all(|&call| holds(call, span.end)) {
                return Ok(Some(span.end));
            }
            if self.is_literal {
                return Ok(None);
            }
        }
        // At the end of the input, a rule may match that too.
        if span.len() > LONGEST_REPLAYED || span.end == input.len() {
            return longest_if(patterns, pattern, input, span, holds, meter);
        }

        let start = span.start;
        if let Some(Replay { answers, length }) = self.replays.get(text)
            && answers.iter().all(|&(call, offset, answer)| holds(call, start + offset) == answer)
        {
            return Ok(length.map(|length| start + length));
        }
        let mut answers = Vec::new();
        let mut ask = |call, offset| {
            let answer = holds(call, offset);
            answers.push((call, offset - start, answer));
            answer
        };
        let end = longest_if(patterns, pattern, input, span, &mut ask, meter)?;
        if self.replays.len() >= MOST_REPLAYS {
            self.replays.clear();
        }
        self.replays.insert(text.into(), Replay { answers, length: end.map(|end| end - start) });
        Ok(end)
    }
}
