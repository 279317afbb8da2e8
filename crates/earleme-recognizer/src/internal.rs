//! What the crates above may touch beyond the public API. It may change in any release.
//!
//! They may look at the [`Chart`], but change it only through [`RecognizerExt`].
//!
//! Error messages are made from [`RecognizerExt::innermost_progress`],
//! [`RecognizerExt::shortest_ending`] and [`RecognizerExt::awaited_symbols`]. Their answers depend only
//! on the LR stacks that the input leaves alive: not on earlier inputs, nor on Leo items, nor on whether
//! the symbols at the bottom of all those stacks were read as their tokens or each as one token.

use earleme_ahfa::grammar::{
    LimitError, Limits, SymbolId,
    internal::{
        Context, Inner, InnerSymbol, Meter, Place, ProductionId, Shortest, SlotId, SymbolSet,
        SymbolSets, UniqueId,
    },
};

use crate::{
    Activity, Progress, Recognizer, chart::Set, digest, ending, leo::Extent, origins, progress,
};
pub use crate::{
    chart::{Chart, Earleme, Entry, WIDE},
    checkpoint::Detour,
    tables::Group,
};

/// Reading by sets of symbols, and the questions that trees and error reports are made from.
pub trait RecognizerExt {
    fn limits(&self) -> &Limits;

    fn meter(&mut self) -> &mut Meter;

    /// Has `bytes` charged for each earleme, on behalf of a layer above.
    fn charge_each_earleme(&mut self, bytes: usize);

    /// It changes when the ids of groups and symbol sets lose their meanings.
    fn generation(&self) -> UniqueId;

    fn inner(&self) -> &Inner;

    fn chart(&self) -> &Chart;

    /// Whether a rule of `group` completes `symbol`, or a piece of a production that it stands for.
    fn completes(&self, group: Group, symbol: InnerSymbol) -> bool;

    /// The productions by which `group` completes `symbol`, in their order of preference.
    fn completions(&mut self, group: Group, symbol: InnerSymbol) -> &[ProductionId];

    fn has_completions(&mut self, group: Group, symbol: InnerSymbol) -> bool;

    /// The tokens of one earleme that were read to get to `earleme`.
    fn tokens_to(&self, earleme: Earleme) -> SymbolSet;

    /// Where the rules that are under way or complete at `earleme` began, latest first.
    fn origins_at(&self, earleme: Earleme) -> impl Iterator<Item = Earleme>;

    fn sets(&self) -> &SymbolSets;

    /// Its sets of symbols and its meter, for a lexer or another engine to share.
    fn context(&mut self) -> Context<'_>;

    /// Reads those of `tokens` that are expected as alternatives of one earleme, or returns false
    /// if none is. Nothing may be on offer.
    fn read_any(&mut self, tokens: SymbolSet) -> Result<bool, LimitError>;

    fn expected_set(&mut self) -> SymbolSet;

    fn expected_set_at(&mut self, earleme: Earleme) -> SymbolSet;

    /// Whether the latest set is so wide that it may pay to look ahead.
    fn is_wide(&self) -> bool;

    /// The terminals that may be expected after `tokens`. All that will be are among them.
    fn wanted_after(&mut self, tokens: SymbolSet) -> SymbolSet;

    /// As [`Self::read_any`], before one of `next`, or before the end of the input if that is empty.
    /// If that turns out not to be expected, the set is made in full, so that the error is exact.
    fn read_before(&mut self, tokens: SymbolSet, next: SymbolSet) -> Result<bool, LimitError>;

    /// Checks the limits, with `bytes` held by a layer above.
    fn audit_with(&mut self, bytes: usize) -> Result<(), LimitError>;

    /// Goes back to `earleme` for a trial. [`Self::end_detour`] comes back to the current point, and
    /// leaves every checkpoint as valid as it was.
    fn begin_detour(&mut self, earleme: Earleme) -> Detour;

    fn end_detour(&mut self, detour: Detour) -> Result<(), LimitError>;

    /// Goes back to `earleme`, with nothing on offer.
    fn rewind(&mut self, earleme: Earleme);

    /// Unless `may_end`, this leaves out what holds only if the input ends at `earleme`.
    fn was_active(
        &mut self,
        symbol: SymbolId,
        activity: Activity,
        earleme: Earleme,
        may_end: bool,
    ) -> bool;

    /// Calls `visit` with the start of each token of `terminal` that ends at `end`, latest first.
    fn token_starts(&self, terminal: InnerSymbol, end: Earleme, visit: impl FnMut(Earleme));

    /// Whether the production of `slot`, which is predicted at `origin`, has read its earlier slots
    /// from there to `earleme`.
    fn awaits(&mut self, slot: SlotId, origin: Earleme, earleme: Earleme) -> bool;

    /// Calls `visit` with each origin, from `floor` on, from which a production has come to `place`
    /// at `earleme`. An origin may come more than once.
    fn origins(
        &mut self,
        place: Place,
        earleme: Earleme,
        floor: Earleme,
        visit: impl FnMut(Earleme),
    );

    /// The rules that have read something, from the latest few origins that have a rule still open.
    fn innermost_progress(&mut self, origins: usize) -> Vec<Progress>;

    /// The fewest terminals that would make the input a sentence, or `None` if nothing would.
    ///
    /// It closes the open rules from the inside out. After looking at `effort` of them, it settles
    /// for closing as many as it has reached. `shortest` is that of `Inner::shortest`.
    fn shortest_ending(
        &mut self,
        shortest: &Shortest,
        effort: usize,
    ) -> Result<Option<Vec<SymbolId>>, LimitError>;

    /// The symbols that the rules under way await next, those of the innermost rules first, and
    /// within one origin in the order of the grammar.
    fn awaited_symbols(&self) -> Vec<InnerSymbol>;

    /// A digest of the open rules. Two inputs that agree up to `base` and have the same digest
    /// accept the same continuations, but for the rare collision.
    fn digest(&mut self, base: Earleme) -> u64;

    /// Fills `entries` with the set at `earleme` as it would be without Leo items, down to origin
    /// `floor`. Given a `recursion`, it restores only the chains of that one.
    fn unabridged(
        &mut self,
        earleme: Earleme,
        recursion: Option<u32>,
        floor: Earleme,
        entries: &mut Vec<Entry>,
    );
}

impl RecognizerExt for Recognizer {
    fn limits(&self) -> &Limits {
        self.recognition.meter.limits()
    }

    #[inline(always)]
    fn meter(&mut self) -> &mut Meter {
        &mut self.recognition.meter
    }

    fn charge_each_earleme(&mut self, bytes: usize) {
        self.builder.auditor.earleme_overhead = bytes;
    }

    #[inline]
    fn generation(&self) -> UniqueId {
        self.recognition.tables.sets.generation()
    }

    #[inline(always)]
    fn inner(&self) -> &Inner {
        self.recognition.tables.inner()
    }

    #[inline(always)]
    fn chart(&self) -> &Chart {
        &self.recognition.chart
    }

    #[inline]
    fn completes(&self, group: Group, symbol: InnerSymbol) -> bool {
        self.recognition.tables.completes(group, symbol)
    }

    fn completions(&mut self, group: Group, symbol: InnerSymbol) -> &[ProductionId] {
        self.recognition.tables.completions(group, symbol)
    }

    #[inline(always)]
    fn has_completions(&mut self, group: Group, symbol: InnerSymbol) -> bool {
        self.recognition.tables.has_completions(group, symbol)
    }

    fn tokens_to(&self, earleme: Earleme) -> SymbolSet {
        self.recognition.chart.set(earleme).tokens()
    }

    fn origins_at(&self, earleme: Earleme) -> impl Iterator<Item = Earleme> {
        self.recognition.chart.entries(earleme).iter().map(|entry| entry.origin)
    }

    #[inline(always)]
    fn sets(&self) -> &SymbolSets {
        &self.recognition.tables.sets
    }

    #[inline(always)]
    fn context(&mut self) -> Context<'_> {
        Context { sets: &mut self.recognition.tables.sets, meter: &mut self.recognition.meter }
    }

    #[inline(always)]
    fn read_any(&mut self, tokens: SymbolSet) -> Result<bool, LimitError> {
        Recognizer::read_any(self, tokens)
    }

    #[inline(always)]
    fn expected_set(&mut self) -> SymbolSet {
        Recognizer::expected_set(self)
    }

    #[inline(always)]
    fn expected_set_at(&mut self, earleme: Earleme) -> SymbolSet {
        self.recognition.expected_at(earleme)
    }

    #[inline(always)]
    fn is_wide(&self) -> bool {
        self.recognition.chart.latest_set().has(Set::WIDE)
    }

    #[inline]
    fn wanted_after(&mut self, tokens: SymbolSet) -> SymbolSet {
        self.recognition.wanted_after(tokens)
    }

    fn read_before(&mut self, tokens: SymbolSet, next: SymbolSet) -> Result<bool, LimitError> {
        let earleme = self.recognition.chart.earleme();
        if !self.builder.step_before(&mut self.recognition, tokens, next)? {
            return Ok(false);
        }
        let is_followed = if next == SymbolSet::EMPTY {
            self.is_accepted()
        } else {
            let expected = self.expected_set();
            self.sets().intersect(next, expected)
        };
        if is_followed {
            return Ok(true);
        }
        self.rewind(earleme);
        self.read_any(tokens)
    }

    #[inline]
    fn audit_with(&mut self, bytes: usize) -> Result<(), LimitError> {
        self.builder.auditor.check(&mut self.recognition, bytes)
    }

    fn begin_detour(&mut self, earleme: Earleme) -> Detour {
        let later = earleme + 1..=self.recognition.chart.earleme();
        let tokens = later.map(|end| self.tokens_to(end)).collect();
        let detour = Detour { earleme, tokens, history: self.history.clone() };
        self.rewind(earleme);
        detour
    }

    fn end_detour(&mut self, detour: Detour) -> Result<(), LimitError> {
        self.rewind(detour.earleme);
        for tokens in detour.tokens {
            let is_read = self.read_any(tokens)?;
            debug_assert!(is_read, "these tokens have been read here before");
        }
        self.history = detour.history;
        Ok(())
    }

    #[inline]
    fn rewind(&mut self, earleme: Earleme) {
        Recognizer::rewind(self, earleme)
    }

    #[inline]
    fn was_active(
        &mut self,
        symbol: SymbolId,
        activity: Activity,
        earleme: Earleme,
        may_end: bool,
    ) -> bool {
        let active = self.activities.symbols(&mut self.recognition, earleme, activity, may_end);
        active.binary_search(&symbol).is_ok()
    }

    #[inline]
    fn token_starts(&self, terminal: InnerSymbol, end: Earleme, visit: impl FnMut(Earleme)) {
        self.recognition.token_starts(terminal, end, visit)
    }

    #[inline(always)]
    fn awaits(&mut self, slot: SlotId, origin: Earleme, earleme: Earleme) -> bool {
        self.piece_search.awaits(&mut self.recognition, slot, origin, earleme)
    }

    #[inline]
    fn origins(
        &mut self,
        place: Place,
        earleme: Earleme,
        floor: Earleme,
        visit: impl FnMut(Earleme),
    ) {
        origins::for_each_origin(&mut self.recognition, place, earleme, floor, visit)
    }

    #[inline]
    fn innermost_progress(&mut self, origins: usize) -> Vec<Progress> {
        progress::innermost(&mut self.recognition, &mut self.restorer, origins)
    }

    #[inline]
    fn shortest_ending(
        &mut self,
        shortest: &Shortest,
        effort: usize,
    ) -> Result<Option<Vec<SymbolId>>, LimitError> {
        ending::shortest_ending(&mut self.recognition, shortest, effort)
    }

    #[inline]
    fn awaited_symbols(&self) -> Vec<InnerSymbol> {
        progress::awaited_symbols(&self.recognition)
    }

    #[inline]
    fn digest(&mut self, base: Earleme) -> u64 {
        digest::digest(&mut self.recognition, base)
    }

    #[inline]
    fn unabridged(
        &mut self,
        earleme: Earleme,
        recursion: Option<u32>,
        floor: Earleme,
        entries: &mut Vec<Entry>,
    ) {
        self.restorer.restore(&mut self.recognition, Extent { earleme, floor, recursion }, entries)
    }
}
