//! Facts about the compiled rules that the rest of the model asks for.

use std::collections::{HashMap, VecDeque};

use earleme_notation::{
    Definition,
    grammar::internal::SymbolExt,
    grammar::{
        Grammar, Rule, RuleId, Symbol, SymbolId,
        internal::{FieldId, GrammarExt, IdExt},
    },
    scanless::internal::ScanlessExt,
};

pub(super) struct Rules<'g> {
    pub(super) grammar: &'g Grammar,
    /// By symbol.
    of_symbol: Vec<Vec<RuleId>>,
    spellings: HashMap<SymbolId, String>,
    labels: HashMap<&'g str, u32>,
}

impl<'g> Rules<'g> {
    pub(super) fn new(definition: &'g Definition) -> Rules<'g> {
        let grammar = definition.scanless().grammar();
        let mut of_symbol = vec![Vec::new(); grammar.symbols().len()];
        for (index, rule) in grammar.rules().iter().enumerate() {
            of_symbol[rule.lhs().index()].push(RuleId::new(index));
        }
        let label =
            |id: u32| Some((grammar.inner().bnf.field_name(FieldId::new(id as usize))?, id));
        let spellings = definition.scanless().spellings().collect();
        let labels = (1..).map_while(label).collect();
        Rules { grammar, of_symbol, spellings, labels }
    }

    pub(super) fn symbol(&self, symbol: SymbolId) -> &'g Symbol {
        &self.grammar.symbols()[symbol.index()]
    }

    pub(super) fn get(&self, rule: RuleId) -> &'g Rule {
        &self.grammar.rules()[rule.index()]
    }

    pub(super) fn of(&self, symbol: SymbolId) -> &[RuleId] {
        &self.of_symbol[symbol.index()]
    }

    /// The id that trees have for `label`.
    pub(super) fn label_id(&self, label: Option<&str>) -> u32 {
        label.map_or(0, |label| self.labels[label])
    }

    /// Whether `symbol` is a terminal or the end of the input.
    pub(super) fn is_token(&self, symbol: SymbolId) -> bool {
        self.of(symbol).is_empty()
    }

    /// Whether `symbol` is a literal or a class, which is named as it was written.
    pub(super) fn is_anonymous(&self, symbol: SymbolId) -> bool {
        let name = self.grammar.name(symbol);
        self.is_token(symbol)
            && !name.starts_with(|first: char| first.is_alphanumeric() || first == '_')
    }

    /// The text of a token that always has the same, but for its case.
    pub(super) fn spelling(&self, symbol: SymbolId) -> Option<&str> {
        let is_empty =
            self.symbol(symbol).is_nullable() || self.symbol(symbol).layout_token().is_some();
        if self.is_token(symbol) && is_empty {
            Some("")
        } else {
            self.spellings.get(&symbol).map(String::as_str)
        }
    }

    /// By symbol, the rule that its null nodes are taken for: the one that is soonest empty, then the
    /// highest in rank, then the first. Following these rules down always ends.
    pub(super) fn null_rules(&self) -> Vec<Option<RuleId>> {
        let needs = |rule: &'g Rule| if rule.minimum() == Some(0) { &[] } else { rule.rhs() };
        let all = (0..self.grammar.rules().len()).map(RuleId::new);
        let mut ranked: Vec<_> =
            all.filter(|&rule| self.symbol(self.get(rule).lhs()).is_nullable()).collect();
        ranked.sort_by_key(|&rule| {
            (!self.get(rule).rhs().is_empty(), -i64::from(self.get(rule).rank()))
        });
        let mut users = vec![Vec::new(); self.of_symbol.len()];
        for &rule in &ranked {
            for symbol in needs(self.get(rule)) {
                users[symbol.index()].push(rule);
            }
        }
        let mut missing: Vec<_> =
            self.grammar.rules().iter().map(|rule| needs(rule).len()).collect();
        let empty = ranked.iter().filter(|rule| missing[rule.index()] == 0);
        let mut ready: VecDeque<_> =
            empty.map(|&rule| (self.get(rule).lhs(), Some(rule))).collect();
        // The end of the input is empty only there, so it is the last resort.
        let symbols = self.grammar.symbols().iter();
        let mut ends = symbols.filter(|symbol| symbol.is_nullable() && self.is_token(symbol.id()));

        let mut chosen = vec![None; self.of_symbol.len()];
        while let Some((symbol, rule)) =
            ready.pop_front().or_else(|| Some((ends.next()?.id(), None)))
        {
            chosen[symbol.index()] = chosen[symbol.index()].or(rule);
            for user in std::mem::take(&mut users[symbol.index()]) {
                missing[user.index()] -= 1;
                if missing[user.index()] == 0 {
                    ready.push_back((self.get(user).lhs(), Some(user)));
                }
            }
        }
        chosen
    }
}
