//! What is being parsed.

use std::{borrow::Cow, ops::Range};

/// A text, or bytes that each stand for the code point of the same number.
#[derive(Clone, Copy, Debug)]
pub struct Input<'i> {
    bytes: &'i [u8],
    text: Option<&'i str>,
}

impl<'i> From<&'i str> for Input<'i> {
    #[inline]
    fn from(text: &'i str) -> Input<'i> {
        Input { bytes: text.as_bytes(), text: Some(text) }
    }
}

impl<'i> From<&'i [u8]> for Input<'i> {
    fn from(bytes: &'i [u8]) -> Input<'i> {
        Input { bytes, text: None }
    }
}

impl<'i> Input<'i> {
    /// All the bytes.
    #[inline]
    pub fn as_bytes(&self) -> &'i [u8] {
        self.bytes
    }

    /// The text of `span`, if that is within the input and is UTF-8.
    #[inline]
    pub fn text(&self, span: Range<usize>) -> Option<&'i str> {
        match self.text {
            Some(text) => text.get(span),
            None => str::from_utf8(self.bytes.get(span)?).ok(),
        }
    }

    /// Whether `span` is within the input, and neither of its ends is inside a character.
    #[inline]
    pub fn has_span(&self, span: Range<usize>) -> bool {
        match self.text {
            Some(text) => text.get(span).is_some(),
            None => self.bytes.get(span).is_some(),
        }
    }

    /// The code points of `span`; none if it is not within the input.
    pub fn code_points(&self, span: Range<usize>) -> Cow<'i, str> {
        match self.text {
            Some(text) => text.get(span).unwrap_or("").into(),
            None => {
                self.bytes.get(span).unwrap_or(&[]).iter().map(|&byte| char::from(byte)).collect()
            }
        }
    }

    /// The code points of `span`, with the middle left out if there are more than `most`. The cost
    /// does not depend on the length of the span.
    pub fn excerpt(&self, span: Range<usize>, most: usize) -> String {
        let reach = most.saturating_add(1).saturating_mul(char::MAX_LEN_UTF8);
        let head_end = self.floor_boundary(span.start.saturating_add(reach)).min(span.end);
        let head = self.code_points(span.start..head_end);
        if head.chars().count() <= most {
            return head.into();
        }
        let tail_start = self.floor_boundary(span.end.saturating_sub(reach)).max(span.start);
        let tail = self.code_points(tail_start..span.end);
        let tail_length = most / 3;
        let mut excerpt: String = head.chars().take(most - tail_length).collect();
        excerpt.push('…');
        excerpt.extend(tail.chars().skip(tail.chars().count().saturating_sub(tail_length)));
        excerpt
    }

    /// The number of bytes.
    #[inline]
    pub fn len(&self) -> usize {
        self.bytes.len()
    }

    /// Whether it has no bytes.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    /// The character that ends at `offset`.
    pub(crate) fn char_before(&self, offset: usize) -> Option<char> {
        let start = self.floor_boundary(offset.checked_sub(1)?);
        let (character, _) = self.char_at(start)?;
        Some(character)
    }

    /// The character at `offset`, and its length in the input.
    #[inline]
    pub fn char_at(&self, offset: usize) -> Option<(char, usize)> {
        match self.text {
            Some(text) => {
                let character = text.get(offset..)?.chars().next()?;
                Some((character, character.len_utf8()))
            }
            None => self.bytes.get(offset).map(|&byte| (char::from(byte), 1)),
        }
    }

    /// The last offset, at or before `offset`, that is not inside a character.
    #[inline]
    pub fn floor_boundary(&self, offset: usize) -> usize {
        match self.text {
            Some(text) => text.floor_char_boundary(offset),
            None => offset.min(self.len()),
        }
    }
}
