//! Writes the rustdoc of generated items. Text from the grammar is always set as code, so that none
//! of it is taken for Markdown.

use earleme_notation::{
    Definition, Notation,
    grammar::{RuleId, SymbolId},
    scanless::Printable,
};

pub(super) struct Docs<'g> {
    pub(super) definition: &'g Definition,
}

impl Docs<'_> {
    /// `summary`, and then `rules` as they were written.
    pub(super) fn with_rules<'r>(
        &self,
        summary: &str,
        rules: impl IntoIterator<Item = &'r RuleId>,
    ) -> String {
        let lines: Vec<String> = rules.into_iter().map(|&rule| self.rule(rule)).collect();
        let text = Printable::lines(lines.join("\n")).to_string();
        let fence = fence_for(&text, 3);
        format!("{summary}\n\n{fence}text\n{text}\n{fence}")
    }

    /// The name of `symbol`, as code.
    pub(super) fn symbol(&self, symbol: SymbolId) -> String {
        code(self.definition.scanless().grammar().name(symbol))
    }

    fn rule(&self, id: RuleId) -> String {
        let grammar = self.definition.scanless().grammar();
        let rule = &grammar.rules()[id.index()];
        let written =
            self.definition.rule_span(id).and_then(|span| self.definition.text().get(span));
        let Some(written) = written.filter(|_| !rule.rhs().is_empty() || rule.name().is_some())
        else {
            return grammar.show_rule(id, None).to_string();
        };
        let sign = match self.definition.notation() {
            Notation::Slif => "::=",
            Notation::Abnf => "=",
            _ => ":",
        };
        let lines: Vec<&str> = written.lines().map(str::trim).collect();
        format!("{} {sign} {}", grammar.name(rule.lhs()), lines.join("\n    ").replace('\t', " "))
    }
}

/// `text` as inline code.
pub(super) fn code(text: &str) -> String {
    let text = Printable::new(text).to_string();
    let fence = fence_for(&text, 1);
    let gap = if text.contains('`') { " " } else { "" };
    format!("{fence}{gap}{text}{gap}{fence}")
}

/// At least `least` backticks, and more than `text` has in a row.
fn fence_for(text: &str, least: usize) -> String {
    let longest = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}
