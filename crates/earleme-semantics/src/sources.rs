//! The two things that a tree is built from: the chart itself, for the first parse, and a parse
//! that a bocage has listed.

use std::ops::Range;

use earleme_bocage::{
    grammar::{
        LimitError, Visibility,
        internal::{FieldId, GrammarExt, InnerSymbol, Memo, Role, Slot, SlotId},
    },
    internal::{Chooser, Derivation, Deriver, Interruption, StepId, local_order},
    recognizer::internal::{Earleme, Group, RecognizerExt},
};

use crate::{
    plans::Plan,
    tree::{LabelId, LabelMaker, label_of},
};

/// The work of writing one child.
const CHILD_WORK: usize = 20;

/// A child, and what comes before it.
pub(crate) struct Division<At> {
    pub(crate) middle: Earleme,
    pub(crate) child: At,
    pub(crate) rest: At,
}

/// Makes the choices of one parse, from the root down and from right to left.
pub(crate) trait Source {
    /// What the source needs to remember about a node that is still to be divided.
    type At: Copy;

    /// The top symbol makes a node even if it is spliced.
    fn plan(
        &mut self,
        at: Self::At,
        symbol: InnerSymbol,
        span: Range<Earleme>,
        is_top: bool,
    ) -> Plan;

    fn divide(
        &mut self,
        at: Self::At,
        id: SlotId,
        slot: &Slot,
        span: Range<Earleme>,
    ) -> Division<Self::At>;

    fn labels(&mut self) -> &mut LabelMaker;

    /// Called after so many children, with the bytes that the tree has so far.
    fn audit(&mut self, children: usize, bytes: usize) -> Result<(), LimitError>;
}

pub(crate) struct Listed<'a> {
    pub(crate) parse: Derivation<'a>,
    pub(crate) labels: &'a mut LabelMaker,
}

impl Source for Listed<'_> {
    type At = StepId;

    fn plan(&mut self, at: StepId, _: InnerSymbol, _: Range<Earleme>, is_top: bool) -> Plan {
        let Derivation { grammar, steps, .. } = self.parse;
        let (bnf, id) = (&grammar.inner().bnf, steps[at.index()].slot);
        let slot = bnf.slot(id);
        match bnf.production(slot.production).role {
            Role::Token => Plan::new(Some(LabelId::token(slot.source)), None),
            _ => Plan::new(label_of(grammar, slot.production, is_top), Some(id)),
        }
    }

    fn divide(&mut self, at: StepId, _: SlotId, _: &Slot, _: Range<Earleme>) -> Division<StepId> {
        let step = self.parse.steps[at.index()];
        Division {
            middle: step.middle,
            child: step.cause.unwrap_or(at),
            rest: step.predecessor.unwrap_or(at),
        }
    }

    fn labels(&mut self) -> &mut LabelMaker {
        self.labels
    }

    /// The tree is no larger than the bocage, which has been charged for.
    fn audit(&mut self, _: usize, _: usize) -> Result<(), LimitError> {
        Ok(())
    }
}

/// What a walk of the chart has come across, as bits.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Findings(u8);

impl Findings {
    /// A choice that remains when only the top rank is kept.
    const TIE: Findings = Findings(1);
    const OUTRANKED_CHOICE: Findings = Findings(2);
    /// A cyclic symbol. Only the bocage knows which of its choices lead anywhere.
    const CYCLE: Findings = Findings(4);
    /// A choice of productions that ordered choice does not make by their order alone.
    const NEEDS_COMPARISON: Findings = Findings(8);

    #[inline(always)]
    fn note(&mut self, finding: Findings, is_found: bool) {
        self.0 |= if is_found { finding.0 } else { 0 };
    }

    #[inline(always)]
    fn has(self, finding: Findings) -> bool {
        self.0 & finding.0 != 0
    }

    pub(crate) fn is_ambiguous(self, top_rank_only: bool) -> bool {
        self.has(Findings::TIE) || (self.0 != 0 && !top_rank_only)
    }

    pub(crate) fn has_cycle(self) -> bool {
        self.has(Findings::CYCLE)
    }
}

/// The first choices that groups make for symbols, down through unit productions.
pub(crate) type Plans = Memo<(Plan, Findings)>;

/// The single-parse fast path: takes the first choice everywhere, and makes no bocage nodes.
pub(crate) struct FirstChoices<'a, 'r> {
    pub(crate) deriver: &'a mut Deriver<'r>,
    pub(crate) labels: &'a mut LabelMaker,
    pub(crate) plans: &'a mut Plans,
    pub(crate) findings: Findings,
    /// Under ordered choice, until it is interrupted. The tree is of no use after that.
    pub(crate) chooser: Option<Chooser<'a>>,
    pub(crate) limit_reached: Option<LimitError>,
}

impl FirstChoices<'_, '_> {
    /// Ordered choice has its say only if `span` is given.
    #[cold]
    fn make_plan(
        &mut self,
        group: Group,
        mut symbol: InnerSymbol,
        span: Option<Range<Earleme>>,
        is_top: bool,
    ) -> (Plan, Findings) {
        let grammar = self.labels.labels.grammar.clone();
        let bnf = &grammar.inner().bnf;
        let (mut chain, mut findings, mut field) =
            (Vec::new(), Findings::default(), FieldId::default());
        let last_slot = loop {
            let productions = self.deriver.recognizer.completions(group, symbol);
            debug_assert!(productions.is_sorted_by_key(|&id| local_order::production_key(bnf, id)));
            let (mut chosen, first, mut needs_comparison) =
                (productions[0], bnf.production(productions[0]), false);
            for other in productions[1..].iter().map(|&it| bnf.production(it)) {
                findings.note(
                    if first.outranks(other) { Findings::OUTRANKED_CHOICE } else { Findings::TIE },
                    true,
                );
                needs_comparison |= first.operands.is_some() || first.rule() == other.rule();
            }
            findings.note(Findings::NEEDS_COMPARISON, needs_comparison);
            if productions.iter().any(|&it| bnf.is_cyclic(bnf.production(it).lhs)) {
                return (Plan::new(Some(LabelId::SKIPPED), None), Findings::CYCLE);
            } else if let Some(span) = span.clone().filter(|_| needs_comparison) {
                chosen = self
                    .choose(|it, deriver| it.production(deriver, symbol, span))
                    .unwrap_or(chosen);
            }
            let label = label_of(&grammar, chosen, is_top && chain.is_empty());
            chain
                .extend(label.map(|label| self.labels.in_field(label, std::mem::take(&mut field))));
            // The field of a spliced child has to be handed down, so the chain ends above it.
            let is_unlabelled = |slot: &Slot| slot.field == FieldId::default();
            let makes_node = |slot: &Slot| {
                grammar.symbols()[slot.source.index()].visibility() != Visibility::Spliced
                    && !bnf.is_items(slot.symbol)
            };
            match *bnf.slots(chosen) {
                [only] if !only.hidden && only.terminal => {
                    field = if is_unlabelled(&only) { field } else { only.field };
                    chain.push(self.labels.in_field(LabelId::token(only.source), field));
                    break None;
                }
                [only] if !only.hidden && (is_unlabelled(&only) || makes_node(&only)) => {
                    (symbol, field) =
                        (only.symbol, if is_unlabelled(&only) { field } else { only.field });
                }
                _ => break Some(bnf.last_slot(chosen)),
            }
        };

        let label =
            chain.into_iter().rev().reduce(|child, parent| self.labels.chain(parent, child));
        (Plan::new(label, last_slot), findings)
    }

    #[cold]
    fn choose<T>(
        &mut self,
        ask: impl FnOnce(&mut Chooser<'_>, &mut Deriver<'_>) -> Result<Option<T>, Interruption>,
    ) -> Option<T> {
        ask(self.chooser.as_mut()?, self.deriver).unwrap_or_else(|interruption| {
            match interruption {
                Interruption::NeedsBocage => self.findings.note(Findings::CYCLE, true),
                Interruption::Limit(error) => self.limit_reached = Some(error),
            }
            self.chooser = None;
            None
        })
    }
}

impl Source for FirstChoices<'_, '_> {
    type At = Group;

    #[inline(always)]
    fn plan(
        &mut self,
        group: Group,
        symbol: InnerSymbol,
        span: Range<Earleme>,
        is_top: bool,
    ) -> Plan {
        let question = 2 * symbol.index() + usize::from(is_top);
        let (mut plan, mut findings) =
            self.plans.get(group.index(), question).unwrap_or_else(|| {
                let answer = self.make_plan(group, symbol, None, is_top);
                self.plans.insert(group.index(), question, answer)
            });
        if findings.has(Findings::NEEDS_COMPARISON) && self.chooser.is_some() {
            (plan, findings) = self.make_plan(group, symbol, Some(span), is_top);
        }
        self.findings.note(findings, true);
        plan
    }

    #[inline(always)]
    fn divide(
        &mut self,
        at: Group,
        id: SlotId,
        slot: &Slot,
        span: Range<Earleme>,
    ) -> Division<Group> {
        let key = |middle| local_order::split_key(slot, middle, span.end);
        let mut division = Division { middle: span.end, child: at, rest: at };
        let mut splits = 0;
        self.deriver.splits(id, slot, span.start, span.end, |split| {
            if splits == 0 || key(split.middle) < key(division.middle) {
                division.middle = split.middle;
                division.child = split.group;
            }
            splits += 1;
        });
        if splits > 1 {
            self.findings.note(Findings::TIE, true);
            if self.chooser.is_some()
                && let Some(middle) =
                    self.choose(|chooser, deriver| chooser.middle(deriver, id, span.clone()))
            {
                division.middle = middle;
                division.child = self.deriver.group(slot.symbol, middle, span.end);
            }
        }
        division
    }

    #[inline(always)]
    fn labels(&mut self) -> &mut LabelMaker {
        self.labels
    }

    fn audit(&mut self, children: usize, bytes: usize) -> Result<(), LimitError> {
        self.limit_reached.take().map_or(Ok(()), Err)?;
        let recognizer = &mut *self.deriver.recognizer;
        recognizer.meter().charge(children * CHILD_WORK);
        let held = || bytes + self.chooser.as_ref().map_or(0, Chooser::memory_usage);
        if recognizer.meter().is_audit_due() { recognizer.audit_with(held()) } else { Ok(()) }
    }
}
