//! Drives the layers under the facade on tokens: the tree builder, and the recognizer alone.

use earleme_benches::{
    Result, build_grammar,
    driver::{Job, report, walk},
};
use earleme_semantics::{
    NodeKind, Tree, TreeBuilder, bocage::Order, grammar::SymbolId, recognizer::Recognizer,
};

fn main() -> Result {
    let job = Job::from_arguments()?;
    let (cfg, tokens) = job.tokens()?;
    let (mut recognizer, ids) =
        job.load(|| build_grammar(&cfg).map(|(grammar, ids)| (Recognizer::new(&grammar), ids)))?;
    let tokens: Vec<_> = tokens.into_iter().map(|token| ids[token as usize]).collect();

    let mut builder = TreeBuilder::new();
    if job.task == "recognize" {
        job.parse(|| accepted(builder.recognize(&mut recognizer, &tokens)?));
        return Ok(());
    } else if job.task == "chart" {
        job.parse(|| fill_chart(&mut recognizer, &tokens));
        return Ok(());
    }
    let tree = job.parse_recycling(|previous| -> Result<_> {
        previous.into_iter().for_each(|tree| builder.recycle(tree));
        let tree = builder.parse(&mut recognizer, &tokens, Order::Local)?.ok_or("no parse")?;
        walk(tree.root().descendants().map(|node| node.kind() as usize));
        Ok(tree)
    });
    report("nodes", rule_nodes(&tree));
    Ok(())
}

fn fill_chart(recognizer: &mut Recognizer, tokens: &[SymbolId]) -> Result {
    recognizer.reset();
    recognizer.read_all(tokens)?;
    accepted(recognizer.is_accepted())
}

fn accepted(is_sentence: bool) -> Result {
    if is_sentence { Ok(()) } else { Err("the input is not a sentence".into()) }
}

fn rule_nodes(tree: &Tree) -> usize {
    tree.root().descendants().filter(|node| node.kind() == NodeKind::Rule).count()
}
