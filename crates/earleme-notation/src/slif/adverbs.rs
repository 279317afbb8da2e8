//! The `keyword => value` pairs that qualify a statement.

use earleme_scanless::{
    Pause,
    grammar::{Associativity, LimitError, NullRanking},
    semantics::{Descriptor, Node},
};

use super::ast::{Ast, EventSpec, TermId, label};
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
    pub(super) null_ranking: NullRanking,
    pub(super) priority: i32,
    pub(super) pause: Option<Pause>,
    pub(super) event: Option<EventSpec>,
    pub(super) latm: Option<bool>,
    pub(super) reserved: bool,
}

impl Adverbs {
    /// Reads the adverbs among `parts`. Any that is not `allowed` is an error.
    pub(super) fn read(
        parts: &[Node<'_>],
        allowed: &[&str],
        ast: &mut Ast,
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
                adverbs.separator = Some(ast.add_term(value, draft)?);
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
            "null-ranking" if value == "high" => self.null_ranking = NullRanking::High,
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
