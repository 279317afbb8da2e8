//! Prints a case for people.

use std::fmt::{self, Display};

use crate::{case::Case, peer::Task};

pub(crate) fn show(case: &Case) -> impl Display {
    fmt::from_fn(|f| {
        let Case { name, description, unit, entries } = case;
        writeln!(f, "{name}: {description}")?;
        let (time, space) = (&format!("ns/{unit}"), &format!("B/{unit}"));
        row(
            f,
            ["", "", "load", "cold", "warm", "peak", "peak", "rule", "Earleme is,", "Earleme is,"],
        )?;
        row(f, ["", "", "ms", time, time, space, "MB", "nodes", "warm", "load + cold"])?;
        for entry in entries {
            let (task, peer, speedups) =
                (entry.task.name(), entry.peer.name(), case.speedups(entry));
            // An entry that failed when warm still has its cold figures.
            if !entry.figures.is_empty() {
                row(
                    f,
                    [
                        task,
                        peer,
                        &number(entry.figure("load").map(|nanoseconds| nanoseconds / 1e6)),
                        &number(entry.per_unit("cold")),
                        &number(entry.per_unit("warm")),
                        &number(entry.per_unit("peak")),
                        &number(entry.figure("peak").map(|bytes| bytes / 1e6)),
                        &entry.figure("nodes").map_or_else(String::new, |nodes| nodes.to_string()),
                        &verdict(speedups.warm),
                        &verdict(speedups.load_and_cold),
                    ],
                )?;
            }
            if let Err(absence) = &entry.driver {
                writeln!(f, "  {task:12}{peer:13}{absence}")?;
            }
        }
        if let Some(growth) = case.growth() {
            writeln!(f, "  At full size a token takes {growth:.2}x as long as at a tenth.")?;
        }
        for (task, words) in [(Task::Error, "An error"), (Task::Recover, "Recovery")] {
            let costs = ["cold", "warm", "peak"].map(|figure| case.cost_of_fault(task, figure));
            if let [Some(cold), Some(warm), Some(peak)] = costs {
                writeln!(
                    f,
                    "  {words} takes {cold:.2}x the time of a valid input cold, {warm:.2}x warm, \
                     and {peak:.2}x the memory."
                )?;
            }
        }
        if let Some(gain) = case.thread_gain() {
            writeln!(f, "  Two threads have {gain:.2}x the throughput of one.")?;
        }
        Ok(())
    })
}

fn row(f: &mut fmt::Formatter<'_>, [task, peer, cells @ ..]: [&str; 10]) -> fmt::Result {
    let widths = [8, 10, 10, 9, 8, 9, 14, 14];
    let cells: String =
        cells.iter().zip(widths).map(|(cell, width)| format!("{cell:>width$}")).collect();
    writeln!(f, "  {task:12}{peer:13}{}", cells.trim_end())
}

/// About three significant digits.
fn number(number: Option<f64>) -> String {
    match number {
        None => String::new(),
        Some(number @ 100.0..) => format!("{number:.0}"),
        Some(number @ 10.0..) => format!("{number:.1}"),
        Some(number) => format!("{number:.2}"),
    }
}

/// Words, since a bare ratio leaves the reader to guess which way up it is.
fn verdict(speedup: Option<f64>) -> String {
    match speedup {
        None => String::new(),
        Some(1.0..) => format!("{}x faster", number(speedup)),
        Some(speedup) => format!("{}x slower", number(Some(speedup.recip()))),
    }
}
