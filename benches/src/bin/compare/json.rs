//! Prints the cases for scripts. A figure that was not measured is `null`.

use serde_json::{Value, json};

use crate::{case::Case, entry::Entry, peer::Task};

pub(crate) fn report(cases: &[Case]) -> Value {
    let show_case = |case: &Case| {
        json!({
            "name": case.name,
            "description": case.description,
            "unit": case.unit,
            "entries": case.entries.iter().map(|entry| show_entry(case, entry)).collect::<Value>(),
            "growth_from_a_tenth": case.growth(),
            "two_threads_over_one": case.thread_gain(),
            "faults": case.faults(),
        })
    };
    cases.iter().map(show_case).collect()
}

fn show_entry(case: &Case, entry: &Entry) -> Value {
    let speedups = case.speedups(entry);
    json!({
        "parser": entry.peer.name(),
        "task": entry.task.name(),
        "length": entry.input.length,
        "absence": entry.driver.as_ref().err().map(ToString::to_string),
        "load_ns": entry.figure("load"),
        "cold_ns": entry.figure("cold"),
        "warm_ns": entry.figure("warm"),
        "peak_bytes": entry.figure("peak").map(|bytes| bytes as u64),
        "peak_bytes_per_unit": entry.per_unit("peak"),
        "rule_nodes": entry.figure("nodes").map(|nodes| nodes as u64),
        "time_over_earleme": { "warm": speedups.warm, "load_and_cold": speedups.load_and_cold },
        "time_over_the_command": case.command_speedup(entry).filter(|_| entry.task == Task::Tree),
    })
}
