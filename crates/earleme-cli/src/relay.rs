//! Carries what a worker prints to the thread that prints in the order of the inputs.

use std::{
    io::{self, Write},
    sync::mpsc::{self, Receiver, SyncSender},
};

/// The most bytes in one piece of output.
pub(crate) const PIECE: usize = 1 << 16;

/// A worker that is this many pieces ahead waits for its turn, since `--all` can print without end.
const MOST_PIECES: usize = 128;

#[derive(Debug)]
pub(crate) enum Said {
    Output(Vec<u8>),
    Message(String),
    /// A message that is not worth repeating for another input.
    Once(String),
    /// The last word about an input.
    Done {
        status: u8,
        bytes: usize,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Relay(SyncSender<Said>);

impl Relay {
    pub(crate) fn new() -> (Relay, Receiver<Said>) {
        let (sender, receiver) = mpsc::sync_channel(MOST_PIECES);
        (Relay(sender), receiver)
    }

    pub(crate) fn send(&self, said: Said) -> io::Result<()> {
        self.0.send(said).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }
}

impl Write for Relay {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let piece = &bytes[..bytes.len().min(PIECE)];
        self.send(Said::Output(piece.into())).map(|()| piece.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
