//! Finds the right recursion, which is where the recognizer makes Leo items.

use crate::{
    components::Components,
    dotted::{Dotted, Inner},
};

/// Rules that each end in the next cost as much as a recursion does, if there are this many.
const LONG_CHAIN: usize = 200;

pub(crate) fn mark(inner: &mut Inner) {
    let count = inner.bnf.symbol_count();
    let mut edges: Vec<_> = inner.dotted.windows(2).filter_map(lhs_and_last_symbol).collect();
    let components = Components::new(count, edges.clone());
    for (index, symbol) in inner.bnf.symbols.iter_mut().enumerate() {
        symbol.facts.right_recursive = components.cycle_of(index).is_some();
    }

    let mut heights = vec![0; components.count()];
    edges.sort_unstable_by_key(|&(lhs, _)| components.of(lhs));
    for [upper, lower] in
        edges.into_iter().map(|(lhs, last)| [lhs, last].map(|it| components.of(it)))
    {
        heights[upper] = heights[upper].max(heights[lower] + usize::from(upper != lower));
    }
    let has_long_chain = heights.iter().any(|&height| height >= LONG_CHAIN);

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

/// For two dotted rules in a row, if the first awaits the last symbol of its rule.
fn lhs_and_last_symbol(pair: &[Dotted]) -> Option<(usize, usize)> {
    match (pair[0].awaited, pair[1].awaited) {
        (Some((symbol, _)), None) => Some((pair[0].lhs.index(), symbol.index())),
        _ => None,
    }
}
