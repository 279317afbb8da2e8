//! Turns the tree of an ABNF text into rules of the grammar.

use earleme_scanless::{
    CharClass, Lexeme,
    grammar::{Limit, LimitError, Rule, SymbolId, Visibility},
    semantics::{Node, Tree},
};
use hashbrown::{HashMap, HashSet};

use super::terminals;
use crate::{
    draft::{Draft, Shadowed, Span, Subject},
    excerpt::{LONGEST_NAME, shortened},
    syntax::kind_of,
};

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
    /// What stands between the items of a `#` list.
    list_separator: Option<SymbolId>,
    /// The names that the grammar's own rules use, as they are spelt there.
    used: HashSet<String>,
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
        Lowering {
            draft,
            rules,
            undefined,
            terminals,
            is_own: true,
            written_out: 0,
            list_separator: None,
            used: HashSet::new(),
        }
    }

    /// Adds the rules of the grammar, and the core rules that it does not define itself.
    pub(super) fn run(
        mut self,
        own: (&Tree, &str),
        core: (&Tree, &str),
    ) -> Result<Option<SymbolId>, LimitError> {
        let (mut definitions, mut defined, mut first) = (Vec::new(), HashMap::new(), None);
        let (mut own_symbols, mut core_rules) = (HashSet::new(), Vec::new());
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
                    first.get_or_insert(lhs);
                }
                let words: Vec<&str> = body
                    .walk_concrete()
                    .filter_map(|it| it.entered())
                    .filter(|it| it.rule().is_none())
                    .map(|it| &text[it.span()])
                    .collect();
                if !is_own {
                    core_rules.push((written, words.clone(), defined.contains_key(&lhs)));
                } else if matches!(words[..], [only] if only.starts_with('<'))
                    && super::is_core_rule(written)
                {
                    // RFCs restate core rules as prose that points to their definitions.
                    continue;
                } else {
                    own_symbols.insert(lhs);
                }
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

        for (lhs, body, text, is_own) in definitions {
            self.is_own = is_own;
            let value = body.evaluate(|node, children| {
                self.lower(node, &text[node.span()], children.collect())
            })?;
            self.add_rules(lhs, value.alternatives);
        }
        self.note_shadowed(&core_rules, &own_symbols);
        Ok(first)
    }

    /// Finds the core rules that the grammar uses as such, though it has its own rules for them or
    /// their parts. Each of `core_rules` is a name, the words of its body, and whether it was replaced.
    fn note_shadowed(&mut self, core_rules: &[(&str, Vec<&str>, bool)], own: &HashSet<SymbolId>) {
        let own_symbol = |name: &str| {
            self.rules.get(&name.to_lowercase()).copied().filter(|it| own.contains(it))
        };
        let body_of =
            |name: &str| core_rules.iter().find(|it| it.0 == name).map_or(&[][..], |it| &it.1);
        for (name, words, is_replaced) in core_rules {
            let culprit = if *is_replaced {
                let is_misread = |&it: &SymbolId| {
                    self.used.contains(*name) && self.draft.builder.name(it) != Some(name)
                };
                own_symbol(name).filter(is_misread)
            } else {
                let parts = words.iter().chain(words.iter().flat_map(|word| body_of(word)));
                let is_used = self.used.iter().any(|it| it.eq_ignore_ascii_case(name));
                parts.filter(|_| is_used).find_map(|part| own_symbol(part))
            };
            let shadowed = culprit.map(|culprit| Shadowed { core_rule: (*name).into(), culprit });
            self.draft.source.shadowed.extend(shadowed);
        }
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
                let symbol = self.spliced(written, Vec::new());
                let message =
                    "a prose value matches nothing; replace it with the rules that it describes";
                self.draft.warn_about(span.clone(), message, Subject::Symbol(symbol));
                vec![symbol]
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
        if self.is_own && super::is_core_rule(name) {
            self.used.insert(name.into());
        }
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
        let (minimum, maximum) = count.split_once(['*', '#']).unwrap_or((count, count));
        let (minimum, maximum) = (number(minimum).unwrap_or(0), number(maximum));
        let Some(optional) = maximum.unwrap_or(minimum).checked_sub(minimum) else {
            self.draft
                .error(span.clone(), "the least count of this repetition is above its greatest");
            return Ok(Vec::new());
        };
        self.written_out =
            self.written_out.saturating_add(minimum).saturating_add(optional.saturating_mul(6));
        self.draft.options.limits.check(Limit::GrammarSize, self.written_out)?;

        if count.contains('#') {
            return Ok(vec![self.list(
                written,
                item,
                (minimum as u32, maximum.map(|it| it as u32)),
                span,
            )]);
        }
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

    /// A `#` list as RFC 9110 tells a recipient to read it: empty elements are allowed anywhere, and
    /// are not counted.
    fn list(
        &mut self,
        written: &str,
        item: SymbolId,
        (minimum, maximum): (u32, Option<u32>),
        span: &Span,
    ) -> SymbolId {
        let separator = self.list_separator(span);
        let items = self.spliced(written, Vec::new());
        let rule = Rule::counted(items, item, minimum.max(1), maximum.map(|it| it.max(1)));
        self.draft.add_rule(
            rule.with_separator(separator).with_separators_kept(true),
            Some(span.clone()),
        );
        let mut shapes =
            if maximum == Some(0) { Vec::new() } else { vec![vec![items], vec![separator, items]] };
        shapes.extend([vec![separator], Vec::new()].into_iter().filter(|_| minimum == 0));
        self.spliced(written, shapes.into_iter().map(|rhs| (rhs, span.clone())).collect())
    }

    /// One or more commas, with optional spaces and tabs around them.
    fn list_separator(&mut self, span: &Span) -> SymbolId {
        if let Some(separator) = self.list_separator {
            return separator;
        }
        let comma = self.terminals("\",\"", vec![CharClass::of(',')], span)[0];
        let blank = self.terminals("OWS", vec![CharClass::new([' '..=' ', '\t'..='\t'])], span)[0];
        let [blanks, separator] =
            ["OWS", "OWS \",\" OWS"].map(|name| self.spliced(name, Vec::new()));
        self.draft.add_rule(Rule::zero_or_more(blanks, blank), None);
        self.draft.add_rule(Rule::new(separator, [blanks, comma, blanks]), None);
        self.draft.add_rule(Rule::new(separator, [separator, comma, blanks]), None);
        *self.list_separator.insert(separator)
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
