//! Prints what the workers say, with progress on the way and a summary at the end.

use std::{
    collections::HashSet,
    io::{self, IsTerminal, Write},
    sync::mpsc::{Receiver, RecvTimeoutError},
    time::{Duration, Instant},
};

use crate::{
    console::Console,
    failure::{Failure, SUCCESS},
    relay::Said,
    wording::{counted, size},
};

/// What became of an input, by its exit status.
const FATES: [&str; 4] = ["accepted", "rejected", "failed", "over a limit"];

/// How long a slow input may keep the progress line from changing.
const TICK: Duration = Duration::from_millis(100);

pub(super) struct Printer<'a, W> {
    console: &'a Console,
    out: &'a mut W,
    /// Whether the output and the progress line must keep out of each other's way.
    shares_screen: bool,
    started: Instant,
    input_count: usize,
    /// How many inputs have met each of the [`FATES`].
    tally: [usize; FATES.len()],
    bytes: usize,
    said_once: HashSet<String>,
}

impl<'a, W: Write> Printer<'a, W> {
    pub(super) fn new(console: &'a Console, out: &'a mut W, input_count: usize) -> Self {
        let started = Instant::now();
        let said_once = HashSet::new();
        let shares_screen = io::stdout().is_terminal();
        Printer {
            console,
            out,
            shares_screen,
            started,
            input_count,
            tally: [0; _],
            bytes: 0,
            said_once,
        }
    }

    /// Prints all that is said about one input.
    pub(super) fn print(&mut self, turn: &Receiver<Said>) -> Result<(), Failure> {
        let mut is_within_line = false;
        loop {
            match turn.recv_timeout(TICK) {
                Ok(Said::Output(bytes)) => {
                    if self.shares_screen {
                        self.console.clear_progress();
                        is_within_line = !bytes.ends_with(b"\n");
                    }
                    self.out.write_all(&bytes)?;
                    self.out.flush()?;
                }
                Ok(Said::Once(message)) if !self.said_once.insert(message.clone()) => {}
                Ok(Said::Message(message) | Said::Once(message)) => self.console.say(message),
                Ok(Said::Done { status, bytes }) => {
                    self.tally[usize::from(status)] += 1;
                    self.bytes += bytes;
                    return Ok(());
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(Failure::Fault("a worker stopped before its input's end".into()));
                }
            }
            // Progress erases the line that it is on.
            if !is_within_line {
                let done = self.tally.iter().sum::<usize>();
                let all = self.input_count;
                self.console.show_progress(self.started, format_args!("{done} of {all} files"));
            }
        }
    }

    /// Prints the summary, and returns the exit status.
    pub(super) fn finish(self) -> u8 {
        let fates = self.tally.iter().zip(FATES).filter(|&(&count, _)| count > 0);
        let fates: Vec<String> = fates.map(|(count, fate)| format!("{count} {fate}")).collect();
        let seconds = self.started.elapsed().as_secs_f64();
        self.console.say(format_args!(
            "{}: {}; {} in {seconds:.2} s, {}/s",
            counted(self.input_count, "file"),
            fates.join(", "),
            size(self.bytes),
            size((self.bytes as f64 / seconds) as usize),
        ));
        self.status()
    }

    /// Reports why printing cannot go on, and returns the exit status.
    pub(super) fn give_up(self, failure: &Failure) -> u8 {
        failure.report(self.console).max(self.status())
    }

    fn status(&self) -> u8 {
        self.tally.iter().rposition(|&count| count > 0).map_or(SUCCESS, |status| status as u8)
    }
}
