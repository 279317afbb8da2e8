//! Lines and columns.

use std::{fmt, ops::Range, sync::Arc};

use super::Input;

/// The bytes between two remembered positions.
const STRIDE: usize = 1024;

/// A place in a text. Lines end at line feeds, and columns count characters; both start at 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    offset: usize,
    line: usize,
    column: usize,
}

impl Position {
    /// The number of bytes before it.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The line.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column.
    pub fn column(&self) -> usize {
        self.column
    }

    /// That of the first byte.
    pub(crate) const START: Position = Position { offset: 0, line: 1, column: 1 };

    /// The position after `span` of `input`, if this is the one before it.
    pub(crate) fn after(self, input: Input<'_>, span: Range<usize>) -> Position {
        let bytes = &input.as_bytes()[span.clone()];
        let mut after = Position { offset: self.offset + span.len(), ..self };
        let mut last_line = span;
        if let Some(last) = bytes.iter().rposition(|&byte| byte == b'\n') {
            after.line += count_line_feeds(&bytes[..=last]);
            after.column = 1;
            last_line.start += last + 1;
        }
        after.column += input.code_points(last_line).chars().count();
        after
    }
}

/// Summing in bytes lets the compiler take many at once. A chunk is too short to overflow one.
fn count_line_feeds(bytes: &[u8]) -> usize {
    let mut count = 0;
    for chunk in bytes.chunks(192) {
        let in_chunk: u8 = chunk.iter().map(|&byte| u8::from(byte == b'\n')).sum();
        count += usize::from(in_chunk);
    }
    count
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}", self.line, self.column)
    }
}

/// Finds the positions of offsets in one text. Beyond one pass over the text, each takes constant
/// time, however long the lines are.
#[derive(Clone, Debug)]
pub struct Locator<'i> {
    pub(crate) input: Input<'i>,
    /// The position at each stride that has been passed.
    pub(crate) marks: Vec<Position>,
    /// Where each text after the first begins, and the name of its file.
    pub(crate) files: &'i [(usize, Arc<str>)],
}

impl<'i> Locator<'i> {
    /// A locator for `input`.
    pub fn new(input: impl Into<Input<'i>>) -> Locator<'i> {
        Locator { input: input.into(), marks: vec![Position::START], files: &[] }
    }

    /// The file of `offset` unless it is the first, and the position within it.
    pub(super) fn locate_in_file(&mut self, offset: usize) -> (Option<Arc<str>>, Position) {
        let position = self.locate(offset);
        let begun = self.files.partition_point(|&(start, _)| start <= offset);
        let Some((start, name)) = self.files[..begun].last() else { return (None, position) };
        let offset = position.offset - start;
        let line = position.line + 1 - self.locate(*start).line;
        (Some(Arc::clone(name)), Position { offset, line, ..position })
    }

    /// The position of `offset`, or of the nearest character boundary before it.
    pub fn locate(&mut self, offset: usize) -> Position {
        let offset = self.input.floor_boundary(offset);
        let mark_at = |mark: usize| self.input.floor_boundary(mark * STRIDE);
        let nearest = offset / STRIDE;
        for mark in self.marks.len()..=nearest {
            let stride = mark_at(mark - 1)..mark_at(mark);
            self.marks.push(self.marks[mark - 1].after(self.input, stride));
        }
        self.marks[nearest].after(self.input, mark_at(nearest)..offset)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn columns_count_characters_across_marks() {
        let text = format!("a\n{}\nb", "é€".repeat(1000));
        let mut locator = super::Locator::new(&*text);
        let found = [text.len(), 2, 5002, 5001].map(|offset| locator.locate(offset));
        assert_eq!(
            found.map(|position| (position.line(), position.column())),
            [(3, 2), (2, 1), (2, 2001), (2, 2000)]
        );
    }
}
