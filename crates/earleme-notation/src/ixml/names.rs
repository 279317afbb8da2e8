//! Finds what each use of a nonterminal means, from its own mark and that of its rule.

use earleme_scanless::semantics::Node;
use hashbrown::HashMap;

use super::{categories, mistake::Mistake, nodes::last_two};
use crate::{
    form::{Appearance, Term, TermKind},
    markup::{Mark, Naming, Role},
    report::Report,
    span::Span,
};

#[derive(Default)]
pub(super) struct Names<'t> {
    entries: HashMap<&'t str, Entry<'t>>,
    pub(super) has_any_beyond_ascii: bool,
}

struct Entry<'t> {
    naming: Naming<'t>,
    /// `None` for a terminal that the caller declared, if it has no rule.
    definition: Option<Span>,
    is_terminal: bool,
    is_ever_shown: bool,
    is_ever_hidden: bool,
}

/// A nonterminal as it is written, on either side of a rule.
pub(super) struct Nonterminal<'t> {
    mark: Option<Mark>,
    pub(super) name: &'t str,
    alias: Option<&'t str>,
    /// Of the name.
    pub(super) span: Span,
    is_spelt_well: bool,
}

impl<'t> Names<'t> {
    /// Reads the left side of a rule.
    pub(super) fn define(&mut self, report: &mut Report<'t>, node: Node<'_>) -> Nonterminal<'t> {
        let left_side = self.nonterminal(report, node);
        let Nonterminal { mark, name, alias, ref span, .. } = left_side;
        if let Some(first) = self.entries.get(name).and_then(|entry| entry.definition.clone()) {
            let error = Mistake::Redefined
                .at(report, span.clone(), format!("`{name}` has more than one rule"))
                .with_label(&mut report.locator, first, "first defined here")
                .with_help("write them as one, with `;` between the alternatives");
            report.errors.push(error);
        } else {
            let mark = mark.unwrap_or(Mark::Element);
            let naming = Naming { mark, name: alias.unwrap_or(name) };
            self.entries.insert(name, Entry::new(naming, Some(span.clone())));
        }
        left_side
    }

    /// Notes a terminal that the caller will supply.
    pub(super) fn supply(&mut self, name: &'t str) {
        let new = Entry::new(Naming { mark: Mark::Element, name }, None);
        self.entries.entry(name).or_insert(new).is_terminal = true;
    }

    /// Reads a nonterminal on a right side. All names have been defined.
    pub(super) fn term(&mut self, report: &mut Report<'t>, node: Node<'_>) -> Term<'t> {
        let Nonterminal { mark, name, alias, span, is_spelt_well } = self.nonterminal(report, node);
        let Some(entry) = self.entries.get_mut(name) else {
            let kind = if is_spelt_well { TermKind::Name } else { TermKind::Mistake };
            return Term::new(kind, name, span);
        };
        let naming = Naming {
            mark: mark.unwrap_or(entry.naming.mark),
            name: alias.unwrap_or(entry.naming.name),
        };
        if naming.mark == Mark::Hidden && !entry.is_terminal {
            entry.is_ever_hidden = true;
            return Term::new(TermKind::SplicedName, name, span);
        }
        entry.is_ever_shown = true;
        let label = (naming != entry.naming).then(|| naming.to_string().into());
        Term { label, ..Term::new(TermKind::Name, name, span) }
    }

    /// Whether the rule of `name` makes nodes. All uses have been read.
    pub(super) fn appearance(&self, name: &str) -> Appearance {
        self.entries[name].appearance()
    }

    /// What each name is to a serializer, in no order. All uses have been read.
    pub(super) fn roles(&self) -> Vec<(&'t str, Role)> {
        self.entries.iter().map(|(&name, entry)| (name, entry.role())).collect()
    }

    fn nonterminal(&mut self, report: &mut Report<'t>, node: Node<'_>) -> Nonterminal<'t> {
        let text = report.text;
        let (mark, naming) = last_two(node);
        let mark = mark.map(|mark| match &text[mark.span()] {
            "@" => Mark::Attribute,
            "-" => Mark::Hidden,
            _ => Mark::Element,
        });
        let mut is_spelt_well = true;
        if !text[naming.span()].is_ascii() {
            self.has_any_beyond_ascii = true;
            for name in naming.children() {
                is_spelt_well &= check_spelling(report, name.span());
            }
        }
        let mut spans = naming.children().map(|name| name.span());
        let span = spans.next().unwrap_or_default();
        let alias = spans.next().map(|alias| &text[alias]);
        Nonterminal { mark, name: &text[span.clone()], alias, span, is_spelt_well }
    }
}

impl<'t> Entry<'t> {
    fn new(naming: Naming<'t>, definition: Option<Span>) -> Entry<'t> {
        Entry {
            naming,
            definition,
            is_terminal: false,
            is_ever_shown: false,
            is_ever_hidden: false,
        }
    }

    fn appearance(&self) -> Appearance {
        match (self.is_ever_hidden, self.is_ever_shown) {
            (false, _) => Appearance::Node,
            (true, false) => Appearance::Spliced,
            (true, true) => Appearance::Either,
        }
    }

    fn role(&self) -> Role {
        let Naming { mark, name } = self.naming;
        match self.appearance() {
            Appearance::Spliced => Role::Spliced(mark, name.into()),
            Appearance::Node | Appearance::Either => Role::Rule(mark, name.into()),
        }
    }
}

/// The lexer lets a name hold any character beyond ASCII, and leaves their categories to this.
fn check_spelling(report: &mut Report<'_>, name: Span) -> bool {
    for (offset, character) in report.text[name.clone()].char_indices() {
        let (fits, verb) = match offset {
            0 => (categories::can_begin_name(character), "begin with"),
            _ => (categories::can_continue_name(character), "hold"),
        };
        if !fits {
            let start = name.start + offset;
            let message = format!("a name cannot {verb} `{character}`");
            Mistake::Syntax.report(report, start..start + character.len_utf8(), message);
            return false;
        }
    }
    true
}
