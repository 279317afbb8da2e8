//! Starts a chart in the middle of an input.
//!
//! The symbols on an LR stack stand for all the tokens that they derive. A chart that reads those
//! symbols, as if they were tokens, comes to the same open rules as one that reads the tokens.

use earleme_lexer::{
    grammar::{
        LimitError,
        internal::{InnerSymbol, SymbolSet},
    },
    internal::TokenSource,
    recognizer::internal::{Earleme, RecognizerExt},
    semantics::internal::{GlrParser, Span},
};
use hashbrown::HashMap;

use super::anchors::Anchor;
use crate::{
    chart::{Chart, ChartReader, Point},
    report::first_terminals,
};

/// The work of giving the chart one symbol.
const SYMBOL_WORK: usize = 20;

/// How the chart's earlemes correspond to the tokens of the input. By default they are the same.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Seeding {
    /// So many tokens have been given as so many symbols. The rest is one earleme for each token.
    tokens: usize,
    symbols: Earleme,
    /// Up to here the chart agrees with the GLR parser, and from here on the source can feed it.
    pub(super) resumption: Option<Point>,
}

impl Seeding {
    /// The earleme after so many tokens, or the first after the symbols if it is among those.
    pub(super) fn earleme_after(&self, tokens: usize) -> Earleme {
        self.symbols + tokens.saturating_sub(self.tokens) as Earleme
    }

    pub(super) fn tokens_before(&self, earleme: Earleme) -> usize {
        self.tokens + (earleme - self.symbols) as usize
    }

    /// Brings `reader` to `anchor`, or to some earlier point.
    ///
    /// Seeding costs as much as the stack is deep. So the chart is kept from one error to the next
    /// until the parse has gone further than that, which keeps the time linear.
    pub(super) fn go_before<S: TokenSource>(
        &mut self,
        reader: &mut ChartReader<'_, S>,
        parser: &GlrParser,
        anchor: &Anchor,
    ) -> Result<(), LimitError> {
        let settled = anchor.snapshot.tokens_read();
        let cost = anchor.snapshot.depth() + anchor.undecided.len();
        if let Some(point) = self.resumption
            && settled.saturating_sub(self.tokens) <= cost
        {
            reader.go_back(point);
            return Ok(());
        }

        let symbols = parser.symbols_at(&anchor.snapshot);
        *self = Seeding { tokens: settled, symbols: symbols.len() as Earleme, resumption: None };
        reader.chart.clear();
        read_symbols(reader.chart, &symbols)?;
        for &(tokens, span) in &anchor.undecided {
            let is_read = reader.chart.read(tokens, span, None)?;
            debug_assert!(is_read, "both engines read the same tokens");
        }
        reader.chart.note_resumption(anchor.state);
        reader.source.restore(anchor.state);
        self.resumption = Some(reader.point());
        Ok(())
    }

    /// Has offsets count from `bytes` further on.
    pub(super) fn rebase(&mut self, chart: &mut Chart, bytes: usize) {
        let Some(point) = &mut self.resumption else { return };
        if point.state.offset >= bytes {
            point.state.rebase(bytes);
            chart.rebase(bytes);
        } else {
            self.resumption = None;
            chart.clear();
        }
    }
}

fn read_symbols(chart: &mut Chart, symbols: &[(InnerSymbol, Span)]) -> Result<(), LimitError> {
    // On a deep stack, each symbol could complete all those below it. Any terminal that begins the next
    // symbol tells the chart enough to leave that out.
    let mut beginnings = HashMap::new();
    let mut looks_ahead = false;
    for (index, &(symbol, span)) in symbols.iter().enumerate() {
        looks_ahead |= chart.recognizer.is_wide();
        let mut next = None;
        if looks_ahead && let Some(&(later, _)) = symbols.get(index + 1) {
            let inner = chart.recognizer.inner();
            let first =
                beginnings.entry(later).or_insert_with(|| first_terminals(inner, later).next());
            next = first.map(SymbolSet::of);
        }
        let is_read = chart.read(SymbolSet::of(symbol), span, next)?;
        debug_assert!(is_read, "a stack is the beginning of a sentence");
        chart.recognizer.meter().spend(SYMBOL_WORK)?;
    }
    Ok(())
}
