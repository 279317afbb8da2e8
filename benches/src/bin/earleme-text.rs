//! Drives Earleme on text. Like its peers, it takes the first tree of an ambiguous input.

use std::{env, fs, path::PathBuf, thread};

use earleme::{Error, Grammar, NodeKind, Notation, Options, Tree};
use earleme_benches::{
    Result, WITH_HOOKS,
    driver::{Job, report, walk},
    parses_a_thread,
};
use earleme_languages::{Dialect, find};

fn main() -> Result {
    let job = Job::from_arguments()?;
    let (source, text) = job.texts()?;
    let path = PathBuf::from(&job.grammar);
    let notation = match path.extension().and_then(|it| it.to_str()) {
        Some("abnf") => Notation::Abnf,
        Some("g4") => Notation::Antlr,
        _ => Notation::Slif,
    };
    let options = Options::new().with_loader(move |it| fs::read_to_string(path.with_file_name(it)));
    let options = job.start.iter().fold(options, |options, start| options.with_start(start));
    let options = match env::var_os(WITH_HOOKS) {
        Some(_) => options.with_hook_finder(|text| find(text, &Dialect::new())),
        None => options,
    };
    let grammar = job.load(|| Grammar::new(&source, notation, &options))?;
    match job.task.as_str() {
        "one-thread" => job.parse(|| parse_on_threads(&grammar, &text, 1)),
        "two-threads" => job.parse(|| parse_on_threads(&grammar, &text, 2)),
        "error" => _ = job.parse(|| syntax_error(&grammar, &text)),
        "recover" => _ = job.parse(|| repaired_tree(&grammar, &text)),
        _ => report("nodes", rule_nodes(&job.parse(|| walked_tree(&grammar, &text)))),
    }
    Ok(())
}

fn walked_tree<'i>(grammar: &Grammar, text: &'i str) -> std::result::Result<Tree<'i>, Error> {
    let tree = grammar.parse_first(text)?;
    walk(tree.root().descendants().map(|node| node.kind() as usize));
    Ok(tree)
}

fn syntax_error(grammar: &Grammar, text: &str) -> Result<Error> {
    match grammar.parse_first(text) {
        Ok(_) => Err("the fault was not found".into()),
        Err(error) if error.syntax().is_some() => Ok(error),
        Err(other) => Err(other.into()),
    }
}

fn repaired_tree<'i>(grammar: &Grammar, text: &'i str) -> Result<Tree<'i>> {
    let (tree, errors) = grammar.recover(text)?.into_parts();
    if errors.len() != 1 {
        return Err(format!("one fault gave {} errors", errors.len()).into());
    }
    walk(tree.root().descendants().map(|node| node.kind() as usize));
    Ok(tree)
}

fn parse_on_threads(grammar: &Grammar, text: &str, threads: usize) -> Result {
    let work =
        || (0..parses_a_thread(text.len())).try_for_each(|_| walked_tree(grammar, text).map(drop));
    thread::scope(|scope| {
        let workers: Vec<_> = (0..threads).map(|_| scope.spawn(work)).collect();
        workers
            .into_iter()
            .try_for_each(|worker| Ok(worker.join().or(Err("a thread panicked"))??))
    })
}

fn rule_nodes(tree: &Tree<'_>) -> usize {
    tree.root().descendants().filter(|node| node.kind() == NodeKind::Rule).count()
}
