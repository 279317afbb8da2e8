//! Prints every comparison of trees as one ratio a line.

use std::fmt::{self, Display};

use crate::{
    case::Case,
    peer::{Peer, Task},
};

pub(crate) fn show(cases: &[Case]) -> impl Display {
    fmt::from_fn(move |f| {
        writeln!(f, "Earleme's time over the peer's, so below 1 Earleme is faster")?;
        writeln!(f, "  {:14}{:14}{:>12}{:>12}{:>12}", "", "", "load + cold", "warm", "command")?;
        let mut against_antlr = Vec::new();
        for case in cases {
            let peers = case.entries.iter().filter(|it| it.task == Task::Tree);
            for entry in peers.filter(|it| it.peer != Peer::Earleme && !it.figures.is_empty()) {
                let (speedups, command) = (case.speedups(entry), case.command_speedup(entry));
                against_antlr.extend(command.filter(|_| entry.peer == Peer::Antlr));
                write!(f, "  {:14}{:14}", case.name, entry.peer.name())?;
                for speedup in [speedups.load_and_cold, speedups.warm, command] {
                    let ratio = speedup.map(|it| format!("{:.3}", it.recip()));
                    write!(f, "{:>12}", ratio.unwrap_or_default())?;
                }
                writeln!(f)?;
            }
        }
        if !against_antlr.is_empty() {
            let logarithms: f64 = against_antlr.iter().map(|it| it.ln()).sum();
            let mean = (logarithms / against_antlr.len() as f64).exp();
            writeln!(f, "  The whole command is compared with ANTLR's best warm time.")?;
            writeln!(f, "  In the geometric mean it is {mean:.2}x as fast.")?;
        }
        Ok(())
    })
}
