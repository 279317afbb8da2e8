//! Every parse of one input.

use std::{iter::FusedIterator, ops::Range};

use earleme_notation::{
    bocage::{self, Bocage, Criteria, Parses},
    grammar::Visibility,
    recognizer::Recognizer,
    scanless::{
        self, TokenSpans,
        internal::{Parts, ReaderExt},
    },
    semantics::{self, Offsets, TreeBuilder},
};

use crate::{
    Constituent, Count, Discarded, Error, Grammar, Order, SharedForest, Tree, origin::Origin,
    pool::Loan,
};

/// Every parse of an input; at least one. Nothing is built until it is asked for.
///
/// ```
/// let grammar = earleme::Grammar::from_slif("e ::= e ('-') e | [a-c]")?;
/// let mut forest = grammar.parse_all("a-b-c")?;
/// assert_eq!(forest.count()?, 2);
///
/// let trees: Vec<String> = forest.trees().map(|tree| Ok(tree?.to_string())).collect::<Result<_, earleme::Error>>()?;
/// assert_eq!(trees, [r#"e(e(e("a") e("b")) e("c"))"#, r#"e(e("a") e(e("b") e("c")))"#]);
/// # Ok::<(), earleme::Error>(())
/// ```
///
/// # Errors
///
/// Any method fails if it reaches a limit.
#[derive(Debug)]
pub struct Forest<'p, 'i> {
    pub(crate) grammar: &'p Grammar,
    chart: Chart<'p, 'i>,
    criteria: Criteria,
    /// False if the tokens came from the caller.
    has_text: bool,
}

#[derive(Debug)]
pub(crate) enum Chart<'p, 'i> {
    Finished(Loan<'p, 'i>),
    /// Of a reader that will go on.
    Borrowed(&'p mut scanless::Reader<'i>),
}

/// Gives spans in bytes if there is a text, and in earlemes if not.
#[derive(Clone, Copy, Debug)]
struct Units<'a>(Option<&'a TokenSpans>);

impl Offsets for Units<'_> {
    #[inline(always)]
    fn start(&self, earleme: u32) -> u32 {
        self.0.map_or(earleme, |spans| spans.start(earleme))
    }

    #[inline(always)]
    fn end(&self, earleme: u32) -> u32 {
        self.0.map_or(earleme, |spans| spans.end(earleme))
    }
}

/// What makes trees of a bocage.
#[derive(Debug)]
struct Workshop<'f, 'i> {
    builder: &'f mut TreeBuilder,
    units: Units<'f>,
    origin: Origin<'i>,
    discarded: &'f [Discarded],
}

impl<'i> Workshop<'_, 'i> {
    fn tree(&self, nodes: semantics::Tree, weight: f64) -> Tree<'i> {
        Tree { nodes, origin: self.origin, discarded: self.discarded.to_vec(), weight }
    }
}

impl<'p, 'i> Forest<'p, 'i> {
    /// The caller must know that some parse meets `criteria`.
    pub(crate) fn new(
        grammar: &'p Grammar,
        chart: Chart<'p, 'i>,
        criteria: Criteria,
        has_text: bool,
    ) -> Self {
        Forest { grammar, chart, criteria, has_text }
    }

    /// The parses of `symbol` over `earlemes`, if the chart holds any.
    pub(crate) fn of_part(
        grammar: &'p Grammar,
        reader: &'p mut scanless::Reader<'i>,
        symbol: &str,
        earlemes: Range<usize>,
        has_text: bool,
    ) -> Result<Self, Error> {
        let criteria = Criteria::new().with_symbol(grammar.symbol(symbol)?);
        let criteria = criteria.with_start(earlemes.start).with_end(earlemes.end);
        if Bocage::new(reader.recognizer(), &criteria).is_none() {
            return Err(Error::rejected(
                format!("there is no `{symbol}` over earlemes {earlemes:?}"),
                earlemes.end,
                Vec::new(),
            ));
        }
        Ok(Forest::new(grammar, Chart::Borrowed(reader), criteria, has_text))
    }

    /// Keeps, wherever several rules match the same span, only those of the highest `rank`.
    #[must_use]
    pub fn top_rank_only(self) -> Self {
        Forest { criteria: self.criteria.with_top_rank_only(true), ..self }
    }

    /// The first tree in the grammar's [order](Grammar::order).
    pub fn first_tree(&mut self) -> Result<Tree<'i>, Error> {
        self.first_tree_in(self.grammar.order())
    }

    /// The first tree in `order`. In the local order, that takes time linear in its size. Ordered
    /// choice costs more only where the input is ambiguous.
    pub fn first_tree_in(&mut self, order: Order) -> Result<Tree<'i>, Error> {
        let (mut bocage, workshop) = self.open();
        let nodes = workshop.builder.first_tree_in(order, &mut bocage, &workshop.units)?;
        Ok(workshop.tree(nodes, 0.0))
    }

    /// The one tree, or an error that explains the first ambiguity if there are more.
    pub fn only_tree(&mut self) -> Result<Tree<'i>, Error> {
        let tree = self.first_tree()?;
        if tree.is_ambiguous() {
            Err(Error::ambiguous(self.explain_first(&tree, None)?))
        } else {
            Ok(tree)
        }
    }

    /// The exact number of parses, without listing them.
    pub fn count(&mut self) -> Result<Count, Error> {
        if self.first_tree_in(Order::Local)?.is_ambiguous() {
            Ok(self.open().0.count()?)
        } else {
            Ok(Count::from(1))
        }
    }

    /// Every tree once, in the grammar's [order](Grammar::order).
    ///
    /// With a cyclic grammar, these are the trees in which no symbol repeats over one span on a path
    /// from the root.
    pub fn trees(&mut self) -> Trees<'_, 'i> {
        self.trees_in(self.grammar.order())
    }

    /// Every tree once, in `order`.
    pub fn trees_in(&mut self, order: Order) -> Trees<'_, 'i> {
        let (bocage, workshop) = self.open();
        Trees::new(bocage, workshop, Some(order), |bocage| bocage.parses(order))
    }

    /// Every tree once, heaviest first. A tree weighs the sum of what `weigh` gives its tokens, null
    /// nodes and rule nodes. The first few come at once, however many there are.
    ///
    /// ```
    /// let grammar = earleme::Grammar::from_slif("words ::= word+  word ::= [a-z]+")?;
    /// let mut forest = grammar.parse_all("thecat")?;
    /// let mut trees = forest.weighted_trees(|it| match (it.symbol(), it.text()) {
    ///     ("word", "the" | "cat") => 1.0,
    ///     _ => 0.0,
    /// });
    /// assert_eq!(trees.next().transpose()?.map(|tree| tree.weight()), Some(2.0));
    /// # Ok::<(), earleme::Error>(())
    /// ```
    pub fn weighted_trees<'f>(
        &'f mut self,
        mut weigh: impl FnMut(Constituent<'_>) -> f64 + 'f,
    ) -> Trees<'f, 'i> {
        let grammar = self.grammar.rules();
        let (bocage, workshop) = self.open();
        let (units, origin) = (workshop.units, workshop.origin);
        let weigh = move |inner: bocage::Constituent| {
            let Range { start, end } = inner.earlemes();
            let end_offset = units.end(end as u32) as usize;
            let span = if start == end { end_offset } else { units.start(start as u32) as usize }
                ..end_offset;
            let is_spliced =
                grammar.symbols()[inner.symbol().index()].visibility() == Visibility::Spliced;
            if is_spliced {
                0.0
            } else {
                weigh(Constituent { grammar, inner, text: origin.text(span.clone()), span })
            }
        };
        Trees::new(bocage, workshop, None, |bocage| bocage.weighted_parses(weigh))
    }

    /// All the parses as one graph, to walk, fold or draw.
    pub fn shared(&mut self) -> Result<SharedForest<'i>, Error> {
        let (mut bocage, Workshop { units, origin, .. }) = self.open();
        Ok(SharedForest { nodes: semantics::SharedForest::new(&mut bocage, &units)?, origin })
    }

    /// Lists the nodes of the bocage, the binary forest of the rewritten grammar.
    pub fn show_bocage(&mut self) -> Result<String, Error> {
        Ok(self.open().0.show()?.to_string())
    }

    /// Lists the bocage nodes of the first parse.
    pub fn show_tree(&mut self) -> Result<String, Error> {
        Ok(self
            .open()
            .0
            .parses(Order::Local)
            .next_parse()?
            .map(|parse| parse.show().to_string())
            .unwrap_or_default())
    }

    pub(crate) fn recognizer(&mut self) -> &mut Recognizer {
        self.chart.reader().recognizer()
    }

    #[inline]
    fn open(&mut self) -> (Bocage<'_>, Workshop<'_, 'i>) {
        let reader = self.chart.reader();
        let origin = Origin::new(self.grammar, reader.input());
        let Parts { recognizer, tree_builder, spans, discarded } = reader.parts();
        let bocage = Bocage::new(recognizer, &self.criteria).expect("a forest has a parse");
        (
            bocage,
            Workshop {
                builder: tree_builder,
                units: Units(self.has_text.then_some(spans)),
                origin,
                discarded,
            },
        )
    }
}

impl<'i> Chart<'_, 'i> {
    #[inline]
    fn reader(&mut self) -> &mut scanless::Reader<'i> {
        match self {
            Chart::Finished(loan) => loan,
            Chart::Borrowed(reader) => reader,
        }
    }
}

/// The trees of a [`Forest`]. It ends after an error.
#[derive(Debug)]
pub struct Trees<'f, 'i> {
    parses: Parses<'f>,
    workshop: Workshop<'f, 'i>,
    /// Whether there is more than one tree, or why that could not be found out. `None` after an error.
    is_ambiguous: Option<Result<bool, Error>>,
    /// The first tree, which is made without the forest, until it is taken.
    first: Option<semantics::Tree>,
    /// Whether the next of the parses is that first tree.
    is_behind: bool,
}

impl<'f, 'i> Trees<'f, 'i> {
    fn new(
        mut bocage: Bocage<'f>,
        workshop: Workshop<'f, 'i>,
        order: Option<Order>,
        list: impl FnOnce(Bocage<'f>) -> Parses<'f>,
    ) -> Self {
        let first =
            workshop.builder.first_tree_in(order.unwrap_or_default(), &mut bocage, &workshop.units);
        let is_ambiguous = Some(match &first {
            Ok(tree) => Ok(tree.is_ambiguous()),
            Err(error) => Err(error.clone().into()),
        });
        // By weight, it need not come first.
        let first = if order.is_some() { first.ok() } else { None };
        Trees { parses: list(bocage), workshop, is_ambiguous, is_behind: first.is_some(), first }
    }

    fn try_next(&mut self) -> Result<Option<Tree<'i>>, Error> {
        let Some(is_ambiguous) = self.is_ambiguous.take().transpose()? else { return Ok(None) };
        if let Some(nodes) = self.first.take() {
            self.is_ambiguous = is_ambiguous.then_some(Ok(true));
            return Ok(Some(self.workshop.tree(nodes, 0.0)));
        } else if std::mem::take(&mut self.is_behind) {
            self.parses.next_parse()?;
        }
        let Some(parse) = self.parses.next_parse()? else { return Ok(None) };
        let nodes = self.workshop.builder.tree(&parse, is_ambiguous, &self.workshop.units)?;
        self.is_ambiguous = Some(Ok(is_ambiguous));
        Ok(Some(self.workshop.tree(nodes, parse.weight())))
    }
}

impl<'i> Iterator for Trees<'_, 'i> {
    type Item = Result<Tree<'i>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.try_next().transpose()
    }
}

impl FusedIterator for Trees<'_, '_> {}
