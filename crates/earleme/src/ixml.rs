//! Grammars in Invisible XML, and what is particular about their inputs.

use std::borrow::Cow;

use earleme_notation::scanless::Input;

use crate::{Conventions, Error, Grammar, Notation, Options};

const BYTE_ORDER_MARK: &str = "\u{feff}";

impl Grammar {
    /// Reads a grammar in Invisible XML. Its first rule is the start, and an
    /// [`XmlSerializer`](crate::XmlSerializer) heeds its marks.
    ///
    /// Its readers pass over a byte-order mark, and take every line end for `#a`. Spans are still
    /// those of the text as it was given.
    ///
    /// ```
    /// let grammar = earleme::Grammar::from_ixml("lines: line++-#a. line: [L]+.")?;
    /// assert_eq!(grammar.parse("a\r\nb")?.to_string(), r#"lines(line("a") line("b"))"#);
    /// # Ok::<(), earleme::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// All the mistakes in the text, each with its [code](crate::Diagnostic::code).
    pub fn from_ixml(text: &str) -> Result<Grammar, Error> {
        Grammar::new(text, Notation::Ixml, &Options::new())
    }
}

/// The length of the byte-order mark that `input` begins with, or zero.
pub(crate) fn ignored_prefix(input: Input<'_>) -> usize {
    let length = BYTE_ORDER_MARK.len();
    if input.code_points(0..length) == BYTE_ORDER_MARK { length } else { 0 }
}

/// `text` with a line feed for each line end, which is how the grammar sees it.
#[inline]
pub(crate) fn with_line_feeds(text: Cow<'_, str>) -> Cow<'_, str> {
    let has_returns = text.bytes().any(|byte| byte == b'\r');
    if has_returns { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text }
}

/// The plainest input in which the grammar sees `sentence`.
pub(crate) fn as_input(mut sentence: String, conventions: Conventions) -> String {
    if conventions.normalizes_line_ends {
        sentence = with_line_feeds(sentence.into()).into_owned();
    }
    if conventions.ignores_byte_order_mark && sentence.starts_with(BYTE_ORDER_MARK) {
        sentence.insert_str(0, BYTE_ORDER_MARK);
    }
    sentence
}
