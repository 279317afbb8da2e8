//! Turns the `~` rules into patterns.

use std::ops::Range;

use earleme_scanless::{PatternId, grammar::Associativity};
use hashbrown::{HashMap, HashSet};

use super::{
    ast::{Alternative, Ast, RuleStatement},
    atoms,
    terms::{Sequence, Term, TermId, TermKind},
};
use crate::draft::Draft;

pub(super) struct Patterns<'a> {
    ast: &'a Ast,
    /// The left sides of the lexical rules.
    pub(super) named: HashMap<&'a str, PatternId>,
    /// Those that another lexical rule or a discard uses.
    pub(super) used: HashSet<&'a str>,
    literals: HashMap<&'a str, PatternId>,
    by_term: Vec<Option<PatternId>>,
}

impl<'a> Patterns<'a> {
    pub(super) fn new(ast: &'a Ast, draft: &mut Draft<'_>) -> Patterns<'a> {
        let mut named = HashMap::new();
        for statement in &ast.lexical {
            named.entry(&*statement.lhs).or_insert_with(|| draft.lexicon.pattern());
        }
        let by_term = vec![None; ast.terms.len()];
        let mut patterns =
            Patterns { ast, named, used: HashSet::new(), literals: HashMap::new(), by_term };
        for statement in &ast.lexical {
            patterns.add_statement(statement, draft);
        }
        patterns
    }

    /// Makes the patterns of `terms`, and returns that of the last. They are within the rule of `lhs`.
    pub(super) fn of_terms(
        &mut self,
        terms: Range<TermId>,
        lhs: &str,
        draft: &mut Draft<'_>,
    ) -> Option<PatternId> {
        let ast = self.ast;
        let patterns = terms.map(|id| {
            let term = &ast.terms[id];
            let owner = if lhs.is_empty() { &term.name } else { lhs };
            if let Some(label) = &term.label {
                let message =
                    format!("only a `::=` rule has children, so `{label}` labels nothing");
                draft.error(term.span.clone(), message);
            }
            let pattern = match &term.kind {
                TermKind::Symbol => {
                    let is_first_use = term.name != lhs && self.used.insert(&term.name);
                    self.named.get(&*term.name).copied().unwrap_or_else(|| {
                        if is_first_use {
                            self.report_undefined(id, draft);
                        }
                        draft.lexicon.pattern()
                    })
                }
                TermKind::Literal => self.of_literal(term, owner, draft),
                TermKind::End => draft.lexicon.end_of_input(),
                TermKind::Group(branches) => {
                    let group = draft.lexicon.pattern();
                    branches
                        .iter()
                        .for_each(|branch| draft.lexicon.add_alternative(group, self.made(branch)));
                    group
                }
                TermKind::Optional(item) => {
                    let item = draft.lexicon.concatenation(self.made(&[*item]));
                    draft.lexicon.repetition(item, 0, Some(1))
                }
                TermKind::Sequence(sequence) => self.sequence(*sequence, draft),
            };
            *self.by_term[id].insert(pattern)
        });
        patterns.fold(None, |_, pattern| Some(pattern))
    }

    /// The pattern of a literal within `owner`.
    pub(super) fn of_literal(
        &mut self,
        term: &'a Term,
        owner: &str,
        draft: &mut Draft<'_>,
    ) -> PatternId {
        *self.literals.entry(&term.name).or_insert_with(|| atoms::pattern(term, owner, draft))
    }

    fn made(&self, terms: &[TermId]) -> Vec<PatternId> {
        terms.iter().filter_map(|&term| self.by_term[term]).collect()
    }

    fn report_undefined(&self, term: TermId, draft: &mut Draft<'_>) {
        let (name, span) = (&self.ast.terms[term].name, self.ast.terms[term].span.clone());
        if draft.errors.len() < 100
            && self.ast.structural.iter().any(|statement| statement.lhs == *name)
        {
            let message =
                format!("`{name}` is defined with `::=`, so a lexical rule cannot use it");
            draft.error_with_help(
                span,
                message,
                Some("define it with `~`, or this rule with `::=`"),
            );
        } else {
            draft.undefined(name, span, self.named.keys().copied());
        }
    }

    fn add_statement(&mut self, statement: &'a RuleStatement, draft: &mut Draft<'_>) {
        self.of_terms(statement.terms.clone(), &statement.lhs, draft);
        // One pattern for each precedence level, tightest first. The loosest is the left side.
        // A table loses no text, so it needs none.
        let looseness = |it: &Alternative| if statement.is_table { 0 } else { it.looseness };
        let looser = statement.alternatives.last().map_or(0, looseness);
        let mut levels: Vec<PatternId> = (0..looser).map(|_| draft.lexicon.pattern()).collect();
        levels.push(self.named[&*statement.lhs]);
        levels.windows(2).for_each(|pair| draft.lexicon.add_alternative(pair[1], [pair[0]]));

        for alternative in &statement.alternatives {
            let parts = match self.ast.as_sequence(alternative) {
                Some(sequence) if alternative.adverbs.separator.is_some() => {
                    vec![self.sequence(sequence, draft)]
                }
                _ if statement.is_table => self.made(&alternative.terms),
                _ => self.with_operands_at_levels(statement, alternative, &levels),
            };
            draft.lexicon.add_alternative(levels[looseness(alternative) as usize], parts);
        }
    }

    fn sequence(&self, sequence: Sequence, draft: &mut Draft<'_>) -> PatternId {
        let (Sequence { item, minimum, maximum, separator }, lexicon) =
            (sequence, &mut draft.lexicon);
        let first = lexicon.concatenation(self.made(&[item]));
        let Some(separator) = separator.filter(|_| maximum != Some(0)) else {
            return lexicon.repetition(first, minimum, maximum);
        };
        let later = lexicon.concatenation(self.made(&[separator.term, item]));
        let later = lexicon.repetition(later, minimum.saturating_sub(1), maximum.map(|it| it - 1));
        let between = lexicon.concatenation(self.made(&[separator.term]));
        let trailing = lexicon.repetition(between, 0, Some(u32::from(!separator.is_proper)));
        let whole = lexicon.concatenation([first, later, trailing]);
        if minimum == 0 {
            lexicon.add_alternative(whole, []);
        }
        whole
    }

    /// Precedence can narrow what a lexical rule matches, so it is heeded although no tree shows it.
    fn with_operands_at_levels(
        &self,
        statement: &RuleStatement,
        alternative: &Alternative,
        levels: &[PatternId],
    ) -> Vec<PatternId> {
        let (level, loosest) = (alternative.looseness as usize, levels[levels.len() - 1]);
        let tighter = level.checked_sub(1).map_or(loosest, |level| levels[level]);
        let mut parts = self.made(&alternative.terms);
        let is_operand =
            |&position: &usize| self.ast.terms[alternative.terms[position]].name == statement.lhs;
        let operands: Vec<usize> = (0..parts.len()).filter(is_operand).collect();
        let associating = match alternative.adverbs.associativity {
            Associativity::Left => operands.first(),
            Associativity::Right => operands.last(),
            Associativity::Neither => None,
            _ => return parts,
        };
        for position in &operands {
            parts[*position] = if Some(position) == associating { levels[level] } else { tighter };
        }
        parts
    }
}
