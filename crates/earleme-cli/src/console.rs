//! Standard error: messages, colour and progress.

use std::{
    fmt::Display,
    io::{self, IsTerminal, Write},
    ops::ControlFlow,
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicU64, Ordering},
    },
    time::Instant,
};

use clap::ColorChoice;
use earleme::{Diagnostic, Limits};

use crate::relay::{Relay, Said};

/// Progress is first shown after this many tenths of a second.
const PATIENCE: u64 = 10;

const ERASE_LINE: &str = "\r\x1b[K";

#[derive(Clone, Debug)]
pub(crate) struct Console {
    color: bool,
    is_terminal: bool,
    /// When the progress line now on the screen was written, in tenths of a second; 0 if there is none.
    progress_shown: Arc<AtomicU64>,
    is_output_closed: Arc<AtomicBool>,
    /// Where messages go instead, if they must wait for their turn.
    relay: Option<Relay>,
}

impl Console {
    pub(crate) fn new(choice: ColorChoice) -> Console {
        let is_terminal = io::stderr().is_terminal()
            && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        let color = match choice {
            ColorChoice::Auto => {
                is_terminal && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            }
            ColorChoice::Always => true,
            ColorChoice::Never => false,
        };
        Console {
            color,
            is_terminal,
            progress_shown: Arc::default(),
            is_output_closed: Arc::default(),
            relay: None,
        }
    }

    /// A console for one of several inputs. It shows no progress.
    pub(crate) fn relayed(&self, relay: Relay) -> Console {
        Console {
            is_terminal: false,
            progress_shown: Arc::default(),
            relay: Some(relay),
            ..self.clone()
        }
    }

    pub(crate) fn is_relayed(&self) -> bool {
        self.relay.is_some()
    }

    /// Whether standard output may still have a reader.
    pub(crate) fn is_output_read(&self) -> bool {
        !self.is_output_closed.load(Ordering::Relaxed)
    }

    pub(crate) fn note_closed_output(&self) {
        self.is_output_closed.store(true, Ordering::Relaxed);
    }

    /// Writes a line. If standard error is closed, there is nobody to tell.
    pub(crate) fn say(&self, message: impl Display) {
        self.clear_progress();
        _ = match &self.relay {
            Some(relay) => relay.send(Said::Message(message.to_string())),
            None => io::stderr().write_all(format!("{message}\n").as_bytes()),
        };
    }

    /// Reports what many inputs may give cause for, unless an earlier one has.
    pub(crate) fn report_once(&self, path: &str, diagnostic: &Diagnostic) {
        let message = format!("{}\n", diagnostic.render(path, self.color));
        match &self.relay {
            Some(relay) => _ = relay.send(Said::Once(message)),
            None => self.say(message),
        }
    }

    pub(crate) fn report<'d>(
        &self,
        path: &str,
        diagnostics: impl IntoIterator<Item = &'d Diagnostic>,
    ) {
        for (index, diagnostic) in diagnostics.into_iter().enumerate() {
            self.say(format_args!(
                "{}{}",
                if index == 0 { "" } else { "\n" },
                diagnostic.render(path, self.color)
            ));
        }
    }

    /// `limits`, with a monitor that shows progress if there is a terminal to show it on.
    pub(crate) fn with_progress(&self, limits: Limits) -> Limits {
        if !self.is_terminal {
            return limits;
        }
        let started = Instant::now();
        let console = self.clone();
        limits.with_monitor(move |tokens| {
            console.show_progress(started, format_args!("{tokens} tokens read"));
            ControlFlow::Continue(())
        })
    }

    /// Shows how far the work that began at `started` has come, at most ten times a second.
    pub(crate) fn show_progress(&self, started: Instant, done: impl Display) {
        let tenths = started.elapsed().as_millis() as u64 / 100;
        if self.is_terminal
            && tenths >= PATIENCE
            && self.progress_shown.swap(tenths, Ordering::Relaxed) != tenths
        {
            _ = write!(io::stderr(), "{ERASE_LINE}working: {done}, {} s", tenths / 10);
        }
    }

    pub(crate) fn clear_progress(&self) {
        if self.progress_shown.swap(0, Ordering::Relaxed) != 0 {
            _ = write!(io::stderr(), "{ERASE_LINE}");
        }
    }
}
