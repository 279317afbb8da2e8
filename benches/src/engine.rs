//! Earleme's side of a workload.

use earleme_semantics::grammar::{Grammar, GrammarBuilder, GrammarError, Rule, SymbolId};

use crate::cfg::Cfg;

/// The grammar of `cfg`, and the id of each numbered symbol.
pub fn build_grammar(cfg: &Cfg) -> Result<(Grammar, Vec<SymbolId>), GrammarError> {
    let mut builder = GrammarBuilder::new();
    let ids: Vec<_> = (0..cfg.symbols).map(|number| builder.symbol(&number.to_string())).collect();
    let id = |number: &u32| ids[*number as usize];
    (0..cfg.terminals).for_each(|terminal| builder.mark_terminal(id(&terminal)));
    for rule in &cfg.rules {
        builder.rule(Rule::new(id(&rule.lhs), rule.rhs.iter().map(id)));
    }
    Ok((builder.build(id(&cfg.start()))?, ids))
}

/// The name of a numbered symbol in [`slif_rules`].
pub fn symbol_name(number: u32) -> String {
    format!("s{number}")
}

/// The rules of `cfg` in SLIF, which leave its terminals undefined.
pub fn slif_rules(cfg: &Cfg) -> String {
    let mut slif = format!(":start ::= {}\n", symbol_name(cfg.start()));
    for rule in &cfg.rules {
        let rhs: Vec<String> = rule.rhs.iter().copied().map(symbol_name).collect();
        slif += &format!("{} ::= {}\n", symbol_name(rule.lhs), rhs.join(" "));
    }
    slif
}

/// How often a thread parses a text of `length` bytes, so that starting the thread does not count.
pub fn parses_a_thread(length: usize) -> usize {
    usize::div_ceil(2 << 20, length)
}
