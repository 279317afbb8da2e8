//! Drives Earleme on tokens, through the facade as a user would. Each token covers one byte.

use earleme::{Error, Grammar, NodeKind, Notation, Options, Token};
use earleme_benches::{
    Result,
    driver::{Job, report, walk},
    slif_rules, symbol_name,
};

fn main() -> Result {
    let job = Job::from_arguments()?;
    let (cfg, numbers) = job.tokens()?;
    let source = slif_rules(&cfg);
    let names: Vec<String> = (0..cfg.terminals).map(symbol_name).collect();
    let options = Options::new().with_terminals(&names);
    let grammar = job.load(|| Grammar::new(&source, Notation::Slif, &options))?;

    let text = " ".repeat(numbers.len());
    let tokens = || {
        let numbers = numbers.iter().enumerate();
        numbers.map(|(at, &number)| Token::new(&names[number as usize], at..at + 1))
    };
    if job.task == "recognize" {
        job.parse(|| grammar.reader(&text).recognize_with(tokens()));
        return Ok(());
    }
    let tree = job.parse(|| {
        let tree = grammar.reader(&text).parse_first_with(tokens())?;
        walk(tree.root().descendants().map(|node| node.kind() as usize));
        Ok::<_, Error>(tree)
    });
    report("nodes", tree.root().descendants().filter(|node| node.kind() == NodeKind::Rule).count());
    Ok(())
}
