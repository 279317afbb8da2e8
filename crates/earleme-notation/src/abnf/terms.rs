//! Reads the right side of a rule from its tree.

use earleme_scanless::{
    CharClass,
    grammar::LimitError,
    semantics::{Node, Visit},
};
use hashbrown::HashMap;

use super::{names::Names, terminals};
use crate::{
    excerpt::{LONGEST_LITERAL, shortened},
    form::{
        Absence, Alternative, Characters, CharactersId, Enclosure, Form, OpenGroups, Repetition,
        Term, TermKind, Unrolling,
    },
    report::Report,
    span::Span,
    syntax::kind_of,
};

pub(super) struct TermReader<'r, 't> {
    pub(super) report: &'r mut Report<'t>,
    pub(super) form: Form<'t>,
    pub(super) names: Names<'t>,
    /// Strings and numbers, by what was written.
    literals: HashMap<&'t str, CharactersId>,
    groups: OpenGroups,
}

impl<'r, 't> TermReader<'r, 't> {
    pub(super) fn new(report: &'r mut Report<'t>) -> TermReader<'r, 't> {
        TermReader {
            report,
            form: Form::default(),
            names: Names::default(),
            literals: HashMap::new(),
            groups: OpenGroups::default(),
        }
    }

    /// `body` is in the tree of `text`.
    pub(super) fn read(
        &mut self,
        body: Node<'_>,
        text: &'t str,
    ) -> Result<Vec<Alternative>, LimitError> {
        self.groups.open();
        for visit in body.walk() {
            match visit {
                Visit::Enter(node) => match kind_of(&node) {
                    "group" | "option" => self.groups.open(),
                    "concatenation" => self.groups.begin_branch(Alternative::at(node.span())),
                    _ => {}
                },
                Visit::Leave(node) => {
                    if let Some(term) = self.term(node, text)? {
                        self.groups.push(self.form.terms.add(term, self.report.limits())?);
                    }
                }
            }
        }
        Ok(self.groups.close(body.span()))
    }

    /// The term that `node` is, if it is one. Its parts have been read.
    fn term(&mut self, node: Node<'_>, text: &'t str) -> Result<Option<Term<'t>>, LimitError> {
        let kind = kind_of(&node);
        if matches!(kind, "alternation" | "concatenation" | "term" | "element" | "a count") {
            return Ok(None);
        }
        let span = node.span();
        let written = &text[span.clone()];
        Ok(Some(match kind {
            "a name" => Term::new(TermKind::Name, self.spelling(written), span),
            "a string" | "a number" => Term::new(self.literal(written, &span), written, span),
            "a prose value" => Term::new(TermKind::Prose, written, span),
            "group" => self.choice(written, span).enclosed(Enclosure::Helper),
            "option" => {
                let choice = self.choice(written, span.clone());
                let choice = self.form.terms.add(choice, self.report.limits())?;
                let option = TermKind::Optional(choice, Absence::Last);
                Term::new(option, written, span).enclosed(Enclosure::Helper)
            }
            _ => {
                debug_assert_eq!(kind, "repetition");
                let count = node.children().next().map_or("", |count| &text[count.span()]);
                Term::new(self.repetition(count, &span), written, span)
            }
        }))
    }

    /// Notes a use of a name, and returns it as its definition spells it.
    fn spelling(&mut self, written: &'t str) -> &'t str {
        let entry = self.names.entry(written);
        entry.is_used = true;
        entry.is_used_in_capitals |= !written.bytes().any(|byte| byte.is_ascii_lowercase());
        entry.spelling
    }

    fn literal(&mut self, written: &'t str, span: &Span) -> TermKind {
        if let Some(&known) = self.literals.get(written) {
            return TermKind::Characters(known);
        }
        let classes = match terminals::classes(written) {
            Ok(classes) => classes,
            Err(message) => {
                self.report.error(span.clone(), message);
                return TermKind::Mistake;
            }
        };
        if classes.contains(&CharClass::default()) {
            self.report.warn(span.clone(), "no character has this number, so it matches nothing");
        }
        let name =
            if classes.len() > LONGEST_LITERAL { shortened(written) } else { written.into() };
        let id = self.form.literals.add_characters(Characters { name, classes });
        self.literals.insert(written, id);
        TermKind::Characters(id)
    }

    fn choice(&mut self, written: &'t str, span: Span) -> Term<'t> {
        Term::new(TermKind::Choice(self.groups.close(span.clone())), written, span)
    }

    /// `count` is such as `3`, `1*5` or `1#`.
    fn repetition(&mut self, count: &str, span: &Span) -> TermKind {
        // The digits are valid, so only overflow fails, and then a limit will be reached.
        let number = |digits: &str| match digits {
            "" => None,
            _ => Some(digits.parse().unwrap_or(u32::MAX)),
        };
        let (least, most) = count.split_once(['*', '#']).unwrap_or((count, count));
        let minimum = number(least).unwrap_or(0);
        let mut maximum = number(most);
        if maximum.is_some_and(|maximum| maximum < minimum) {
            let message = "the least count of this repetition is above its greatest";
            self.report.error(span.clone(), message);
            maximum = None;
        }
        let unrolling = if count.contains('#') { Unrolling::CommaList } else { Unrolling::Copies };
        let item = self.groups.pop();
        TermKind::Repetition(Repetition { item, minimum, maximum, separator: None, unrolling })
    }
}
