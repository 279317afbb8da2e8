//! Prints a grammar's symbols and rules.

use std::fmt::{self, Display};

use crate::{
    Grammar, RuleId, Symbol,
    bnf::{Derivative, InnerSymbol, ProductionId, Role, Setting},
    dotted::{DottedRule, Factor},
};

impl Grammar {
    /// Lists every symbol with its properties, those made by the rewrites included.
    pub fn show_symbols(&self) -> impl Display {
        fmt::from_fn(|f| {
            for (index, symbol) in self.inner().bnf.symbols.iter().enumerate() {
                let facts = symbol.facts;
                let is_accessible = self.symbols().get(index).is_none_or(Symbol::is_accessible);
                let properties = [
                    (symbol.terminal, "terminal"),
                    (facts.nullable && facts.solid, "nullable"),
                    (facts.nullable && !facts.solid, "nulling"),
                    (!facts.nullable && !facts.solid, "unproductive"),
                    (!is_accessible, "inaccessible"),
                    (facts.cyclic, "cyclic"),
                    (facts.right_recursive, "right-recursive"),
                ];
                write!(f, "{index}: {}", inner_symbol(self, InnerSymbol::new(index)))?;
                for (holds, property) in properties {
                    if holds {
                        write!(f, ", {property}")?;
                    }
                }
                writeln!(f)?;
            }
            Ok(())
        })
    }

    /// Lists the rules as the recognizer sees them, after all rewrites. A symbol that is nulled
    /// has `[]` after its name.
    pub fn show_rules(&self) -> impl Display {
        fmt::from_fn(|f| {
            for (index, rule) in self.inner().factored_rules().enumerate() {
                writeln!(f, "{index}: {}", factored_rule(self, rule, false))?;
            }
            Ok(())
        })
    }

    /// Shows one of the author's rules, with a dot before position `dot` if that is given.
    pub fn show_rule(&self, rule: RuleId, dot: Option<usize>) -> impl Display {
        fmt::from_fn(move |f| {
            let Some(rule) = self.rule(rule) else { return Ok(()) };
            let quantifier = &match (rule.minimum, rule.maximum) {
                (None, _) => String::new(),
                (Some(0), None) => "*".into(),
                (Some(1), None) => "+".into(),
                (Some(least), None) => format!("{{{least},}}"),
                (Some(least), Some(most)) if least == most => format!("{{{least}}}"),
                (Some(least), Some(most)) => format!("{{{least},{most}}}"),
            };
            let rhs = rule.rhs.iter().map(|&symbol| {
                fmt::from_fn(move |f| write!(f, "{}{quantifier}", self.name(symbol)))
            });
            write_rule(f, self.name(rule.lhs), rhs, dot)
        })
    }
}

pub(crate) fn inner_symbol(grammar: &Grammar, symbol: InnerSymbol) -> impl Display {
    fmt::from_fn(move |f| {
        let bnf = &grammar.inner().bnf;
        f.write_str(grammar.name(bnf.source(symbol)))?;
        match bnf.symbols[symbol.index()].derivative {
            Derivative::Itself => Ok(()),
            Derivative::Token => f.write_str("[token]"),
            Derivative::Level(level) => write!(f, "[{level}]"),
            Derivative::Items(rule) => write!(f, "[Seq:R{}]", rule.index()),
            Derivative::Counted(rule, count) => write!(f, "[Seq:R{}x{count}]", rule.index()),
            Derivative::Start => f.write_str("[']"),
            Derivative::Piece(production, position) => {
                let production = bnf.production(production);
                let part = if matches!(production.role, Role::Items(_)) { "Seq:" } else { "" };
                let rule = production.rule().map_or(0, RuleId::index);
                write!(f, "[{part}R{rule}:{position}]")
            }
        }?;
        let Setting { at_end, is_verbatim, is_joined, is_unlaid, is_free, meets, leaves } =
            bnf.setting(symbol);
        let tags = [
            (at_end, "[last]"),
            (is_verbatim, "[verbatim]"),
            (is_joined, "[joined]"),
            (is_unlaid, "[unlaid]"),
            (is_free, "[free]"),
        ];
        for (holds, tag) in tags {
            if holds {
                f.write_str(tag)?;
            }
        }
        for (condition, tag) in [(meets, "if"), (leaves, "then")] {
            match condition.index() {
                0 => {}
                number if number < bnf.conditions.len() => write!(f, "[{tag} C{number}]")?,
                _ => f.write_str("[root]")?,
            }
        }
        Ok(())
    })
}

pub(crate) fn production(grammar: &Grammar, production: ProductionId, dot: usize) -> impl Display {
    fmt::from_fn(move |f| {
        let bnf = &grammar.inner().bnf;
        let rhs = bnf.slots(production).iter().map(|slot| inner_symbol(grammar, slot.symbol));
        write_rule(f, inner_symbol(grammar, bnf.production(production).lhs), rhs, Some(dot))
    })
}

pub(crate) fn factored_rule(grammar: &Grammar, rule: DottedRule, has_dot: bool) -> impl Display {
    fmt::from_fn(move |f| {
        let (factors, dot) = grammar.inner().factors(rule);
        let rhs = factors.into_iter().map(|Factor { symbol, is_nulled }| {
            let tag = if is_nulled { "[]" } else { "" };
            fmt::from_fn(move |f| write!(f, "{}{tag}", inner_symbol(grammar, symbol)))
        });
        let lhs = inner_symbol(grammar, grammar.inner().dotted(rule).lhs);
        write_rule(f, lhs, rhs, has_dot.then_some(dot))
    })
}

fn write_rule(
    f: &mut fmt::Formatter<'_>,
    lhs: impl Display,
    rhs: impl ExactSizeIterator<Item: Display>,
    dot: Option<usize>,
) -> fmt::Result {
    let mark = |position| if dot == Some(position) { " ." } else { "" };
    let length = rhs.len();
    write!(f, "{lhs} ::=")?;
    for (position, symbol) in rhs.enumerate() {
        write!(f, "{} {symbol}", mark(position))?;
    }
    f.write_str(mark(length))
}
