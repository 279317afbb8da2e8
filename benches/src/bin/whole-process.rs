//! Drives a command, and reports the time from its start to its end as `cold`.
//!
//! It is run as `whole-process COMMAND... -- PHASE TASK GRAMMAR INPUT [START]`, and ignores what
//! follows `--`. The command prints JSON with `rule_nodes`, at least if `COUNT_NODES` is set.

use std::{
    env,
    process::{self, Command, Stdio},
    time::{Duration, Instant},
};

use earleme_benches::{
    Result,
    driver::{REJECTED, report},
};
use serde_json::Value;

/// How long the command is repeated for.
const REPEAT_TIME: Duration = Duration::from_millis(200);

fn main() -> Result {
    let words: Vec<_> = env::args_os().skip(1).take_while(|word| word != "--").collect();
    let (program, arguments) = words.split_first().ok_or("expected a command")?;
    let mut command = Command::new(program);
    command.args(arguments);

    // This run is not timed, and brings the files into memory.
    let output = command.env("COUNT_NODES", "1").output()?;
    if !output.status.success() {
        eprintln!("{}{}", String::from_utf8_lossy(&output.stderr), output.status);
        process::exit(if output.status.code() == Some(1) { REJECTED } else { 1 });
    }
    report("nodes", &serde_json::from_slice::<Value>(&output.stdout)?["rule_nodes"]);

    command.env_remove("COUNT_NODES").stdout(Stdio::null()).stderr(Stdio::null());
    let (mut best, began) = (Duration::MAX, Instant::now());
    while best == Duration::MAX || began.elapsed() < REPEAT_TIME {
        let start = Instant::now();
        if !command.status()?.success() {
            return Err("the command failed when it was repeated".into());
        }
        best = best.min(start.elapsed());
    }
    report("cold", best.as_nanos());
    Ok(())
}
