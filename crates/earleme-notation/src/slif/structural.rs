//! Turns the `::=` rules into rules of the grammar.

use earleme_scanless::grammar::{Rule, SymbolId, Visibility};
use hashbrown::HashSet;

use super::{
    ast::{Alternative, Ast, RuleStatement},
    terms::{Separator, Sequence, Term, TermId, TermKind},
};
use crate::draft::Draft;

pub(super) struct Structure<'a> {
    ast: &'a Ast,
    pub(super) start: Option<SymbolId>,
    pub(super) left_sides: HashSet<&'a str>,
    /// Each symbol and literal on a right side, with the term that first uses it.
    pub(super) uses: Vec<(SymbolId, TermId)>,
    is_used: HashSet<SymbolId>,
    /// Groups and repetitions whose symbols exist and have no rules yet, each with the label that it
    /// hands down.
    pending: Vec<(SymbolId, TermId, Label<'a>)>,
}

type Label<'a> = Option<&'a str>;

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
        while let Some((symbol, term, label)) = structure.pending.pop() {
            structure.add_inline_rules(symbol, term, label, draft);
        }
        structure.start =
            ast.start.map(|term| structure.symbol(term, None, draft)).or(structure.start);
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
        let label = alternative.terms.first().and_then(|&it| self.ast.terms[it].label.as_deref());
        let mut rule = match self.ast.as_sequence(alternative) {
            Some(sequence) if statement.alternatives.len() == 1 => {
                self.sequence(lhs, sequence, label, draft).with_separators_kept(adverbs.keep)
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
                    self.sequence(child, sequence, label, draft).with_separators_kept(adverbs.keep);
                draft.add_rule(sequence, Some(alternative.span.clone()));
                Rule::new(lhs, [child])
            }
            _ => self.plain(lhs, self.labelled(&alternative.terms, &[], None), draft),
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

    fn sequence(
        &mut self,
        lhs: SymbolId,
        Sequence { item, minimum, maximum, separator }: Sequence,
        label: Label<'a>,
        draft: &mut Draft<'_>,
    ) -> Rule {
        let (item, label) = self.child(item, label, draft);
        let rule = Rule::counted(lhs, item, minimum, maximum);
        let rule = label.into_iter().fold(rule, |rule, label| rule.with_label(0, label));
        let Some(Separator { term, is_proper }) = separator else { return rule };
        rule.with_separator(self.symbol(term, None, draft)).with_proper(is_proper)
    }

    /// `terms` with their labels, which is `label` for those among `heirs`, which are in order.
    fn labelled(
        &self,
        terms: &[TermId],
        heirs: &[TermId],
        label: Label<'a>,
    ) -> Vec<(TermId, Label<'a>)> {
        let own = |term: TermId| self.ast.terms[term].label.as_deref();
        terms
            .iter()
            .map(|&it| (it, if heirs.binary_search(&it).is_ok() { label } else { own(it) }))
            .collect()
    }

    /// The rule for `terms`. Parentheses with one branch hide what they hold.
    fn plain(
        &mut self,
        lhs: SymbolId,
        terms: Vec<(TermId, Label<'a>)>,
        draft: &mut Draft<'_>,
    ) -> Rule {
        let (mut rhs, mut hidden, mut labels) = (Vec::new(), Vec::new(), Vec::new());
        let mut pending: Vec<_> = terms.into_iter().rev().map(|term| (term, false)).collect();
        while let Some(((term, label), mut is_hidden)) = pending.pop() {
            if let TermKind::Group(branches) = &self.ast.terms[term].kind
                && branches.len() <= 1
            {
                is_hidden = true;
                if let Some(branches) = self.opened(term, label) {
                    pending.extend(branches.into_iter().flatten().rev().map(|term| (term, true)));
                    continue;
                }
            }
            let (symbol, label) = self.child(term, label, draft);
            hidden.extend(is_hidden.then_some(rhs.len()));
            labels.extend(label.map(|label| (rhs.len(), label)));
            rhs.push(symbol);
        }
        let rule = hidden.into_iter().fold(Rule::new(lhs, rhs), Rule::with_hidden);
        labels.into_iter().fold(rule, |rule, (position, label)| rule.with_label(position, label))
    }

    /// The branches of `term` with `label` handed down, if it is a group that does not keep the label.
    fn opened(&self, term: TermId, label: Label<'a>) -> Option<Vec<Vec<(TermId, Label<'a>)>>> {
        let TermKind::Group(branches) = &self.ast.terms[term].kind else { return None };
        let heirs = if label.is_some() { self.ast.terms.heirs(branches)? } else { Vec::new() };
        Some(branches.iter().map(|branch| self.labelled(branch, &heirs, label)).collect())
    }

    /// The symbol for `term` under `label`, and the label again unless that is handed down.
    fn child(
        &mut self,
        term: TermId,
        label: Label<'a>,
        draft: &mut Draft<'_>,
    ) -> (SymbolId, Label<'a>) {
        let hands_down = match &self.ast.terms[term].kind {
            TermKind::Optional(_) | TermKind::Sequence(_) => true,
            TermKind::Group(branches) => {
                label.is_some() && self.ast.terms.heirs(branches).is_some()
            }
            _ => false,
        };
        let (handed_down, kept) = if hands_down { (label, None) } else { (None, label) };
        (self.symbol(term, handed_down, draft), kept)
    }

    /// The symbol that `term` stands for. A group or a repetition is named as it was written, with
    /// the label that it hands down.
    fn symbol(&mut self, term: TermId, label: Label<'a>, draft: &mut Draft<'_>) -> SymbolId {
        let Term { name, kind, .. } = &self.ast.terms[term];
        let symbol = match label {
            Some(label) => draft.builder.symbol(&format!("{label}:{name}")),
            None => draft.builder.symbol(name),
        };
        if self.is_used.insert(symbol) {
            match kind {
                TermKind::Symbol | TermKind::Literal => self.uses.push((symbol, term)),
                TermKind::End => _ = draft.builder.end_of_input(),
                _ => self.pending.push((symbol, term, label)),
            }
        }
        symbol
    }

    fn add_inline_rules(
        &mut self,
        symbol: SymbolId,
        term: TermId,
        label: Label<'a>,
        draft: &mut Draft<'_>,
    ) {
        draft.builder.set_visibility(symbol, Visibility::Group);
        for rule in self.inline_rules(symbol, term, label, draft) {
            draft.add_rule(rule, Some(self.ast.terms[term].span.clone()));
        }
    }

    /// The rules that give `lhs` the meaning of a group or a repetition.
    fn inline_rules(
        &mut self,
        lhs: SymbolId,
        term: TermId,
        label: Label<'a>,
        draft: &mut Draft<'_>,
    ) -> Vec<Rule> {
        let (body, is_optional) = match self.ast.terms[term].kind {
            TermKind::Sequence(sequence) => {
                return vec![self.sequence(lhs, sequence, label, draft)];
            }
            TermKind::Optional(item) => (item, true),
            _ => (term, false),
        };
        let mut rules: Vec<Rule> = match self.opened(body, label) {
            Some(branches) => branches.into_iter().map(|it| self.plain(lhs, it, draft)).collect(),
            None => {
                let (body, label) = self.child(body, label, draft);
                vec![
                    label
                        .into_iter()
                        .fold(Rule::new(lhs, [body]), |it, label| it.with_label(0, label)),
                ]
            }
        };
        if rules.is_empty() || (is_optional && rules.iter().all(|rule| !rule.rhs().is_empty())) {
            rules.push(Rule::new(lhs, []));
        }
        rules
    }
}
