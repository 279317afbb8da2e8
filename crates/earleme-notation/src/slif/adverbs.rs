//! The `keyword => value` pairs that qualify a statement.

use std::ops::Range;

use earleme_scanless::{
    EventName, Keywords, Pause,
    grammar::{Associativity, LimitError, NullRanking},
    semantics::{Descriptor, Node},
};

use super::{
    names::label,
    terms::{TermId, Terms},
};
use crate::{draft::Draft, syntax::kind_of};

#[derive(Clone, Default)]
pub(super) struct Adverbs {
    pub(super) action: Option<String>,
    pub(super) bless: Option<String>,
    pub(super) name: Option<String>,
    pub(super) associativity: Associativity,
    pub(super) separator: Option<TermId>,
    pub(super) proper: bool,
    pub(super) keep: bool,
    pub(super) rank: i32,
    pub(super) null_ranking: Option<NullRanking>,
    pub(super) discard: Option<bool>,
    pub(super) priority: i32,
    pub(super) pause: Option<Pause>,
    pub(super) event: Option<EventSpec>,
    pub(super) latm: Option<bool>,
    pub(super) reserved: bool,
    pub(super) keywords: Option<Keywords>,
    /// The term is the last of them, and the others are its parts.
    pub(super) not_before: Option<Range<TermId>>,
}

/// An event's name, or `None` for `:symbol`, and whether it is on at first.
#[derive(Clone)]
pub(super) struct EventSpec(Option<String>, bool);

impl EventSpec {
    pub(super) fn new(node: Node<'_>, text: &str) -> EventSpec {
        let mut words = node.children().map(|word| &text[word.span()]);
        EventSpec(
            words.next().filter(|&name| name != ":symbol").map(label),
            words.last() != Some("off"),
        )
    }

    pub(super) fn for_symbol(&self, symbol: &str) -> EventName {
        EventName::new(self.0.as_deref().unwrap_or(symbol), self.1)
    }
}

impl Adverbs {
    /// Reads the adverbs among `parts`. Any that is not `allowed` is an error.
    pub(super) fn read(
        parts: &[Node<'_>],
        allowed: &[&str],
        terms: &mut Terms,
        draft: &mut Draft<'_>,
    ) -> Result<Adverbs, LimitError> {
        let (mut adverbs, mut seen) = (Adverbs::default(), Vec::new());
        for adverb in parts.iter().filter(|part| kind_of(part) == "adverb") {
            let (Some(keyword), Some(value)) = (adverb.children().next(), adverb.children().last())
            else {
                continue;
            };
            let keyword = match &draft.text[keyword.span()] {
                "forgiving" => "latm",
                "null" => "null-ranking",
                keyword => keyword,
            };
            if !allowed.contains(&keyword) {
                let help = format!("the adverbs that can be used here are {}", allowed.join(", "));
                draft.error_with_help(
                    adverb.span(),
                    format!("`{keyword}` has no meaning here"),
                    Some(help),
                );
            } else if seen.contains(&keyword) {
                draft.error(adverb.span(), format!("`{keyword}` is given twice"));
            } else if keyword == "separator" {
                adverbs.separator = Some(terms.add(value, draft)?);
            } else if keyword == "not-before" {
                adverbs.not_before = Some(terms.len()..terms.add(value, draft)? + 1);
            } else if let Err(message) = adverbs.set(keyword, value, draft.text) {
                draft.error(value.span(), message);
            }
            seen.push(keyword);
        }
        Ok(adverbs)
    }

    fn set(&mut self, keyword: &str, node: Node<'_>, text: &str) -> Result<(), String> {
        let value = &text[node.span()];
        let integer = || value.parse().map_err(|_| format!("`{keyword}` must fit in 32 bits"));
        let boolean = || {
            matches!(value, "0" | "1")
                .then_some(value == "1")
                .ok_or(format!("`{keyword}` must be 0 or 1"))
        };
        match keyword {
            "action" if value.starts_with('[') => {
                Descriptor::parse_list(value)
                    .map_err(|item| format!("`{item}` is not an item of an array descriptor"))?;
                self.action = Some(value.split_whitespace().collect());
            }
            "action" => self.action = Some(value.into()),
            "bless" => self.bless = Some(value.into()),
            "name" => self.name = Some(label(value)),
            "assoc" if value == "right" => self.associativity = Associativity::Right,
            "assoc" if value == "group" => self.associativity = Associativity::Group,
            "assoc" if value == "none" => self.associativity = Associativity::Neither,
            "null-ranking" if value == "high" => self.null_ranking = Some(NullRanking::High),
            "null-ranking" => self.null_ranking = Some(NullRanking::Low),
            "keywords" if value == "soft" => self.keywords = Some(Keywords::Soft),
            "keywords" => self.keywords = Some(Keywords::Reserved),
            "discard" => self.discard = Some(boolean()?),
            "proper" => self.proper = boolean()?,
            "keep" => self.keep = boolean()?,
            "latm" => self.latm = Some(boolean()?),
            "reserved" => self.reserved = boolean()?,
            "rank" => self.rank = integer()?,
            "priority" => self.priority = integer()?,
            "pause" => {
                self.pause = Some(if value == "before" { Pause::Before } else { Pause::After })
            }
            "event" => self.event = Some(EventSpec::new(node, text)),
            _ => {}
        }
        Ok(())
    }

    /// The class that `bless` gives to the nodes of `symbol`, here or else in `defaults`.
    pub(super) fn class(&self, defaults: &Adverbs, symbol: &str) -> Option<String> {
        match self.bless.as_deref().or(defaults.bless.as_deref())? {
            "::lhs" | "::name" => Some(symbol.replace(' ', "_")),
            "::undef" => None,
            class => Some(class.into()),
        }
    }
}
