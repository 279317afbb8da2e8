//! Lays a diagnostic out in the style of rustc.
//!
//! A diagnostic holds only the text near its labels, so that a thousand errors in one line of
//! megabytes stay cheap. The crates that do this layout need whole lines to count columns.

use std::{
    fmt::{self, Display},
    path::is_separator,
};

use unicode_width::UnicodeWidthStr;

use super::{
    Diagnostic, Printable, Severity,
    diagnostic::{Annotation, Remark},
};

const BOLD: &str = "1";
const RED: &str = "1;91";
const YELLOW: &str = "1;93";
const BLUE: &str = "1;94";

impl Diagnostic {
    /// The full report, for the file called `path`, with the escape codes for colour if `color`.
    /// [Another file](Self::file) is taken to be beside that one.
    pub fn render(&self, path: &str, color: bool) -> String {
        let folder = path.trim_end_matches(|character| !is_separator(character));
        let path = &match self.file() {
            Some(file) => format!("{folder}{file}"),
            None => path.to_owned(),
        };
        let last_line = self.labels.iter().map(|label| label.position.line()).max().unwrap_or(0);
        let layout = Layout { diagnostic: self, color, margin: last_line.to_string().len() };
        fmt::from_fn(|f| layout.write(f, path)).to_string()
    }
}

struct Layout<'d> {
    diagnostic: &'d Diagnostic,
    color: bool,
    /// The width of the line numbers.
    margin: usize,
}

impl Layout<'_> {
    fn write(&self, f: &mut fmt::Formatter<'_>, path: &str) -> fmt::Result {
        let Layout { diagnostic, margin, .. } = *self;
        let (word, accent) = match diagnostic.severity() {
            Severity::Error => ("error", RED),
            Severity::Warning => ("warning", YELLOW),
        };
        let title = match diagnostic.code() {
            Some(code) => format!("{word}[{code}]"),
            None => word.to_owned(),
        };
        write!(f, "{}: {}", self.paint(accent, title), self.paint(BOLD, diagnostic.message()))?;
        if let Some(at) = diagnostic.position() {
            let arrow = self.paint(BLUE, "-->");
            let path = Printable::new(path);
            write!(f, "\n{:margin$}{arrow} {path}:{}:{}", "", at.line(), at.column())?;
            write!(f, "\n{}", self.gutter(""))?;
            self.write_labels(f, accent)?;
        }
        for Remark { kind, text } in &diagnostic.remarks {
            let indent = format!("\n{:1$}", "", margin + " = note: ".len());
            let sign = self.paint(BLUE, "=");
            let word = self.paint(BOLD, kind);
            write!(f, "\n{:margin$} {sign} {word}: {}", "", text.replace('\n', &indent))?;
        }
        Ok(())
    }

    fn write_labels(&self, f: &mut fmt::Formatter<'_>, accent: &str) -> fmt::Result {
        let mut labels: Vec<(usize, &Annotation)> =
            self.diagnostic.labels.iter().enumerate().collect();
        labels.sort_by_key(|(_, label)| label.position);
        let mut above: Option<&Annotation> = None;
        for (index, label) in labels {
            let line = label.position.line();
            if above.is_some_and(|above| above.position.line() + 1 < line) {
                write!(f, "\n{}", self.paint(BLUE, "..."))?;
            }
            let is_shown_already = above.is_some_and(|above| {
                above.position.line() == line && above.excerpt == label.excerpt
            });
            if !is_shown_already {
                let source_line = format!("{} {}", self.gutter(&line.to_string()), label.excerpt);
                write!(f, "\n{}", source_line.trim_end())?;
            }
            let (mark, style) = if index == 0 { ("^", accent) } else { ("-", BLUE) };
            let indent = label.excerpt[..label.highlight.start].width();
            let marks = mark.repeat(label.excerpt[label.highlight.clone()].width().max(1));
            let underline = format!("{marks} {}", label.text);
            let underline = self.paint(style, underline.trim_end());
            write!(f, "\n{} {:indent$}{underline}", self.gutter(""), "")?;
            above = Some(label);
        }
        Ok(())
    }

    fn gutter(&self, line: &str) -> impl Display {
        self.paint(BLUE, format!("{line:>0$} |", self.margin))
    }

    fn paint(&self, style: &str, text: impl Display) -> impl Display {
        fmt::from_fn(
            move |f| if self.color { write!(f, "\x1b[{style}m{text}\x1b[0m") } else { text.fmt(f) },
        )
    }
}
