//! Gathers all that a grammar says about each name, and finds which names refer to which.

use hashbrown::HashMap;

use crate::form::{Form, Lexing, Origin, Rule, TermId, TermKind};

/// What the page says about one name.
pub(super) struct Section<'f> {
    pub(super) name: &'f str,
    pub(super) is_lexical: bool,
    pub(super) rules: Vec<&'f Rule<'f>>,
    /// The alternatives that it has beside those of its rules. Only `:discard` has any.
    pub(super) terms: Vec<TermId>,
}

pub(super) struct Sections<'f> {
    form: &'f Form<'f>,
    /// In the order in which their names are first defined.
    pub(super) all: Vec<Section<'f>>,
    indices: HashMap<&'f str, usize>,
    /// By name, the indices of the sections that refer to it.
    users: HashMap<&'f str, Vec<usize>>,
}

impl<'f> Sections<'f> {
    pub(super) fn new(form: &'f Form<'f>) -> Sections<'f> {
        let mut sections =
            Sections { form, all: Vec::new(), indices: HashMap::new(), users: HashMap::new() };
        let (mut supplied, written): (Vec<_>, Vec<_>) =
            form.rules.iter().partition(|rule| rule.origin == Origin::Supplied);
        for rule in written {
            sections.add_rule(rule);
        }
        if let Lexing::Lexemes(lexemes) = &form.lexing {
            for discard in &lexemes.discards {
                let index = sections.index(":discard", true);
                sections.all[index].terms.push(discard.term);
                sections.note_uses(index, [discard.term]);
            }
        }
        while let Some(position) = supplied.iter().position(|rule| sections.needs(&rule.name)) {
            sections.add_rule(supplied.remove(position));
        }
        for users in sections.users.values_mut() {
            users.sort_unstable();
            users.dedup();
        }
        sections
    }

    pub(super) fn get(&self, name: &str) -> Option<&Section<'f>> {
        Some(&self.all[*self.indices.get(name)?])
    }

    /// The names whose rules refer to `name`, in the order of their sections.
    pub(super) fn users(&self, name: &str) -> impl Iterator<Item = &'f str> {
        self.users.get(name).into_iter().flatten().map(|&index| self.all[index].name)
    }

    /// Whether to draw the rule for `name` that comes with the notation.
    fn needs(&self, name: &str) -> bool {
        match self.get(name) {
            Some(section) => section.rules.iter().all(|rule| rule.origin != Origin::Restated),
            None => self.users.contains_key(name),
        }
    }

    fn add_rule(&mut self, rule: &'f Rule<'f>) {
        let index = self.index(&rule.name, rule.is_lexical);
        self.all[index].rules.push(rule);
        self.note_uses(index, rule.terms());
    }

    fn index(&mut self, name: &'f str, is_lexical: bool) -> usize {
        *self.indices.entry(name).or_insert_with(|| {
            self.all.push(Section { name, is_lexical, rules: Vec::new(), terms: Vec::new() });
            self.all.len() - 1
        })
    }

    fn note_uses(&mut self, user: usize, roots: impl IntoIterator<Item = TermId>) {
        let terms = &self.form.terms;
        for id in terms.postorder(roots) {
            if matches!(terms[id].kind, TermKind::Name | TermKind::SplicedName | TermKind::Token(_))
            {
                self.users.entry(&terms[id].name).or_default().push(user);
            }
        }
    }
}
