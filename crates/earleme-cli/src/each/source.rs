//! Gives a stream its input as that arrives, decoded as for a whole parse.

use std::{
    fs::File,
    io::{self, Read},
    path::Path,
};

use earleme::{Error, Notation, Stream};

use crate::{
    arguments::Decoding,
    failure::Failure,
    files::{self, Decoder},
    xml,
};

/// The most bytes that one read asks for.
const CHUNK: usize = 64 << 10;

/// How much of the text is kept for a guess at its encoding.
const OPENING: usize = 128;

/// A file, as chunks of UTF-8 or of plain bytes.
pub(super) struct Source {
    pub(super) name: String,
    /// Whether it is a regular file, and so has an end.
    pub(super) is_file: bool,
    file: Box<dyn Read>,
    decoder: Option<Decoder>,
    notation: Notation,
    bytes: Vec<u8>,
    /// What has been decoded and not yet given to the stream.
    text: String,
    opening: Vec<u8>,
    /// Why the rest cannot be decoded.
    fault: Option<String>,
}

impl Source {
    pub(super) fn open(
        path: Option<&Path>,
        decoding: &Decoding,
        notation: Notation,
    ) -> Result<Source, Failure> {
        let name = files::name_of(path);
        let path = path.filter(|&path| path != "-");
        let unreadable = |error| files::unreadable(&name, &error);
        let mut file: Box<dyn Read> = match path {
            Some(path) => Box::new(File::open(path).map_err(unreadable)?),
            None => Box::new(io::stdin()),
        };
        let mut decoder = None;
        if !decoding.bytes {
            let mut head = files::read_head(&mut file).map_err(unreadable)?;
            let (chosen, mark) = Decoder::new(&head, decoding.encoding)
                .map_err(|fault| files::undecodable(&name, &fault))?;
            (decoder, file) =
                (Some(chosen), Box::new(io::Cursor::new(head.split_off(mark)).chain(file)));
        }
        let bytes = vec![0; CHUNK];
        let text = String::new();
        let opening = Vec::new();
        let is_file = path.is_some_and(Path::is_file);
        Ok(Source { name, is_file, file, decoder, notation, bytes, text, opening, fault: None })
    }

    /// Gives `stream` one chunk, and says whether more may come.
    pub(super) fn feed(
        &mut self,
        stream: &mut Stream<'_>,
        byte_count: &mut usize,
    ) -> Result<bool, Failure> {
        let Source { name, file, decoder, notation, bytes, text, opening, fault, .. } = self;
        let mut chunk = match file.read(bytes) {
            Ok(length) => &bytes[..length],
            Err(error) if error.kind() == io::ErrorKind::Interrupted => return Ok(true),
            Err(error) => return Err(files::unreadable(name, &error)),
        };
        let is_last = chunk.is_empty();
        let ready = &mut String::new();
        if let Some(decoder) = decoder {
            *fault = decoder.decode(chunk, text, is_last).err();
            *ready = std::mem::take(text);
            if *notation == Notation::Ixml {
                // A line feed may yet follow.
                if !is_last && ready.ends_with('\r') {
                    text.extend(ready.pop());
                }
                let length = ready.len();
                *ready = xml::prepared(std::mem::take(ready));
                // What that puts first belongs only at the start of the input.
                ready.drain(..if opening.is_empty() { 0 } else { ready.len() - length });
            }
            chunk = ready.as_bytes();
            opening.extend(chunk.iter().take(OPENING - opening.len()));
        }
        *byte_count += chunk.len();
        let mut push =
            |chunk| stream.push(chunk).map_err(|error| Failure::About(name.clone(), error));
        push(chunk)?;
        if fault.is_some() {
            // At a byte that is not text, a stream gives the trees before it and then fails.
            push(b"\xff")?;
        } else if is_last {
            stream.close();
        }
        Ok(!is_last)
    }

    pub(super) fn is_decodable(&self) -> bool {
        self.fault.is_none()
    }

    /// The failure for an error of the stream, with what is known of the file's encoding.
    pub(super) fn failure(&self, error: Error) -> Failure {
        match &self.fault {
            Some(fault) => files::undecodable(&self.name, fault),
            None => files::rejected(&self.name, &self.opening, error),
        }
    }
}
