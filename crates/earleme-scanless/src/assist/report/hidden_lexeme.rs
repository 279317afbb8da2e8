//! Finds the lexeme that would have fitted, had a discard or a reserved word not taken its text.

use std::ops::Range;

use earleme_semantics::{
    Offsets,
    grammar::{LimitError, SymbolId},
    recognizer::internal::RecognizerExt,
};

use crate::{
    lexing::{Lookahead, Obstacle, Place, RootPatternId},
    reading::Scratch,
    text::Input,
};

/// How many gaps before an error are searched, and how many characters of each.
const GAPS: u32 = 12;
const CHARACTERS: usize = 200;

/// The most lexemes that are tried, and how far past the error they may reach.
const TRIALS: usize = 6;
const REACH: usize = 4 << 10;

/// A lexeme would have fitted if this many tokens can then be read past the error.
const CONVINCING: usize = 3;

/// A token whose text was discarded.
pub(super) struct Swallowed {
    pub(super) terminal: SymbolId,
    pub(super) discard: String,
    pub(super) span: Range<usize>,
}

impl Scratch {
    /// Why what matches at the place of an error is not read there.
    pub(super) fn obstacle(&mut self, input: Input<'_>) -> Result<Option<String>, LimitError> {
        let place = Place { bound: Some(self.position + REACH), ..self.place(input) };
        let expected = self.recognizer.expected_set();
        let (lexer, compiled, mut cx) = self.lexing();
        let Some((root, obstacle)) = lexer.obstacle(compiled, &mut cx, expected, place)? else {
            return Ok(None);
        };
        let (name, text) = (self.name_of(root), |end| input.excerpt(self.position..end, 24));
        Ok(Some(match obstacle {
            Obstacle::Reserved { end } => {
                format!("`{}` is a reserved word, so it cannot be read as `{name}`", text(end))
            }
            Obstacle::Longer { by, end } => {
                let (text, by) = (text(end), self.name_of(by));
                format!("`{name}` would fit here, but `{by}` matches further, as `{text}`")
            }
            Obstacle::Earlier { by, end } => {
                let (text, by) = (text(end), self.name_of(by));
                format!(
                    "`{name}` would fit here, but `{text}` is read as `{by}`, whose rule comes first"
                )
            }
            Obstacle::EmptyStack => {
                format!("`{name}` matches here and pops a mode, but none has been pushed")
            }
            Obstacle::NoGap => {
                format!("`{name}` cannot be discarded here, within a rule that has `discard => 0`")
            }
        }))
    }

    /// A token within the discarded text since `floor` that would have let reading go on.
    pub(super) fn swallowed(
        &mut self,
        input: Input<'_>,
        floor: u32,
    ) -> Result<Option<Swallowed>, LimitError> {
        // Token rules take the same text whatever would have fitted.
        if self.scanless.compiled.modal().is_some() {
            return Ok(None);
        }
        let (last, error, mut trials) = (self.earleme(), self.position, 0);
        for earleme in (floor.max(last.saturating_sub(GAPS))..=last).rev() {
            let (start, expected) =
                (self.spans.end(earleme) as usize, self.recognizer.expected_set_at(earleme));
            let end = if earleme == last { error } else { self.spans.start(earleme) as usize };
            for (discard, offset) in self.discarded_characters(input, start..end)? {
                let (is_after_gap, bound) = (offset > start, Some(error + REACH));
                let place =
                    Place { offset, is_after_gap, may_end: false, bound, ..self.place(input) };
                let (lexer, compiled, mut cx) = self.lexing();
                let token = lexer.look_for_token(compiled, &mut cx, expected, place)?;
                let Some(&terminal) = cx.sets.terminals(token.resolution.tokens).first() else {
                    continue;
                };
                if self
                    .detour((earleme, offset), |scratch| scratch.gets_past(input, token, error))?
                {
                    let (discard, span) = (self.name_of(discard).into(), offset..token.found.end());
                    return Ok(Some(Swallowed { terminal, discard, span }));
                }
                trials += 1;
                if trials == TRIALS {
                    return Ok(None);
                }
            }
        }
        Ok(None)
    }

    /// The first offsets within `gap`, each with the discard that took it.
    fn discarded_characters(
        &mut self,
        input: Input<'_>,
        gap: Range<usize>,
    ) -> Result<Vec<(RootPatternId, usize)>, LimitError> {
        let (mut found, mut start) = (Vec::new(), gap.start);
        while start < gap.end
            && found.len() < CHARACTERS
            && let Some((discard, end)) = self.unexpected_discard(input, start)?
        {
            let offsets = (start..end.min(gap.end)).filter(|&it| input.floor_boundary(it) == it);
            found.extend(offsets.take(CHARACTERS).map(|offset| (discard, offset)));
            start = end;
        }
        Ok(found)
    }

    fn gets_past(
        &mut self,
        input: Input<'_>,
        token: Lookahead,
        error: usize,
    ) -> Result<bool, LimitError> {
        let mut goes_on = self.accept(token.resolution.tokens, token.found.end())?
            && self.read_to(input, error + 1)?;
        for _ in 1..CONVINCING {
            goes_on = goes_on && self.read_token(input)?;
        }
        Ok(goes_on || self.is_finished(input))
    }
}
