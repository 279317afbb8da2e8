//! Tells whether two inputs have left the recognizer with the same future.

use std::hash::{DefaultHasher, Hash, Hasher};

use hashbrown::HashMap;

use crate::{chart::Earleme, recognition::Recognition};

/// The work of hashing one entry.
const ENTRY_WORK: usize = 40;

/// Hashes the open rules of the latest set, each with the digest of the set at its origin in place
/// of that origin. Origins up to `base` stand for themselves.
pub(crate) fn digest(recognition: &mut Recognition, base: Earleme) -> u64 {
    let latest = recognition.chart.earleme();
    let mut digests: HashMap<Earleme, u64> = HashMap::new();
    let mut pending = vec![latest];
    while let Some(&earleme) = pending.last() {
        if digests.contains_key(&earleme) {
            pending.pop();
            continue;
        }
        recognition.meter.charge(recognition.chart.entries(earleme).len() * ENTRY_WORK);
        let waiting = pending.len();
        for entry in recognition.live_entries(earleme) {
            if entry.origin > base && !digests.contains_key(&entry.origin) {
                pending.push(entry.origin);
            }
        }
        if pending.len() == waiting {
            digests.insert(earleme, digest_of_set(recognition, earleme, &digests));
        }
    }
    digests[&latest] ^ u64::from(recognition.is_accepted())
}

fn digest_of_set(
    recognition: &Recognition,
    earleme: Earleme,
    digests: &HashMap<Earleme, u64>,
) -> u64 {
    let mut hasher = DefaultHasher::new();
    for entry in recognition.live_entries(earleme) {
        let origin = digests.get(&entry.origin).copied().unwrap_or(entry.origin.into());
        // The states that are only complete have no future, and a Leo item may have skipped them.
        for state in recognition.tables.live_states(entry.group) {
            (state, origin).hash(&mut hasher);
        }
    }
    hasher.finish()
}
