//! Turns parser rules into rules.

use earleme_scanless::grammar::{
    self, Associativity, Limit, SymbolId, Visibility, internal::GrammarBuilderExt,
};
use hashbrown::HashMap;

use super::{
    ast::{Alternative, Element, Form, Quantifier, Rule},
    vocabulary::Vocabulary,
};
use crate::draft::{Draft, Span};

/// The most characters of a subrule's text that go into its name.
const LONGEST_NAME: usize = 40;

/// A symbol, and its label.
type Item<'t> = (SymbolId, Option<&'t str>);

type Choices<'t> = Vec<Vec<Item<'t>>>;

/// What an element comes to.
enum Lowered<'t> {
    Symbol(SymbolId),
    /// These get a symbol only if they cannot be written in the element's place.
    Choices(Choices<'t>),
}

impl<'t> Lowered<'t> {
    const NOTHING: Lowered<'t> = Lowered::Choices(Vec::new());

    fn take(&mut self) -> Lowered<'t> {
        std::mem::replace(self, Lowered::NOTHING)
    }

    fn into_choices(self) -> Choices<'t> {
        match self {
            Lowered::Symbol(symbol) => vec![vec![(symbol, None)]],
            Lowered::Choices(choices) => choices,
        }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Subrule<'t> {
    Choice(Choices<'t>),
    Loop { item: Item<'t>, may_be_empty: bool },
    ReluctantLoop(Item<'t>),
    AnyTokenBut(Vec<SymbolId>),
}

struct Lowering<'a, 't> {
    draft: &'a mut Draft<'t>,
    vocabulary: &'a Vocabulary<'t>,
    symbols: HashMap<&'t str, SymbolId>,
    /// Equal subrules are one symbol.
    subrules: HashMap<Subrule<'t>, SymbolId>,
}

/// Returns the start symbol. A grammar that is only a lexer takes any tokens.
pub(super) fn lower<'t>(
    draft: &mut Draft<'t>,
    rules: &[&Rule],
    vocabulary: &Vocabulary<'t>,
) -> Option<SymbolId> {
    let text = draft.text;
    let mut lowering =
        Lowering { draft, vocabulary, symbols: HashMap::new(), subrules: HashMap::new() };
    for rule in rules {
        let symbol = lowering.draft.builder.symbol(&text[rule.name.clone()]);
        lowering.draft.define(symbol, rule.name.clone());
        lowering.symbols.insert(&text[rule.name.clone()], symbol);
    }
    rules.iter().for_each(|rule| lowering.rule(rule));
    let ends_in_eof = |rule: &&&Rule| {
        rule.alternatives
            .iter()
            .filter_map(|it| it.elements.last())
            .any(|&last| &text[rule.elements[last].span.clone()] == "EOF")
    };
    if let Some(start) = rules.iter().find(ends_in_eof).or(rules.first()) {
        return Some(lowering.symbols[&text[start.name.clone()]]);
    }
    let span = lowering.draft.source.symbol_span(*vocabulary.all.first()?).unwrap_or_default();
    let (start, token) = (
        lowering.draft.builder.symbol("tokens"),
        lowering.subrule(Subrule::AnyTokenBut(Vec::new()), &span),
    );
    lowering.draft.add_rule(grammar::Rule::zero_or_more(start, token), None);
    Some(start)
}

fn plain(lhs: SymbolId, items: &[Item<'_>]) -> grammar::Rule {
    labelled(grammar::Rule::new(lhs, items.iter().map(|it| it.0)), items)
}

fn labelled(rule: grammar::Rule, items: &[Item<'_>]) -> grammar::Rule {
    let labels = items.iter().enumerate().filter_map(|(position, it)| Some((position, it.1?)));
    labels.fold(rule, |rule, (position, label)| rule.with_label(position, label))
}

impl<'t> Lowering<'_, 't> {
    fn rule(&mut self, rule: &Rule) {
        let text = self.draft.text;
        let name = &text[rule.name.clone()];
        for command in rule
            .alternatives
            .iter()
            .chain(rule.inner_alternatives())
            .filter_map(|it| it.commands.first())
        {
            self.draft.error(command.name.clone(), "only a lexer rule can have commands");
        }
        let mut lowered = Vec::with_capacity(rule.elements.len());
        for element in &rule.elements {
            let made = self.element(element, rule, &mut lowered);
            lowered.push(made);
        }

        let is_operand = |it: Option<&usize>| {
            it.is_some_and(|&it| &text[rule.elements[it].span.clone()] == name)
        };
        let is_open_left = |it: &Alternative| is_operand(it.elements.first());
        let is_table = rule.alternatives.iter().any(is_open_left);
        // After an operand, ANTLR tries the infix operators before the postfix ones.
        let mut alternatives: Vec<_> = rule.alternatives.iter().rev().zip(0..).collect();
        alternatives.reverse();
        alternatives.sort_by_key(|(it, _)| is_open_left(it) && !is_operand(it.elements.last()));
        let lhs = self.symbols[name];
        for (alternative, level) in alternatives {
            let mut items = self.sequence(alternative, rule, &mut lowered);
            let sides = [
                (0, alternative.elements.first()),
                (items.len().wrapping_sub(1), alternative.elements.last()),
            ];
            // Within parentheses, the rule is not an operand.
            for (at, _) in sides.into_iter().filter(|it| is_table && !is_operand(it.1)) {
                if let Some(item) = items.get_mut(at).filter(|it| it.0 == lhs) {
                    item.0 =
                        self.subrule(Subrule::Choice(vec![vec![(lhs, None)]]), &alternative.span);
                }
            }
            let mut made = alternative
                .tag
                .iter()
                .fold(plain(lhs, &items), |made, tag| made.with_name(&text[tag.clone()]));
            if is_table {
                let side = if alternative.is_right_associative {
                    Associativity::Right
                } else {
                    Associativity::Left
                };
                made = made.with_operator_level(level, side);
            }
            self.draft.add_rule(made, Some(alternative.span.clone()));
        }
    }

    fn sequence(
        &mut self,
        alternative: &Alternative,
        rule: &Rule,
        lowered: &mut [Lowered<'t>],
    ) -> Vec<Item<'t>> {
        let mut items = Vec::with_capacity(alternative.elements.len());
        for &index in &alternative.elements {
            let Element { span, label, .. } = &rule.elements[index];
            let label = label.clone().map(|it| &self.draft.text[it]);
            match lowered[index].take() {
                Lowered::Choices(mut only) if only.len() == 1 && label.is_none() => {
                    items.append(&mut only[0])
                }
                other => {
                    let (symbol, inner_label) = self.item(other, span);
                    items.push((symbol, inner_label.or(label)));
                }
            }
        }
        items
    }

    fn item(&mut self, lowered: Lowered<'t>, span: &Span) -> Item<'t> {
        match lowered {
            Lowered::Symbol(symbol) => (symbol, None),
            Lowered::Choices(only) if only.len() == 1 && only[0].len() == 1 => only[0][0],
            Lowered::Choices(choices) => (self.subrule(Subrule::Choice(choices), span), None),
        }
    }

    fn element(
        &mut self,
        Element { span, form, .. }: &Element,
        rule: &Rule,
        lowered: &mut [Lowered<'t>],
    ) -> Lowered<'t> {
        let written = &self.draft.text[span.clone()];
        let symbol = match form {
            Form::Reference if written == "EOF" => self.draft.builder.end_of_input_as("EOF"),
            Form::Reference | Form::Literal => {
                let Some(symbol) =
                    self.symbols.get(written).copied().or_else(|| self.vocabulary.get(written))
                else {
                    self.draft.undefined(written, span.clone(), self.symbols.keys().copied());
                    return Lowered::NOTHING;
                };
                symbol
            }
            Form::Range(..) | Form::Set => {
                self.draft.error(
                    span.clone(),
                    "only a lexer rule can have a range or a set of characters",
                );
                return Lowered::NOTHING;
            }
            Form::Wildcard => self.subrule(Subrule::AnyTokenBut(Vec::new()), span),
            &Form::Complement(operand) => {
                let choices = lowered[operand].take().into_choices();
                let is_token = |it: &Vec<Item<'_>>| it.len() == 1 && self.is_token(it[0].0);
                if !choices.iter().all(is_token) {
                    self.draft
                        .error(span.clone(), "in a parser rule, `~` takes only single tokens");
                }
                let mut others: Vec<SymbolId> = choices.iter().flatten().map(|it| it.0).collect();
                others.sort_unstable();
                self.subrule(Subrule::AnyTokenBut(others), span)
            }
            Form::Block(alternatives) => {
                let choices = alternatives.iter().map(|it| self.sequence(it, rule, lowered));
                return Lowered::Choices(choices.collect());
            }
            &Form::Repetition { item, quantifier: Quantifier::Optional, is_greedy } => {
                let mut choices = lowered[item].take().into_choices();
                choices.insert(if is_greedy { choices.len() } else { 0 }, Vec::new());
                return Lowered::Choices(choices);
            }
            &Form::Repetition { item, quantifier, is_greedy } => {
                let item = self.item(lowered[item].take(), &rule.elements[item].span);
                let may_be_empty = quantifier == Quantifier::Any;
                match is_greedy {
                    true => self.subrule(Subrule::Loop { item, may_be_empty }, span),
                    false if may_be_empty => self.subrule(Subrule::ReluctantLoop(item), span),
                    false => {
                        let rest = self.subrule(Subrule::ReluctantLoop(item), span);
                        return Lowered::Choices(vec![vec![item, (rest, None)]]);
                    }
                }
            }
        };
        Lowered::Symbol(symbol)
    }

    fn is_token(&self, symbol: SymbolId) -> bool {
        self.draft
            .builder
            .name(symbol)
            .is_some_and(|it| it == "EOF" || self.vocabulary.get(it) == Some(symbol))
    }

    fn subrule(&mut self, subrule: Subrule<'t>, span: &Span) -> SymbolId {
        if let Some(&known) = self.subrules.get(&subrule) {
            return known;
        }
        let symbol = self
            .draft
            .builder
            .fresh_symbol(&name_of(&self.draft.text[span.clone()]), Visibility::Spliced);
        self.draft.define(symbol, span.clone());
        let (options, rule_count) = (self.draft.options, self.draft.source.rules.len());
        let mut add = |rule| self.draft.add_rule(rule, Some(span.clone()));
        match &subrule {
            Subrule::Choice(choices) => choices.iter().for_each(|items| add(plain(symbol, items))),
            &Subrule::Loop { item, may_be_empty } => add(labelled(
                grammar::Rule::counted(symbol, item.0, u32::from(!may_be_empty), None),
                &[item],
            )),
            &Subrule::ReluctantLoop(item) => {
                add(plain(symbol, &[]));
                add(plain(symbol, &[item, (symbol, None)]));
            }
            // Each of these is as large as the vocabulary.
            Subrule::AnyTokenBut(others) => match options
                .limits
                .check(Limit::GrammarSize, rule_count)
            {
                Ok(()) => {
                    let tokens =
                        self.vocabulary.all.iter().filter(|it| others.binary_search(it).is_err());
                    tokens.for_each(|&token| add(grammar::Rule::new(symbol, [token])));
                }
                Err(limit) => self.draft.limit_reached = Some(limit),
            },
        }
        self.subrules.insert(subrule, symbol);
        symbol
    }
}

/// A subrule is named as it is written, on one line.
fn name_of(written: &str) -> String {
    let mut name = String::with_capacity(written.len().min(2 * LONGEST_NAME));
    for character in written.chars().take(8 * LONGEST_NAME) {
        match character {
            _ if name.len() >= LONGEST_NAME => return name + "…",
            _ if !character.is_whitespace() => name.push(character),
            _ if !name.ends_with(' ') => name.push(' '),
            _ => {}
        }
    }
    name
}
