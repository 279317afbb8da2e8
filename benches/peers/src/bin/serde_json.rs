//! Drives serde_json. Its tree is a `Value`, so unlike the others it decodes strings and numbers.

use std::io;

use earleme_peers::driver::{Job, report};
use serde_json::Value;

fn main() -> io::Result<()> {
    let job = Job::from_arguments()?;
    let (_, text) = job.texts()?;
    // Counting is the walk.
    let (nodes, _) = job.parse(|| serde_json::from_str(&text).map(|it| (rule_nodes(&it), it)));
    report("nodes", nodes);
    Ok(())
}

/// The rule nodes that `examples/json.bnf` has for this value. serde_json bounds its depth.
fn rule_nodes(value: &Value) -> usize {
    let list = |items: usize| if items == 0 { 0 } else { 1 + items };
    match value {
        Value::Object(members) => 2 + list(members.values().map(|it| 1 + rule_nodes(it)).sum()),
        Value::Array(elements) => 2 + list(elements.iter().map(rule_nodes).sum()),
        _ => 1,
    }
}
