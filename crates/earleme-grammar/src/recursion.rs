//! Finds the right recursion, which is where the recognizer makes Leo items.

use crate::{
    bnf::InnerSymbol,
    components::Components,
    dotted::{Dotted, Inner},
    lists::Lists,
};

/// Rules that each end in the next cost as much as a recursion does, if there are this many.
const LONG_CHAIN: usize = 200;

/// Fills in which symbols are right-recursive, their recursions, and the candidates for Leo items.
pub(crate) fn mark(inner: &mut Inner) {
    let count = inner.bnf.symbol_count();
    let ends = inner.dotted.windows(2).filter_map(|pair| {
        let last = last_symbol(&pair[0], &pair[1])?;
        Some((pair[0].lhs.index(), last.index() as u32))
    });
    let graph = Lists::new(count, ends);
    let components = Components::of_graph(&graph);
    for (index, symbol) in inner.bnf.symbols.iter_mut().enumerate() {
        symbol.facts.right_recursive = components.cycle_of(index).is_some();
    }

    // Long chains count as one recursion, apart from the true ones. Restoring what was skipped in one
    // recursion then never costs as much as another is long.
    let has_long_chain = count >= LONG_CHAIN && longest_chain(&graph, &components) >= LONG_CHAIN;
    let of_chains = has_long_chain.then_some(components.count() as u32);
    inner.recursions = (0..count).map(|symbol| components.cycle_of(symbol).or(of_chains)).collect();

    // The last piece of a production has many origins where the whole has one. If it ends in a recursion,
    // it is skipped with that. Pieces come after those that lead to them.
    for piece in (0..count).rev().filter(|&symbol| inner.bnf.is_piece(InnerSymbol::new(symbol))) {
        let mut of_ends =
            graph.get(piece).iter().filter_map(|&last| inner.recursions[last as usize]);
        inner.recursions[piece] = inner.recursions[piece].or(of_ends.next());
    }

    for next in 1..inner.dotted.len() {
        let dotted = &inner.dotted[next - 1];
        let Some(last) = last_symbol(dotted, &inner.dotted[next]) else { continue };
        let recursion = inner.recursion_of(dotted.lhs);
        inner.dotted[next - 1].leo_candidate = recursion.is_some()
            && recursion == inner.recursion_of(last)
            && !inner.bnf.is_terminal(last);
    }
}

/// The most edges between components on one path.
fn longest_chain(graph: &Lists<u32>, components: &Components) -> usize {
    let nodes = (0..graph.key_count()).map(|node| (components.of(node), node));
    let members = Lists::new(components.count(), nodes);
    let mut heights = vec![0; components.count()];
    for upper in 0..components.count() {
        for &successor in members.get(upper).iter().flat_map(|&node| graph.get(node)) {
            let lower = components.of(successor as usize);
            if lower < upper {
                heights[upper] = heights[upper].max(heights[lower] + 1);
            }
        }
    }
    heights.into_iter().max().unwrap_or(0)
}

/// The symbol that `dotted` awaits, if that ends its rule. `next` is the dotted rule after it.
fn last_symbol(dotted: &Dotted, next: &Dotted) -> Option<InnerSymbol> {
    match (dotted.awaited, next.awaited) {
        (Some((symbol, _)), None) => Some(symbol),
        _ => None,
    }
}
