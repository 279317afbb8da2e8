//! Standard output, which may be a pipe that is closed early, as by `head`.

use std::io::{self, ErrorKind, StdoutLock, Write};

use crate::console::Console;

/// Once nobody reads, it drops what is written, so that the exit status is still that of the inputs.
/// Whatever can print without end must ask [`Console::is_output_read`].
pub(crate) struct Output<'c> {
    stdout: StdoutLock<'static>,
    console: &'c Console,
}

impl<'c> Output<'c> {
    pub(crate) fn new(console: &'c Console) -> Output<'c> {
        Output { stdout: io::stdout().lock(), console }
    }

    /// Does `action` if anybody still reads. Otherwise the outcome is `dropped`.
    fn attempt<T>(
        &mut self,
        dropped: T,
        action: impl FnOnce(&mut StdoutLock<'static>) -> io::Result<T>,
    ) -> io::Result<T> {
        if !self.console.is_output_read() {
            return Ok(dropped);
        }
        match action(&mut self.stdout) {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => {
                self.console.note_closed_output();
                Ok(dropped)
            }
            outcome => outcome,
        }
    }
}

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(bytes.len(), |stdout| stdout.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt((), StdoutLock::flush)
    }
}
