//! Works out what the terms of structural rules come to, from the bottom up.

use earleme_scanless::grammar::{Limit, LimitError, Rule, SymbolId, Visibility};

use super::{
    characters::Terminals,
    draft::Draft,
    greedy::GreedyLists,
    helpers::{Helper, Helpers, Site, add_branches, fresh_helper},
    items::{Branch, Item, SeparatorSymbol, Sequence, Value},
    names::Names,
    repetitions::{self, Counts, List},
};
use crate::{
    dialect::Places,
    excerpt,
    form::{Absence, Alternative, Enclosure, Repetition, Term, TermId, TermKind, Terms, Unrolling},
    markup::Role,
    report::Subject,
    source_map::SymbolKind,
};

pub(super) struct Evaluator<'e, 'f> {
    pub(super) draft: &'e mut Draft<'f>,
    pub(super) names: &'e mut Names<'f>,
    pub(super) helpers: Helpers<'f>,
    pub(super) greedy_lists: GreedyLists<'f>,
    terms: &'f Terms<'f>,
    terminals: Terminals<'f>,
    counts: Counts,
    /// By term. Each is taken once, by the term or the rule that it is a part of.
    values: Vec<Value<'f>>,
    /// The terms that make nodes, whose symbols exist and have no rules yet.
    unlowered_nodes: Vec<(SymbolId, &'f Term<'f>)>,
}

impl<'e, 'f> Evaluator<'e, 'f> {
    pub(super) fn new(draft: &'e mut Draft<'f>, names: &'e mut Names<'f>) -> Evaluator<'e, 'f> {
        let terms = &draft.form.terms;
        Evaluator {
            helpers: Helpers::new(draft, names.vocabulary.clone()),
            terminals: Terminals::new(draft),
            counts: Counts::default(),
            greedy_lists: GreedyLists::default(),
            values: std::iter::repeat_with(|| Value::NONE).take(terms.len()).collect(),
            unlowered_nodes: Vec::new(),
            terms,
            draft,
            names,
        }
    }

    /// Gives each of `roots` its value. What is within a node is left for [`Self::lower_nodes`].
    pub(super) fn evaluate(
        &mut self,
        roots: impl Iterator<Item = TermId>,
    ) -> Result<(), LimitError> {
        let terms = self.terms;
        for id in terms.postorder_within(roots, |term| term.enclosure != Enclosure::Node) {
            let term = &terms[id];
            self.values[id.index()] = match term.enclosure {
                Enclosure::Open => self.value(term)?,
                Enclosure::Helper => self.enclosed_value(term)?,
                Enclosure::Node => self.node(term).into(),
                // Its rule takes the values of its parts.
                Enclosure::Bare => Value::NONE,
            };
        }
        Ok(())
    }

    /// Gives their rules to the terms that make nodes.
    pub(super) fn lower_nodes(&mut self) -> Result<(), LimitError> {
        while let Some((symbol, term)) = self.unlowered_nodes.pop() {
            self.draft.builder.set_visibility(symbol, Visibility::Group);
            self.evaluate(term.parts())?;
            if let TermKind::Repetition(repetition) = &term.kind {
                debug_assert_eq!(repetition.unrolling, Unrolling::Sequence);
                let rule = self.sequence(repetition).rule(symbol);
                self.draft.set_kind(symbol, SymbolKind::Machinery);
                self.draft.add_rule(rule, &term.span);
            } else {
                let branches = self.value(term)?.into_branches();
                add_branches(self.draft, symbol, &branches, &term.span);
            }
        }
        Ok(())
    }

    /// The right side that `terms` come to. They have been evaluated.
    pub(super) fn run(&mut self, terms: &[TermId]) -> Vec<Item<'f>> {
        let mut items = Vec::with_capacity(terms.len());
        for &id in terms {
            match self.take(id) {
                Value::Item(item) => items.push(item),
                Value::Branches(only) if only.len() == 1 => items.extend(&only[0].items),
                several => items.push(self.item(several, id)),
            }
        }
        items
    }

    /// The right side that `repetition` comes to. Its parts have been evaluated.
    pub(super) fn sequence(&mut self, repetition: &Repetition) -> Sequence<'f> {
        let item = self.take_item(repetition.item);
        let separator = repetition.separator.map(|separator| SeparatorSymbol {
            symbol: self.take_item(separator.term).symbol,
            is_proper: separator.is_proper,
            is_kept: separator.is_kept,
        });
        Sequence { item, minimum: repetition.minimum, maximum: repetition.maximum, separator }
    }

    /// The value of a term, labelled and hidden as the term says.
    fn take(&mut self, id: TermId) -> Value<'f> {
        let term = &self.terms[id];
        let mut value = std::mem::replace(&mut self.values[id.index()], Value::NONE);
        if let Some(label) = &term.label {
            let mut item = self.item(value, id);
            item.label.get_or_insert(label);
            value = Value::Item(item);
        }
        if term.is_hidden {
            value.hide();
        }
        value
    }

    fn take_item(&mut self, id: TermId) -> Item<'f> {
        let value = self.take(id);
        self.item(value, id)
    }

    fn item(&mut self, value: Value<'f>, id: TermId) -> Item<'f> {
        self.helpers.item(self.draft, value, Site::from(&self.terms[id]))
    }

    fn node(&mut self, term: &'f Term<'f>) -> SymbolId {
        let (symbol, is_first) = self.names.mention(self.draft, term);
        if is_first {
            self.unlowered_nodes.push((symbol, term));
        }
        symbol
    }

    /// The value of a term whose branches may not join those around it.
    fn enclosed_value(&mut self, term: &'f Term<'f>) -> Result<Value<'f>, LimitError> {
        if let Some(item) = self.helpers.recall(self.draft, term) {
            return Ok(Value::Item(item));
        }
        let item = match self.value(term)? {
            Value::Branches(mut only) if only.len() == 1 => {
                only[0].span = None;
                return Ok(Value::Branches(only));
            }
            value => self.helpers.item(self.draft, value, term.into()),
        };
        self.helpers.remember(self.draft, term, item);
        Ok(Value::Item(item))
    }

    /// The parts of `term` have been evaluated.
    fn value(&mut self, term: &'f Term<'f>) -> Result<Value<'f>, LimitError> {
        Ok(match &term.kind {
            TermKind::Name
            | TermKind::Literal(_)
            | TermKind::End
            | TermKind::Guard(_)
            | TermKind::Layout(_) => self.names.symbol_of(self.draft, term).into(),
            TermKind::SplicedName => {
                let symbol = self.names.symbol_of(self.draft, term);
                self.names.body(symbol).into()
            }
            TermKind::Characters(id) => self.terminals.of_text(self.draft, *id),
            TermKind::Token(index) => self.names.vocabulary[*index].into(),
            TermKind::AnyToken => self.any_token_but(Vec::new(), term)?.into(),
            TermKind::Complement(operand) => self.complement(*operand, term)?.into(),
            TermKind::Prose => self.prose(term).into(),
            TermKind::Insertion(text) => self.insertion(text, term).into(),
            TermKind::Mistake => Value::NONE,
            TermKind::Choice(branches) => {
                Value::Branches(branches.iter().map(|branch| self.branch(branch)).collect())
            }
            TermKind::Optional(item, absence) => self.optional(*item, *absence),
            TermKind::Repetition(repetition) => self.repetition(repetition, term.into())?,
        })
    }

    fn branch(&mut self, alternative: &'f Alternative) -> Branch<'f> {
        let span = match self.draft.report.dialect.places {
            Places::Group => None,
            Places::Branch => Some(&alternative.span),
        };
        Branch { items: self.run(&alternative.terms), span }
    }

    fn optional(&mut self, item: TermId, absence: Absence) -> Value<'f> {
        let mut branches = self.take(item).into_branches();
        match absence {
            Absence::First => branches.insert(0, Branch::default()),
            Absence::LastIfNew if branches.iter().any(|branch| branch.items.is_empty()) => {}
            Absence::Last | Absence::LastIfNew => branches.push(Branch::default()),
        }
        Value::Branches(branches)
    }

    fn repetition(
        &mut self,
        repetition: &Repetition,
        site: Site<'f>,
    ) -> Result<Value<'f>, LimitError> {
        let may_be_empty = repetition.minimum == 0;
        Ok(match repetition.unrolling {
            Unrolling::Sequence => {
                let helper = Helper::Sequence(self.sequence(repetition));
                self.helpers.symbol(self.draft, helper, site).into()
            }
            Unrolling::Reluctant => {
                debug_assert!(repetition.minimum <= 1 && repetition.maximum.is_none());
                let item = self.take_item(repetition.item);
                let rest = self.helpers.symbol(self.draft, Helper::Reluctant(item), site);
                if may_be_empty { rest.into() } else { Value::run(vec![item, rest.into()]) }
            }
            Unrolling::Recursion | Unrolling::Greedy => {
                debug_assert!(repetition.minimum <= 1 && repetition.maximum.is_none());
                let item = self.run(&[repetition.item]);
                let separator = repetition.separator.map(|separator| self.run(&[separator.term]));
                let separator = separator.as_deref();
                let list = List { item: &item, separator, may_be_empty, site };
                if repetition.unrolling == Unrolling::Greedy {
                    self.greedy_lists.begin(self.draft, list).into()
                } else {
                    repetitions::recursion(self.draft, list).into()
                }
            }
            Unrolling::Copies => {
                let sequence = self.sequence(repetition);
                self.counts.copies(self.draft, sequence, site)?
            }
            Unrolling::CommaList => {
                let sequence = self.sequence(repetition);
                self.counts.comma_list(self.draft, &mut self.terminals, sequence, site)?.into()
            }
        })
    }

    fn complement(&mut self, operand: TermId, term: &'f Term<'f>) -> Result<SymbolId, LimitError> {
        let mut others = Vec::new();
        for branch in self.take(operand).into_branches() {
            match branch.items[..] {
                [only] if self.is_token(only.symbol) => others.push(only.symbol),
                _ => {
                    let message = "in a parser rule, `~` takes only single tokens";
                    self.draft.report.error(term.span.clone(), message);
                    break;
                }
            }
        }
        others.sort_unstable();
        self.any_token_but(others, term)
    }

    fn is_token(&self, symbol: SymbolId) -> bool {
        self.names.vocabulary.binary_search(&symbol).is_ok()
            || self.names.end_of_input == Some(symbol)
    }

    fn any_token_but(
        &mut self,
        others: Vec<SymbolId>,
        term: &'f Term<'f>,
    ) -> Result<SymbolId, LimitError> {
        // Each of these is as large as the vocabulary.
        self.draft.report.limits().check(Limit::GrammarSize, self.draft.rules.len())?;
        Ok(self.helpers.symbol(self.draft, Helper::AnyTokenBut(others), term.into()))
    }

    fn prose(&mut self, term: &'f Term<'f>) -> SymbolId {
        let symbol = fresh_helper(self.draft, term.into());
        let message = "a prose value matches nothing; replace it with the rules that it describes";
        self.draft.report.warn_about(term.span.clone(), message, Subject::Symbol(symbol));
        symbol
    }

    fn insertion(&mut self, text: &str, term: &Term<'_>) -> SymbolId {
        let name = excerpt::of_literal(&term.name);
        let symbol = self.draft.fresh_symbol(&name, Visibility::Named, SymbolKind::Machinery);
        self.draft.set_role(symbol, Role::Insertion(text.into()));
        self.draft.add_rule(Rule::new(symbol, []), &term.span);
        symbol
    }
}
