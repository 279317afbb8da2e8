//! Which version of a language is meant, and with which of its switches.

/// A version of a language, and its switches. A language heeds only those that it has.
///
/// | Word | Language | Meaning | By default |
/// |---|---|---|---|
/// | A version, such as `8.0.17` | MySQL | The server's | `8.2.0` |
/// | `ansi-quotes` | MySQL | `"…"` is a name, and not a string | On |
/// | `pipes-as-concat`, `high-not-precedence`, `no-backslash-escapes` | MySQL | As the SQL mode of that name | Off |
/// | `strict` | JavaScript, TypeScript | Strict mode from the start, as in a module | Off |
/// | `asp-tags` | PHP | `<%` and `%>` enclose code | On |
///
/// `no-` before a switch that is on by default turns it off.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dialect {
    /// As MySQL numbers them, so 8.0.17 is 80017.
    pub(crate) version: u32,
    pub(crate) has_ansi_quotes: bool,
    pub(crate) has_pipes_as_concat: bool,
    pub(crate) has_high_not_precedence: bool,
    pub(crate) has_backslash_escapes: bool,
    pub(crate) is_strict: bool,
    pub(crate) has_asp_tags: bool,
}

/// A word that no [`Dialect`] has.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "`{0}` is not a version such as 8.0.17, nor one of strict, [no-]ansi-quotes, pipes-as-concat, \
     high-not-precedence, no-backslash-escapes and [no-]asp-tags"
)]
pub struct UnknownDialect(String);

impl Default for Dialect {
    fn default() -> Dialect {
        Dialect {
            version: 80200,
            has_ansi_quotes: true,
            has_pipes_as_concat: false,
            has_high_not_precedence: false,
            has_backslash_escapes: true,
            is_strict: false,
            has_asp_tags: true,
        }
    }
}

impl Dialect {
    /// The one that the grammars' own base classes have by default.
    pub fn new() -> Dialect {
        Dialect::default()
    }

    /// This dialect with the version or the switch that `word` names.
    ///
    /// # Errors
    ///
    /// If it names none.
    pub fn with(mut self, word: &str) -> Result<Dialect, UnknownDialect> {
        match word {
            "ansi-quotes" | "no-ansi-quotes" => self.has_ansi_quotes = word == "ansi-quotes",
            "asp-tags" | "no-asp-tags" => self.has_asp_tags = word == "asp-tags",
            "pipes-as-concat" => self.has_pipes_as_concat = true,
            "high-not-precedence" => self.has_high_not_precedence = true,
            "no-backslash-escapes" => self.has_backslash_escapes = false,
            "strict" => self.is_strict = true,
            _ => self.version = version(word).ok_or_else(|| UnknownDialect(word.into()))?,
        }
        Ok(self)
    }
}

fn version(word: &str) -> Option<u32> {
    let mut parts = word.split('.');
    let mut version = 0;
    for _ in 0..3 {
        let part = parts.next().map_or(Some(0), |part| part.parse().ok())?;
        version = 100 * version + Some(part).filter(|&part: &u32| part < 100)?;
    }
    parts.next().is_none().then_some(version)
}
