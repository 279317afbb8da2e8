//! Gives the chart a short sentence that has the first ambiguity of a long input.
//!
//! An ambiguity is explained from a forest, which costs many times what a tree does. So only the tokens
//! around it are real. Each symbol on the stack before them has its shortest sentence as a stand-in, and
//! after them comes the shortest ending.

use earleme_lexer::{
    grammar::{
        LimitError,
        internal::{InnerSymbol, Shortest, SymbolSet},
    },
    internal::TokenSource,
    recognizer::internal::RecognizerExt,
    semantics::internal::{Halt, Span},
};

use super::engines::Driver;
use crate::chart::{Chart, ChartReader};

/// The real tokens after the ambiguous symbol.
const MARGIN: usize = 1 << 10;

/// The most real tokens from its start on.
const MOST_TOKENS: usize = 4 << 10;

/// What the chart holds in the place of an ambiguous input.
#[derive(Clone, Copy, Debug)]
pub struct Abridgement {
    /// The first symbol that has another reading, or borders on one that has.
    pub ambiguous: Span,
    /// Whether some tokens at the start are stand-ins.
    pub has_stand_ins: bool,
    /// Where the real tokens end, if the ending is invented.
    pub cut_at: Option<usize>,
}

impl Driver {
    /// Fills the chart with a sentence that agrees with the input around `ambiguous`.
    pub(crate) fn abridge<S: TokenSource>(
        &mut self,
        reader: &mut ChartReader<'_, S>,
        shortest: &Shortest,
        ambiguous: Span,
    ) -> Result<Abridgement, Halt> {
        let (symbols, anchor) = self.recognize_up_to(reader, ambiguous.start)?;
        reader.chart.clear();
        reader.chart.recognizer.meter().refill();
        for &(symbol, span) in &symbols {
            read_stand_in(reader.chart, shortest, symbol, span)?;
        }
        for &(tokens, span) in &anchor.undecided {
            reader.chart.read(tokens, span, None)?;
        }
        reader.source.restore(anchor.state);

        let mut within = 0;
        let mut after = 0;
        let mut cut_at = None;
        while reader.read_token()? {
            let (_, span) = reader.chart.token(reader.chart.earleme() - 1);
            within += usize::from(span.start >= ambiguous.start);
            after += usize::from(span.start >= ambiguous.end);
            if after >= MARGIN || within >= MOST_TOKENS {
                read_ending(reader.chart, shortest, span.end)?;
                cut_at = Some(span.end as usize);
                break;
            }
        }
        debug_assert!(reader.chart.recognizer.is_accepted());
        Ok(Abridgement { ambiguous, has_stand_ins: !symbols.is_empty(), cut_at })
    }
}

/// Reads the shortest sentence of `symbol`, of which the last token takes all of `span`.
pub(super) fn read_stand_in(
    chart: &mut Chart,
    shortest: &Shortest,
    symbol: InnerSymbol,
    span: Span,
) -> Result<(), LimitError> {
    let mut tokens = Vec::new();
    shortest.expand(symbol.index(), &mut tokens);
    for (count, &token) in (1..).zip(&tokens) {
        let end = if count == tokens.len() { span.end } else { span.start };
        let is_read =
            chart.read(SymbolSet::of(InnerSymbol::new(token)), Span { end, ..span }, None)?;
        debug_assert!(is_read, "a stack is the beginning of a sentence");
    }
    Ok(())
}

fn read_ending(chart: &mut Chart, shortest: &Shortest, offset: u32) -> Result<(), LimitError> {
    for terminal in chart.recognizer.shortest_ending(shortest, usize::MAX)?.unwrap_or_default() {
        let tokens = chart.recognizer.sets().of_terminal(terminal);
        chart.read(tokens, Span { start: offset, end: offset }, None)?;
    }
    Ok(())
}
