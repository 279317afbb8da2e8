//! What the crates above may touch beyond the public API. It may change in any release.
//!
//! They may look at the [`Chart`], but change it only through [`RecognizerExt`].

use earleme_ahfa::grammar::{
    LimitError, Limits, SymbolId,
    internal::{
        Context, Inner, InnerSymbol, Meter, Place, ProductionId, Shortest, SlotId, SymbolSet,
        SymbolSets, UniqueId,
    },
};

use crate::{Activity, Progress, Recognizer};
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

    /// The symbols that the rules under way await next, those of the innermost rules first.
    fn awaited_symbols(&self) -> Vec<InnerSymbol>;

    /// A digest of the open rules. Two inputs that agree up to `base` and have the same digest
    /// accept the same continuations, but for the rare collision.
    fn digest(&self, base: Earleme) -> u64;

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
        self.meter.limits()
    }

    #[inline(always)]
    fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }

    fn charge_each_earleme(&mut self, bytes: usize) {
        self.earleme_overhead = bytes;
    }

    #[inline]
    fn generation(&self) -> UniqueId {
        self.tables.sets.generation()
    }

    #[inline(always)]
    fn inner(&self) -> &Inner {
        self.tables.inner()
    }

    #[inline(always)]
    fn chart(&self) -> &Chart {
        &self.chart
    }

    #[inline]
    fn completes(&self, group: Group, symbol: InnerSymbol) -> bool {
        self.tables.completes(group, symbol)
    }

    fn completions(&mut self, group: Group, symbol: InnerSymbol) -> &[ProductionId] {
        self.tables.completions(group, symbol)
    }

    #[inline(always)]
    fn has_completions(&mut self, group: Group, symbol: InnerSymbol) -> bool {
        self.tables.has_completions(group, symbol)
    }

    fn tokens_to(&self, earleme: Earleme) -> SymbolSet {
        self.chart.set(earleme).tokens()
    }

    fn origins_at(&self, earleme: Earleme) -> impl Iterator<Item = Earleme> {
        self.chart.entries(earleme).iter().map(|entry| entry.origin)
    }

    #[inline(always)]
    fn sets(&self) -> &SymbolSets {
        &self.tables.sets
    }

    #[inline(always)]
    fn context(&mut self) -> Context<'_> {
        Context { sets: &mut self.tables.sets, meter: &mut self.meter }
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
        Recognizer::expected_set_at(self, earleme)
    }

    #[inline(always)]
    fn is_wide(&self) -> bool {
        Recognizer::is_wide(self)
    }

    #[inline]
    fn wanted_after(&mut self, tokens: SymbolSet) -> SymbolSet {
        Recognizer::wanted_after(self, tokens)
    }

    #[inline]
    fn read_before(&mut self, tokens: SymbolSet, next: SymbolSet) -> Result<bool, LimitError> {
        Recognizer::read_before(self, tokens, next)
    }

    #[inline]
    fn audit_with(&mut self, bytes: usize) -> Result<(), LimitError> {
        Recognizer::audit_with(self, bytes)
    }

    #[inline]
    fn begin_detour(&mut self, earleme: Earleme) -> Detour {
        Recognizer::begin_detour(self, earleme)
    }

    #[inline]
    fn end_detour(&mut self, detour: Detour) -> Result<(), LimitError> {
        Recognizer::end_detour(self, detour)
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
        Recognizer::was_active(self, symbol, activity, earleme, may_end)
    }

    #[inline]
    fn token_starts(&self, terminal: InnerSymbol, end: Earleme, visit: impl FnMut(Earleme)) {
        Recognizer::token_starts(self, terminal, end, visit)
    }

    #[inline(always)]
    fn awaits(&mut self, slot: SlotId, origin: Earleme, earleme: Earleme) -> bool {
        Recognizer::awaits(self, slot, origin, earleme)
    }

    #[inline]
    fn origins(
        &mut self,
        place: Place,
        earleme: Earleme,
        floor: Earleme,
        visit: impl FnMut(Earleme),
    ) {
        Recognizer::origins(self, place, earleme, floor, visit)
    }

    #[inline]
    fn innermost_progress(&mut self, origins: usize) -> Vec<Progress> {
        Recognizer::innermost_progress(self, origins)
    }

    #[inline]
    fn shortest_ending(
        &mut self,
        shortest: &Shortest,
        effort: usize,
    ) -> Result<Option<Vec<SymbolId>>, LimitError> {
        Recognizer::shortest_ending(self, shortest, effort)
    }

    #[inline]
    fn awaited_symbols(&self) -> Vec<InnerSymbol> {
        Recognizer::awaited_symbols(self)
    }

    #[inline]
    fn digest(&self, base: Earleme) -> u64 {
        Recognizer::digest(self, base)
    }

    #[inline]
    fn unabridged(
        &mut self,
        earleme: Earleme,
        recursion: Option<u32>,
        floor: Earleme,
        entries: &mut Vec<Entry>,
    ) {
        Recognizer::unabridged(self, earleme, recursion, floor, entries)
    }
}
