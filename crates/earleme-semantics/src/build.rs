//! Makes trees, from the chart or from the parses of a bocage.

use std::sync::Arc;

use earleme_bocage::{
    Bocage, Parse,
    grammar::{Grammar, LimitError},
};

use crate::{
    Offsets, Tree,
    sources::{Findings, FirstChoices, Plans},
    tree::Record,
    write::write,
};

/// Makes trees. It learns the unit chains of a grammar as it goes, so keep one with each recognizer.
#[derive(Debug, Default)]
pub struct TreeBuilder {
    learnt: Option<(Grammar, Plans)>,
    /// The records of a tree that was handed back.
    spare: Vec<Record>,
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
        let _span = tracing::debug_span!("build first tree").entered();
        let (top, top_rank_only) = (bocage.top, bocage.keeps_top_rank_only());
        let stamp = Some(bocage.deriver.recognizer.stamp());
        let (grammar, plans) = match &mut self.learnt {
            Some(learnt) if learnt.1.stamp == stamp => learnt,
            learnt => {
                learnt.insert((bocage.grammar().clone(), Plans::new(bocage.grammar(), stamp)))
            }
        };
        let (group, mut records) = (
            bocage.deriver.group(top.symbol, top.origin, top.end),
            std::mem::take(&mut self.spare),
        );
        let mut source =
            FirstChoices { deriver: &mut bocage.deriver, plans, findings: Findings::default() };
        write(grammar, &mut source, offsets, (top, group), &mut records)?;
        if source.findings.has_cycle() {
            let is_ambiguous = !top_rank_only || bocage.count()? != 1;
            return bocage.with_first_parse(|parse| self.tree(&parse, is_ambiguous, offsets))?;
        }
        let is_ambiguous = source.findings.is_ambiguous(top_rank_only);
        Ok(Tree { labels: Arc::clone(&plans.labels), records, is_ambiguous })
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
        let (grammar, plans) = match &mut self.learnt {
            Some(learnt) if learnt.0.is_same(parse.grammar) => learnt,
            learnt => learnt.insert((parse.grammar.clone(), Plans::new(parse.grammar, None))),
        };
        let (top, mut records) = (
            parse.steps[parse.root.index()].cause.unwrap_or(parse.root),
            std::mem::take(&mut self.spare),
        );
        write(grammar, &mut &*parse, offsets, (parse.top, top), &mut records)?;
        Ok(Tree { labels: Arc::clone(&plans.labels), records, is_ambiguous })
    }

    /// Takes back a tree's memory for the next tree. Touching fresh memory is a large part of the
    /// cost of a large tree.
    pub fn recycle(&mut self, tree: Tree) {
        self.spare = tree.records;
    }
}
