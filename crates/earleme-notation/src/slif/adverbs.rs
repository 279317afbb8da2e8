//! The `keyword => value` pairs that qualify a statement.

use earleme_scanless::{
    EventName, Keywords, Pause,
    grammar::{Associativity, LimitError, NullRanking},
    semantics::{Descriptor, Node},
};

use super::{names::label, terms::TermReader};
use crate::{
    form::{NodeClass, TermId, TokenSemantics},
    syntax::kind_of,
};

/// Whatever the adverbs of any one statement or alternative say.
#[derive(Default)]
pub(super) struct AdverbList {
    pub(super) action: Option<String>,
    pub(super) class: Option<NodeClass>,
    pub(super) name: Option<String>,
    pub(super) associativity: Associativity,
    pub(super) separator: Option<TermId>,
    pub(super) is_proper: bool,
    pub(super) keeps_separators: bool,
    pub(super) rank: i32,
    pub(super) null_ranking: Option<NullRanking>,
    pub(super) discards: Option<bool>,
    pub(super) layout: Option<bool>,
    pub(super) is_fallback: bool,
    pub(super) priority: i32,
    pub(super) pause: Option<Pause>,
    pub(super) event: Option<WrittenEvent>,
    pub(super) latm: Option<bool>,
    pub(super) is_reserved: bool,
    pub(super) keywords: Option<Keywords>,
    pub(super) not_before: Option<TermId>,
}

pub(super) struct WrittenEvent {
    /// `None` for `:symbol`.
    name: Option<String>,
    is_on: bool,
}

impl WrittenEvent {
    pub(super) fn new(node: Node<'_>, text: &str) -> WrittenEvent {
        let mut words = node.children().map(|word| &text[word.span()]);
        let name = words.next().filter(|&name| name != ":symbol").map(label);
        WrittenEvent { name, is_on: words.last() != Some("off") }
    }

    pub(super) fn for_symbol(&self, symbol: &str) -> EventName {
        EventName::new(self.name.as_deref().unwrap_or(symbol), self.is_on)
    }
}

impl AdverbList {
    /// Reads the adverbs among `parts`. Any that is in none of the lists of `allowed` is an error.
    pub(super) fn read<'n>(
        parts: impl IntoIterator<Item = Node<'n>>,
        allowed: &[&[&str]],
        reader: &mut TermReader<'_, '_>,
    ) -> Result<AdverbList, LimitError> {
        let mut adverbs = AdverbList::default();
        let mut seen = Vec::new();
        for adverb in parts.into_iter().filter(|part| kind_of(part) == "adverb") {
            let mut words = adverb.children();
            let (Some(keyword), Some(value)) = (words.next(), words.last()) else { continue };
            let keyword = match reader.text(keyword) {
                "forgiving" => "latm",
                "null" => "null-ranking",
                keyword => keyword,
            };
            if !allowed.iter().any(|list| list.contains(&keyword)) {
                let message = format!("`{keyword}` has no meaning here");
                let allowed = allowed.concat().join(", ");
                let help = format!("the adverbs that can be used here are {allowed}");
                reader.report.error_with_help(adverb.span(), message, help);
            } else if seen.contains(&keyword) {
                reader.report.error(adverb.span(), format!("`{keyword}` is given twice"));
            } else if keyword == "separator" {
                adverbs.separator = Some(reader.read(value)?);
            } else if keyword == "not-before" {
                adverbs.not_before = Some(reader.read_lexical(value)?);
            } else if let Err(message) = adverbs.set(keyword, value, reader.report.text) {
                reader.report.error(value.span(), message);
            }
            seen.push(keyword);
        }
        Ok(adverbs)
    }

    fn set(&mut self, keyword: &str, node: Node<'_>, text: &str) -> Result<(), String> {
        let value = &text[node.span()];
        let integer = || value.parse().map_err(|_| format!("`{keyword}` must fit in 32 bits"));
        let boolean = || match value {
            "0" => Ok(false),
            "1" => Ok(true),
            _ => Err(format!("`{keyword}` must be 0 or 1")),
        };
        match (keyword, value) {
            ("action", _) if value.starts_with('[') => {
                Descriptor::parse_list(value)
                    .map_err(|item| format!("`{item}` is not an item of an array descriptor"))?;
                self.action = Some(value.split_whitespace().collect());
            }
            ("action", _) => self.action = Some(value.into()),
            ("bless", "::lhs" | "::name") => self.class = Some(NodeClass::OfSymbol),
            ("bless", "::undef") => self.class = Some(NodeClass::None),
            ("bless", _) => self.class = Some(NodeClass::Named(value.into())),
            ("name", _) => self.name = Some(label(value)),
            ("assoc", "right") => self.associativity = Associativity::Right,
            ("assoc", "group") => self.associativity = Associativity::Group,
            ("assoc", "none") => self.associativity = Associativity::Neither,
            ("null-ranking", "high") => self.null_ranking = Some(NullRanking::High),
            ("null-ranking", _) => self.null_ranking = Some(NullRanking::Low),
            ("keywords", "soft") => self.keywords = Some(Keywords::Soft),
            ("keywords", _) => self.keywords = Some(Keywords::Reserved),
            ("pause", "before") => self.pause = Some(Pause::Before),
            ("pause", _) => self.pause = Some(Pause::After),
            ("discard", _) => self.discards = Some(boolean()?),
            ("layout", _) => self.layout = Some(boolean()?),
            ("fallback", _) => self.is_fallback = boolean()?,
            ("proper", _) => self.is_proper = boolean()?,
            ("keep", _) => self.keeps_separators = boolean()?,
            ("latm", _) => self.latm = Some(boolean()?),
            ("reserved", _) => self.is_reserved = boolean()?,
            ("rank", _) => self.rank = integer()?,
            ("priority", _) => self.priority = integer()?,
            ("event", _) => self.event = Some(WrittenEvent::new(node, text)),
            _ => {}
        }
        Ok(())
    }

    pub(super) fn into_semantics(self) -> TokenSemantics {
        TokenSemantics { action: self.action, class: self.class }
    }
}
