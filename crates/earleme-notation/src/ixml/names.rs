//! Gives each rule its symbols, and finds the one that each use of it means.
//!
//! A symbol is spliced everywhere or nowhere. So a rule that is hidden in some uses and shown in
//! others has two: a spliced one with the alternatives, and a named one that derives just that.

use earleme_scanless::{
    grammar::{SymbolId, Visibility},
    semantics::Node,
};
use hashbrown::HashMap;

use super::{
    Mark, Markup, Mistake, Naming, Role, categories, descendants, first_child, last_two,
    lower::Item,
};
use crate::{
    draft::{Draft, MOST_SUGGESTIONS, Span, suggestion},
    syntax::kind_of,
};

pub(super) struct Names<'t> {
    entries: HashMap<&'t str, Entry<'t>>,
    start: Option<SymbolId>,
}

pub(super) struct Entry<'t> {
    /// The symbol that is found by the rule's name.
    pub(super) symbol: SymbolId,
    /// The symbol that has the rule's alternatives.
    pub(super) body: SymbolId,
    naming: Naming<'t>,
    /// `None` for a terminal that the caller declared, if it has no rule.
    definition: Option<Span>,
    is_terminal: bool,
    is_ever_shown: bool,
    is_ever_hidden: bool,
}

/// A nonterminal as it is written, on either side of a rule.
struct Nonterminal<'t> {
    mark: Option<Mark>,
    name: &'t str,
    alias: Option<&'t str>,
    /// Of the name.
    span: Span,
}

impl<'t> Names<'t> {
    pub(super) fn declare(
        draft: &mut Draft<'t>,
        markup: &mut Markup,
        rules: Node<'_>,
    ) -> Names<'t> {
        let mut names = Names { entries: HashMap::new(), start: None };
        let mut order: Vec<&str> =
            rules.children().filter_map(|rule| names.define(draft, first_child(rule))).collect();
        for name in &draft.options.terminals {
            let entry = names.entries.entry(name).or_insert_with(|| {
                order.push(name);
                Entry::new(draft.builder.symbol(name), Naming { mark: Mark::Element, name }, None)
            });
            entry.is_terminal = true;
        }
        // Nothing checks the spelling of a declared terminal that no rule mentions.
        markup.has_plain_names = draft.options.terminals.is_empty();
        for rule in rules.children() {
            let nonterminals = descendants(rule).filter(|it| kind_of(it) == "nonterminal");
            for (index, node) in nonterminals.enumerate() {
                markup.has_plain_names &= draft.text[node.span()].is_ascii();
                if index > 0 {
                    names.note_use(draft, node);
                }
            }
        }
        // In the order of the text, so that ids do not depend on a hash.
        for name in order {
            names.entries.entry(name).and_modify(|entry| entry.settle(draft, markup, name));
        }
        names
    }

    pub(super) fn start(&self) -> Option<SymbolId> {
        self.start
    }

    /// What the left side of a rule defines, and where its name is, unless an earlier rule has it.
    pub(super) fn defined_by(&self, text: &'t str, node: Node<'_>) -> Option<(&Entry<'t>, Span)> {
        let Nonterminal { name, span, .. } = Nonterminal::new(text, node);
        let entry = self.entries.get(name)?;
        (entry.definition.as_ref() == Some(&span)).then_some((entry, span))
    }

    /// What a nonterminal on a right side stands for, if it is defined.
    pub(super) fn item(&self, text: &'t str, node: Node<'_>) -> Option<Item<'t>> {
        let Nonterminal { mark, name, alias, .. } = Nonterminal::new(text, node);
        let entry = self.entries.get(name)?;
        let naming = Naming {
            mark: mark.unwrap_or(entry.naming.mark),
            name: alias.unwrap_or(entry.naming.name),
        };
        Some(match naming.mark {
            Mark::Hidden if !entry.is_terminal => Item::new(entry.body),
            _ => Item {
                label: (naming != entry.naming).then_some(naming),
                ..Item::new(entry.symbol)
            },
        })
    }

    /// Returns the name if it is new.
    fn define(&mut self, draft: &mut Draft<'t>, node: Node<'_>) -> Option<&'t str> {
        check_spelling(draft, node);
        let Nonterminal { mark, name, alias, span } = Nonterminal::new(draft.text, node);
        if let Some(first) = self.entries.get(name).and_then(|it| it.definition.clone()) {
            let error = Mistake::Redefined
                .at(draft, span, format!("`{name}` has more than one rule"))
                .with_label(&mut draft.locator, first, "first defined here")
                .with_help("write them as one, with `;` between the alternatives");
            draft.errors.push(error);
            return None;
        }
        let symbol = draft.builder.symbol(name);
        let naming = Naming { mark: mark.unwrap_or(Mark::Element), name: alias.unwrap_or(name) };
        self.start.get_or_insert(symbol);
        self.entries.insert(name, Entry::new(symbol, naming, Some(span)));
        Some(name)
    }

    fn note_use(&mut self, draft: &mut Draft<'t>, node: Node<'_>) {
        let is_spelt_well = check_spelling(draft, node);
        let Nonterminal { mark, name, span, .. } = Nonterminal::new(draft.text, node);
        match self.entries.get_mut(name) {
            Some(entry) if mark.unwrap_or(entry.naming.mark) == Mark::Hidden => {
                entry.is_ever_hidden = true;
            }
            Some(entry) => entry.is_ever_shown = true,
            None if is_spelt_well => {
                let error = Mistake::Undefined.at(draft, span, format!("`{name}` is not defined"));
                let help = (draft.errors.len() < MOST_SUGGESTIONS)
                    .then(|| suggestion(name, self.entries.keys().copied()));
                draft
                    .errors
                    .push(help.flatten().into_iter().fold(error, |it, help| it.with_help(help)));
            }
            None => {}
        }
    }
}

impl<'t> Entry<'t> {
    fn new(symbol: SymbolId, naming: Naming<'t>, definition: Option<Span>) -> Entry<'t> {
        Entry {
            symbol,
            body: symbol,
            naming,
            definition,
            is_terminal: false,
            is_ever_shown: false,
            is_ever_hidden: false,
        }
    }

    /// Decides what is spliced, now that all uses are known.
    fn settle(&mut self, draft: &mut Draft<'_>, markup: &mut Markup, name: &str) {
        let Naming { mark, name: alias } = self.naming;
        markup.set_role(self.symbol, Role::Rule(mark, alias.into()));
        if self.is_terminal {
            draft.builder.mark_terminal(self.symbol);
        } else if self.is_ever_hidden && self.is_ever_shown {
            self.body = draft.builder.fresh_symbol(name, Visibility::Spliced);
            markup.set_role(self.body, Role::Content);
        } else if self.is_ever_hidden {
            draft.builder.set_visibility(self.symbol, Visibility::Spliced);
            markup.set_role(self.symbol, Role::Spliced(mark, alias.into()));
        }
    }
}

impl<'t> Nonterminal<'t> {
    fn new(text: &'t str, node: Node<'_>) -> Nonterminal<'t> {
        let (mark, naming) = last_two(node);
        let mut names = naming.children().map(|name| name.span());
        let span = names.next().unwrap_or_default();
        let mark = mark.map(|mark| match &text[mark.span()] {
            "@" => Mark::Attribute,
            "-" => Mark::Hidden,
            _ => Mark::Element,
        });
        Nonterminal {
            mark,
            name: &text[span.clone()],
            alias: names.next().map(|it| &text[it]),
            span,
        }
    }
}

/// The lexer lets a name hold any character beyond ASCII, and leaves their categories to this.
fn check_spelling(draft: &mut Draft<'_>, nonterminal: Node<'_>) -> bool {
    let mistakes = draft.errors.len();
    for span in last_two(nonterminal).1.children().map(|name| name.span()) {
        let misfit = draft.text[span.clone()].char_indices().find(|&(at, it)| match at {
            0 => !categories::can_begin_name(it),
            _ => !categories::can_continue_name(it),
        });
        if let Some((at, character)) = misfit {
            let (start, verb) = (span.start + at, if at == 0 { "begin with" } else { "hold" });
            let message = format!("a name cannot {verb} `{character}`");
            Mistake::Syntax.report(draft, start..start + character.len_utf8(), message);
        }
    }
    draft.errors.len() == mistakes
}
