//! Turns the `::=` rules into rules of the grammar.

use earleme_scanless::grammar::{Rule, SymbolId, Visibility};
use hashbrown::HashSet;

use super::{
    ast::{Alternative, Ast, RuleStatement},
    terms::{Sequence, TermId, TermKind},
};
use crate::draft::Draft;

pub(super) struct Structure<'a> {
    ast: &'a Ast,
    pub(super) start: Option<SymbolId>,
    pub(super) left_sides: HashSet<&'a str>,
    /// Each symbol and literal on a right side, with the term that first uses it.
    pub(super) uses: Vec<(SymbolId, TermId)>,
    is_used: HashSet<SymbolId>,
    /// Groups and repetitions whose symbols exist and have no rules yet.
    pending: Vec<(SymbolId, TermId)>,
}

impl<'a> Structure<'a> {
    pub(super) fn new(ast: &'a Ast, draft: &mut Draft<'_>) -> Structure<'a> {
        let (left_sides, is_used) = (HashSet::new(), HashSet::new());
        let mut structure = Structure {
            ast,
            start: None,
            left_sides,
            uses: Vec::new(),
            is_used,
            pending: Vec::new(),
        };
        for statement in &ast.structural {
            let lhs = draft.builder.symbol(&statement.lhs);
            draft.define(lhs, statement.lhs_span.clone());
            structure.left_sides.insert(&statement.lhs);
            structure.start.get_or_insert(lhs);
            for alternative in &statement.alternatives {
                structure.add_alternative(statement, lhs, alternative, draft);
            }
        }
        while let Some((symbol, term)) = structure.pending.pop() {
            structure.add_inline_rules(symbol, term, draft);
        }
        structure.start = ast.start.map(|term| structure.symbol(term, draft)).or(structure.start);
        structure
    }

    fn add_alternative(
        &mut self,
        statement: &RuleStatement,
        lhs: SymbolId,
        alternative: &Alternative,
        draft: &mut Draft<'_>,
    ) {
        let (adverbs, defaults) = (&alternative.adverbs, &self.ast.defaults[statement.defaults]);
        let mut rule = match self.ast.as_sequence(alternative) {
            Some(sequence) if statement.alternatives.len() == 1 => {
                self.sequence(lhs, sequence, draft).with_separators_kept(adverbs.keep)
            }
            // Among other alternatives a repetition is one child. With these adverbs, it is unlike
            // any other repetition of that name.
            Some(sequence)
                if adverbs.separator.is_some()
                    || (adverbs.keep && sequence.separator.is_some()) =>
            {
                let child = draft
                    .builder
                    .fresh_symbol(&self.ast.terms[alternative.terms[0]].name, Visibility::Group);
                let sequence =
                    self.sequence(child, sequence, draft).with_separators_kept(adverbs.keep);
                draft.add_rule(sequence, Some(alternative.span.clone()));
                Rule::new(lhs, [child])
            }
            _ => self.plain(lhs, &alternative.terms, draft),
        };
        let loosest = statement.alternatives.last().map_or(0, |it| it.looseness);
        let level = loosest - alternative.looseness;
        if statement.is_table && rule.minimum().is_none() {
            rule = rule.with_operator_level(level, adverbs.associativity);
        } else if loosest > 0 {
            rule = rule.with_precedence(level, adverbs.associativity);
        }
        rule = adverbs
            .null_ranking
            .into_iter()
            .fold(rule.with_rank(adverbs.rank), Rule::with_null_ranking);
        rule = adverbs.discard.into_iter().fold(rule, Rule::with_discard);
        rule = adverbs.name.as_deref().into_iter().fold(rule, Rule::with_name);
        rule = adverbs.action.as_deref().into_iter().fold(rule, Rule::with_action);
        rule = defaults.action.as_deref().into_iter().fold(rule, Rule::with_default_action);
        rule = adverbs
            .class(defaults, &statement.lhs)
            .as_deref()
            .into_iter()
            .fold(rule, Rule::with_class);
        draft.add_rule(rule, Some(alternative.span.clone()));
    }

    fn sequence(&mut self, lhs: SymbolId, sequence: Sequence, draft: &mut Draft<'_>) -> Rule {
        let Sequence { item, minimum, maximum, separator } = sequence;
        let rule = Rule::counted(lhs, self.symbol(item, draft), minimum, maximum);
        match separator {
            Some(it) => rule.with_separator(self.symbol(it.term, draft)).with_proper(it.is_proper),
            None => rule,
        }
    }

    /// The rule for `terms`. Parentheses with one branch hide what they hold.
    fn plain(&mut self, lhs: SymbolId, terms: &[TermId], draft: &mut Draft<'_>) -> Rule {
        let (mut rhs, mut hidden) = (Vec::new(), Vec::new());
        let mut pending: Vec<(TermId, bool)> =
            terms.iter().rev().map(|&term| (term, false)).collect();
        while let Some((term, is_hidden)) = pending.pop() {
            match &self.ast.terms[term].kind {
                TermKind::Group(branches) if branches.len() <= 1 => {
                    pending.extend(branches.iter().flatten().rev().map(|&term| (term, true)));
                }
                _ => {
                    hidden.extend(is_hidden.then_some(rhs.len()));
                    rhs.push(self.symbol(term, draft));
                }
            }
        }
        hidden.into_iter().fold(Rule::new(lhs, rhs), Rule::with_hidden)
    }

    /// The symbol that `term` stands for. A group or a repetition is named as it was written.
    fn symbol(&mut self, term: TermId, draft: &mut Draft<'_>) -> SymbolId {
        let symbol = draft.builder.symbol(&self.ast.terms[term].name);
        if self.is_used.insert(symbol) {
            match self.ast.terms[term].kind {
                TermKind::Symbol | TermKind::Literal => self.uses.push((symbol, term)),
                TermKind::End => _ = draft.builder.end_of_input(),
                _ => self.pending.push((symbol, term)),
            }
        }
        symbol
    }

    fn add_inline_rules(&mut self, symbol: SymbolId, term: TermId, draft: &mut Draft<'_>) {
        draft.builder.set_visibility(symbol, Visibility::Group);
        for rule in self.inline_rules(symbol, term, draft) {
            draft.add_rule(rule, Some(self.ast.terms[term].span.clone()));
        }
    }

    /// The rules that give `lhs` the meaning of a group or a repetition.
    fn inline_rules(&mut self, lhs: SymbolId, term: TermId, draft: &mut Draft<'_>) -> Vec<Rule> {
        let (body, is_optional) = match self.ast.terms[term].kind {
            TermKind::Sequence(sequence) => return vec![self.sequence(lhs, sequence, draft)],
            TermKind::Optional(item) => (item, true),
            _ => (term, false),
        };
        let mut rules = match &self.ast.terms[body].kind {
            TermKind::Group(branches) => {
                branches.iter().map(|branch| self.plain(lhs, branch, draft)).collect()
            }
            _ => vec![self.plain(lhs, &[body], draft)],
        };
        if rules.is_empty() || (is_optional && rules.iter().all(|rule| !rule.rhs().is_empty())) {
            rules.push(Rule::new(lhs, []));
        }
        rules
    }
}
