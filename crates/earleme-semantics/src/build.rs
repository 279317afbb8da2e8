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
    Earlemes, GlrParser, Halt, Offsets, Tree,
    plans::LabelMaker,
    records::Record,
    sources::{Findings, FirstChoices, Listed, Plans},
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
        known.take_if(|it| !it.grammar.is_same(grammar));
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
        let (top, top_rank_only) = (bocage.root(), bocage.keeps_top_rank_only());
        let Learnt { grammar, labels, null_productions, generation, plans } =
            Learnt::of(&mut self.learnt, bocage.grammar());
        let deriver = bocage.deriver();
        if generation
            .replace(deriver.recognizer.generation())
            .is_some_and(|it| it != deriver.recognizer.generation())
        {
            (*plans, *labels) = (Plans::default(), LabelMaker::new(grammar));
        }
        let bnf = &grammar.inner().bnf;
        let chooser = (order == Order::OrderedChoice).then(|| {
            Chooser::new(
                bnf,
                null_productions.get_or_insert_with(|| NullProductions::new(bnf)),
                top_rank_only,
            )
        });
        let (group, spare) =
            (deriver.group(top.symbol, top.origin, top.end), std::mem::take(&mut self.spare));
        let mut source = FirstChoices {
            deriver,
            labels,
            plans,
            findings: Findings::default(),
            chooser,
            limit_reached: None,
        };
        let records = write(grammar, &mut source, offsets, (top, group), spare)?;
        let FirstChoices { findings, limit_reached, .. } = source;
        limit_reached.map_or(Ok(()), Err)?;
        if findings.has_cycle() {
            let is_ambiguous = !top_rank_only || bocage.count()? != 1;
            return bocage
                .with_first_parse(order, |parse| self.tree(&parse, is_ambiguous, offsets))?;
        }

        Ok(Tree::new(Arc::clone(&labels.labels), records, findings.is_ambiguous(top_rank_only)))
    }

    /// The first tree of `terminals`, each one earleme long, or `None` if they are not a sentence.
    ///
    /// This is several times as fast as reading them and then taking the tree, since the tree is
    /// written in the same pass and a chart is made only if the input is very ambiguous. `recognizer`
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
            Outcome::Charted => Bocage::new(recognizer, &Criteria::new())
                .map(|mut it| self.first_tree_in(order, &mut it, &Earlemes))
                .transpose(),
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

    /// Reads `terminals` in one pass, or failing that into the chart.
    fn read(
        &mut self,
        recognizer: &mut Recognizer,
        terminals: &[SymbolId],
        order: Option<Order>,
    ) -> Result<Outcome<'_>, LimitError> {
        recognizer.reset();
        recognizer.limits().check(Limit::InputLength, terminals.len())?;
        self.glr.take_if(|it| {
            it.0 != recognizer.generation() || it.1.is_overgrown(recognizer.limits())
        });
        let new = || (recognizer.generation(), Box::new(GlrParser::new(recognizer.grammar())));
        let (generation, mut parser) = self.glr.take().unwrap_or_else(new);
        if order.is_some() {
            parser.recycle(std::mem::take(&mut self.spare));
        }
        parser.restart(order, terminals.len());
        let outcome = match order {
            Some(_) => parser.read_all::<true>(&mut recognizer.context(), terminals),
            None => parser.read_all::<false>(&mut recognizer.context(), terminals),
        };
        if !matches!(outcome, Ok(true)) {
            parser.abandon(self);
        }
        let (_, parser) = self.glr.insert((generation, parser));
        match outcome {
            Ok(true) => return Ok(Outcome::Settled(parser)),
            Ok(false) if !terminals.is_empty() => return Ok(Outcome::Rejected),
            outcome => outcome.err().and_then(Halt::into_final).map_or(Ok(()), Err)?,
        }
        recognizer.meter().refill();
        match recognizer.read_all(terminals) {
            Ok(()) => Ok(Outcome::Charted),
            Err(error) => error.limit().cloned().map_or(Ok(Outcome::Rejected), Err),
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
        let (top, spare) = (
            parse.steps[parse.root_step.index()].cause.unwrap_or(parse.root_step),
            std::mem::take(&mut self.spare),
        );
        let records =
            write(grammar, &mut Listed { parse, labels }, offsets, (parse.root, top), spare)?;

        Ok(Tree::new(Arc::clone(&labels.labels), records, is_ambiguous))
    }

    /// Takes back a tree's memory for the next tree. Touching fresh memory is a large part of the
    /// cost of a large tree.
    pub fn recycle(&mut self, tree: Tree) {
        self.spare = tree.records;
    }
}
