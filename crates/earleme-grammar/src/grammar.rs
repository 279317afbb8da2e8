//! The compiled grammar.

use std::{fmt, sync::Arc};

use crate::{
    GrammarBuilder, GrammarError, Limits, Rule, RuleId, Symbol, SymbolId, Warning, analysis,
    dotted::Inner, rewrite, warning,
};

/// An analysed and rewritten grammar. It is immutable, `Send + Sync`, and cheap to clone.
#[derive(Clone)]
pub struct Grammar(Arc<Compiled>);

struct Compiled {
    definition: GrammarBuilder,
    start: SymbolId,
    inner: Inner,
}

impl Grammar {
    pub(crate) fn compile(
        mut definition: GrammarBuilder,
        start: SymbolId,
    ) -> Result<Grammar, GrammarError> {
        let _span = tracing::debug_span!("compile", rules = definition.rules.len()).entered();
        let (inner, facts) = rewrite::run(&definition, start)?;
        let accessible = analysis::accessible(definition.symbols.len(), &definition.rules, start);
        for (symbol, facts) in definition.symbols.iter_mut().zip(facts) {
            symbol.facts = facts;
            symbol.facts.accessible = accessible.contains(symbol.id.index());
        }
        Ok(Grammar(Arc::new(Compiled { definition, start, inner })))
    }

    /// The start symbol.
    pub fn start(&self) -> SymbolId {
        self.0.start
    }

    /// Every symbol, in the order of their ids.
    #[inline]
    pub fn symbols(&self) -> &[Symbol] {
        &self.0.definition.symbols
    }

    /// The symbol with this id, if there is one.
    #[inline]
    pub fn symbol(&self, symbol: SymbolId) -> Option<&Symbol> {
        self.symbols().get(symbol.index())
    }

    /// The name of the symbol with this id; empty if there is none.
    #[inline]
    pub fn name(&self, symbol: SymbolId) -> &str {
        self.symbol(symbol).map_or("", Symbol::name)
    }

    /// The symbol called `name`.
    pub fn find(&self, name: &str) -> Option<SymbolId> {
        self.0.definition.find(name)
    }

    /// Every rule that the author wrote, in the order of their ids.
    #[inline]
    pub fn rules(&self) -> &[Rule] {
        &self.0.definition.rules
    }

    /// The rule with this id, if there is one.
    #[inline]
    pub fn rule(&self, rule: RuleId) -> Option<&Rule> {
        self.rules().get(rule.index())
    }

    /// The default limits for parsing with this grammar.
    pub fn limits(&self) -> &Limits {
        &self.0.definition.limits
    }

    /// Finds what is legal in the grammar, but probably not meant.
    pub fn warnings(&self) -> Vec<Warning> {
        warning::find(self.symbols(), self.rules())
    }

    /// A builder with the same symbols and rules under the same ids, to extend the grammar or to
    /// build it for another start symbol.
    pub fn to_builder(&self) -> GrammarBuilder {
        self.0.definition.clone()
    }

    /// Whether `other` is a clone of this grammar.
    pub fn is_same(&self, other: &Grammar) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    #[inline]
    pub(crate) fn inner(&self) -> &Inner {
        &self.0.inner
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grammar")
            .field("start", &self.name(self.start()))
            .field("symbols", &self.symbols().len())
            .field("rules", &self.rules().len())
            .finish()
    }
}
