//! The part of a long input that is still needed.

use std::mem;

use super::{Input, Position};

#[derive(Debug)]
enum Content {
    Text {
        text: String,
        /// The bytes that come after it, and are no whole character yet.
        partial: Vec<u8>,
    },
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
            Content::Text { text: String::new(), partial: Vec::new() }
        } else {
            Content::Bytes(Vec::new())
        };
        Window { content, dropped: 0, start: Position::START, is_malformed: false }
    }

    /// Appends `chunk`, which may end within a character.
    pub fn push(&mut self, mut chunk: &[u8]) {
        let (text, partial) = match &mut self.content {
            Content::Bytes(bytes) => return bytes.extend_from_slice(chunk),
            Content::Text { text, partial } => (text, partial),
        };
        // A character that was cut is completed byte by byte.
        while !partial.is_empty()
            && !self.is_malformed
            && let [byte, later @ ..] = chunk
        {
            let mut joined = mem::take(partial);
            joined.push(*byte);
            self.is_malformed = !append_utf8(text, partial, &joined);
            chunk = later;
        }
        if !self.is_malformed {
            self.is_malformed = !append_utf8(text, partial, chunk);
        }
    }

    /// Says that nothing more comes.
    pub fn close(&mut self) {
        if let Content::Text { partial, .. } = &self.content {
            self.is_malformed |= !partial.is_empty();
        }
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
            Content::Text { text, .. } => text[self.dropped..text.floor_char_boundary(end)].into(),
            Content::Bytes(bytes) => bytes[self.dropped..end.min(bytes.len())].into(),
        }
    }

    /// Forgets at most `length` bytes, and returns how many.
    pub fn advance(&mut self, length: usize) -> usize {
        let input = self.input(length);
        let length = input.len();
        self.start = self.start.after(input, 0..length);
        self.dropped += length;
        // What is left is moved only once as much has been dropped, so that moving takes linear time.
        if self.dropped >= self.whole().len() {
            let dropped = mem::take(&mut self.dropped);
            match &mut self.content {
                Content::Text { text, .. } => drop(text.drain(..dropped)),
                Content::Bytes(bytes) => drop(bytes.drain(..dropped)),
            }
        }
        length
    }
}

/// Appends the whole characters of `bytes` to `text`, and a last one that is cut to `partial`.
/// Returns false if something else follows them.
fn append_utf8(text: &mut String, partial: &mut Vec<u8>, bytes: &[u8]) -> bool {
    let error = match str::from_utf8(bytes) {
        Ok(all) => {
            text.push_str(all);
            return true;
        }
        Err(error) => error,
    };
    let (valid, rest) = bytes.split_at(error.valid_up_to());
    text.push_str(str::from_utf8(valid).unwrap_or_default());
    let is_only_cut = error.error_len().is_none();
    if is_only_cut {
        partial.extend_from_slice(rest);
    }
    is_only_cut
}
