//! `earleme parse`, for any number of inputs.
//!
//! Workers take the inputs in order, and each input has a [`Relay`] of its own. The main thread
//! empties one relay after another, so what is printed does not depend on the number of workers.

mod attribution;
mod printer;

use std::{
    collections::VecDeque,
    io::{BufWriter, Write},
    num::NonZero,
    path::{Path, PathBuf},
    sync::{Mutex, mpsc},
    thread,
};

use earleme::Coverage;

use self::{
    attribution::{Attributed, Style},
    printer::Printer,
};
use crate::{
    arguments::{Format, Parse},
    each::Each,
    failure::{Failure, REJECTED, SUCCESS},
    files, json, parse,
    relay::{PIECE, Relay, Said},
    session::Session,
    unused,
};

/// How many inputs each worker may be ahead of the one that is being printed.
const LEAD: usize = 16;

#[derive(Clone, Copy)]
struct Batch<'a> {
    session: &'a Session<'a>,
    arguments: &'a Parse,
    coverage: Option<&'a Coverage>,
}

pub(crate) fn run(
    session: &Session<'_>,
    arguments: &Parse,
    out: &mut impl Write,
) -> Result<(), Failure> {
    check_format(arguments).map_err(|fault| Failure::Fault(fault.into()))?;
    let coverage = arguments.unused.then(|| session.grammar.coverage());
    let coverage = coverage.transpose().map_err(|error| session.failure(error))?;
    let batch = Batch { session, arguments, coverage: coverage.as_ref() };
    let status = match &arguments.inputs[..] {
        [] => batch.only(None, out)?,
        [path] => batch.only(Some(path), out)?,
        paths => batch.several(paths, out)?,
    };
    if let Some(coverage) = &coverage {
        unused::report(session, coverage);
    }
    if status == SUCCESS { Ok(()) } else { Err(Failure::Reported(status)) }
}

fn check_format(arguments: &Parse) -> Result<(), &'static str> {
    match arguments.format {
        Some(Format::Dot | Format::Html) if arguments.each.is_some() => {
            Err("--each gives one parse, so it does not go with a picture of the forest")
        }
        Some(Format::Dot) if arguments.recover => Err(
            "--recover gives one tree, so it does not go with a graph of the forest; try --format html",
        ),
        Some(Format::Html) if arguments.inputs.len() > 1 => {
            Err("--format html makes one page, of one input")
        }
        _ => Ok(()),
    }
}

impl Batch<'_> {
    fn only(self, path: Option<&Path>, out: &mut impl Write) -> Result<u8, Failure> {
        self.parse(path, &mut 0, out).map(|()| SUCCESS)
    }

    fn several(self, paths: &[PathBuf], out: &mut impl Write) -> Result<u8, Failure> {
        if paths.iter().filter(|&path| path == "-").count() > 1 {
            return Err(Failure::Fault(
                "`-` is given twice, but there is one standard input".into(),
            ));
        }
        let jobs = self.arguments.jobs.map(NonZero::<usize>::from);
        let workers = jobs.or(thread::available_parallelism().ok()).map_or(1, NonZero::get);
        let (queue, waiting) = mpsc::channel::<(&Path, Relay)>();
        let waiting = Mutex::new(waiting);
        let next_job = || waiting.lock().ok()?.recv().ok();

        thread::scope(|scope| {
            // Both are dropped on any return, which is what ends the workers.
            let queue = queue;
            let mut turns = VecDeque::new();
            for _ in 0..workers.min(paths.len()) {
                let work = || {
                    while let Some((path, relay)) = next_job() {
                        self.work(path, relay);
                    }
                };
                thread::Builder::new().spawn_scoped(scope, work).map_err(|error| {
                    Failure::Fault(format!("cannot start {workers} threads: {error}; try --jobs"))
                })?;
            }
            let mut printer = Printer::new(self.session.console, out, paths.len());
            let mut paths = paths.iter();
            loop {
                for path in paths.by_ref().take(LEAD * workers - turns.len()) {
                    let (relay, turn) = Relay::new();
                    queue.send((path, relay)).expect("the queue's receiver outlives the scope");
                    turns.push_back(turn);
                }
                match turns.pop_front().map(|turn| printer.print(&turn)) {
                    Some(Ok(())) => {}
                    Some(Err(failure)) => return Err(Failure::Reported(printer.give_up(&failure))),
                    None => return Ok(printer.finish()),
                }
            }
        })
    }

    /// Parses one of several inputs. If the relay fails, the printer has gone and knows why.
    fn work(self, path: &Path, relay: Relay) {
        let console = self.session.console.relayed(relay.clone());
        let session = &self.session.with_console(&console);
        let style = Style::of(self.arguments, session.grammar.notation());
        let attributed = Attributed::new(relay.clone(), style, &files::name_of(Some(path)));
        let Ok(attributed) = attributed else { return };
        let mut out = BufWriter::with_capacity(PIECE, attributed);

        let mut bytes = 0;
        let outcome = Batch { session, ..self }.parse(Some(path), &mut bytes, &mut out);
        _ = out.flush();
        let status = match &outcome {
            Ok(()) => SUCCESS,
            Err(failure) => failure.report(&console),
        };
        if let Err(failure) = outcome
            && matches!(style, Style::Json)
            && status > REJECTED
        {
            _ = json::write_failure(&mut out, &failure.summary()).and_then(|()| out.flush());
        }
        _ = relay.send(Said::Done { status, bytes });
    }

    /// Parses one input, and adds its size to `byte_count`.
    fn parse(
        self,
        path: Option<&Path>,
        byte_count: &mut usize,
        out: &mut impl Write,
    ) -> Result<(), Failure> {
        let Batch { session, arguments, coverage } = self;
        if let &Parse { each: Some(ref symbol), concrete, recover, .. } = arguments {
            let format = arguments.format_for(session.grammar.notation());
            let each = Each { session, symbol, format, concrete, recover };
            return each.run(path, &arguments.decoding, byte_count, out);
        }
        let input = session.read(path, &arguments.decoding)?;
        *byte_count += input.byte_count();
        parse::run(session, arguments, &input, out)?;
        out.flush()?;
        if let Some(coverage) = coverage {
            input.add_to(coverage)?;
        }
        Ok(())
    }
}
