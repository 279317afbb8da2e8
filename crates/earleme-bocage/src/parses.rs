//! Lists the parses of a bocage in a chosen order.

use std::{fmt, ops::Range};

use earleme_recognizer::{
    grammar::{LimitError, RuleId, SymbolId, internal::GrammarExt},
    internal::{Earleme, RecognizerExt},
};

use crate::{
    Bocage,
    best_first::{BestFirst, Ranking},
    iteration::IterationStack,
    nodes::{Derivation, StepId},
    ordered_choice::OrderedChoice,
};

/// An order of parses that the grammar alone decides.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Order {
    /// Chooses at each node from the root down, and from left to right: the rule of higher rank,
    /// then the earlier rule, then the shortest last child, the shortest before it, and so on.
    /// It looks at no more of the forest than the parse needs.
    #[default]
    Local,
    /// Compares whole subtrees from left to right, by rank and then by the order of the rules, as a
    /// parsing expression grammar would choose. Where rules do not decide, a longer sequence comes
    /// first. Listing parses in this order looks at the whole forest, but the first tree alone does not.
    OrderedChoice,
}

/// A token, null node or rule node that a parse may have, for weighing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Constituent {
    pub(crate) symbol: SymbolId,
    pub(crate) rule: Option<RuleId>,
    pub(crate) start: Earleme,
    pub(crate) end: Earleme,
}

impl Constituent {
    /// The symbol.
    pub fn symbol(&self) -> SymbolId {
        self.symbol
    }

    /// The rule, unless this is a token or a null node.
    pub fn rule(&self) -> Option<RuleId> {
        self.rule
    }

    /// The earlemes that it covers; none if it is a null node.
    pub fn earlemes(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Lists the parses of a [`Bocage`], each once.
///
/// With a cyclic grammar, it lists those in which no symbol repeats over one span on a path from
/// the root.
pub struct Parses<'a> {
    bocage: Bocage<'a>,
    /// `None` after an error.
    lister: Option<Lister<'a>>,
}

enum Lister<'a> {
    Stack(IterationStack),
    BestFirst(Box<BestFirst<'a>>),
}

/// One parse, in the rewritten grammar. The semantics layer makes a tree of it.
#[derive(Clone, Copy, Debug)]
pub struct Parse<'p> {
    pub(crate) derivation: Derivation<'p>,
    weight: f64,
}

impl Parse<'_> {
    /// The sum of the weights of its nodes, or zero in an order without weights.
    pub fn weight(&self) -> f64 {
        self.weight
    }
}

impl<'a> Bocage<'a> {
    /// The parses in `order`.
    pub fn parses(self, order: Order) -> Parses<'a> {
        Parses { lister: Some(self.lister(order)), bocage: self }
    }

    fn lister(&self, order: Order) -> Lister<'a> {
        match order {
            Order::Local => Lister::Stack(IterationStack::default()),
            Order::OrderedChoice => {
                let order = OrderedChoice::new(&self.grammar().inner().bnf);
                Lister::BestFirst(Box::new(BestFirst::new(Ranking::OrderedChoice(order))))
            }
        }
    }

    /// The parses by falling weight, where a parse weighs the sum of what `weigh` gives its nodes.
    /// The first takes one pass over the bocage, and each further one far less.
    ///
    /// `weigh` may be asked about a node more than once. A NaN counts as the lowest weight.
    pub fn weighted_parses(self, weigh: impl FnMut(Constituent) -> f64 + 'a) -> Parses<'a> {
        let ranking = Ranking::Weighted(Box::new(weigh));
        let lister = Lister::BestFirst(Box::new(BestFirst::new(ranking)));
        Parses { bocage: self, lister: Some(lister) }
    }

    /// Calls `visit` with the first parse in `order`.
    pub(crate) fn with_first_parse<T>(
        &mut self,
        order: Order,
        visit: impl FnOnce(Parse<'_>) -> T,
    ) -> Result<T, LimitError> {
        let mut lister = self.lister(order);
        let root = lister.next(self)?.expect("a bocage has a parse");
        Ok(visit(lister.parse(self, root)))
    }
}

impl Lister<'_> {
    fn next(&mut self, bocage: &mut Bocage<'_>) -> Result<Option<StepId>, LimitError> {
        match self {
            Lister::Stack(stack) => stack.next(bocage),
            Lister::BestFirst(best_first) => best_first.next(bocage),
        }
    }

    fn parse<'p>(&'p self, bocage: &'p Bocage<'_>, root: StepId) -> Parse<'p> {
        let (steps, weight) = match self {
            Lister::Stack(stack) => (&stack.steps, 0.0),
            Lister::BestFirst(best_first) => (&best_first.steps, best_first.weights[root.index()]),
        };
        let derivation =
            Derivation { grammar: bocage.grammar(), root: bocage.root, steps, root_step: root };
        Parse { derivation, weight }
    }
}

impl Parses<'_> {
    /// The next parse, or `None` after the last.
    ///
    /// # Errors
    ///
    /// If a limit is reached, which ends the list. Each call has the whole allowance of work.
    pub fn next_parse(&mut self) -> Result<Option<Parse<'_>>, LimitError> {
        let Some(mut lister) = self.lister.take() else { return Ok(None) };
        self.bocage.deriver.recognizer.meter().refill();
        self.bocage.deriver.recognizer.meter().audit()?;
        let Some(root) = lister.next(&mut self.bocage)? else { return Ok(None) };
        let lister = self.lister.insert(lister);
        Ok(Some(lister.parse(&self.bocage, root)))
    }
}

impl fmt::Debug for Parses<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parses").field("bocage", &self.bocage).finish_non_exhaustive()
    }
}
