//! The fast path: runs the states that have been built, and builds none.

use super::{DEAD, Dfa, NO_SUCCESSOR, SEE_CLASS, State, UNSETTLED};
use crate::{
    automata::{
        compiled::Automata,
        failures::SPACING,
        roots::{Match, RootSet},
        search::Search,
    },
    text::Input,
};

impl Match {
    /// A bound on the [reach](crate::automata::search::Searched) of a match that the fast path has
    /// found. That gives up at the end of the input, and if it overshoots by more than the spacing.
    #[inline(always)]
    pub(crate) fn reach_if_known(self, input: &Input<'_>) -> usize {
        input.len().min(self.end() + SPACING + char::MAX_LEN_UTF8)
    }
}

impl Dfa {
    /// Gives up when it meets anything new or unusual, or the end of the input.
    #[inline(always)]
    pub(in crate::automata) fn match_known(
        &self,
        automata: &Automata,
        roots: RootSet,
        input: &Input<'_>,
        start: usize,
    ) -> Option<Match> {
        let first = *self.cache.starts.get(roots.index())?;
        self.match_known_from(automata, first, input, start)
    }

    /// Most matches are of ASCII and end where the automaton stops, so nothing is noted on the way.
    #[inline(always)]
    fn match_known_from(
        &self,
        automata: &Automata,
        first: State,
        input: &Input<'_>,
        start: usize,
    ) -> Option<Match> {
        if start < self.failures.horizon {
            return None;
        }
        let rows = &self.cache.rows[..];
        let bytes = input.as_bytes();
        let mut offset = start;
        let mut next = rows.get(first as usize)?.after(*bytes.get(offset)?);
        let mut accepts = RootSet::EMPTY;
        while next < SEE_CLASS {
            let state = next;
            let row = rows.get(usize::from(state))?;
            accepts = row.accepts;
            // While the state stays the same, no look-up waits for the one before it.
            while next == state {
                offset += 1;
                next = row.after(*bytes.get(offset)?);
            }
        }
        if next == NO_SUCCESSOR && accepts != RootSet::EMPTY {
            return Some(Match::new(offset, accepts));
        }
        self.match_noting_ends(automata, first, input, start)
    }

    #[inline(never)]
    fn match_noting_ends(
        &self,
        automata: &Automata,
        mut state: State,
        input: &Input<'_>,
        start: usize,
    ) -> Option<Match> {
        let rows = &self.cache.rows[..];
        let bytes = input.as_bytes();
        let mut found = Match::new(start, RootSet::EMPTY);
        let mut offset = start;
        let mut row = rows.get(state as usize)?;
        let mut next = row.after(*bytes.get(offset)?);
        loop {
            if next < SEE_CLASS {
                offset += 1;
            } else {
                if next == SEE_CLASS {
                    (next, offset) = self.step_by_eq_class(automata, state, input, offset)?;
                }
                if next == NO_SUCCESSOR {
                    // A longer overshoot is left to a search, which remembers its failure.
                    let overshoot = offset - found.end();
                    return if overshoot <= SPACING { Some(found) } else { None };
                }
            }
            state = next.into();
            row = rows.get(usize::from(next))?;
            loop {
                next = row.after(*bytes.get(offset)?);
                if State::from(next) != state {
                    break;
                }
                offset += 1;
            }
            if row.accepts != RootSet::EMPTY {
                found = Match::new(offset, row.accepts);
            }
        }
    }

    /// The successor at `offset` if it is known and plain, and the offset that it is at.
    #[inline(never)]
    fn step_by_eq_class(
        &self,
        automata: &Automata,
        state: State,
        input: &Input<'_>,
        offset: usize,
    ) -> Option<(u16, usize)> {
        let (eq_class, length) = automata.alphabet.eq_class_at(*input, offset)?;
        match self.cache.table[state as usize * self.stride + eq_class as usize] {
            DEAD => Some((NO_SUCCESSOR, offset)),
            next if next < SEE_CLASS.into() => Some((next as u16, offset + length)),
            _ => None,
        }
    }

    /// The same for a start state that depends on assertions.
    pub(in crate::automata) fn match_settled(
        &self,
        automata: &Automata,
        search: Search<'_>,
    ) -> Option<Match> {
        let Search { roots, input, start, .. } = search;
        let unsettled = *self.cache.starts.get(roots.index())?;
        if unsettled & UNSETTLED == 0 {
            return None;
        }
        let holding = automata.assertions.holding_at(input, start);
        let state = self.cache.settled.get(unsettled as usize, holding.bits as usize)?;
        self.match_known_from(automata, state, &input, start)
    }
}
