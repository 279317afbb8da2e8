//! Drives Earleme on text. Like its peers, it takes the first tree of an ambiguous input.

use std::thread;

use earleme::{Grammar, NodeKind, Tree, Visit};
use earleme_benches::{
    Result,
    driver::{Job, report},
    parses_a_thread,
};

fn main() -> Result {
    let job = Job::from_arguments()?;
    let (slif, text) = job.texts()?;
    let grammar = job.load(|| Grammar::from_slif(&slif))?;
    match job.task.as_str() {
        "one-thread" => job.parse(|| parse_on_threads(&grammar, &text, 1)),
        "two-threads" => job.parse(|| parse_on_threads(&grammar, &text, 2)),
        _ => report("nodes", rule_nodes(&job.parse(|| grammar.parse_first(&text)))),
    }
    Ok(())
}

fn parse_on_threads(grammar: &Grammar, text: &str, threads: usize) -> Result {
    let work =
        || (0..parses_a_thread(text.len())).try_for_each(|_| grammar.parse_first(text).map(drop));
    thread::scope(|scope| {
        let workers: Vec<_> = (0..threads).map(|_| scope.spawn(work)).collect();
        workers
            .into_iter()
            .try_for_each(|worker| Ok(worker.join().or(Err("a thread panicked"))??))
    })
}

fn rule_nodes(tree: &Tree<'_>) -> usize {
    let nodes = tree.root().walk().filter_map(Visit::entered);
    nodes.filter(|node| node.kind() == NodeKind::Rule).count()
}
