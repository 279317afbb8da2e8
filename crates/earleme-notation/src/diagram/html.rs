//! How a name is safely put into the page.

use std::fmt::Write;

use earleme_scanless::Printable;

/// The id of a rule's section. It depends on the name alone, so links from elsewhere stay good.
pub(super) fn anchor(name: &str) -> String {
    let mut anchor = String::with_capacity(name.len());
    for byte in name.bytes() {
        if byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_') {
            anchor.push(byte.into());
        } else {
            _ = write!(anchor, ".{byte:02x}");
        }
    }
    anchor
}

pub(super) fn part_anchor(name: &str, number: usize) -> String {
    format!("{}:{number}", anchor(name))
}

pub(super) fn link(name: &str) -> String {
    format!("<a href=\"#{}\">{}</a>", anchor(name), text(name))
}

/// The author's text, as the content of an element.
pub(super) fn text(written: &str) -> String {
    railroad::svg::encode_minimal(&printable(written)).into()
}

/// `railroad` escapes markup, but not what does not show.
pub(super) fn printable(written: &str) -> String {
    Printable::new(written).to_string()
}
