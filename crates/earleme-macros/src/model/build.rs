//! Decides on the view of each symbol, alternative and field.

use earleme_notation::{
    Definition,
    grammar::{RuleId, Symbol, SymbolId, Visibility},
};
use indexmap::IndexMap;
use proc_macro2::Ident;

use super::{
    Alternative, Content, Count, Field, Model, Shape, SymbolView,
    census::{Census, FieldKey, Tally},
    names::{Case, Scope},
    rules::Rules,
};

/// A field that is there more often than this is an iterator, even if the number is fixed.
const LONGEST_ARRAY: u32 = 8;

/// The names that generated code has for its own types, and for the methods of every view.
const RESERVED_TYPES: &[&str] = &["Actions", "YourActions"];
const RESERVED_METHODS: &[&str] =
    &["node", "span", "text", "is_invented", "evaluate", "clone", "into"];

struct Builder<'r, 'g> {
    rules: &'r Rules<'g>,
    census: Census<'r, 'g>,
    types: Scope,
    /// The symbols that are to have a view. A group joins them when a field is found to be of it.
    names: IndexMap<SymbolId, Ident>,
    alternatives: u32,
}

impl<'g> Model<'g> {
    /// With `is_narrowed`, only what the start symbol leads to is in the model.
    pub(crate) fn new(definition: &'g Definition, is_narrowed: bool) -> Result<Model<'g>, String> {
        let rules = &Rules::new(definition);
        let grammar = rules.grammar;
        let start = rules.grammar.start();
        let symbols = || grammar.symbols().iter().filter(|symbol| !rules.is_token(symbol.id()));
        if let Some(both) = symbols().find(|symbol| symbol.is_terminal()) {
            return Err(format!(
                "`{}` is both a token and a left side, so it has no one type",
                both.name()
            ));
        } else if rules.is_token(start) {
            return Err(format!("the start symbol `{}` needs a rule", grammar.name(start)));
        }
        let is_written = |symbol: &Symbol| {
            rules.of(symbol.id()).iter().any(|&rule| definition.rule_span(rule).is_some())
        };
        let is_wanted = |symbol: &&Symbol| {
            let is_used = symbol.is_accessible() || (!is_narrowed && is_written(symbol));
            symbol.id() == start || (symbol.visibility() == Visibility::Named && is_used)
        };

        let mut types = Scope::new(Case::Camel, RESERVED_TYPES);
        let names = symbols()
            .filter(is_wanted)
            .map(|symbol| (symbol.id(), types.claim(symbol.name())))
            .collect();
        let mut builder =
            Builder { rules, census: Census::new(rules), types, names, alternatives: 0 };
        let mut symbols = IndexMap::new();
        while let Some((&symbol, name)) = builder.names.get_index(symbols.len()) {
            symbols.insert(symbol, builder.view(symbol, name.clone()));
        }
        let mut model = Model { definition, symbols, null_rules: rules.null_rules() };
        model.add_actions(rules);
        Ok(model)
    }
}

impl<'g> Builder<'_, 'g> {
    fn view(&mut self, symbol: SymbolId, name: Ident) -> SymbolView<'g> {
        let groups = self.rules.alternatives(symbol);
        let shape = match groups.len() {
            1 => Shape::Struct,
            _ if self.rules.of(symbol).iter().all(|&rule| self.rules.is_literal(rule)) => {
                Shape::Plain
            }
            _ => Shape::Enum,
        };
        // Given names are claimed first, so that no made-up name displaces one.
        let mut scope = Scope::new(Case::Camel, &[]);
        let given: Vec<_> =
            groups.iter().map(|(name, _)| name.map(|name| scope.claim(name))).collect();
        let alternatives = groups.into_iter().zip(given).map(|((given_name, rules), variant)| {
            let variant = variant
                .unwrap_or_else(|| scope.claim(&self.rules.describe(rules[0], &self.census)));
            let view = match shape {
                Shape::Enum => self.types.claim(&format!("{name} {variant}")),
                Shape::Struct | Shape::Plain => name.clone(),
            };
            let fields =
                if shape == Shape::Plain { Vec::new() } else { self.fields(&view, &rules) };
            self.alternatives += 1;
            Alternative {
                id: self.alternatives - 1,
                rules,
                given_name,
                variant,
                view,
                fields,
                action: None,
            }
        });
        let alternatives = alternatives.collect();
        SymbolView { symbol, name, shape, alternatives, value: None }
    }

    fn fields(&mut self, owner: &Ident, rules: &[RuleId]) -> Vec<Field<'g>> {
        let mut accessors = Scope::new(Case::Snake, RESERVED_METHODS);
        let fields =
            self.census.count(rules).into_iter().map(|(FieldKey { name, symbol }, tally)| {
                let is_spelt =
                    tally.members.iter().all(|member| self.rules.spelling(member.symbol).is_some());
                let keys = tally.members.iter().map(|member| {
                    (self.rules.label_id(member.label), member.symbol.index() as u32)
                });
                Field {
                    name,
                    accessor: accessors.claim(name),
                    keys: keys.collect(),
                    count: count(&tally),
                    content: match symbol {
                        Some(symbol) => self.of_symbol(symbol, &format!("{owner} {name}")),
                        None if is_spelt => self.of_literals(&tally, &format!("{owner} {name}")),
                        None => Content::Token,
                    },
                    is_argument: tally.is_labelled || (tally.is_visible && !is_spelt),
                }
            });
        fields.collect()
    }

    /// A group is named after the first field that is of it.
    fn of_symbol(&mut self, symbol: SymbolId, field: &str) -> Content {
        let data = self.rules.symbol(symbol);
        let words = if data.visibility() == Visibility::Group { field } else { data.name() };
        self.names.entry(symbol).or_insert_with(|| self.types.claim(words));
        Content::Symbol(symbol)
    }

    fn of_literals(&mut self, tally: &Tally<'_>, field: &str) -> Content {
        let symbols: indexmap::IndexSet<SymbolId> =
            tally.members.iter().map(|member| member.symbol).collect();
        if symbols.len() == 1 || !tally.is_labelled {
            return Content::Token;
        }
        let mut scope = Scope::new(Case::Camel, &[]);
        let variants =
            symbols.iter().map(|&token| (scope.claim(&self.rules.words_for(&[token])), token));
        Content::Choice { name: self.types.claim(field), variants: variants.collect() }
    }
}

fn count(tally: &Tally<'_>) -> Count {
    match (tally.least, tally.most) {
        (1, 1) => Count::One,
        (0, 1) => Count::Optional,
        (least, most @ ..=LONGEST_ARRAY) if least == most => Count::Exactly(most as usize),
        _ => Count::Repeated,
    }
}
