//! Checks the recognizer, one earleme at a time.

use std::collections::BTreeSet;

use earleme_semantics::{
    grammar::SymbolId,
    recognizer::{Activity, ReadError, ReadErrorKind},
};

use super::{Engine, Harness, translate};
use crate::{
    Reference, Symbol, Token,
    reference::{Progress, Situation},
};

impl Harness {
    /// Checks the current earleme, offers the tokens that start at it, and advances. Returns false
    /// if no token reaches any further.
    pub fn check_step(&mut self, reference: &Reference) -> bool {
        let earleme = self.earleme();
        let situation = reference.situation(earleme);
        let is_expected =
            |it: &Token| reference.situation(it.start).expected.contains(&it.terminal);
        let (earlier, here): (Vec<_>, Vec<_>) = (reference.lattice().tokens())
            .filter(|token| token.start <= earleme && is_expected(token))
            .partition(|token| token.start < earleme);
        let furthest = earlier.iter().map(|token| token.end).fold(earleme, usize::max);
        let goes_on = furthest > earleme || !here.is_empty();

        for engine in &mut self.engines {
            // This comes first so that the other checks show if a refusal has changed anything.
            engine.check_refusals(situation);
            engine.check_situation(situation, furthest);
            engine.check_progress(reference, earleme);
            // What has been read since must not alter the past.
            engine.check_progress(reference, earleme / 2);
            let outcome = kind_of(engine.feed(&here));
            assert_eq!(outcome, (!goes_on).then_some(ReadErrorKind::NothingOffered));
            assert_eq!(engine.recognizer.earleme(), earleme + usize::from(goes_on));
        }
        goes_on
    }
}

impl Engine {
    fn check_refusals(&mut self, situation: &Situation) {
        let grammar = self.recognizer.grammar().clone();
        for symbol in grammar.symbols() {
            let (id, name) = (symbol.id(), translate::symbol(&grammar, symbol.id()));
            let context = (self.leo, self.recognizer.earleme(), name);
            let is_expected = situation.expected.contains(&name);
            assert_eq!(self.recognizer.expects(id), is_expected, "expects: {context:?}");
            let refusal = match (symbol.is_terminal(), is_expected) {
                (false, _) => Some(ReadErrorKind::NotATerminal),
                (true, false) => Some(ReadErrorKind::Unexpected),
                (true, true) => continue,
            };
            assert_eq!(kind_of(self.recognizer.read(id)), refusal, "read: {context:?}");
            assert_eq!(kind_of(self.recognizer.offer(id, 2)), refusal, "offer: {context:?}");
        }
    }

    fn check_situation(&mut self, situation: &Situation, furthest: usize) {
        let recognizer = &mut self.recognizer;
        let (grammar, earleme) = (recognizer.grammar().clone(), recognizer.earleme());
        let context = (self.leo, earleme);
        // Ids are in the order of the symbols, so this checks the order of each list too.
        let ids = |symbols: &BTreeSet<Symbol>| -> Vec<SymbolId> {
            symbols.iter().map(|&symbol| translate::symbol_id(&grammar, symbol)).collect()
        };
        assert_eq!(recognizer.is_accepted(), situation.is_accepted, "accepted: {context:?}");
        assert_eq!(recognizer.expected(), ids(&situation.expected), "expected: {context:?}");
        assert_eq!(recognizer.furthest_earleme(), furthest, "furthest: {context:?}");
        let is_exhausted = situation.expected.is_empty() && furthest == earleme;
        assert_eq!(recognizer.is_exhausted(), is_exhausted, "exhausted: {context:?}");
        for (activity, symbols) in [
            (Activity::Completed, &situation.completed),
            (Activity::Nulled, &situation.nulled),
            (Activity::Predicted, &situation.predicted),
        ] {
            let active = recognizer.active_symbols(activity);
            assert_eq!(active, ids(symbols), "{activity:?} should be {symbols:?}: {context:?}");
        }
    }

    fn check_progress(&mut self, reference: &Reference, earleme: usize) {
        let report = self.recognizer.progress(earleme).into_iter().map(|it| Progress {
            origin: it.origin(),
            rule: it.rule().index(),
            dot: it.dot(),
            is_complete: it.is_complete(),
        });
        let (report, context) = (report.collect::<Vec<_>>(), (self.leo, earleme));
        assert_eq!(report, reference.situation(earleme).progress, "progress: {context:?}");
    }

    /// Moves on by one earleme. A token of that length is left to `read`, which has its own path.
    fn feed(&mut self, tokens: &[Token]) -> Result<(), ReadError> {
        let grammar = self.recognizer.grammar().clone();
        let id = |token: &Token| translate::symbol_id(&grammar, token.terminal);
        let short = tokens.iter().find(|token| token.end == token.start + 1);
        for token in tokens.iter().filter(|&token| Some(token) != short) {
            let mut offer = |length| kind_of(self.recognizer.offer(id(token), length));
            assert_eq!(offer(0), Some(ReadErrorKind::ZeroLength));
            assert_eq!(offer(token.end - token.start), None);
            assert_eq!(offer(token.end - token.start), Some(ReadErrorKind::Duplicate));
        }
        match short {
            Some(token) => self.recognizer.read(id(token)),
            None => self.recognizer.advance(),
        }
    }
}

fn kind_of(outcome: Result<(), ReadError>) -> Option<ReadErrorKind> {
    outcome.err().map(|error| error.kind())
}
