//! Turns the tree of a text in Invisible XML into rules of the grammar.

use earleme_scanless::{
    grammar::{Limit, LimitError, Rule, SymbolId, Visibility},
    semantics::Node,
};
use hashbrown::HashMap;

use super::{
    Markup, Mistake, Naming, Role, characters, empties, first_child, last_two, names::Names,
    terminals::Terminals,
};
use crate::{
    draft::{Draft, Span},
    excerpt,
    syntax::kind_of,
};

pub(super) struct Lowering<'d, 't> {
    draft: &'d mut Draft<'t>,
    markup: &'d mut Markup,
    names: Names<'t>,
    terminals: Terminals<'t>,
    /// The symbols for short texts such as `s?`, which mean the same wherever they stand.
    shared: HashMap<&'t str, SymbolId>,
    /// The draft gets them last, once it is known what they derive when they are empty.
    rules: Vec<Rule>,
    spans: Vec<Span>,
}

/// One symbol of a right side.
#[derive(Clone, Copy)]
pub(super) struct Item<'t> {
    pub(super) symbol: SymbolId,
    pub(super) is_hidden: bool,
    pub(super) label: Option<Naming<'t>>,
}

/// What part of a rule stands for.
#[derive(Default)]
struct Value<'t> {
    /// Right sides, each with its place in the text.
    alternatives: Vec<(Vec<Item<'t>>, Span)>,
    depth: usize,
}

impl<'d, 't> Lowering<'d, 't> {
    pub(super) fn new(draft: &'d mut Draft<'t>, markup: &'d mut Markup, names: Names<'t>) -> Self {
        let (terminals, shared) = (Terminals::default(), HashMap::new());
        Lowering { draft, markup, names, terminals, shared, rules: Vec::new(), spans: Vec::new() }
    }

    pub(super) fn run(mut self, rules: Node<'_>) -> Result<(), LimitError> {
        for rule in rules.children() {
            let value =
                last_two(rule).1.evaluate(|node, children| self.lower(node, children.collect()))?;
            let Some((entry, span)) = self.names.defined_by(self.draft.text, first_child(rule))
            else {
                continue;
            };
            let (symbol, body) = (entry.symbol, entry.body);
            if symbol != body {
                self.add_rule(symbol, &[Item::new(body)], span.clone());
            }
            // A rule such as `cr: #d.` has had its warning, and needs none about never finishing.
            let is_impossible = |it: &Item<'_>| self.terminals.is_impossible(it.symbol);
            if !value.alternatives.iter().all(|(items, _)| items.iter().any(is_impossible)) {
                self.draft.define(body, span);
            }
            for (items, span) in value.alternatives {
                self.add_rule(body, &items, span);
            }
        }
        empties::find(&self.rules, self.markup, &mut self.draft.builder);
        for (rule, span) in self.rules.into_iter().zip(self.spans) {
            // A repetition of what can be empty is a cycle, and the warning needs a place.
            if self.markup.empty(rule.lhs()).is_ambiguous && rule.rhs().first() == Some(&rule.lhs())
            {
                self.draft.define(rule.lhs(), span.clone());
            }
            self.draft.add_rule(rule, Some(span));
        }
        Ok(())
    }

    fn lower(
        &mut self,
        node: Node<'_>,
        mut children: Vec<Value<'t>>,
    ) -> Result<Value<'t>, LimitError> {
        let mut depth = children.iter().map(|child| child.depth).max().unwrap_or(0);
        let items = match kind_of(&node) {
            "term" | "factor" => return Ok(children.remove(0)),
            "alternatives" if !children.is_empty() => {
                let alternatives = children.into_iter().flat_map(|it| it.alternatives).collect();
                return Ok(Value { alternatives, depth });
            }
            // Where nothing at all is written, there is one empty alternative.
            "alternative" | "alternatives" => children.into_iter().flat_map(Value::items).collect(),
            "nonterminal" => Vec::from_iter(self.names.item(self.draft.text, node)),
            "terminal" => self.terminal(node)?,
            "insertion" => self.insertion(node),
            "group" => {
                depth += 1;
                self.draft.options.limits.check(Limit::Nesting, depth)?;
                self.group(node, children.remove(0))
            }
            "option" => self.option(node, children.remove(0).items()),
            "repetition" => {
                let mut parts = children.into_iter().map(Value::items);
                let (item, separator) = (parts.next(), parts.nth(1));
                self.repetition(node, item.unwrap_or_default(), separator.unwrap_or_default())
            }
            _ => return Ok(Value::default()),
        };
        Ok(Value { alternatives: vec![(items, node.span())], depth })
    }

    fn terminal(&mut self, node: Node<'_>) -> Result<Vec<Item<'t>>, LimitError> {
        let (mark, characters) = last_two(node);
        let mark = mark.map(|it| (&self.draft.text[it.span()], it.span()));
        if let Some(("@", span)) = mark.clone() {
            let (message, help) = (
                "a terminal cannot be an attribute",
                "give it a rule, whose name the attribute takes",
            );
            Mistake::Syntax.report_with_help(self.draft, span, message, help);
        }
        let is_hidden = matches!(mark, Some(("-", _)));
        let symbols = self.terminals.of(self.draft, self.markup, first_child(characters))?;
        Ok(symbols.into_iter().map(|it| Item { is_hidden, ..Item::new(it) }).collect())
    }

    fn insertion(&mut self, node: Node<'_>) -> Vec<Item<'t>> {
        let text = characters::of_literal(self.draft, first_child(node));
        self.shared(node, |this| {
            let name = excerpt::of_literal(&this.draft.text[node.span()]);
            let symbol = this.draft.builder.fresh_symbol(&name, Visibility::Named);
            this.markup.set_role(symbol, Role::Insertion(text.into()));
            this.add_rule(symbol, &[], node.span());
            symbol
        })
    }

    fn group(&mut self, node: Node<'_>, content: Value<'t>) -> Vec<Item<'t>> {
        if content.alternatives.len() == 1 {
            return content.items();
        }
        self.shared(node, |this| {
            let group = this.spliced(node);
            for (items, span) in content.alternatives {
                this.add_rule(group, &items, span);
            }
            group
        })
    }

    fn option(&mut self, node: Node<'_>, item: Vec<Item<'t>>) -> Vec<Item<'t>> {
        self.shared(node, |this| this.optional(node, &item))
    }

    /// These are plain rules and no sequences, which cannot hide an item or have a separator of several
    /// symbols, and which do not count empty items as the specification does.
    fn repetition(
        &mut self,
        node: Node<'_>,
        item: Vec<Item<'t>>,
        separator: Vec<Item<'t>>,
    ) -> Vec<Item<'t>> {
        let operator = node.children().nth(1).map_or("", |it| &self.draft.text[it.span()]);
        self.shared(node, |this| {
            let list = this.spliced(node);
            let longer = [&[Item::new(list)], &separator[..], &item].concat();
            this.add_rule(list, &longer, node.span());
            this.add_rule(list, if operator == "*" { &[] } else { &item }, node.span());
            if operator == "**" { this.optional(node, &[Item::new(list)]) } else { list }
        })
    }

    fn optional(&mut self, node: Node<'_>, item: &[Item<'t>]) -> SymbolId {
        let option = self.spliced(node);
        self.add_rule(option, item, node.span());
        self.add_rule(option, &[], node.span());
        option
    }

    /// The symbol for what `node` says, which `make` makes unless it has been said before.
    fn shared(
        &mut self,
        node: Node<'_>,
        make: impl FnOnce(&mut Self) -> SymbolId,
    ) -> Vec<Item<'t>> {
        // Looking up long texts would be quadratic in their nesting.
        let key =
            Some(&self.draft.text[node.span()]).filter(|it| it.len() <= excerpt::LONGEST_NAME);
        let symbol = key.and_then(|it| self.shared.get(it).copied()).unwrap_or_else(|| make(self));
        self.shared.extend(key.map(|it| (it, symbol)));
        vec![Item::new(symbol)]
    }

    /// A symbol that makes no node.
    fn spliced(&mut self, node: Node<'_>) -> SymbolId {
        let name = excerpt::shortened(&self.draft.text[node.span()]);
        let symbol = self.draft.builder.fresh_symbol(&name, Visibility::Spliced);
        self.markup.set_role(symbol, Role::Content);
        symbol
    }

    fn add_rule(&mut self, lhs: SymbolId, items: &[Item<'_>], span: Span) {
        let mut rule = Rule::new(lhs, items.iter().map(|item| item.symbol));
        for (position, item) in items.iter().enumerate() {
            if item.is_hidden {
                rule = rule.with_hidden(position);
            } else if let Some(label) = item.label {
                rule = rule.with_label(position, &label.to_string());
            }
        }
        self.rules.push(rule);
        self.spans.push(span);
    }
}

impl Item<'_> {
    pub(super) fn new(symbol: SymbolId) -> Self {
        Item { symbol, is_hidden: false, label: None }
    }
}

impl<'t> Value<'t> {
    /// Those of its only alternative.
    fn items(mut self) -> Vec<Item<'t>> {
        self.alternatives.pop().map(|(items, _)| items).unwrap_or_default()
    }
}
