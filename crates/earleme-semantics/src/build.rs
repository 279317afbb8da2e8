//! Makes trees, from the chart or from the parses of a bocage.

use std::sync::Arc;

use earleme_bocage::{
    Bocage, Criteria, Order, Parse,
    grammar::{
        Grammar, Limit, LimitError, SymbolId,
        internal::{GrammarExt, UniqueId},
    },
    internal::{BocageExt, Chooser, NullProductions, ParseExt},
    recognizer::{Recognizer, internal::RecognizerExt},
};

use crate::{
    Earlemes, Offsets, Tree,
    glr::GlrParser,
    sources::{Findings, FirstChoices, Listed, Plans},
    tree::{LabelMaker, Record},
    write::write,
};

/// What is known of one grammar.
#[derive(Debug)]
struct Learnt {
    grammar: Grammar,
    labels: LabelMaker,
    null_productions: Option<NullProductions>,
    /// Of the tables that the groups of the plans belong to.
    generation: Option<UniqueId>,
    plans: Plans,
}

impl Learnt {
    fn of<'a>(known: &'a mut Option<Learnt>, grammar: &Grammar) -> &'a mut Learnt {
        known.take_if(|learnt| !learnt.grammar.is_same(grammar));
        known.get_or_insert_with(|| Learnt {
            grammar: grammar.clone(),
            labels: LabelMaker::new(grammar),
            null_productions: None,
            generation: None,
            plans: Plans::default(),
        })
    }
}

/// What has come of reading tokens.
enum Outcome<'p> {
    Rejected,
    /// They are a sentence, and this parser has read them.
    Settled(&'p mut GlrParser),
    /// They begin a sentence, and the recognizer has read them.
    Charted,
}

/// Makes trees. It learns the unit chains of a grammar as it goes, so keep one with each recognizer.
#[derive(Debug, Default)]
pub struct TreeBuilder {
    learnt: Option<Learnt>,
    /// With the generation of the recognizer whose sets of terminals it knows.
    glr: Option<(UniqueId, Box<GlrParser>)>,
    /// The records of a tree that was handed back.
    pub(crate) spare: Vec<Record>,
}

impl TreeBuilder {
    /// A builder that has learnt nothing yet.
    pub fn new() -> TreeBuilder {
        TreeBuilder::default()
    }

    /// The first tree in the local order, read straight from the chart.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn first_tree(
        &mut self,
        bocage: &mut Bocage<'_>,
        offsets: &impl Offsets,
    ) -> Result<Tree, LimitError> {
        self.first_tree_in(Order::Local, bocage, offsets)
    }

    /// The first tree in `order`, read straight from the chart. Ordered choice costs more than the
    /// local order only where the input is ambiguous.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn first_tree_in(
        &mut self,
        order: Order,
        bocage: &mut Bocage<'_>,
        offsets: &impl Offsets,
    ) -> Result<Tree, LimitError> {
        let _span = tracing::debug_span!("build first tree").entered();
        let root = bocage.root();
        let top_rank_only = bocage.keeps_top_rank_only();
        let Learnt { grammar, labels, null_productions, generation, plans } =
            Learnt::of(&mut self.learnt, bocage.grammar());
        let deriver = bocage.deriver();
        let current = deriver.recognizer.generation();
        if generation.replace(current).is_some_and(|earlier| earlier != current) {
            *plans = Plans::default();
            *labels = LabelMaker::new(grammar);
        }
        let bnf = &grammar.inner().bnf;
        let mut chooser = None;
        if order == Order::OrderedChoice {
            let nulls = null_productions.get_or_insert_with(|| NullProductions::new(bnf));
            chooser = Some(Chooser::new(bnf, nulls, top_rank_only));
        }
        let group = deriver.group(root.symbol, root.origin, root.end);
        let spare = std::mem::take(&mut self.spare);
        let mut source = FirstChoices {
            deriver,
            labels,
            plans,
            findings: Findings::default(),
            chooser,
            limit_reached: None,
        };
        let records = write(grammar, &mut source, offsets, root, group, spare)?;
        let FirstChoices { findings, limit_reached, .. } = source;
        if let Some(error) = limit_reached {
            return Err(error);
        }
        if findings.has_cycle() {
            let is_ambiguous = !top_rank_only || bocage.count()? != 1;
            return bocage
                .with_first_parse(order, |parse| self.tree(&parse, is_ambiguous, offsets))?;
        }

        Ok(Tree::whole(Arc::clone(&labels.labels), records, findings.is_ambiguous(top_rank_only)))
    }

    /// The first tree of `terminals`, each one earleme long, or `None` if they are not a sentence.
    ///
    /// This is several times as fast as reading them and then taking the tree, since the GLR parser
    /// writes the tree as it reads, and a chart is made only if the input is very ambiguous. `recognizer`
    /// is reset, and what it holds afterwards is not specified.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn parse(
        &mut self,
        recognizer: &mut Recognizer,
        terminals: &[SymbolId],
        order: Order,
    ) -> Result<Option<Tree>, LimitError> {
        match self.read(recognizer, terminals, Some(order))? {
            Outcome::Rejected => Ok(None),
            Outcome::Settled(parser) => Ok(Some(parser.tree())),
            Outcome::Charted => match Bocage::new(recognizer, &Criteria::new()) {
                Some(mut bocage) => Ok(Some(self.first_tree_in(order, &mut bocage, &Earlemes)?)),
                None => Ok(None),
            },
        }
    }

    /// Whether `terminals` are a sentence. This is [`parse`](Self::parse) with no tree, so its memory
    /// follows the nesting of the input and not its length.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn recognize(
        &mut self,
        recognizer: &mut Recognizer,
        terminals: &[SymbolId],
    ) -> Result<bool, LimitError> {
        Ok(match self.read(recognizer, terminals, None)? {
            Outcome::Rejected => false,
            Outcome::Settled(_) => true,
            Outcome::Charted => recognizer.is_accepted(),
        })
    }

    /// Has the GLR parser read `terminals`, or failing that into the chart.
    fn read(
        &mut self,
        recognizer: &mut Recognizer,
        terminals: &[SymbolId],
        order: Option<Order>,
    ) -> Result<Outcome<'_>, LimitError> {
        recognizer.reset();
        recognizer.limits().check(Limit::InputLength, terminals.len())?;
        let generation = recognizer.generation();
        self.glr
            .take_if(|(of, parser)| *of != generation || parser.is_overgrown(recognizer.limits()));
        let (_, parser) = self
            .glr
            .get_or_insert_with(|| (generation, Box::new(GlrParser::new(recognizer.grammar()))));
        if order.is_some() {
            parser.recycle(std::mem::take(&mut self.spare));
        }
        parser.restart(order, terminals.len());
        let outcome = match order {
            Some(_) => parser.read_all::<true>(&mut recognizer.context(), terminals),
            None => parser.read_all::<false>(&mut recognizer.context(), terminals),
        };
        if let Ok(true) = outcome {
            return Ok(Outcome::Settled(parser));
        }
        self.spare = parser.abandon();
        match outcome {
            Err(halt) => halt.give_way()?,
            // Only the chart knows of the empty sentence.
            Ok(_) if terminals.is_empty() => {}
            Ok(_) => return Ok(Outcome::Rejected),
        }
        recognizer.meter().refill();
        let Err(error) = recognizer.read_all(terminals) else { return Ok(Outcome::Charted) };
        match error.limit() {
            Some(limit) => Err(limit.clone()),
            None => Ok(Outcome::Rejected),
        }
    }

    /// The tree of a parse that a bocage has listed. `is_ambiguous` is what the tree will say of
    /// its input; the [first tree](Self::first_tree) knows.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn tree(
        &mut self,
        parse: &Parse<'_>,
        is_ambiguous: bool,
        offsets: &impl Offsets,
    ) -> Result<Tree, LimitError> {
        let parse = parse.derivation();
        let Learnt { grammar, labels, .. } = Learnt::of(&mut self.learnt, parse.grammar);
        let step = parse.steps[parse.root_step.index()].cause.unwrap_or(parse.root_step);
        let spare = std::mem::take(&mut self.spare);
        let source = &mut Listed { parse, labels };
        let records = write(grammar, source, offsets, parse.root, step, spare)?;

        Ok(Tree::whole(Arc::clone(&labels.labels), records, is_ambiguous))
    }

    /// Takes back a tree's memory for the next tree. Touching fresh memory is a large part of the
    /// cost of a large tree.
    pub fn recycle(&mut self, tree: Tree) {
        self.spare = tree.records;
    }
}
