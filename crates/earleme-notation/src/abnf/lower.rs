//! Turns the tree of an ABNF text into rules of the grammar.

use earleme_scanless::{
    CharClass, Lexeme,
    grammar::{Limit, LimitError, Rule, SymbolId, Visibility},
    semantics::{Node, Tree},
};
use hashbrown::{HashMap, HashSet};

use super::terminals;
use crate::{
    draft::{Draft, Span},
    syntax::kind_of,
};

/// The most characters of a group's text that are kept as the name of its symbol.
const LONGEST_NAME: usize = 40;

pub(super) struct Lowering<'d, 't> {
    draft: &'d mut Draft<'t>,
    /// By lower-case name.
    rules: HashMap<String, SymbolId>,
    undefined: HashSet<String>,
    terminals: HashMap<(String, CharClass), SymbolId>,
    /// Whether the rule being read is in the draft's text, unlike a core rule.
    is_own: bool,
    /// The symbols that counted repetitions have been written out into.
    written_out: usize,
}

/// What part of a rule stands for.
#[derive(Default)]
struct Value {
    /// Right sides, each with its place in the text.
    alternatives: Vec<(Vec<SymbolId>, Span)>,
    depth: usize,
}

impl<'d, 't> Lowering<'d, 't> {
    pub(super) fn new(draft: &'d mut Draft<'t>) -> Lowering<'d, 't> {
        let (rules, undefined, terminals) = (HashMap::new(), HashSet::new(), HashMap::new());
        Lowering { draft, rules, undefined, terminals, is_own: true, written_out: 0 }
    }

    /// Adds the rules of the grammar, and the core rules that it does not define itself.
    pub(super) fn run(
        mut self,
        own: (&Tree, &str),
        core: (&Tree, &str),
    ) -> Result<Option<SymbolId>, LimitError> {
        let (mut definitions, mut defined) = (Vec::new(), HashMap::new());
        for ((tree, text), is_own) in [(own, true), (core, false)] {
            for rule in tree.root().children() {
                let (Some(name), Some(body)) = (rule.children().next(), rule.children().last())
                else {
                    continue;
                };
                let (written, extends) = (&text[name.span()], rule.children().count() == 3);
                let lhs = *self
                    .rules
                    .entry(written.to_lowercase())
                    .or_insert_with(|| self.draft.builder.symbol(written));
                if is_own {
                    self.draft.define(lhs, name.span());
                }
                let words: Vec<&str> = body
                    .walk_concrete()
                    .filter_map(|it| it.entered())
                    .filter(|it| it.rule().is_none())
                    .map(|it| &text[it.span()])
                    .collect();
                match defined.get(&lhs).filter(|_| !extends) {
                    Some(_) if !is_own => continue,
                    Some(earlier) if *earlier == words => {
                        self.draft.warn(
                            name.span(),
                            format!("`{written}` is defined again in the same way"),
                        );
                        continue;
                    }
                    Some(_) => self.draft.warn(
                        name.span(),
                        format!("`{written}` is defined again; this is read as `=/`"),
                    ),
                    None if extends => {}
                    None => _ = defined.insert(lhs, words),
                }
                definitions.push((lhs, body, text, is_own));
            }
        }
        for name in &self.draft.options.terminals {
            let symbol = *self
                .rules
                .entry(name.to_lowercase())
                .or_insert_with(|| self.draft.builder.symbol(name));
            self.draft.builder.mark_terminal(symbol);
        }
        let first = definitions.first().filter(|(.., is_own)| *is_own).map(|&(lhs, ..)| lhs);
        for (lhs, body, text, is_own) in definitions {
            self.is_own = is_own;
            let value = body.evaluate(|node, children| {
                self.lower(node, &text[node.span()], children.collect())
            })?;
            self.add_rules(lhs, value.alternatives);
        }
        Ok(first)
    }

    fn lower(
        &mut self,
        node: Node<'_>,
        written: &str,
        mut children: Vec<Value>,
    ) -> Result<Value, LimitError> {
        let (span, mut depth) =
            (node.span(), children.iter().map(|child| child.depth).max().unwrap_or(0));
        let symbols = match kind_of(&node) {
            "alternation" => {
                return Ok(Value {
                    alternatives: children.into_iter().flat_map(|it| it.alternatives).collect(),
                    depth,
                });
            }
            "a name" => self.reference(written, &span),
            "a string" => self.terminals(written, terminals::of_string(written), &span),
            "a number" => {
                let classes = terminals::of_number(written)
                    .map_err(|message| self.draft.error(span.clone(), message));
                self.terminals(written, classes.unwrap_or_default(), &span)
            }
            "a prose value" => {
                self.draft.warn(
                    span.clone(),
                    "a prose value matches nothing; replace it with the rules that it describes",
                );
                vec![self.spliced(written, Vec::new())]
            }
            kind @ ("group" | "option") => {
                depth += 1;
                self.draft.options.limits.check(Limit::Nesting, depth)?;
                let mut alternatives = children.remove(0).alternatives;
                alternatives.extend((kind == "option").then(|| (Vec::new(), span.clone())));
                if alternatives.len() == 1 {
                    alternatives.remove(0).0
                } else {
                    vec![self.spliced(written, alternatives)]
                }
            }
            "repetition" => {
                let count_length = node.children().next().map_or(0, |count| count.span().len());
                let item = children.remove(1).alternatives;
                let item = if let [only] = item[0].0[..] {
                    only
                } else {
                    self.spliced(&written[count_length..], item)
                };
                self.repetition(written, &written[..count_length], item, &span)?
            }
            _ => children
                .into_iter()
                .flat_map(|child| child.alternatives)
                .flat_map(|(symbols, _)| symbols)
                .collect(),
        };
        Ok(Value { alternatives: vec![(symbols, span)], depth })
    }

    fn reference(&mut self, name: &str, span: &Span) -> Vec<SymbolId> {
        let symbol = self.rules.get(&name.to_lowercase()).copied();
        if symbol.is_none() && self.undefined.insert(name.to_lowercase()) {
            let spelt: Vec<String> = match self.undefined.len() {
                ..50 => self
                    .rules
                    .values()
                    .filter_map(|&it| self.draft.builder.name(it))
                    .map(String::from)
                    .collect(),
                _ => Vec::new(),
            };
            self.draft.undefined(name, span.clone(), spelt.iter().map(|it| &**it));
        }
        Vec::from_iter(symbol)
    }

    /// A terminal for each class, all named after the literal that they come from.
    fn terminals(&mut self, written: &str, classes: Vec<CharClass>, span: &Span) -> Vec<SymbolId> {
        let name =
            if classes.len() > 4 * LONGEST_NAME { shortened(written) } else { written.into() };
        let terminals = classes.into_iter().map(|class| {
            *self.terminals.entry((name.clone(), class)).or_insert_with_key(|(name, class)| {
                let symbol = self.draft.builder.fresh_symbol(name, Visibility::Named);
                if class.ranges().is_empty() {
                    self.draft
                        .warn(span.clone(), "no character has this number, so it matches nothing");
                } else {
                    self.draft.builder.mark_terminal(symbol);
                    let pattern = self.draft.lexicon.class(class.clone());
                    self.draft.lexicon.add_lexeme(Lexeme::new(symbol, pattern));
                }
                symbol
            })
        });
        terminals.collect()
    }

    fn repetition(
        &mut self,
        written: &str,
        count: &str,
        item: SymbolId,
        span: &Span,
    ) -> Result<Vec<SymbolId>, LimitError> {
        let number =
            |digits: &str| (!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX));
        let (minimum, maximum) = count.split_once('*').unwrap_or((count, count));
        let (minimum, maximum) = (number(minimum).unwrap_or(0), number(maximum));
        let Some(optional) = maximum.unwrap_or(minimum).checked_sub(minimum) else {
            self.draft
                .error(span.clone(), "the least count of this repetition is above its greatest");
            return Ok(Vec::new());
        };
        self.written_out =
            self.written_out.saturating_add(minimum).saturating_add(optional.saturating_mul(6));
        self.draft.options.limits.check(Limit::GrammarSize, self.written_out)?;

        let mut symbols = vec![item; minimum];
        if maximum.is_none() {
            let list = self.spliced(written, Vec::new());
            let rule = if symbols.pop().is_some() {
                Rule::one_or_more(list, item)
            } else {
                Rule::zero_or_more(list, item)
            };
            self.draft.add_rule(rule, self.is_own.then(|| span.clone()));
            symbols.push(list);
        } else if optional > 0 {
            // Each count is the one before it and an item. Left recursion keeps one origin for them all.
            let mut counts = vec![item];
            for _ in 1..optional {
                let longer = self
                    .spliced(written, vec![(vec![counts[counts.len() - 1], item], span.clone())]);
                counts.push(longer);
            }
            let alternatives =
                counts.into_iter().rev().map(|count| vec![count]).chain([Vec::new()]);
            symbols
                .push(self.spliced(written, alternatives.map(|rhs| (rhs, span.clone())).collect()));
        }
        Ok(symbols)
    }

    /// A symbol that makes no node.
    fn spliced(&mut self, written: &str, alternatives: Vec<(Vec<SymbolId>, Span)>) -> SymbolId {
        let symbol = self.draft.builder.fresh_symbol(&shortened(written), Visibility::Spliced);
        self.add_rules(symbol, alternatives);
        symbol
    }

    fn add_rules(&mut self, lhs: SymbolId, alternatives: Vec<(Vec<SymbolId>, Span)>) {
        for (rhs, span) in alternatives {
            self.draft.add_rule(Rule::new(lhs, rhs), self.is_own.then_some(span));
        }
    }
}

fn shortened(written: &str) -> String {
    let start = &written[..written.floor_char_boundary(LONGEST_NAME)];
    start.split_whitespace().collect::<Vec<_>>().join(" ")
        + if start.len() < written.len() { "…" } else { "" }
}
