//! Writes text into a Graphviz file.

use std::fmt::{self, Display, Write};

/// Displays text so that, between double quotes in a Graphviz label, it is shown as it is.
#[derive(Clone, Copy, Debug)]
pub struct DotText<T>(pub T);

impl<T: Display> Display for DotText<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for character in self.0.to_string().chars() {
            match character {
                '"' | '\\' => write!(f, "\\{character}")?,
                '&' => f.write_str("&amp;")?,
                _ if upsets_layout(character) => write!(f, "\\{}", character.escape_default())?,
                _ => f.write_char(character)?,
            }
        }
        Ok(())
    }
}

/// Control characters, and those that break a line or change the direction of the text.
fn upsets_layout(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

#[cfg(test)]
mod tests {
    #[test]
    fn text_cannot_leave_its_quotes_or_become_an_entity() {
        let escaped = super::DotText("\"] \\N &lt;\n").to_string();
        assert_eq!(escaped, r#"\"] \\N &amp;lt;\\n"#);
    }
}
