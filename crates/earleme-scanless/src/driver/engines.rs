//! Takes a source through the two engines.

use earleme_lexer::{
    bocage::Order,
    grammar::{Limit, LimitError, Limits, internal::InnerSymbol},
    internal::{SourceState, Standstill, TokenSource},
    recognizer::internal::{Earleme, RecognizerExt},
    semantics::{
        Tree,
        internal::{GlrParser, Halt, Span, TreeBuilderExt},
    },
};

use super::{
    anchors::{Anchor, Anchors, INTERVAL, Lookback},
    consumer::GlrConsumer,
    seeding::Seeding,
    strategy::Strategy,
};
use crate::{
    SyntaxError,
    chart::{Chart, ChartReader},
    repair::FURTHEST_BACK,
    report::{LOOKBACK_BYTES, LOOKBACK_TOKENS},
};

/// What is wanted of one input.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Task {
    pub(crate) strategy: Strategy,
    /// `None` if no tree is.
    pub(crate) order: Option<Order>,
    pub(crate) on_error: OnError,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OnError {
    Stop,
    /// Reads on, and says with each error how it was repaired.
    Repair,
    /// Reads on until it has found so many, and keeps the repairs to itself.
    List(usize),
}

/// Why reading has stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// It cannot go on without more input.
    Starved,
    /// The input has ended, and is a sentence.
    Accepted,
    Rejected,
}

/// It keeps what the GLR parser has learnt from one input to the next.
#[derive(Debug)]
pub(crate) struct Driver {
    /// Made when it is first used.
    parser: Option<Box<GlrParser>>,
    pub(crate) task: Task,
    /// Where the chart begins if it has to take over.
    start: SourceState,
    anchors: Anchors,
    seeding: Seeding,
    /// No report or repair looks at the tokens before so many, since the text may not give those.
    floor: usize,
    /// The errors that have been repaired, the text that that skipped, and how many they are.
    pub(crate) errors: Vec<SyntaxError>,
    pub(crate) skipped: Vec<Span>,
    pub(super) repairs: usize,
}

impl Driver {
    pub(crate) fn new() -> Driver {
        Driver {
            parser: None,
            task: Task { strategy: Strategy::Chart, order: None, on_error: OnError::Stop },
            start: SourceState::default(),
            anchors: Anchors::default(),
            seeding: Seeding::default(),
            floor: 0,
            errors: Vec::new(),
            skipped: Vec::new(),
            repairs: 0,
        }
    }

    /// Frees whatever exceeds [`Limit::Cache`]. Returns whether the parser's states are forgotten.
    pub(crate) fn shrink(&mut self, limits: &Limits) -> bool {
        let Some(parser) = &mut self.parser else { return false };
        if !parser.is_overgrown(limits) {
            return false;
        }
        parser.release();
        self.parser.take_if(|parser| parser.is_overgrown(limits)).is_some()
    }

    /// The GLR parser, unless the chart is what reads.
    pub(crate) fn parser(&mut self) -> Option<&mut GlrParser> {
        if self.is_on_chart() { None } else { self.parser.as_deref_mut() }
    }

    pub(crate) fn is_on_chart(&self) -> bool {
        self.task.strategy == Strategy::Chart
    }

    /// Begins `task` where `reader` is. About so many `tokens` will come.
    pub(crate) fn begin<S: TokenSource>(
        &mut self,
        task: Task,
        reader: &mut ChartReader<'_, S>,
        tokens: usize,
    ) {
        self.task = task;
        self.start = reader.source.state();
        self.forget_errors();
        let earleme = reader.chart.earleme();
        if earleme > 0 {
            // Only the chart knows of the tokens that a caller has had read already.
            self.task.strategy = Strategy::Chart;
            if task.on_error != OnError::Stop {
                self.floor = earleme as usize;
                reader.chart.note_resumption(self.start);
            }
            return;
        }
        if self.is_on_chart() {
            reader.chart.note_resumption(self.start);
            return;
        }
        let grammar = reader.chart.recognizer.grammar();
        let parser = self.parser.get_or_insert_with(|| Box::new(GlrParser::new(grammar)));
        parser.restart(task.order, tokens);
        if task.strategy.is_persistent() {
            parser.persist();
        }
        self.anchors.restart(parser, self.start);
    }

    fn forget_errors(&mut self) {
        self.seeding = Seeding::default();
        self.floor = 0;
        self.errors.clear();
        self.skipped.clear();
        self.repairs = 0;
    }

    /// Reads as far as it can. Unless the input `is_complete`, more of it may come.
    pub(crate) fn read<S: TokenSource>(
        &mut self,
        reader: &mut ChartReader<'_, S>,
        is_complete: bool,
    ) -> Result<Status, Halt> {
        if !self.is_on_chart() {
            match self.read_by_glr(reader, is_complete) {
                // Only the chart knows of the empty sentence.
                Ok(Status::Rejected) if self.is_empty_sentence(reader) => {
                    reader.chart.clear();
                    self.task.strategy = Strategy::Chart;
                    return Ok(Status::Accepted);
                }
                Ok(status) => return Ok(status),
                Err(halt) => self.give_way(reader, halt)?,
            }
        }
        if !is_complete {
            return Ok(Status::Starved);
        }
        self.read_into_chart(reader)?;
        Ok(if reader.is_finished() { Status::Accepted } else { Status::Rejected })
    }

    fn is_empty_sentence<S: TokenSource>(&self, reader: &ChartReader<'_, S>) -> bool {
        let inner = reader.chart.recognizer.inner();
        self.parser.as_ref().is_some_and(|parser| parser.tokens_read() == 0)
            && reader.source.is_at_end()
            && inner.bnf.is_nullable(inner.start)
    }

    fn read_by_glr<S: TokenSource>(
        &mut self,
        reader: &mut ChartReader<'_, S>,
        is_complete: bool,
    ) -> Result<Status, Halt> {
        let meter = reader.chart.recognizer.meter();
        let Some(lower_limit) = self.task.strategy.work_limit(meter.limits()) else {
            return self.pour(reader, is_complete);
        };
        let usual_limit = meter.limits().get(Limit::Work);
        *meter = meter.with_work_limit(lower_limit);
        let status = self.pour(reader, is_complete);
        let meter = reader.chart.recognizer.meter();
        *meter = meter.with_work_limit(usual_limit);
        status
    }

    fn pour<S: TokenSource>(
        &mut self,
        reader: &mut ChartReader<'_, S>,
        is_complete: bool,
    ) -> Result<Status, Halt> {
        let lookback = self.lookback();
        let parser = self.parser.as_deref_mut().expect("it is made when a task begins");
        let cx = &mut reader.chart.recognizer.context();
        let source = &mut reader.source;
        loop {
            let standstill = match self.task.order {
                Some(_) => source.pour(cx, &mut GlrConsumer::<true>(parser))?,
                None => source.pour(cx, &mut GlrConsumer::<false>(parser))?,
            };
            let status = match standstill {
                Standstill::Paused => None,
                Standstill::Drained if !is_complete => Some(Status::Starved),
                Standstill::Drained if parser.finish(cx)? => return Ok(Status::Accepted),
                Standstill::Drained | Standstill::Rejected => Some(Status::Rejected),
            };
            // An anchor at the end of what has come lets a stream forget a long gap.
            if status != Some(Status::Rejected) && parser.is_nearly_settled() {
                self.anchors.add(parser, source.state());
            }
            self.anchors.trim(parser, source.state().offset, lookback);
            if let Some(status) = status {
                return Ok(status);
            }
        }
    }

    /// Has the GLR parser read an input that it has accepted again, with no tree. Returns an anchor that
    /// is well before `offset`, and the symbols of its stack.
    pub(super) fn recognize_up_to<S: TokenSource>(
        &mut self,
        reader: &mut ChartReader<'_, S>,
        offset: u32,
    ) -> Result<(Vec<(InnerSymbol, Span)>, Anchor), Halt> {
        let parser = self.parser.as_deref_mut().expect("it is made when a task begins");
        parser.restart(None, 0);
        parser.persist();
        reader.source.restore(self.start);
        self.anchors.restart(parser, self.start);
        let cx = &mut reader.chart.recognizer.context();
        cx.meter.refill();
        let lookback = Lookback { tokens: INTERVAL, bytes: usize::MAX };
        while reader.source.pour(cx, &mut GlrConsumer::<false>(parser))? == Standstill::Paused
            && parser.settled_end() <= offset
        {
            self.anchors.add(parser, reader.source.state());
            self.anchors.trim(parser, reader.source.state().offset, lookback);
        }
        let anchor = self.anchors.oldest();
        Ok((parser.symbols_at(&anchor.snapshot), anchor.clone()))
    }

    /// Whether a repair may change tokens that are settled. A stream may have given out their trees.
    fn edits_settled_tokens(&self) -> bool {
        self.task.on_error != OnError::Stop && !self.task.strategy.is_persistent()
    }

    fn lookback(&self) -> Lookback {
        if self.edits_settled_tokens() {
            Lookback { tokens: FURTHEST_BACK as usize + 1, bytes: usize::MAX }
        } else {
            Lookback { tokens: LOOKBACK_TOKENS, bytes: LOOKBACK_BYTES }
        }
    }

    fn read_into_chart<S: TokenSource>(
        &self,
        reader: &mut ChartReader<'_, S>,
    ) -> Result<(), LimitError> {
        // A repair needs the earlier sets in full.
        match self.task.on_error {
            OnError::Stop => reader.read_for_parses(),
            OnError::Repair | OnError::List(_) => reader.read_on(),
        }
    }

    /// Has the chart start again after `halt`, or fails if it is not to.
    fn give_way<S: TokenSource>(
        &mut self,
        reader: &mut ChartReader<'_, S>,
        halt: Halt,
    ) -> Result<(), Halt> {
        let is_slow = self.parser().is_some_and(|parser| parser.is_slow());
        self.task.strategy.give_way(halt, is_slow)?;
        self.restart_on_chart(reader);
        Ok(())
    }

    /// Goes back to the start of the input, which the chart will read with a new allowance of work.
    fn restart_on_chart<S: TokenSource>(&mut self, reader: &mut ChartReader<'_, S>) {
        if let Some(parser) = self.parser() {
            reader.chart.tree_builder.take_over(parser);
        }
        self.task.strategy = Strategy::Chart;
        self.forget_errors();
        reader.chart.clear();
        reader.chart.note_resumption(self.start);
        reader.source.restore(self.start);
        let meter = reader.chart.recognizer.meter();
        meter.refill();
        meter.earlemes_read = 0;
        meter.fewest_earlemes = 0;
    }

    /// Brings the chart to the place at which the input was rejected.
    pub(crate) fn chart_error<S: TokenSource>(
        &mut self,
        reader: &mut ChartReader<'_, S>,
    ) -> Result<(), LimitError> {
        let Some(parser) = self.parser.as_deref().filter(|_| !self.is_on_chart()) else {
            return Ok(());
        };
        let error = reader.source.state();
        reader.chart.recognizer.meter().fewest_earlemes = parser.tokens_read();
        self.seeding.go_before(reader, parser, self.anchors.oldest())?;
        self.read_into_chart(reader)?;
        debug_assert_eq!(reader.source.state(), error, "both engines stop at one place");
        debug_assert_eq!(self.seeding.tokens_before(reader.chart.earleme()), parser.tokens_read());
        Ok(())
    }

    /// The earliest earleme that a report may look at.
    pub(super) fn report_floor(&self) -> Earleme {
        self.seeding.earleme_after(self.floor)
    }

    /// The earliest earleme at which a repair may make an edit.
    pub(super) fn repair_floor(&mut self) -> Earleme {
        let mut floor = self.floor;
        if !self.edits_settled_tokens()
            && let Some(parser) = self.parser()
        {
            floor = floor.max(parser.tokens_settled()).max(self.anchors.oldest().tokens());
        }
        self.seeding.earleme_after(floor)
    }

    /// Goes on from a repair that has been made in the chart, by an edit at the earleme `edited`.
    pub(super) fn follow_repair<S: TokenSource>(
        &mut self,
        reader: &mut ChartReader<'_, S>,
        edited: Earleme,
    ) -> Result<(), Halt> {
        reader.chart.note_resumption(reader.source.state());
        self.floor = self.seeding.tokens_before(reader.chart.earleme());
        if self.is_on_chart() {
            return Ok(());
        }
        self.seeding.resumption = Some(reader.point());
        match self.replay(reader, edited) {
            Ok(()) => Ok(()),
            Err(halt) => self.give_way(reader, halt),
        }
    }

    /// Takes the GLR parser back to before the earleme `edited`, and gives it the chart's tokens.
    fn replay<S: TokenSource>(
        &mut self,
        reader: &mut ChartReader<'_, S>,
        edited: Earleme,
    ) -> Result<(), Halt> {
        let parser = self.parser.as_deref_mut().expect("it is made when a task begins");
        let unchanged = self.seeding.tokens_before(edited);
        if unchanged < parser.tokens_settled() {
            parser.restore(&self.anchors.latest_within(unchanged).snapshot);
        } else if unchanged < parser.tokens_read() {
            parser.drop_undecided();
        }
        parser.pause_after(usize::MAX);
        for earleme in self.seeding.earleme_after(parser.tokens_read())..reader.chart.earleme() {
            let (tokens, span) = reader.chart.token(earleme);
            let cx = &mut reader.chart.recognizer.context();
            let is_read = match self.task.order {
                Some(_) => parser.read::<true>(cx, tokens, span)?,
                None => parser.read::<false>(cx, tokens, span)?,
            };
            debug_assert!(is_read, "both engines read the same tokens");
        }
        self.anchors.restart(parser, reader.source.state());
        // The anchor has a copy of what is undecided.
        reader.chart.recognizer.meter().spend(parser.tokens_read() - parser.tokens_settled())?;
        Ok(())
    }

    /// The first tree of an input that has been accepted, if one is wanted.
    pub(crate) fn tree(&mut self, chart: &mut Chart) -> Result<Option<Tree>, LimitError> {
        let Some(order) = self.task.order else { return Ok(None) };
        match self.parser() {
            Some(parser) => Ok(Some(parser.tree())),
            None => chart.first_tree(order),
        }
    }

    /// Says that a stream is to hold `length` bytes. Returns the offset from which it must keep them.
    pub(crate) fn keep_from(&mut self, length: usize, limits: &Limits) -> usize {
        self.task.strategy = self.task.strategy.at_length(length, limits);
        match self.task.strategy {
            Strategy::GlrOnly => self.anchors.oldest().state.offset,
            _ => 0,
        }
    }

    /// Says that a stream has dropped its first `bytes`, and offsets count from after them.
    pub(crate) fn rebase(&mut self, chart: &mut Chart, bytes: usize) {
        debug_assert_eq!(self.task.strategy, Strategy::GlrOnly);
        if let Some(parser) = self.parser() {
            parser.rebase(bytes as u32);
        }
        self.anchors.rebase(bytes);
        self.seeding.rebase(chart, bytes);
        self.skipped.retain(|span| span.start as usize >= bytes);
        for span in &mut self.skipped {
            span.rebase(bytes as u32);
        }
    }
}
