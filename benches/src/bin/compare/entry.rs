//! Runs one parser's driver under the caps, and keeps its best figures.

use std::{
    collections::BTreeMap,
    ffi::OsString,
    fmt,
    os::unix::process::ExitStatusExt,
    path::PathBuf,
    process::{Command, Output},
};

use earleme_benches::{Result, WITH_HOOKS, driver::REJECTED};

use crate::{
    options::Options,
    peer::{Peer, Task},
};

const SIGABRT: i32 = 6;
const SIGXCPU: i32 = 24;

/// Makes glibc keep freed memory. Some parsers can reuse their memory and some cannot; with this,
/// none pays for fresh pages when warm.
const KEEP_FREED_MEMORY: &str = "glibc.malloc.mmap_max=0:glibc.malloc.trim_threshold=68719476736";

/// The files that a driver is given.
#[derive(Clone)]
pub(crate) struct Input {
    pub(crate) grammar: PathBuf,
    pub(crate) path: PathBuf,
    pub(crate) start: Option<String>,
    /// The tokens or bytes that the task gets through.
    pub(crate) length: usize,
}

#[derive(Clone)]
pub(crate) struct Driver {
    pub(crate) command: Vec<OsString>,
    /// Why this parser may reject a sentence, if it has reason to.
    pub(crate) excuse: Option<&'static str>,
    /// Whether the grammar is compiled in, so that there is no load to speak of.
    pub(crate) is_generated: bool,
    /// A JVM reserves far more memory than it uses and needs many seconds to warm up, so it runs
    /// once, for both phases, and without the caps.
    pub(crate) is_jvm: bool,
}

impl Driver {
    pub(crate) fn new(program: impl Into<OsString>) -> Driver {
        Driver { command: vec![program.into()], excuse: None, is_generated: false, is_jvm: false }
    }
}

pub(crate) type Built<T = Driver> = std::result::Result<T, Absence>;

/// Why an entry has no figures.
#[derive(Clone, Debug)]
pub(crate) enum Absence {
    /// A tool is not installed. This command provides it.
    Missing(&'static str),
    /// The parser is not made for this grammar.
    Unsuited(&'static str),
    OverTime(u32),
    OverMemory(u32),
    Rejected(String),
    Failed(String),
}

impl fmt::Display for Absence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Absence::Missing(command) => write!(f, "missing: run `{command}`"),
            Absence::Unsuited(reason) => write!(f, "unsuited: {reason}"),
            Absence::OverTime(seconds) => write!(f, "over the time cap of {seconds} s"),
            Absence::OverMemory(gibibytes) => write!(f, "over the memory cap of {gibibytes} GiB"),
            Absence::Rejected(message) => write!(f, "rejects the input: {message}"),
            Absence::Failed(message) => write!(f, "failed: {message}"),
        }
    }
}

impl std::error::Error for Absence {}

pub(crate) struct Entry {
    pub(crate) peer: Peer,
    pub(crate) task: Task,
    pub(crate) input: Input,
    /// Once it has failed, a driver is not run again.
    pub(crate) driver: Built,
    pub(crate) phases: &'static [&'static str],
    /// The least value of each figure of the protocol.
    pub(crate) figures: BTreeMap<String, f64>,
}

impl Entry {
    pub(crate) fn new(peer: Peer, task: Task, input: &Input, driver: Built) -> Entry {
        let phases: &[_] = if task == Task::Command { &["cold"] } else { &["cold", "warm"] };
        Entry { peer, task, input: input.clone(), driver, phases, figures: BTreeMap::new() }
    }

    pub(crate) fn figure(&self, name: &str) -> Option<f64> {
        self.figures.get(name).copied()
    }

    /// A figure for each token or byte of the input.
    pub(crate) fn per_unit(&self, name: &str) -> Option<f64> {
        Some(self.figure(name)? / self.input.length as f64)
    }

    /// The time to a first result from nothing.
    pub(crate) fn load_and_cold(&self) -> Option<f64> {
        Some(self.figure("load").unwrap_or(0.0) + self.figure("cold")?)
    }

    pub(crate) fn run_round(&mut self, options: &Options) -> Result {
        for &phase in self.phases {
            let Ok(driver) = &self.driver else { break };
            if driver.is_jvm && !self.figures.is_empty() {
                break;
            }
            let output = self.command(driver, phase, options).output()?;
            if !output.status.success() {
                self.driver = Err(diagnose(&output, driver, options));
                break;
            }
            for line in str::from_utf8(&output.stdout)?.lines() {
                let (name, figure) = line.split_once(' ').ok_or("a driver printed no figure")?;
                if name != "load" || !driver.is_generated {
                    let best = self.figures.entry(name.to_owned()).or_insert(f64::INFINITY);
                    *best = best.min(figure.parse()?);
                }
            }
        }
        Ok(())
    }

    fn command(&self, driver: &Driver, phase: &str, options: &Options) -> Command {
        let (seconds, kibibytes) = (options.time_cap, u64::from(options.memory_cap) << 20);
        let caps = match driver.is_jvm {
            true => r#"exec "$@""#.to_owned(),
            false => {
                format!(r#"ulimit -c 0; ulimit -St {seconds}; ulimit -v {kibibytes}; exec "$@""#)
            }
        };
        let mut command = Command::new("sh");
        command.args(["-c", &caps, "sh"]).args(&driver.command).args([phase, self.task.name()]);
        command.args([&self.input.grammar, &self.input.path]).args(&self.input.start);
        command.envs((phase == "warm").then_some(("GLIBC_TUNABLES", KEEP_FREED_MEMORY)));
        command.envs(options.hooks.then_some((WITH_HOOKS, "1")));
        command
    }
}

fn diagnose(output: &Output, driver: &Driver, options: &Options) -> Absence {
    let stderr = String::from_utf8_lossy(&output.stderr);
    let message = stderr.lines().find(|line| !line.is_empty());
    let message = message.map_or_else(|| output.status.to_string(), String::from);
    // When `malloc` fails, the C drivers abort in silence; Rust and Perl say so.
    let lacks_memory = output.status.signal() == Some(SIGABRT) && stderr.is_empty()
        || stderr.contains("memory allocation of")
        || stderr.contains("Out of memory");
    match (output.status.code(), output.status.signal()) {
        (_, Some(SIGXCPU)) => Absence::OverTime(options.time_cap),
        _ if lacks_memory => Absence::OverMemory(options.memory_cap),
        (Some(REJECTED), _) => driver.excuse.map_or(Absence::Rejected(message), Absence::Unsuited),
        _ => Absence::Failed(message),
    }
}
