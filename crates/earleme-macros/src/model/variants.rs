//! Sorts the rules of a symbol into alternatives, and finds words for those that have no name.

use earleme_notation::grammar::{Rule, RuleId, SymbolId, internal::RuleExt};
use indexmap::IndexMap;

use super::{census::Census, names::spelt_out, rules::Rules};

/// The most fields that an alternative is named after.
const MOST_WORDS: usize = 3;

impl<'g> Rules<'g> {
    /// The rules of `symbol`, with those of one name together.
    pub(super) fn alternatives(&self, symbol: SymbolId) -> Vec<(Option<&'g str>, Vec<RuleId>)> {
        let mut groups: IndexMap<Result<&str, RuleId>, Vec<RuleId>> = IndexMap::new();
        for &rule in self.of(symbol) {
            groups.entry(given_name(self.get(rule)).ok_or(rule)).or_default().push(rule);
        }
        groups.into_iter().map(|(name, rules)| (name.ok(), rules)).collect()
    }

    /// Whether `rule` always has the same text, and no label.
    pub(super) fn is_literal(&self, rule: RuleId) -> bool {
        let rule = self.get(rule);
        rule.minimum().is_none()
            && rule
                .children()
                .all(|child| child.label.is_none() && self.spelling(child.symbol).is_some())
    }

    /// Words for `rule`: all its literals if it has nothing else, or its first keyword, or the one
    /// other symbol that it holds, or its first literal, or its first fields.
    pub(super) fn describe(&self, id: RuleId, census: &Census<'_, 'g>) -> String {
        let rule = self.get(id);
        if self.is_literal(id) {
            return if rule.rhs().is_empty() { "empty".into() } else { self.words_for(rule.rhs()) };
        }
        let literals = || self.runs(rule.rhs()).filter(|run| self.spelling(run[0]).is_some());
        let is_word = |&token: &SymbolId| {
            self.spelling(token).is_some_and(|text| text.contains(char::is_alphabetic))
        };
        let mut fields = census.count(&[id]);
        fields.retain(|_, tally| {
            tally.members.iter().any(|member| self.spelling(member.symbol).is_none())
        });
        let holds_one_other =
            fields.len() == 1 && fields.keys().all(|field| field.symbol != Some(rule.lhs()));

        let keyword = literals().find(|run| run.iter().any(is_word));
        match keyword.or_else(|| literals().next().filter(|_| !holds_one_other)) {
            Some(run) => self.words_for(run),
            None if fields.is_empty() => "other".into(),
            None => {
                fields.keys().take(MOST_WORDS).map(|field| field.name).collect::<Vec<_>>().join(" ")
            }
        }
    }

    /// Words for some tokens that each have one spelling.
    pub(super) fn words_for(&self, tokens: &[SymbolId]) -> String {
        let words = self.runs(tokens).map(|run| {
            let text: String = run.iter().filter_map(|&token| self.spelling(token)).collect();
            if self.is_anonymous(run[0]) && !text.is_empty() {
                spelt_out(&text)
            } else {
                vec![self.grammar.name(run[0]); run.len()].join(" ")
            }
        });
        words.collect::<Vec<_>>().join(" ")
    }

    /// In ABNF a string is a terminal for each of its characters, and all have its name.
    fn runs<'s>(&self, symbols: &'s [SymbolId]) -> impl Iterator<Item = &'s [SymbolId]> {
        symbols.chunk_by(|&a, &b| self.grammar.name(a) == self.grammar.name(b))
    }
}

/// The rule's own name, or else that of its action unless that is built in.
fn given_name(rule: &Rule) -> Option<&str> {
    rule.name().or(rule.action().filter(|action| !action.starts_with([':', '['])))
}
