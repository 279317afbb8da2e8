//! Measures the command's time and memory at one and ten times a usual size, for each thing that it
//! can do. Both should grow about tenfold.

use std::{
    fs,
    path::Path,
    process::{Command, Stdio},
    time::Instant,
};

use crate::{Result, cargo, root};

/// A grammar and an input, at so many times the usual size.
type Workload = fn(usize) -> (String, String);

/// Stands for the example that evaluates JSON, in place of the command's options.
const EVALUATE: &str = "examples/json";

const CASES: &[(&str, Workload, &str)] = &[
    ("load 10,000 rules", many_rules, "--format stats"),
    ("parse 1 MB of JSON", json, "--format stats"),
    ("print it as a tree", json, "--format tree"),
    ("print it as JSON", json, "--format json --concrete"),
    ("print it as dot", json, "--format dot"),
    ("print it as HTML", json, "--format html"),
    ("evaluate it and print the value", json, EVALUATE),
    ("parse it by ABNF", json_by_abnf, "--format stats"),
    ("recover from 1,000 errors in it", faulty_json, "--format json --recover"),
    ("count 5,000 dangling elses", dangling_elses, "--count"),
    ("explain them", dangling_elses, "--format tree"),
    ("order them by ordered choice", dangling_elses, "--format stats --order ordered-choice"),
];

pub(crate) fn run() -> Result {
    crate::run(
        cargo("build --release --bin earleme --example json --target-dir target")
            .current_dir(root()),
    )?;
    let directory = root().join("target/scale");
    fs::create_dir_all(&directory)?;
    println!("| Work | ms | ms at ten times | MB | MB at ten times |\n|---|--:|--:|--:|--:|");
    for (name, workload, options) in CASES {
        let [usual, tenfold] = [1, 10].map(|times| measure(&directory, workload(times), options));
        let ((time, memory), (tenfold_time, tenfold_memory)) = (usual?, tenfold?);
        println!("| {name} | {time} | {tenfold_time} | {memory} | {tenfold_memory} |");
    }
    Ok(())
}

/// The best of three runs, in milliseconds and megabytes.
fn measure(
    directory: &Path,
    (grammar, input): (String, String),
    options: &str,
) -> Result<(u128, u64)> {
    let grammar_file = if grammar.contains("::=") { "grammar.bnf" } else { "grammar.abnf" };
    fs::write(directory.join(grammar_file), grammar)?;
    fs::write(directory.join("input"), input)?;
    let mut best = (u128::MAX, 0);
    for _ in 0..3 {
        let mut command = Command::new("time");
        let line = match options {
            EVALUATE => format!("../release/{EVALUATE} input"),
            _ => format!("../release/earleme parse {grammar_file} input {options}"),
        };
        command
            .args(["-q", "-f", "%M", "-o", "peak"])
            .args(line.split(' '))
            .current_dir(directory)
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        let start = Instant::now();
        let status = command.status().map_err(|error| {
            format!("cannot run GNU time ({error}); `apt-get install time` provides it")
        })?;
        let milliseconds = start.elapsed().as_millis();
        if status.code() != Some(options.contains("--recover").into()) {
            return Err(format!("`{options}` ended with {status}").into());
        }
        best = best.min((
            milliseconds,
            fs::read_to_string(directory.join("peak"))?.trim().parse::<u64>()? / 1000,
        ));
    }
    Ok(best)
}

fn many_rules(times: usize) -> (String, String) {
    let rules = (0..5_000 * times)
        .map(|it| format!("r{it} ::= 'w{it}' r{} | 'x' r{}? ';'\n", it / 2, it / 3));
    (rules.collect(), "x;".into())
}

fn json(times: usize) -> (String, String) {
    let records = (0..10_000 * times).map(|it| format!(r#"{{"id": {it}, "name": "record number {it}", "tags": ["one", "two", "three"], "parent": null}}"#));
    (
        include_str!("../../examples/json.bnf").into(),
        format!("[{}]", records.collect::<Vec<_>>().join(",\n  ")),
    )
}

fn json_by_abnf(times: usize) -> (String, String) {
    let grammar = r#"
        value  = gap (list / record / quoted / 1*DIGIT / %s"null") gap
        list   = "[" value *("," value) "]"
        record = "{" value ":" value *("," value ":" value) "}"
        quoted = DQUOTE *(%x20-21 / %x23-10FFFF) DQUOTE
        gap    = *(SP / LF)"#;
    (grammar.into(), json(times).1)
}

fn faulty_json(times: usize) -> (String, String) {
    let (grammar, input) = json(times);
    (grammar, input.replace("0, \"name\"", "0 \"name\""))
}

fn dangling_elses(times: usize) -> (String, String) {
    let statement = "if (a) if (b < 1) f(x, y); else g();\n";
    (include_str!("../../examples/statements.bnf").into(), statement.repeat(5_000 * times))
}
