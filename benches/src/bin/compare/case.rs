//! The entries that share a grammar and an input, and what they show together.

use crate::{
    entry::{Absence, Entry},
    peer::{Peer, Task},
};

pub(crate) struct Case {
    pub(crate) name: String,
    pub(crate) description: String,
    /// What the length of the input is counted in.
    pub(crate) unit: &'static str,
    pub(crate) entries: Vec<Entry>,
}

/// A peer's times over Earleme's, so that above 1 Earleme is faster.
#[derive(Default)]
pub(crate) struct Speedups {
    pub(crate) warm: Option<f64>,
    pub(crate) load_and_cold: Option<f64>,
}

impl Case {
    pub(crate) fn speedups(&self, entry: &Entry) -> Speedups {
        let ours = self.earleme(entry.task).filter(|_| entry.peer != Peer::Earleme);
        let ratio = |time: fn(&Entry) -> Option<f64>| Some(time(entry)? / time(ours?)?);
        Speedups { warm: ratio(|it| it.figure("warm")), load_and_cold: ratio(Entry::load_and_cold) }
    }

    /// The time of `entry`'s parser as a whole process, or for ANTLR its best, over the command's.
    pub(crate) fn command_speedup(&self, entry: &Entry) -> Option<f64> {
        let theirs = match entry.peer {
            Peer::Antlr => entry.figure("warm")?,
            peer => self.entry(peer, Task::Command)?.figure("cold")?,
        };
        Some(theirs / self.earleme(Task::Command)?.figure("cold")?)
    }

    /// Earleme's time a token on the whole input over that on a tenth: 1 if linear, 10 if quadratic.
    pub(crate) fn growth(&self) -> Option<f64> {
        let time = |task| self.earleme(task)?.per_unit("warm");
        Some(time(Task::Tree)? / time(Task::Tenth)?)
    }

    /// A figure of `task`, on an input with a fault, over that for the tree of the valid input.
    pub(crate) fn cost_of_fault(&self, task: Task, figure: &str) -> Option<f64> {
        Some(self.earleme(task)?.figure(figure)? / self.earleme(Task::Tree)?.figure(figure)?)
    }

    /// The throughput of two threads over that of one.
    pub(crate) fn thread_gain(&self) -> Option<f64> {
        let time = |task| self.earleme(task)?.per_unit("warm");
        Some(time(Task::OneThread)? / time(Task::TwoThreads)?)
    }

    /// What went wrong, as opposed to slowly.
    pub(crate) fn faults(&self) -> Vec<String> {
        let fault = |entry: &Entry| {
            let fault = match &entry.driver {
                Err(absence @ (Absence::Rejected(_) | Absence::Failed(_))) => absence.to_string(),
                Err(absence) if entry.peer == Peer::Earleme => absence.to_string(),
                // Its grammar is another, with a node for each character.
                _ if entry.peer == Peer::EarlemeAbnf => return None,
                _ => {
                    let (nodes, ours) =
                        (entry.figure("nodes")?, self.earleme(entry.task)?.figure("nodes")?);
                    (nodes != ours)
                        .then(|| format!("has {nodes} rule nodes, and earleme {ours}"))?
                }
            };
            Some(format!("{}, {}: {} {fault}", self.name, entry.task.name(), entry.peer.name()))
        };
        self.entries.iter().filter_map(fault).collect()
    }

    fn earleme(&self, task: Task) -> Option<&Entry> {
        self.entry(Peer::Earleme, task)
    }

    fn entry(&self, peer: Peer, task: Task) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.peer == peer && entry.task == task)
    }
}
