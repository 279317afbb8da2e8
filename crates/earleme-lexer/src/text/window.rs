//! The part of a long input that is still needed.

use super::{Input, Position};

#[derive(Debug)]
enum Content {
    /// With the bytes that come after it and are no whole character yet.
    Text(String, Vec<u8>),
    Bytes(Vec<u8>),
}

/// The part of a long input that is still needed. It holds only whole characters.
#[derive(Debug)]
pub struct Window {
    content: Content,
    /// How many bytes at its start are no longer needed.
    dropped: usize,
    /// That of the first byte that is.
    pub start: Position,
    /// Whether the input has gone on with bytes that are not UTF-8.
    pub is_malformed: bool,
}

impl Window {
    /// An empty window on a text in UTF-8, or on bytes.
    pub fn new(is_text: bool) -> Window {
        let content = if is_text {
            Content::Text(String::new(), Vec::new())
        } else {
            Content::Bytes(Vec::new())
        };
        Window { content, dropped: 0, start: Position::START, is_malformed: false }
    }

    /// Appends `chunk`, which may end within a character.
    pub fn push(&mut self, mut chunk: &[u8]) {
        let (text, rest) = match &mut self.content {
            Content::Bytes(bytes) => return bytes.extend_from_slice(chunk),
            Content::Text(text, rest) => (text, rest),
        };
        while !chunk.is_empty() && !self.is_malformed {
            // A character that was cut is completed byte by byte.
            let (taken, later) = chunk.split_at(if rest.is_empty() { chunk.len() } else { 1 });
            let joined = [&std::mem::take(rest)[..], &taken[..1]].concat();
            let bytes = if joined.len() > 1 { &joined } else { taken };
            let (valid, fault) = match str::from_utf8(bytes) {
                Ok(all) => (all, None),
                Err(fault) => {
                    (str::from_utf8(&bytes[..fault.valid_up_to()]).unwrap_or_default(), Some(fault))
                }
            };
            *text += valid;
            self.is_malformed = fault.is_some_and(|it| it.error_len().is_some());
            rest.extend(bytes[valid.len()..].iter().take(char::MAX_LEN_UTF8));
            chunk = later;
        }
    }

    /// Says that nothing more comes.
    pub fn close(&mut self) {
        self.is_malformed |= matches!(&self.content, Content::Text(_, rest) if !rest.is_empty());
    }

    /// All that it holds.
    #[inline]
    pub fn whole(&self) -> Input<'_> {
        self.input(usize::MAX)
    }

    /// The position after all that it holds.
    pub fn end(&self) -> Position {
        self.start.after(self.whole(), 0..self.whole().len())
    }

    /// Its first `length` bytes, or as many whole characters as that is.
    pub fn input(&self, length: usize) -> Input<'_> {
        let end = self.dropped.saturating_add(length);
        match &self.content {
            Content::Text(text, _) => text[self.dropped..text.floor_char_boundary(end)].into(),
            Content::Bytes(bytes) => bytes[self.dropped..end.min(bytes.len())].into(),
        }
    }

    /// Forgets at most `length` bytes, and returns how many.
    pub fn advance(&mut self, length: usize) -> usize {
        let input = self.input(length);
        let (length, start) = (input.len(), self.start.after(input, 0..input.len()));
        (self.start, self.dropped) = (start, self.dropped + length);
        if self.dropped >= self.whole().len() {
            let dropped = std::mem::take(&mut self.dropped);
            match &mut self.content {
                Content::Text(text, _) => drop(text.drain(..dropped)),
                Content::Bytes(bytes) => drop(bytes.drain(..dropped)),
            }
        }
        length
    }
}
