//! Turns plain data into the engine's types, and back.

use std::collections::BTreeMap;

use earleme_semantics::{
    ForestNode, Node, NodeKind, bocage,
    grammar::{
        self as engine, GrammarBuilder, GrammarError, Limit, Limits, NullRanking, SymbolId,
        Visibility,
    },
};

use crate::{
    Associativity, Body, Grammar, Rule, Symbol,
    outline::{Label, Outline, product},
    reference::Count,
};

pub(super) fn grammar(grammar: &Grammar) -> Result<engine::Grammar, GrammarError> {
    let (mut builder, mut ids) = (GrammarBuilder::new(), BTreeMap::new());
    for symbol in grammar.symbols() {
        let is_spliced = grammar.spliced.contains(&symbol);
        let visibility = if is_spliced { Visibility::Spliced } else { Visibility::Named };
        ids.insert(symbol, builder.fresh_symbol(&symbol.to_string(), visibility));
    }
    grammar.terminals.iter().for_each(|terminal| builder.mark_terminal(ids[terminal]));
    for plain in &grammar.rules {
        builder.rule(rule(plain, |symbol| ids[&symbol]));
    }
    // The whole forest of a long input that is ambiguous everywhere can take more than the default.
    builder.set_limits(Limits::new().with(Limit::Work, 100_000_000_000));
    builder.build(ids[&grammar.start])
}

fn rule(rule: &Rule, id: impl Fn(Symbol) -> SymbolId) -> engine::Rule {
    let lhs = id(rule.lhs);
    let unranked = match rule.body {
        Body::Fixed { ref rhs, ref hidden, precedence } => {
            let fixed = engine::Rule::new(lhs, rhs.iter().copied().map(id));
            let fixed = hidden.iter().copied().fold(fixed, engine::Rule::with_hidden);
            match precedence {
                Some((level, it)) => fixed.with_precedence(level, associativity(it)),
                None => fixed,
            }
        }
        Body::Sequence { item, is_optional, separator } => {
            let sequence = match is_optional {
                true => engine::Rule::zero_or_more(lhs, id(item)),
                false => engine::Rule::one_or_more(lhs, id(item)),
            };
            match separator {
                Some(separator) => sequence
                    .with_separator(id(separator.symbol))
                    .with_proper(separator.is_proper)
                    .with_separators_kept(separator.is_kept),
                None => sequence,
            }
        }
    };
    let null_ranking =
        rule.ranks_nulls_high.map(|it| if it { NullRanking::High } else { NullRanking::Low });
    null_ranking.into_iter().fold(unranked.with_rank(rule.rank), engine::Rule::with_null_ranking)
}

fn associativity(associativity: Associativity) -> engine::Associativity {
    match associativity {
        Associativity::Left => engine::Associativity::Left,
        Associativity::Right => engine::Associativity::Right,
        Associativity::Group => engine::Associativity::Group,
    }
}

pub(super) fn symbol(grammar: &engine::Grammar, id: SymbolId) -> Symbol {
    grammar.name(id).parse().expect("a name of one character")
}

pub(super) fn symbol_id(grammar: &engine::Grammar, wanted: Symbol) -> SymbolId {
    let mut ids = grammar.symbols().iter().map(engine::Symbol::id);
    ids.find(|&id| symbol(grammar, id) == wanted).expect("a symbol of the grammar")
}

pub(super) fn count(count: &bocage::Count) -> Count {
    if count.is_infinite() {
        return Count::Infinite;
    }
    let digits = count.to_string().into_bytes().into_iter().map(|digit| u64::from(digit - b'0'));
    Count::Finite(digits.fold(0, |sum: u64, digit| sum.wrapping_mul(10).wrapping_add(digit)))
}

pub(super) fn outline(node: Node<'_>) -> Outline {
    let symbol = symbol(node.grammar(), node.symbol().expect("no input is skipped"));
    let label = Label::new(symbol, node.rule().map(|rule| rule.index()), node.span());
    assert_eq!(node.kind(), kind(label), "{node:?}");
    let visible = node.concrete_children().filter(|child| !child.is_hidden());
    let identity = |child: Node<'_>| (child.symbol(), child.span());
    assert!(node.children().map(identity).eq(visible.map(identity)), "children of {node:?}");
    let children = node.concrete_children().map(outline).collect();
    Outline { label, is_hidden: node.is_hidden(), children }
}

/// Every list of trees that `node` can stand for. Only a part stands for more or fewer than one.
pub(super) fn expand(node: ForestNode<'_>) -> Vec<Vec<Outline>> {
    let symbol = symbol(node.grammar(), node.symbol());
    let tree = |rule, children| {
        let label = Label::new(symbol, rule, node.span());
        assert_eq!(node.kind(), kind(label), "{node:?}");
        vec![Outline { label, is_hidden: false, children }]
    };
    if node.choices().len() == 0 {
        return vec![tree(None, Vec::new())];
    }
    let mut expansions = Vec::new();
    for choice in node.choices() {
        let options: Vec<_> = choice.children().map(expand).collect();
        let lists = product(&options, usize::MAX).into_iter().map(|pick| pick.concat());
        match choice.rule().filter(|_| node.kind() != NodeKind::Part) {
            Some(rule) => expansions.extend(lists.map(|it| tree(Some(rule.index()), it))),
            None => expansions.extend(lists),
        }
    }
    expansions
}

fn kind(label: Label) -> NodeKind {
    match label.rule {
        Some(_) => NodeKind::Rule,
        None if label.start == label.end => NodeKind::Null,
        None => NodeKind::Token,
    }
}
