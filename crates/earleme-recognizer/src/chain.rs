//! The fast path: builds a set that is a short chain, by the transitions that its shapes have.

use earleme_ahfa::grammar::internal::SymbolSet;

use crate::{
    chart::{Entry, Set, Shape},
    leo::LeoItemMaker,
    recognition::Recognition,
    shapes::{LinkId, Outcome, Transition},
};

/// Why the fast path gave up.
pub(crate) enum Miss {
    /// Something has to be done after the step.
    Supervised,
    UnknownScan(Shape),
    UnknownCompletion(LinkId, Shape),
    /// The set is not a short chain.
    General,
}

/// Adds the set after `set`, which is the latest, and returns it. On a miss it may leave entries
/// behind that belong to no set.
#[inline(always)]
pub(crate) fn extend(
    recognition: &mut Recognition,
    mut set: Set,
    tokens: SymbolSet,
    leo_item_maker: &mut LeoItemMaker,
) -> Result<Set, Miss> {
    let Recognition { chart, shapes, .. } = recognition;
    debug_assert_eq!(set.entries_end as usize, chart.entries.len());
    let mut origin = chart.earleme();
    let mut flags = Set::CHAIN | Set::SOLE_CAUSES;

    let mut transition = shapes.scan(set.shape, tokens).ok_or(Miss::UnknownScan(set.shape))?;
    while transition.outcome != Outcome::Ended {
        if transition.source == Transition::JUMP {
            origin = chart.leo_items[chart.leo_range(origin).start].topmost.origin;
            flags |= Set::JUMPED;
        } else if transition.source != Transition::PREDICTIONS {
            let source = set.entries_end as usize - usize::from(transition.source);
            origin = chart.entries[source].origin;
        }
        match transition.outcome {
            Outcome::Continues => set = chart.set(origin),
            Outcome::Ends => {
                chart.entries.push(Entry { group: transition.advanced, origin });
                break;
            }
            _ => return Err(Miss::General),
        }
        let link = transition.link();
        let completion = shapes.completion(link, set.shape);
        transition = completion.ok_or(Miss::UnknownCompletion(link, set.shape))?;
        chart.entries.push(Entry { group: transition.closed, origin });
    }
    let next = chart.push_set(transition.shape(), tokens, flags);
    if flags & Set::JUMPED != 0 {
        leo_item_maker.prepare_jumps(recognition);
        return Ok(recognition.chart.latest_set());
    }
    Ok(next)
}
