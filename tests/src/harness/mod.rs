//! Runs the engine, through its public API alone, and holds it to the reference.

mod parses;
mod reading;
mod translate;

use earleme_semantics::{
    TreeBuilder, grammar,
    recognizer::{self, Leo, ReadErrorKind, Recognizer},
};

use crate::{Grammar, Lattice, Query, Reference, reference::Patterns};

/// Checks all that the engine says about `lattice`, as far as it can be read. Of a long list of
/// trees, only the beginning and the length are checked.
///
/// # Panics
///
/// If the engine and the reference disagree.
pub fn check(grammar: &Grammar, lattice: &Lattice) {
    if let Some(mut harness) = Harness::new(grammar) {
        let reference = Reference::new(grammar, lattice);
        harness.check_rest(&reference);
        harness.check_glr(&reference);
    }
}

/// The engine for one grammar, once for each way to use Leo items. They all move in step.
///
/// The methods whose names begin with `check` panic if one of them disagrees with the reference.
#[derive(Debug)]
pub struct Harness {
    grammar: grammar::Grammar,
    engines: [Engine; 3],
}

#[derive(Debug)]
struct Engine {
    leo: Leo,
    recognizer: Recognizer,
    tree_builder: TreeBuilder,
}

/// A point that a [`Harness`] can go back to.
#[derive(Debug)]
pub struct Checkpoint([recognizer::Checkpoint; 3]);

impl Harness {
    /// Builds the engine's grammar, unless it is rightly refused.
    ///
    /// # Panics
    ///
    /// If the engine and the reference disagree about whether it is legal.
    pub fn new(grammar: &Grammar) -> Option<Harness> {
        let built = translate::grammar(grammar);
        assert_eq!(built.is_err(), Patterns::new(grammar).has_endless_sequence(), "{built:?}");
        let grammar = built.ok()?;
        let engines = [Leo::Off, Leo::Always, Leo::LongChains].map(|leo| Engine {
            leo,
            recognizer: Recognizer::with_leo(&grammar, leo),
            tree_builder: TreeBuilder::new(),
        });
        Some(Harness { grammar, engines })
    }

    /// The grammar as the engine has built it.
    pub fn grammar(&self) -> &grammar::Grammar {
        &self.grammar
    }

    /// The engine's id for each symbol of `input`.
    pub fn terminals(&self, input: &str) -> Vec<grammar::SymbolId> {
        input.chars().map(|symbol| translate::symbol_id(&self.grammar, symbol)).collect()
    }

    /// The current earleme.
    pub fn earleme(&self) -> usize {
        self.engines[0].recognizer.earleme()
    }

    /// Reads on as far as possible, and checks each earleme and then the parses of what was read.
    pub fn check_rest(&mut self, reference: &Reference) {
        while self.check_step(reference) {}
        let (symbol, span) =
            (translate::symbol(&self.grammar, self.grammar.start()), 0..self.earleme());
        for top_rank_only in [false, true] {
            self.check_parses(reference, &Query { symbol, span: span.clone(), top_rank_only });
        }
    }

    /// Goes back to the start, and keeps what the recognizers and tree builders have learnt.
    pub fn reset(&mut self) {
        self.engines.iter_mut().for_each(|engine| engine.recognizer.reset());
    }

    /// Marks the current point.
    pub fn checkpoint(&mut self) -> Checkpoint {
        Checkpoint(self.engines.each_mut().map(|engine| engine.recognizer.checkpoint()))
    }

    /// Goes back to `checkpoint`, or returns false if it is refused as stale.
    pub fn rollback(&mut self, checkpoint: &Checkpoint) -> bool {
        let engines = self.engines.iter_mut().zip(&checkpoint.0);
        let errors: Vec<_> = engines
            .map(|(engine, it)| Some(engine.recognizer.rollback(it).err()?.kind()))
            .collect();
        let is_admitted = errors[0].is_none();
        assert_eq!(errors, [(!is_admitted).then_some(ReadErrorKind::StaleCheckpoint); 3]);
        is_admitted
    }
}
