//! The two things that a tree is built from: the chart itself, for the first parse, and a parse
//! that a bocage has listed.

use std::sync::Arc;

use earleme_bocage::{
    Parse,
    grammar::{
        Grammar, LimitError, Visibility,
        internal::{InnerSymbol, ProductionId, Role, Slot, SlotId},
    },
    internal::{Deriver, StepId},
    recognizer::internal::{Earleme, Group, Memo, Stamp},
};

use crate::labels::{LabelId, Labels};

/// The work of writing one child.
const CHILD_WORK: usize = 20;

/// How to write down a nonterminal that is not empty.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Plan {
    pub(crate) label: LabelId,
    last_slot: u32,
}

impl Plan {
    /// Stand-ins for `None`, which keep a plan in one register.
    const NO_LABEL: LabelId = LabelId::WRAPPER;
    const NO_SLOT: u32 = u32::MAX;

    fn new(label: Option<LabelId>, last_slot: Option<SlotId>) -> Plan {
        Plan {
            label: label.unwrap_or(Plan::NO_LABEL),
            last_slot: last_slot.map_or(Plan::NO_SLOT, |it| it.index() as u32),
        }
    }

    /// Whether it makes no node, so that its children go to its parent.
    #[inline(always)]
    pub(crate) fn is_spliced(self) -> bool {
        self.label == Plan::NO_LABEL
    }

    /// The last slot of the production that gives the children; `None` if the chain ends in a token.
    #[inline(always)]
    pub(crate) fn last_slot(self) -> Option<SlotId> {
        (self.last_slot != Plan::NO_SLOT).then_some(SlotId::new(self.last_slot as usize))
    }
}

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
    fn plan(&mut self, at: Self::At, symbol: InnerSymbol, is_top: bool) -> Plan;

    fn divide(
        &mut self,
        at: Self::At,
        id: SlotId,
        slot: &Slot,
        origin: Earleme,
        end: Earleme,
    ) -> Division<Self::At>;

    /// Called after so many children, with the bytes that the tree has so far.
    fn audit(&mut self, children: usize, bytes: usize) -> Result<(), LimitError>;
}

/// The label of the node that `production` makes, if it makes one.
fn label_of(grammar: &Grammar, production: ProductionId, is_top: bool) -> Option<LabelId> {
    let Role::Rule(rule) = grammar.inner().bnf.production(production).role else { return None };
    let symbol = &grammar.symbols()[grammar.rules()[rule.index()].lhs().index()];
    (is_top || symbol.visibility() != Visibility::Spliced).then(|| LabelId::rule(grammar, rule))
}

impl Source for &Parse<'_> {
    type At = StepId;

    fn plan(&mut self, at: StepId, _: InnerSymbol, is_top: bool) -> Plan {
        let (bnf, id) = (&self.grammar.inner().bnf, self.steps[at.index()].slot);
        let slot = bnf.slot(id);
        match bnf.production(slot.production).role {
            Role::Token => Plan::new(Some(LabelId::token(slot.source)), None),
            _ => Plan::new(label_of(self.grammar, slot.production, is_top), Some(id)),
        }
    }

    fn divide(
        &mut self,
        at: StepId,
        _: SlotId,
        _: &Slot,
        _: Earleme,
        _: Earleme,
    ) -> Division<StepId> {
        let step = self.steps[at.index()];
        Division {
            middle: step.middle,
            child: step.cause.unwrap_or(at),
            rest: step.predecessor.unwrap_or(at),
        }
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

    #[inline(always)]
    fn note(&mut self, finding: Findings, is_found: bool) {
        self.0 |= if is_found { finding.0 } else { 0 };
    }

    pub(crate) fn is_ambiguous(self, top_rank_only: bool) -> bool {
        self.0 & Findings::TIE.0 != 0 || (self.0 != 0 && !top_rank_only)
    }

    pub(crate) fn has_cycle(self) -> bool {
        self.0 & Findings::CYCLE.0 != 0
    }
}

/// The first choices that groups make for symbols, down through unit productions.
#[derive(Debug)]
pub(crate) struct Plans {
    /// Of the tables that the groups belong to.
    pub(crate) stamp: Option<Stamp>,
    pub(crate) labels: Arc<Labels>,
    by_group: Memo<(Plan, Findings)>,
    chains: Memo<LabelId>,
}

impl Plans {
    pub(crate) fn new(grammar: &Grammar, stamp: Option<Stamp>) -> Plans {
        let labels = Arc::new(Labels::new(grammar));
        Plans { stamp, labels, by_group: Memo::default(), chains: Memo::default() }
    }

    fn chain(&mut self, parent: LabelId, child: LabelId) -> LabelId {
        self.chains.get(parent.index(), child.index()).unwrap_or_else(|| {
            let label = Arc::make_mut(&mut self.labels).chain(parent, child);
            self.chains.insert(parent.index(), child.index(), label)
        })
    }
}

/// The single-parse fast path: takes the first choice everywhere, and makes no bocage nodes.
pub(crate) struct FirstChoices<'a, 'r> {
    pub(crate) deriver: &'a mut Deriver<'r>,
    pub(crate) plans: &'a mut Plans,
    pub(crate) findings: Findings,
}

impl FirstChoices<'_, '_> {
    #[cold]
    fn make_plan(
        &mut self,
        group: Group,
        mut symbol: InnerSymbol,
        is_top: bool,
    ) -> (Plan, Findings) {
        let recognizer = &mut *self.deriver.recognizer;
        let grammar = recognizer.grammar().clone();
        let bnf = &grammar.inner().bnf;
        let (mut chain, mut findings) = (Vec::new(), Findings::default());
        let last_slot = loop {
            let productions = recognizer.completions(group, symbol);
            let first = bnf.production(productions[0]);
            for &rival in &productions[1..] {
                let is_tie = !first.outranks(bnf.production(rival));
                findings
                    .note(if is_tie { Findings::TIE } else { Findings::OUTRANKED_CHOICE }, true);
            }
            if productions.iter().any(|&it| bnf.is_cyclic(bnf.production(it).lhs)) {
                return (Plan::new(Some(LabelId::SKIPPED), None), Findings::CYCLE);
            }
            chain.extend(label_of(&grammar, productions[0], is_top && chain.is_empty()));
            match *bnf.slots(productions[0]) {
                [only] if !only.hidden && only.terminal => {
                    chain.push(LabelId::token(bnf.source(only.symbol)));
                    break None;
                }
                [only] if !only.hidden => symbol = only.symbol,
                _ => break Some(bnf.last_slot(productions[0])),
            }
        };
        let label = chain.into_iter().rev().reduce(|child, parent| self.plans.chain(parent, child));
        (Plan::new(label, last_slot), findings)
    }
}

impl Source for FirstChoices<'_, '_> {
    type At = Group;

    #[inline(always)]
    fn plan(&mut self, group: Group, symbol: InnerSymbol, is_top: bool) -> Plan {
        let question = 2 * symbol.index() + usize::from(is_top);
        let (plan, findings) =
            self.plans.by_group.get(group.index(), question).unwrap_or_else(|| {
                let answer = self.make_plan(group, symbol, is_top);
                self.plans.by_group.insert(group.index(), question, answer)
            });
        self.findings.note(findings, true);
        plan
    }

    #[inline(always)]
    fn divide(
        &mut self,
        at: Group,
        id: SlotId,
        slot: &Slot,
        origin: Earleme,
        end: Earleme,
    ) -> Division<Group> {
        let (mut division, mut splits) = (Division { middle: end, child: at, rest: at }, 0);
        self.deriver.splits(id, slot, origin, end, |split| {
            if splits == 0 {
                (division.middle, division.child) = (split.middle, split.group);
            }
            splits += 1;
        });
        self.findings.note(Findings::TIE, splits > 1);
        division
    }

    fn audit(&mut self, children: usize, bytes: usize) -> Result<(), LimitError> {
        let recognizer = &mut *self.deriver.recognizer;
        recognizer.meter().charge(children * CHILD_WORK);
        if recognizer.meter().is_audit_due() { recognizer.audit_with(bytes) } else { Ok(()) }
    }
}
