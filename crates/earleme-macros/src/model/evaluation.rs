//! Decides which symbols have values in `Actions`, and which alternatives have methods.

use std::collections::{HashMap, HashSet};

use earleme_notation::grammar::SymbolId;

use super::{
    Alternative, Count, Model, Shape, SymbolView,
    names::{Case, Scope},
    rules::Rules,
};

impl Model<'_> {
    pub(super) fn add_actions(&mut self, rules: &Rules<'_>) {
        let evaluated = self.evaluated_symbols(rules);
        let mut uses: HashMap<String, usize> = HashMap::new();
        for (_, alternative) in
            self.alternatives().filter(|(view, _)| evaluated.contains(&view.symbol))
        {
            if let Some(name) = alternative.given_name {
                *uses.entry(Case::Snake.apply(name)).or_default() += 1;
            }
        }
        let mut values = Scope::new(Case::Camel, &["Error"]);
        let mut methods = Scope::new(Case::Snake, &[]);
        for view in self.symbols.values_mut().filter(|view| evaluated.contains(&view.symbol)) {
            view.value = Some(values.claim(&view.name.to_string()));
            for alternative in &mut view.alternatives {
                if !passes_on(alternative, view.symbol, rules) {
                    let unique =
                        alternative.given_name.filter(|name| uses[&Case::Snake.apply(name)] == 1);
                    let view = alternative.view.to_string();
                    alternative.action = Some(methods.claim(unique.unwrap_or(&view)));
                }
            }
        }
    }

    /// The symbols that a parse can start from, and those whose values they need. So a symbol that
    /// is always hidden has no actions.
    fn evaluated_symbols(&self, rules: &Rules<'_>) -> HashSet<SymbolId> {
        let unreached =
            self.symbols.keys().filter(|&&symbol| !rules.symbol(symbol).is_accessible());
        let mut pending: Vec<SymbolId> =
            unreached.copied().chain([rules.grammar.start()]).collect();
        let mut evaluated = HashSet::new();
        while let Some(symbol) = pending.pop() {
            let view = &self.symbols[&symbol];
            if !is_leaf(view) && evaluated.insert(symbol) {
                let arguments = view.alternatives.iter().flat_map(Alternative::arguments);
                pending.extend(arguments.filter_map(|field| field.symbol()));
            }
        }
        evaluated
    }
}

/// Whether the view says all there is to say, as that of a token does.
fn is_leaf(view: &SymbolView<'_>) -> bool {
    let is_bare = |alternative: &Alternative<'_>| {
        alternative.given_name.is_none() && alternative.arguments().next().is_none()
    };
    view.shape == Shape::Plain || view.alternatives.iter().all(is_bare)
}

/// Whether it has `action => ::first`, and its one argument is of the right type for that.
fn passes_on(alternative: &Alternative<'_>, symbol: SymbolId, rules: &Rules<'_>) -> bool {
    alternative.rules.iter().all(|&rule| rules.get(rule).action() == Some("::first"))
        && alternative
            .arguments()
            .map(|field| (field.count, field.symbol()))
            .eq([(Count::One, Some(symbol))])
}
