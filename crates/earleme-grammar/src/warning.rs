//! What is legal in a grammar, but probably not meant.

use hashbrown::HashMap;

use crate::{Rule, RuleId, Symbol, SymbolId};

/// Something in a grammar that is legal, but probably not meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Warning {
    kind: WarningKind,
    symbol: SymbolId,
    rule: Option<RuleId>,
}

/// What a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// The symbol derives no string, so every rule that uses it is dropped.
    Unproductive,
    /// No rules lead from the start symbol to the symbol.
    Inaccessible,
    /// The symbol derives itself, so an input that uses it has infinitely many parses.
    Cyclic,
    /// The rule repeats the earlier one given here, so an input that uses it is ambiguous.
    Duplicate(RuleId),
}

impl Warning {
    /// What the warning is about.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }

    /// The symbol concerned; for a warning about a rule, its left side.
    pub fn symbol(&self) -> SymbolId {
        self.symbol
    }

    /// The rule concerned, if the warning is about one rule.
    pub fn rule(&self) -> Option<RuleId> {
        self.rule
    }
}

pub(crate) fn find(symbols: &[Symbol], rules: &[Rule]) -> Vec<Warning> {
    let mut warnings = Vec::new();
    for symbol in symbols {
        let findings = [
            (!symbol.is_productive(), WarningKind::Unproductive),
            (!symbol.is_accessible(), WarningKind::Inaccessible),
            (symbol.is_cyclic(), WarningKind::Cyclic),
        ];
        for (is_found, kind) in findings {
            if is_found {
                warnings.push(Warning { kind, symbol: symbol.id, rule: None });
            }
        }
    }
    let mut seen = HashMap::with_capacity(rules.len());
    for (index, rule) in rules.iter().enumerate() {
        let id = RuleId::new(index);
        let shape = (rule.lhs, &rule.rhs, rule.minimum, rule.maximum, rule.separator);
        let first = *seen.entry(shape).or_insert(id);
        if first != id {
            let kind = WarningKind::Duplicate(first);
            warnings.push(Warning { kind, symbol: rule.lhs, rule: Some(id) });
        }
    }
    warnings
}
