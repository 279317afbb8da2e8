//! Makes the texts of grammars alike, however they were saved.

/// `text` without a byte-order mark, and with a line feed for each carriage return that ends a line alone.
pub(crate) fn normalized(text: &str) -> String {
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    let mut pieces = text.split('\r');
    let mut normalized = String::with_capacity(text.len());
    normalized += pieces.next().unwrap_or_default();
    for piece in pieces {
        normalized.push(if piece.starts_with('\n') { '\r' } else { '\n' });
        normalized += piece;
    }
    normalized
}
