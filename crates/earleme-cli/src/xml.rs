//! Documents in XML, and the inputs of Invisible XML.

use std::io::{self, Write};

use earleme::Xml;

pub(crate) fn write(out: &mut impl Write, document: &Xml) -> io::Result<()> {
    document.write_to(&mut *out)?;
    writeln!(out)
}

/// A decoded text, as the reader of a grammar in Invisible XML should get it.
pub(crate) fn prepared(mut text: String) -> String {
    // The file's own mark is gone, so this one is text, and the reader needs another to pass over.
    if text.starts_with('\u{feff}') {
        text.insert(0, '\u{feff}');
    }
    // The reader takes any line end, but messages count only line feeds. Offsets stay the same.
    let lone_returns = text.match_indices('\r').map(|(at, _)| at);
    for at in lone_returns.filter(|at| !text[at + 1..].starts_with('\n')).collect::<Vec<_>>() {
        text.replace_range(at..=at, "\n");
    }
    text
}
