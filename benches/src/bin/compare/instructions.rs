//! Counts Earleme's instructions, which unlike its times are the same from run to run.

use std::{fs, path::Path, process::Command};

use earleme_benches::Result;

use crate::{
    case::Case,
    entry::Entry,
    peer::{Peer, Task},
    toolbox::{require, run},
};

/// Callgrind writes a numbered file each time that a driver calls this function.
const MARK: &str = "earleme_benches::driver::mark";

/// The figures of a driver, each with the number of the file that has it.
const PARTS: [(&str, u32); 3] = [("load", 2), ("cold", 4), ("warm", 5)];

/// Prints a line for each figure, so that two runs can be joined and compared.
pub(crate) fn print(cases: &[Case], scratch: &Path) -> Result {
    require(&["valgrind", "--version"], "apt-get install valgrind")?;
    let dump = scratch.join("callgrind.out");
    for case in cases {
        for entry in case.entries.iter().filter(|entry| is_counted(entry)) {
            let row = format!("{}/{}/{}", case.name, entry.peer.name(), entry.task.name());
            run(&mut callgrind(entry, &dump)?)?;
            if entry.task == Task::Command {
                println!("{row} {}", total(&dump)?);
                continue;
            }
            for (figure, number) in PARTS {
                println!(
                    "{row}/{figure} {}",
                    total(&dump.with_added_extension(number.to_string()))?
                );
            }
        }
    }
    Ok(())
}

fn is_counted(entry: &Entry) -> bool {
    matches!(entry.peer, Peer::Earleme | Peer::EarlemeAbnf | Peer::EarlemeCore)
        && !matches!(entry.task, Task::Tenth | Task::OneThread | Task::TwoThreads)
}

fn callgrind(entry: &Entry, dump: &Path) -> Result<Command> {
    let driver = entry.driver.clone()?;
    let mut command = Command::new("valgrind");
    command.args(["--quiet", "--tool=callgrind", &format!("--dump-before={MARK}")]);
    command.arg(format!("--callgrind-out-file={}", dump.display()));
    match &driver.command[..] {
        [_timer, timed @ .., _separator] if entry.task == Task::Command => command.args(timed),
        program => command
            .args(program)
            .args(["count", entry.task.name()])
            .args([&entry.input.grammar, &entry.input.path])
            .args(&entry.input.start),
    };
    Ok(command)
}

fn total(dump: &Path) -> Result<u64> {
    let text = fs::read_to_string(dump)?;
    let total = text.lines().find_map(|line| line.strip_prefix("totals: "));
    Ok(total.ok_or("Callgrind wrote no total")?.trim().parse()?)
}
