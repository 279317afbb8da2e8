//! A grammar's rules as their author wrote them, in one form for every notation.
//!
//! The compiled rules cannot serve: they have counts written out, strings cut into characters, and no
//! lexical rules. So the text is read again, which costs nothing to those who only parse.

use hashbrown::HashMap;

/// An index into [`WrittenRule::terms`].
pub type TermId = usize;

/// All that a grammar says about one name.
#[derive(Clone, Debug)]
pub struct WrittenRule {
    pub name: String,
    pub is_lexical: bool,
    /// They refer to their parts by index, so any depth is safe to drop.
    pub terms: Vec<Term>,
    pub alternatives: Vec<TermId>,
}

#[derive(Clone, Debug)]
pub enum Term {
    /// It is spelt as its rule spells it, if it has one.
    Name(String),
    /// A string, a class, an expression or the like, as it was written.
    Literal(String),
    Sequence(Vec<TermId>),
    Choice(Vec<TermId>),
    Repetition {
        item: TermId,
        minimum: u32,
        maximum: Option<u32>,
        separator: Option<TermId>,
    },
    /// A term with what only words can say about it.
    Noted(TermId, String),
}

impl Term {
    pub(crate) fn optional(item: TermId) -> Term {
        Term::Repetition { item, minimum: 0, maximum: Some(1), separator: None }
    }
}

impl WrittenRule {
    pub(crate) fn add(&mut self, term: Term) -> TermId {
        self.terms.push(term);
        self.terms.len() - 1
    }

    pub(crate) fn noted(&mut self, term: TermId, note: Option<impl Into<String>>) -> TermId {
        note.map_or(term, |note| self.add(Term::Noted(term, note.into())))
    }
}

/// Rules in the order in which their names are first defined.
#[derive(Default)]
pub(crate) struct WrittenRules {
    pub(crate) all: Vec<WrittenRule>,
    by_name: HashMap<String, usize>,
}

impl WrittenRules {
    pub(crate) fn has(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    /// The rule of `name`, to add alternatives to.
    pub(crate) fn entry(&mut self, name: &str, is_lexical: bool) -> &mut WrittenRule {
        let index = *self.by_name.entry_ref(name).or_insert_with(|| {
            let (terms, alternatives) = (Vec::new(), Vec::new());
            self.all.push(WrittenRule { name: name.into(), is_lexical, terms, alternatives });
            self.all.len() - 1
        });
        &mut self.all[index]
    }
}
