//! The protocol between the harness and a *driver*: a program that measures one parser.
//!
//! A driver is run as `DRIVER PHASE TASK GRAMMAR INPUT [START]`. It prints figures, one `name number`
//! a line, or ends with status [`REJECTED`] if the input is not a sentence. A parse that makes a tree
//! includes a walk over it, which reads the kind of every node.
//!
//! | Figure | Phase | Meaning |
//! |---|---|---|
//! | `load` | `cold` | Nanoseconds from a grammar in memory to a parser that is ready |
//! | `cold` | `cold` | Nanoseconds for the first parse |
//! | `peak` | `cold` | Bytes by which that parse raised resident memory, code aside |
//! | `warm` | `warm` | Nanoseconds for the best later parse, with freeing the result before it |
//! | `nodes` | both | Rule nodes that cover some input; counted off the clock |
//!
//! In the phase `count`, a driver only calls [`mark`] around its load, its first parse and one more.
//!
//! The drivers in `peers/c`, `peers/java` and `peers/perl` do the same in their languages. The Rust
//! peers include this file and `cfg.rs` by path, so neither may use more than `std`.

use std::{
    env,
    fmt::Display,
    fs::{self, File},
    hint::black_box,
    io::{self, BufRead, BufReader},
    process,
    time::{Duration, Instant},
};

use crate::cfg::Cfg;

/// The exit status of a driver whose parser rejects the input.
pub const REJECTED: i32 = 3;

/// How long warm parses are repeated for.
const WARM_TIME: Duration = Duration::from_millis(100);

/// Short parses are timed in batches this long, so that reading the clock does not count.
const BATCH_TIME: Duration = Duration::from_millis(1);

/// What a driver was asked to do.
#[derive(Debug)]
pub struct Job {
    /// `recognize`, `tree`, or another task that this driver knows.
    pub task: String,
    /// The path of the grammar.
    pub grammar: String,
    /// The rule to start from, if not the grammar's own.
    pub start: Option<String>,
    /// The path of the input.
    pub input: String,
    phase: Phase,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Cold,
    Warm,
    Count,
}

impl Job {
    /// The job on the command line.
    pub fn from_arguments() -> io::Result<Job> {
        let arguments: Vec<_> = env::args().skip(1).take(4).collect();
        let [phase, task, grammar, input] = <[_; 4]>::try_from(arguments)
            .map_err(|_| io::Error::other("expected PHASE TASK GRAMMAR INPUT [START]"))?;
        let phase = match phase.as_str() {
            "cold" => Phase::Cold,
            "warm" => Phase::Warm,
            "count" => Phase::Count,
            _ => return Err(io::Error::other("expected `cold`, `warm` or `count`")),
        };
        Ok(Job { task, grammar, start: env::args().nth(5), phase, input })
    }

    /// The grammar and input of a token-level job.
    pub fn tokens(&self) -> io::Result<(Cfg, Vec<u32>)> {
        let cfg = Cfg::parse(&fs::read_to_string(&self.grammar)?);
        // Streamed, because a large buffer, once freed, changes how `malloc` serves the parse.
        let lines = BufReader::new(File::open(&self.input)?).lines();
        let tokens = lines.map(|line| line?.parse().map_err(io::Error::other));
        Ok((cfg.ok_or(io::ErrorKind::InvalidData)?, tokens.collect::<io::Result<_>>()?))
    }

    /// The grammar and input of a text-level job.
    pub fn texts(&self) -> io::Result<(String, String)> {
        Ok((fs::read_to_string(&self.grammar)?, fs::read_to_string(&self.input)?))
    }

    /// Measures `load`.
    pub fn load<T>(&self, load: impl FnOnce() -> T) -> T {
        mark();
        let start = Instant::now();
        let parser = load();
        mark();
        if self.phase == Phase::Cold {
            report("load", start.elapsed().as_nanos());
        }
        parser
    }

    /// Measures `parse`, and returns its last result.
    pub fn parse<T, E: Display>(&self, mut parse: impl FnMut() -> Result<T, E>) -> T {
        self.parse_recycling(|previous| {
            drop(previous);
            parse()
        })
    }

    /// Like [`parse`](Self::parse), for a parser that can use the memory of its previous result.
    pub fn parse_recycling<T, E: Display>(
        &self,
        mut parse: impl FnMut(Option<T>) -> Result<T, E>,
    ) -> T {
        let mut parse = |previous| {
            black_box(parse(previous)).unwrap_or_else(|error| {
                eprintln!("{error}");
                process::exit(REJECTED)
            })
        };
        if self.phase == Phase::Count {
            mark();
            let first = parse(None);
            mark();
            let second = parse(Some(first));
            mark();
            return second;
        }
        // Forgets any peak that loading reached.
        _ = fs::write("/proc/self/clear_refs", "5");
        let (resident, start) = (data_bytes("VmRSS:"), Instant::now());
        let mut result = parse(None);
        if self.phase == Phase::Cold {
            report("cold", start.elapsed().as_nanos());
            if let (Some(resident), Some(peak)) = (resident, data_bytes("VmHWM:")) {
                report("peak", peak.saturating_sub(resident));
            }
            return result;
        }

        let (mut best, mut batch, start) = (f64::INFINITY, 1, Instant::now());
        while best.is_infinite() || start.elapsed() < WARM_TIME {
            let batch_start = Instant::now();
            result = (0..batch).fold(result, |previous, _| parse(Some(previous)));
            match batch_start.elapsed() {
                time if time < BATCH_TIME => batch *= 2,
                time => best = best.min(time.as_nanos() as f64 / f64::from(batch)),
            }
        }
        report("warm", best);
        result
    }
}

/// Does nothing, but Callgrind can be told to begin a new count at each call.
#[inline(never)]
pub fn mark() {
    black_box("mark");
}

/// Takes the kind of every node of a tree, in a way that the compiler cannot skip.
#[inline]
pub fn walk(kinds: impl Iterator<Item = usize>) {
    black_box(kinds.fold(0, usize::wrapping_add));
}

/// Prints one figure.
pub fn report(name: &str, figure: impl Display) {
    println!("{name} {figure}");
}

/// A measure of resident memory less the pages of code, if the system tells.
fn data_bytes(measure: &str) -> Option<u64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = |field| status.split_once(field)?.1.split_whitespace().next()?.parse().ok();
    Some(u64::saturating_sub(kibibytes(measure)?, kibibytes("RssFile:").unwrap_or(0)) * 1024)
}
