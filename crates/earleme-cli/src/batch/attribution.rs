//! Says which of several inputs a result is of.

use std::io::{Result, Write};

use earleme::{Notation, Printable};

use crate::{
    arguments::{Format, Parse},
    json,
};

#[derive(Clone, Copy, Debug)]
pub(super) enum Style {
    /// `# name` on a line before the result.
    Heading,
    /// `name: ` before each line.
    Prefix,
    /// Each line is an object, and gets `file` as its first member.
    Json,
}

impl Style {
    pub(super) fn of(arguments: &Parse, notation: Notation) -> Style {
        match arguments.format_for(notation) {
            _ if arguments.count => Style::Prefix,
            Format::Json | Format::Stats => Style::Json,
            _ => Style::Heading,
        }
    }
}

/// A writer that adds an input's name to what is written through it.
pub(super) struct Attributed<W> {
    out: W,
    line_start: Vec<u8>,
    /// How many bytes of each line `line_start` stands for.
    replaced: usize,
    is_at_line_start: bool,
}

impl<W: Write> Attributed<W> {
    pub(super) fn new(mut out: W, style: Style, name: &str) -> Result<Attributed<W>> {
        let mut line_start = Vec::new();
        let mut replaced = 0;
        match style {
            Style::Heading => out.write_all(format!("# {}\n", Printable::new(name)).as_bytes())?,
            Style::Prefix => write!(line_start, "{}: ", Printable::new(name))?,
            Style::Json => {
                line_start.extend(br#"{"file":"#);
                json::write_string(&mut line_start, name)?;
                line_start.push(b',');
                replaced = "{".len();
            }
        }
        Ok(Attributed { out, line_start, replaced, is_at_line_start: true })
    }
}

impl<W: Write> Write for Attributed<W> {
    fn write(&mut self, bytes: &[u8]) -> Result<usize> {
        let mut attributed = Vec::with_capacity(self.line_start.len() + bytes.len());
        for mut line in bytes.split_inclusive(|&byte| byte == b'\n') {
            if std::mem::replace(&mut self.is_at_line_start, line.ends_with(b"\n")) {
                attributed.extend(&self.line_start);
                line = &line[self.replaced..];
            }
            attributed.extend(line);
        }
        self.out.write_all(&attributed).map(|()| bytes.len())
    }

    fn flush(&mut self) -> Result<()> {
        self.out.flush()
    }
}
