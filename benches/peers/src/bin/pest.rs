//! Drives pest on JSON text.

use std::io;

use earleme_peers::driver::{Job, report, walk};
use pest::{Parser, iterators::Pair};

#[derive(pest_derive::Parser)]
#[grammar = "json.pest"]
struct Json;

fn main() -> io::Result<()> {
    let job = Job::from_arguments()?;
    let (_, text) = job.texts()?;
    let pairs = job.parse(|| {
        Json::parse(Rule::text, &text)
            .inspect(|pairs| walk(pairs.clone().flatten().map(|pair| pair.as_rule() as usize)))
    });
    report("nodes", pairs.flatten().map(rule_nodes).sum::<usize>());
    Ok(())
}

/// The rule nodes that `examples/json.bnf` has where pest has this pair.
fn rule_nodes(pair: Pair<'_, Rule>) -> usize {
    match pair.as_rule() {
        // A value, the container, and its list unless that is empty.
        Rule::object | Rule::array => 2 + pair.into_inner().take(1).count(),
        // A member needs no count of its own: its key, which is no value, stands in for it.
        Rule::string | Rule::number | Rule::literal => 1,
        _ => 0,
    }
}
