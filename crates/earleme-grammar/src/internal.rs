//! What the crates above may touch beyond the public API. It may change in any release.
//!
//! - The rewritten grammar, from [`GrammarExt::inner`]: its productions ([`Bnf`]) and its dotted rules.
//! - What is computed from one on demand: [`Follow`], [`Shortest`] and [`SymbolSets`].
//! - The containers that every engine is built from, and the [`Meter`] that it charges.
//! - Further methods of the public types, in a trait for each.

use std::fmt::Display;

use hashbrown::HashSet;

use crate::{
    Grammar, GrammarBuilder, GrammarError, LimitError, Rule, RuleId, Symbol, SymbolId, Visibility,
    error::Problem, show,
};
pub use crate::{
    bnf::{
        Bnf, InnerSymbol, Operands, Presence, Production, ProductionId, Role, Setting, Slot, SlotId,
    },
    components::Components,
    dotted::{Dotted, DottedRule, Inner, Piece, Place},
    follow::Follow,
    guard::{Condition, ConditionId, Guard, LayoutToken},
    ids::FieldId,
    interner::Interner,
    lists::Lists,
    memo::Memo,
    meter::Meter,
    shortest::Shortest,
    symbol_sets::{Context, SymbolSet, SymbolSets},
    unique_id::UniqueId,
};

/// Makes the ids that users can only be given.
pub trait IdExt {
    fn new(index: usize) -> Self;
}

impl IdExt for SymbolId {
    #[inline]
    fn new(index: usize) -> SymbolId {
        SymbolId::new(index)
    }
}

impl IdExt for RuleId {
    #[inline]
    fn new(index: usize) -> RuleId {
        RuleId::new(index)
    }
}

/// The rewritten grammar, and what is said in its terms.
pub trait GrammarExt {
    fn inner(&self) -> &Inner;

    /// The names of `symbols`, each once. Several symbols can have one name.
    fn distinct_names(&self, symbols: Vec<SymbolId>) -> Vec<&str>;

    /// The rules that have an operand between other symbols, where strict precedence keeps out the
    /// looser levels, and its position.
    fn strict_inner_operands(&self) -> Vec<(RuleId, usize)>;

    fn show_inner_symbol(&self, symbol: InnerSymbol) -> impl Display;

    fn show_dotted(&self, rule: DottedRule) -> impl Display;

    fn show_production(&self, production: ProductionId, dot: usize) -> impl Display;
}

impl GrammarExt for Grammar {
    #[inline]
    fn inner(&self) -> &Inner {
        Grammar::inner(self)
    }

    fn distinct_names(&self, symbols: Vec<SymbolId>) -> Vec<&str> {
        let mut names: Vec<&str> = symbols.into_iter().map(|symbol| self.name(symbol)).collect();
        let mut seen = HashSet::new();
        names.retain(|&name| seen.insert(name));
        names
    }

    fn strict_inner_operands(&self) -> Vec<(RuleId, usize)> {
        let bnf = &self.inner().bnf;
        let mut found = Vec::new();
        for (id, production) in bnf.productions().filter(|(_, production)| production.solid) {
            let Some(rule) = production.rule() else { continue };
            let lhs = self.rules()[rule.index()].lhs;
            let slots = bnf.slots(id);
            for (position, slot) in slots.iter().enumerate() {
                let is_inner = 0 < position && position < slots.len() - 1;
                if is_inner && slot.source == lhs && bnf.is_level(slot.symbol) {
                    found.push((rule, position));
                }
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    fn show_inner_symbol(&self, symbol: InnerSymbol) -> impl Display {
        show::inner_symbol(self, symbol)
    }

    fn show_dotted(&self, rule: DottedRule) -> impl Display {
        show::factored_rule(self, rule, true)
    }

    fn show_production(&self, production: ProductionId, dot: usize) -> impl Display {
        show::production(self, production, dot)
    }
}

/// What the notations need of a builder.
pub trait GrammarBuilderExt {
    /// Makes room for so many more symbols and rules.
    fn reserve(&mut self, symbols: usize, rules: usize);

    /// The end of the input, for a notation that calls it `name`.
    fn end_of_input_as(&mut self, name: &str) -> SymbolId;

    /// The symbol called `name`, which must be new, as one that is empty wherever `guard` holds.
    fn guard(&mut self, name: &str, guard: Guard) -> SymbolId;

    /// The terminal called `name`, as the one for `token`.
    fn layout_token(&mut self, name: &str, token: LayoutToken) -> SymbolId;

    /// Gives `symbol` a node where it covers no input, even if it is spliced elsewhere.
    fn keep_null_node(&mut self, symbol: SymbolId);
}

impl GrammarBuilderExt for GrammarBuilder {
    fn reserve(&mut self, symbols: usize, rules: usize) {
        self.symbols.reserve(symbols);
        self.rules.reserve(rules);
    }

    fn end_of_input_as(&mut self, name: &str) -> SymbolId {
        let symbol = self.end_of_input.unwrap_or_else(|| self.symbol(name));
        self.end_of_input = Some(symbol);
        symbol
    }

    fn guard(&mut self, name: &str, guard: Guard) -> SymbolId {
        let symbol = self.symbol(name);
        self.guards.push((symbol, guard));
        symbol
    }

    fn layout_token(&mut self, name: &str, token: LayoutToken) -> SymbolId {
        let symbol = self.terminal(name);
        self.symbols[symbol.index()].layout_token = Some(token);
        symbol
    }

    fn keep_null_node(&mut self, symbol: SymbolId) {
        if let Some(symbol) = self.symbols.get_mut(symbol.index()) {
            symbol.keeps_null_node = true;
        }
    }
}

/// What the lexer and the writer of a tree ask of a symbol.
pub trait SymbolExt {
    /// What it stands for, if it is a terminal of layout.
    fn layout_token(&self) -> Option<LayoutToken>;

    /// Whether the symbol has a node where it covers no input.
    fn has_null_node(&self) -> bool;
}

impl SymbolExt for Symbol {
    #[inline]
    fn layout_token(&self) -> Option<LayoutToken> {
        self.layout_token
    }

    #[inline]
    fn has_null_node(&self) -> bool {
        self.visibility != Visibility::Spliced || self.keeps_null_node
    }
}

/// One use of a symbol in a rule.
#[derive(Clone, Copy, Debug)]
pub struct Child<'r> {
    pub symbol: SymbolId,
    pub label: Option<&'r str>,
    pub is_hidden: bool,
}

/// A rule as its author wrote it, for those who write it out again.
pub trait RuleExt {
    /// Says whether a line break within it must be a newline token. By default it is as in its parent.
    #[must_use]
    fn with_layout(self, has_layout: bool) -> Self;

    /// What [`with_discard`](Rule::with_discard) has set.
    fn discards(&self) -> Option<bool>;

    /// The right side, and then any separator.
    fn children(&self) -> impl Iterator<Item = Child<'_>>;
}

impl RuleExt for Rule {
    fn with_layout(mut self, has_layout: bool) -> Rule {
        self.layout = Some(has_layout);
        self
    }

    fn discards(&self) -> Option<bool> {
        self.discards
    }

    fn children(&self) -> impl Iterator<Item = Child<'_>> {
        let items = self.rhs.iter().enumerate().map(|(position, &symbol)| Child {
            symbol,
            label: self.label(position),
            is_hidden: self.is_hidden(position),
        });
        let is_hidden = !self.keeps_separators;
        let separator = self.separator.map(|symbol| Child { symbol, label: None, is_hidden });
        items.chain(separator)
    }
}

/// The mistakes that the crates above find in a grammar.
pub trait GrammarErrorExt {
    /// `what` belongs to another grammar.
    fn foreign(what: &'static str) -> GrammarError;

    /// The fault is in the lexeme or discard whose pattern has this index.
    fn lexical(reason: &'static str, pattern: usize) -> GrammarError;

    /// That index, if the fault is lexical.
    fn pattern_index(&self) -> Option<usize>;
}

impl GrammarErrorExt for GrammarError {
    fn foreign(what: &'static str) -> GrammarError {
        Problem::Foreign(what).into()
    }

    fn lexical(reason: &'static str, pattern: usize) -> GrammarError {
        Problem::Lexical { reason, pattern }.into()
    }

    fn pattern_index(&self) -> Option<usize> {
        self.pattern()
    }
}

/// Names the symbol that made a parse reach its limit.
pub trait LimitErrorExt {
    /// Blames a symbol that is ambiguous, or has many beginnings.
    #[must_use]
    fn blaming(self, symbol: &str) -> LimitError;

    /// Blames a symbol that kept a stream from forgetting its input.
    #[must_use]
    fn blaming_undecided(self, symbol: &str) -> LimitError;
}

impl LimitErrorExt for LimitError {
    fn blaming(self, symbol: &str) -> LimitError {
        self.with_culprit(symbol, false)
    }

    fn blaming_undecided(self, symbol: &str) -> LimitError {
        self.with_culprit(symbol, true)
    }
}
