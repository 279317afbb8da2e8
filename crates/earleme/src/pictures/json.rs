//! JSON that is safe within a script element.

use std::fmt::{self, Display, Write};

use crate::is_invisible;

/// A string that cannot end the element that holds it.
pub(super) fn string(text: &str) -> impl Display {
    fmt::from_fn(move |f| {
        f.write_char('"')?;
        text.chars().try_for_each(|character| match character {
            '\n' => f.write_str("\\n"),
            _ if "\"\\<>&".contains(character) || is_invisible(character) => character
                .encode_utf16(&mut [0; 2])
                .iter()
                .try_for_each(|unit| write!(f, "\\u{unit:04x}")),
            _ => f.write_char(character),
        })?;
        f.write_char('"')
    })
}

/// An array of the items that `items` gives.
pub(super) fn list<I: IntoIterator<Item: Display>>(items: impl Fn() -> I) -> impl Display {
    fmt::from_fn(move |f| {
        f.write_char('[')?;
        for (index, item) in items().into_iter().enumerate() {
            write!(f, "{}{item}", if index == 0 { "" } else { "," })?;
        }
        f.write_char(']')
    })
}
