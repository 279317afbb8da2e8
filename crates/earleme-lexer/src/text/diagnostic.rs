//! A message about a text.

use std::{fmt, ops::Range, sync::Arc};

use super::{Input, Locator, Position, Printable, printable::is_invisible};

/// How many bytes of a line are shown on each side of the start of a label.
const REACH: usize = 80;

/// How grave a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The text cannot be used.
    Error,
    /// The text can be used, but may not mean what its author thinks.
    Warning,
}

/// A message about a text. It holds the lines that it points at, so it outlives the text.
///
/// It displays as one line; [`render`](Self::render) gives the full report.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub(crate) severity: Severity,
    pub(crate) code: Option<&'static str>,
    pub(crate) message: String,
    /// The first is the primary one.
    pub(crate) labels: Vec<Annotation>,
    pub(crate) remarks: Vec<Remark>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Remark {
    /// `note` or `help`.
    pub(super) kind: &'static str,
    pub(super) text: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Annotation {
    pub(crate) file: Option<Arc<str>>,
    pub(super) position: Position,
    length: usize,
    pub(super) text: String,
    /// The line, or the part of it near the label, safe to print.
    pub(super) excerpt: String,
    pub(super) highlight: Range<usize>,
}

impl Diagnostic {
    /// A diagnostic that points at nothing yet.
    pub fn new(severity: Severity, message: impl fmt::Display) -> Diagnostic {
        Diagnostic {
            severity,
            code: None,
            message: Printable::new(message).to_string(),
            labels: Vec::new(),
            remarks: Vec::new(),
        }
    }

    /// Points at `span` of the locator's text. The first label says where the diagnostic is.
    #[must_use]
    pub fn with_label(
        mut self,
        locator: &mut Locator<'_>,
        span: Range<usize>,
        text: impl fmt::Display,
    ) -> Diagnostic {
        let (file, position) = locator.locate_in_file(span.start);
        let (excerpt, highlight) = excerpt_around(locator.input, span.clone());
        self.labels.push(Annotation {
            file,
            position,
            length: span.len(),
            text: Printable::new(text).to_string(),
            excerpt,
            highlight,
        });
        self
    }

    /// Changes how grave it is.
    #[must_use]
    pub fn with_severity(self, severity: Severity) -> Diagnostic {
        Diagnostic { severity, ..self }
    }

    /// Adds a fact.
    #[must_use]
    pub fn with_note(mut self, note: impl fmt::Display) -> Diagnostic {
        self.remarks.push(Remark { kind: "note", text: Printable::lines(note).to_string() });
        self
    }

    /// Adds advice.
    #[must_use]
    pub fn with_help(mut self, help: impl fmt::Display) -> Diagnostic {
        self.remarks.push(Remark { kind: "help", text: Printable::lines(help).to_string() });
        self
    }

    /// How grave it is.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The code by which a standard knows it, such as `S02` in Invisible XML.
    pub fn code(&self) -> Option<&str> {
        self.code
    }

    /// What is the matter, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The name of the file that it points into, if that is one which the grammar's text refers to.
    /// Positions and spans then count within that file.
    pub fn file(&self) -> Option<&str> {
        self.labels.first()?.file.as_deref()
    }

    /// Where it is.
    pub fn position(&self) -> Option<Position> {
        self.labels.first().map(|label| label.position)
    }

    /// The bytes that it points at.
    pub fn span(&self) -> Option<Range<usize>> {
        self.labels().next().map(|(span, _)| span)
    }

    /// All the spans that it points at, the main one first, each with what it says there.
    pub fn labels(&self) -> impl Iterator<Item = (Range<usize>, &str)> {
        self.labels.iter().map(|label| {
            let start = label.position.offset();
            (start..start + label.length, label.text.as_str())
        })
    }

    /// Its notes and advice.
    pub fn remarks(&self) -> impl Iterator<Item = &str> {
        self.remarks.iter().map(|remark| remark.text.as_str())
    }
}

/// The line on which `span` begins, as far as it is within reach, and where `span` is in that.
fn excerpt_around(input: Input<'_>, span: Range<usize>) -> (String, Range<usize>) {
    let bytes = input.as_bytes();
    let start = input.floor_boundary(span.start);
    let mut shown =
        input.floor_boundary(start.saturating_sub(REACH))..input.floor_boundary(start + REACH);
    let mut is_cut_before = shown.start > 0;
    let mut is_cut_after = shown.end < bytes.len();
    if let Some(at) = bytes[shown.start..start].iter().rposition(|&byte| byte == b'\n') {
        shown.start += at + 1;
        is_cut_before = false;
    }
    if let Some(at) = bytes[start..shown.end].iter().position(|&byte| byte == b'\n') {
        shown.end = start + at;
        is_cut_after = false;
        // The carriage return of a CRLF is shown only if it is what the label points at.
        if at > 1 && bytes[shown.end - 1] == b'\r' {
            shown.end -= 1;
        }
    }
    let end = input.floor_boundary(span.end).clamp(start, shown.end);

    let show = |span| -> String {
        input.code_points(span).replace('\t', "    ").chars().map(visible).collect()
    };
    let mut excerpt = String::new();
    if is_cut_before {
        excerpt.push('…');
    }
    excerpt += &show(shown.start..start);
    let highlight_start = excerpt.len();
    excerpt += &show(start..end);
    let highlight = highlight_start..excerpt.len();
    excerpt += &show(end..shown.end);
    if is_cut_after {
        excerpt.push('…');
    }
    (excerpt, highlight)
}

/// A character that shows, in place of one that would not or that would act on a terminal.
fn visible(character: char) -> char {
    const CONTROL_PICTURES: u32 = 0x2400;
    match character {
        '\0'..' ' => char::from_u32(CONTROL_PICTURES + character as u32)
            .unwrap_or(char::REPLACEMENT_CHARACTER),
        _ if is_invisible(character) => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = self.file() {
            write!(f, "{}, ", Printable::new(file))?;
        }
        if let Some(position) = self.position() {
            write!(f, "{position}: ")?;
        }
        f.write_str(&self.message)?;
        if let Some(code) = self.code {
            write!(f, " [{code}]")?;
        }
        Ok(())
    }
}
