//! The rules of a SLIF text, as they were written.

use std::ops::Range;

use earleme_scanless::grammar::Associativity;

use super::{
    ast::{Alternative, Ast, RuleStatement},
    terms::{self, Sequence, TermKind},
};
use crate::written::{Term, TermId, WrittenRule, WrittenRules};

/// Copies the terms of one statement into a rule.
struct Copier<'a> {
    ast: &'a Ast,
    rule: &'a mut WrittenRule,
    first: terms::TermId,
    copies: Vec<TermId>,
}

pub(super) fn rules(ast: &Ast) -> WrittenRules {
    let mut rules = WrittenRules::default();
    for (statements, is_lexical) in [(&ast.structural, false), (&ast.lexical, true)] {
        for statement in statements {
            let rule = rules.entry(&statement.lhs, is_lexical);
            Copier::new(ast, rule, statement.terms.clone()).add_alternatives(statement);
        }
    }
    for discard in &ast.discards {
        let rule = rules.entry(":discard", true);
        let subject = Copier::new(ast, rule, discard.terms.clone()).copies.pop();
        rule.alternatives.extend(subject);
    }
    rules
}

impl<'a> Copier<'a> {
    fn new(ast: &'a Ast, rule: &'a mut WrittenRule, terms: Range<terms::TermId>) -> Copier<'a> {
        let mut copier = Copier { ast, rule, first: terms.start, copies: Vec::new() };
        for term in terms {
            let copy = copier.add_term(&ast.terms[term]);
            copier.copies.push(copy);
        }
        copier
    }

    fn copy_of(&self, term: terms::TermId) -> TermId {
        self.copies[term - self.first]
    }

    fn add_term(&mut self, terms::Term { kind, name, .. }: &terms::Term) -> TermId {
        let term = match kind {
            TermKind::Symbol => Term::Name(name.clone()),
            TermKind::Literal | TermKind::End => Term::Literal(name.clone()),
            TermKind::Group(branches) => {
                Term::Choice(branches.iter().map(|branch| self.add_run(branch)).collect())
            }
            &TermKind::Optional(item) => Term::optional(self.copy_of(item)),
            &TermKind::Sequence(sequence) => return self.add_repetition(sequence),
        };
        self.rule.add(term)
    }

    fn add_run(&mut self, terms: &[terms::TermId]) -> TermId {
        self.rule.add(Term::Sequence(terms.iter().map(|&it| self.copy_of(it)).collect()))
    }

    fn add_repetition(&mut self, sequence: Sequence) -> TermId {
        let Sequence { item, minimum, maximum, separator } = sequence;
        let may_trail = separator.is_some_and(|it| !it.is_proper);
        let (item, separator) = (self.copy_of(item), separator.map(|it| self.copy_of(it.term)));
        let repetition = self.rule.add(Term::Repetition { item, minimum, maximum, separator });
        self.rule.noted(repetition, may_trail.then_some("a separator may follow"))
    }

    fn add_alternatives(mut self, statement: &RuleStatement) {
        let has_levels = statement.alternatives.iter().any(|it| it.looseness > 0);
        let is_alike = |left: &Alternative, right: &Alternative| {
            (left.looseness, left.adverbs.associativity)
                == (right.looseness, right.adverbs.associativity)
        };
        for level in statement.alternatives.chunk_by(is_alike) {
            let alternatives: Vec<TermId> =
                level.iter().map(|it| self.add_alternative(it)).collect();
            if has_levels || statement.is_table {
                let choice = self.rule.add(Term::Choice(alternatives));
                let level = self.rule.add(Term::Noted(choice, level_of(&level[0])));
                self.rule.alternatives.push(level);
            } else {
                self.rule.alternatives.extend(alternatives);
            }
        }
    }

    fn add_alternative(&mut self, alternative: &Alternative) -> TermId {
        match self.ast.as_sequence(alternative) {
            // Its adverbs may give it a separator that the copy of its term lacks.
            Some(sequence) => self.add_repetition(sequence),
            None => self.add_run(&alternative.terms),
        }
    }
}

fn level_of(alternative: &Alternative) -> String {
    let associativity = match alternative.adverbs.associativity {
        Associativity::Right => ", right",
        Associativity::Group => ", group",
        Associativity::Neither => ", not chained",
        _ => "",
    };
    format!("level {}{associativity}", alternative.looseness + 1)
}
