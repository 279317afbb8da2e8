//! Standard error: messages, colour and progress.

use std::{
    fmt::Display,
    io::{self, IsTerminal, Write},
    ops::ControlFlow,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
    time::Instant,
};

use clap::ColorChoice;
use earleme::{Diagnostic, Limits};

/// Progress is first shown after this many tenths of a second.
const PATIENCE: u64 = 10;

const ERASE_LINE: &str = "\r\x1b[K";

#[derive(Debug)]
pub(crate) struct Console {
    color: bool,
    is_terminal: bool,
    /// When the progress line now on the screen was written, in tenths of a second; 0 if there is none.
    progress_shown: Arc<AtomicU64>,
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
        Console { color, is_terminal, progress_shown: Arc::default() }
    }

    /// Writes a line. If standard error is closed, there is nobody to tell.
    pub(crate) fn say(&self, message: impl Display) {
        self.clear_progress();
        _ = io::stderr().write_all(format!("{message}\n").as_bytes());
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
        let (started, shown) = (Instant::now(), Arc::clone(&self.progress_shown));
        limits.with_monitor(move |tokens| {
            let tenths = started.elapsed().as_millis() as u64 / 100;
            if tenths >= PATIENCE && shown.swap(tenths, Ordering::Relaxed) != tenths {
                _ = write!(
                    io::stderr(),
                    "{ERASE_LINE}working: {tokens} tokens read, {} s",
                    tenths / 10
                );
            }
            ControlFlow::Continue(())
        })
    }

    pub(crate) fn clear_progress(&self) {
        if self.progress_shown.swap(0, Ordering::Relaxed) != 0 {
            _ = write!(io::stderr(), "{ERASE_LINE}");
        }
    }
}
