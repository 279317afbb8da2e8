//! Finds the right recursion, which is where the recognizer makes Leo items.

use crate::{
    components::Components,
    dotted::{Dotted, Inner},
    lists::Lists,
};

/// Rules that each end in the next cost as much as a recursion does, if there are this many.
const LONG_CHAIN: usize = 200;

pub(crate) fn mark(inner: &mut Inner) {
    let count = inner.bnf.symbol_count();
    let ends = inner.dotted.windows(2).filter_map(lhs_and_last_symbol);
    let graph = Lists::new(count, ends.map(|(lhs, last)| (lhs, last as u32)));
    let components = Components::of_graph(&graph);
    for (index, symbol) in inner.bnf.symbols.iter_mut().enumerate() {
        symbol.facts.right_recursive = components.cycle_of(index).is_some();
    }

    let has_long_chain = count >= LONG_CHAIN && longest_chain(&graph, &components) >= LONG_CHAIN;

    // Such chains count as one recursion, apart from the true ones. Restoring what was skipped in one
    // recursion then never costs as much as another is long.
    let of_chains = has_long_chain.then_some(components.count() as u32);
    inner.recursions = (0..count).map(|symbol| components.cycle_of(symbol).or(of_chains)).collect();
    for index in 1..inner.dotted.len() {
        inner.dotted[index - 1].leo_candidate =
            lhs_and_last_symbol(&inner.dotted[index - 1..=index])
                .filter(|&(_, last)| !inner.bnf.symbols[last].terminal)
                .is_some_and(|(lhs, last)| {
                    inner.recursions[lhs].is_some()
                        && inner.recursions[lhs] == inner.recursions[last]
                });
    }
}

/// The most edges between components on one path.
fn longest_chain(graph: &Lists<u32>, components: &Components) -> usize {
    let nodes = (0..graph.key_count()).map(|node| (components.of(node), node));
    let members = Lists::new(components.count(), nodes);
    let mut heights: Vec<usize> = Vec::with_capacity(components.count());
    for upper in 0..components.count() {
        let successors = members.get(upper).iter().flat_map(|&node| graph.get(node));
        let lower = successors.filter_map(|&it| heights.get(components.of(it as usize)));
        heights.push(lower.max().map_or(0, |height| height + 1));
    }
    heights.into_iter().max().unwrap_or(0)
}

/// For two dotted rules in a row, if the first awaits the last symbol of its rule.
fn lhs_and_last_symbol(pair: &[Dotted]) -> Option<(usize, usize)> {
    match (pair[0].awaited, pair[1].awaited) {
        (Some((symbol, _)), None) => Some((pair[0].lhs.index(), symbol.index())),
        _ => None,
    }
}
