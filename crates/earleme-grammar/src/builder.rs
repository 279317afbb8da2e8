//! Collects symbols and rules.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::{
    Grammar, GrammarError, Limit, Limits, Rule, RuleId, Symbol, SymbolId, Visibility,
    error::Problem,
    guard::Guard,
    internal::{GrammarBuilderExt, GrammarErrorExt},
    symbol::Facts,
};

/// Collects the symbols and rules of a [`Grammar`]. Mistakes are reported by
/// [`build`](Self::build).
#[derive(Clone, Debug, Default)]
pub struct GrammarBuilder {
    pub(crate) symbols: Vec<Symbol>,
    /// The symbols that can be found, hashed by their names.
    by_name: HashTable<SymbolId>,
    hasher: DefaultHashBuilder,
    pub(crate) rules: Vec<Rule>,
    pub(crate) limits: Limits,
    pub(crate) end_of_input: Option<SymbolId>,
    pub(crate) guards: Vec<(SymbolId, Guard)>,
}

impl GrammarBuilder {
    /// A builder with no symbols.
    pub fn new() -> GrammarBuilder {
        GrammarBuilder::default()
    }

    /// The symbol called `name`, which is created at its first mention.
    pub fn symbol(&mut self, name: &str) -> SymbolId {
        if let Some(known) = self.find(name) {
            return known;
        }
        let symbol = self.fresh_symbol(name, Visibility::Named);
        let hash = |id: &SymbolId| self.hasher.hash_one(self.symbols[id.index()].name());
        self.by_name.insert_unique(hash(&symbol), symbol, hash);
        symbol
    }

    /// The symbol called `name`, marked as one that the input may supply.
    pub fn terminal(&mut self, name: &str) -> SymbolId {
        let symbol = self.symbol(name);
        self.mark_terminal(symbol);
        symbol
    }

    /// The symbol `:end`. It is empty, and matches only where no token follows, any number of times.
    pub fn end_of_input(&mut self) -> SymbolId {
        self.end_of_input_as(":end")
    }

    /// A new symbol that is distinct from all others, whatever they are called. It cannot be
    /// looked up by name.
    pub fn fresh_symbol(&mut self, name: &str, visibility: Visibility) -> SymbolId {
        let id = SymbolId::new(self.symbols.len());
        self.symbols.push(Symbol {
            id,
            name: name.into(),
            visibility,
            keeps_null_node: false,
            terminal: false,
            layout_token: None,
            facts: Facts::default(),
            token_action: None,
            token_class: None,
        });
        id
    }

    /// Marks `symbol` as one that the input may supply. It may have rules as well.
    pub fn mark_terminal(&mut self, symbol: SymbolId) {
        if let Some(symbol) = self.symbols.get_mut(symbol.index()) {
            symbol.terminal = true;
            // A token has no children to take its place.
            if symbol.visibility == Visibility::Spliced {
                symbol.visibility = Visibility::Named;
            }
        }
    }

    /// Sets how the nodes of `symbol` appear in trees.
    pub fn set_visibility(&mut self, symbol: SymbolId, visibility: Visibility) {
        if let Some(symbol) = self.symbols.get_mut(symbol.index()) {
            symbol.visibility = visibility;
        }
    }

    /// Names the action to apply to the value of each token of `terminal`, and their class.
    pub fn set_token_semantics(
        &mut self,
        terminal: SymbolId,
        action: Option<&str>,
        class: Option<&str>,
    ) {
        if let Some(symbol) = self.symbols.get_mut(terminal.index()) {
            symbol.token_action = action.map(Box::from);
            symbol.token_class = class.map(Box::from);
        }
    }

    /// The symbol called `name`, if it has been mentioned.
    pub fn find(&self, name: &str) -> Option<SymbolId> {
        let is_called_so = |id: &SymbolId| self.symbols[id.index()].name() == name;
        self.by_name.find(self.hasher.hash_one(name), is_called_so).copied()
    }

    /// The name of `symbol`, if it belongs to this builder.
    pub fn name(&self, symbol: SymbolId) -> Option<&str> {
        self.symbols.get(symbol.index()).map(Symbol::name)
    }

    /// Adds a rule. Among rules of equal rank, an earlier one is preferred.
    pub fn rule(&mut self, rule: Rule) -> RuleId {
        self.rules.push(rule);
        RuleId::new(self.rules.len() - 1)
    }

    /// Sets the limits for building the grammar, and the default ones for parsing with it.
    pub fn set_limits(&mut self, limits: Limits) {
        self.limits = limits;
    }

    /// The limits in force.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// Analyses and rewrites the grammar for parsing `start`, in time linear in its size.
    ///
    /// A symbol that has no rules and is no terminal is unproductive, which is a
    /// [warning](Grammar::warnings).
    ///
    /// # Errors
    ///
    /// If an id does not belong to this builder, an option does not fit its rule, or the grammar
    /// exceeds [`Limit::GrammarSize`].
    pub fn build(self, start: SymbolId) -> Result<Grammar, GrammarError> {
        let slots: usize = self.rules.iter().map(size_of_rule).sum();
        self.limits.check(Limit::GrammarSize, self.symbols.len() + slots)?;
        if start.index() >= self.symbols.len() {
            return Err(GrammarError::foreign("the start symbol"));
        }
        for (index, rule) in self.rules.iter().enumerate() {
            self.validate(RuleId::new(index), rule)?;
        }
        Grammar::compile(self, start)
    }

    fn validate(&self, id: RuleId, rule: &Rule) -> Result<(), Problem> {
        let misfit = |reason| Err(Problem::Rule(id, reason));
        if rule.uses().chain([rule.lhs]).any(|symbol| symbol.index() >= self.symbols.len()) {
            misfit("the rule uses a symbol of another grammar")
        } else if rule.hidden.last().is_some_and(|&position| position >= rule.rhs.len()) {
            misfit("the rule hides a position beyond the end of its right side")
        } else if rule.labels.last().is_some_and(|&(position, _)| position >= rule.rhs.len()) {
            misfit("the rule labels a position beyond the end of its right side")
        } else if rule.minimum.is_none() && rule.separator.is_some() {
            misfit("only a sequence can have a separator")
        } else if rule.minimum.is_some() && !rule.hidden.is_empty() {
            misfit("a sequence cannot hide its item")
        } else if rule.minimum.is_some() && rule.precedence.is_some() {
            misfit("a sequence cannot have a precedence")
        } else if rule.maximum.is_some() && rule.maximum < rule.minimum {
            misfit("the least count of this repetition is above its greatest")
        } else if Some(rule.lhs) == self.end_of_input {
            misfit("the end of the input cannot have rules")
        } else {
            Ok(())
        }
    }
}

/// Its symbols, with a counted repetition written out.
fn size_of_rule(rule: &Rule) -> usize {
    let written_out = match (rule.minimum, rule.maximum) {
        (_, Some(maximum)) => maximum,
        (Some(minimum @ 2..), None) => minimum,
        _ => 0,
    };
    1 + rule.rhs.len() + 6 * written_out as usize
}
