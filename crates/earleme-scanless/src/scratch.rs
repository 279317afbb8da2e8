//! The mutable state of a parse.

use earleme_lexer::{
    Input, grammar::internal::UniqueId, internal::Lexer, recognizer::internal::RecognizerExt,
};

use crate::{
    Scanless,
    chart::{Chart, ChartReader, TextReader},
    driver::Driver,
};

/// The memory that a parse works in, and what has been learnt about its grammar.
///
/// The first parse of a text is up to twice as slow as later ones in the same scratch. So keep one
/// for each thread.
#[derive(Debug)]
pub struct Scratch {
    pub(crate) scanless: Scanless,
    pub(crate) lexer: Lexer,
    pub(crate) chart: Chart,
    pub(crate) driver: Driver,
    /// Of the sets of symbols that the lexer and the driver have learnt.
    generation: UniqueId,
    /// Whether the recognizer has other limits than the grammar's.
    pub(crate) has_own_limits: bool,
}

impl Scratch {
    /// Scratch for parsing with `scanless`.
    pub fn new(scanless: &Scanless) -> Box<Scratch> {
        let chart = Chart::new(scanless.grammar());
        Box::new(Scratch {
            scanless: scanless.clone(),
            lexer: Lexer::new(&scanless.compiled),
            generation: chart.recognizer.generation(),
            chart,
            driver: Driver::new(),
            has_own_limits: false,
        })
    }

    /// Forgets the input and its limits, and frees whatever exceeds the limit on caches.
    pub(crate) fn reset(&mut self) {
        if std::mem::take(&mut self.has_own_limits) {
            self.chart.recognizer.set_limits(self.scanless.grammar().limits().clone());
        }
        self.chart.reset();
        if self.generation != self.chart.recognizer.generation() {
            self.generation = self.chart.recognizer.generation();
            self.lexer = Lexer::new(&self.scanless.compiled);
            self.driver = Driver::new();
        }
        let limits = self.chart.recognizer.limits();
        self.lexer.restart(limits);
        if self.driver.shrink(limits) {
            self.lexer.forget_consumer();
        }
    }

    /// Its chart, to be fed from `input`.
    #[inline]
    pub(crate) fn reader<'i>(&mut self, input: Input<'i>) -> TextReader<'_, 'i> {
        ChartReader { chart: &mut self.chart, source: self.lexer.source(input) }
    }
}
