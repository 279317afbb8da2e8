//! Reads files as people save them. All decoding happens here.

use std::{
    fs::File,
    io::{self, Read},
    path::Path,
};

use earleme::Locator;
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::failure::Failure;

const UTF_32_MARKS: [&[u8]; 2] = [b"\xff\xfe\0\0", b"\0\0\xfe\xff"];

/// The most bytes from the start of a malformed sequence to where a decoder notices it.
const LONGEST_FAULT: usize = 8;

/// A file's name for messages, and its bytes. `None` and `-` are standard input. It reads no more
/// than `most` bytes and a few, which is enough for the parser to refuse what is too long.
pub(crate) fn read(path: Option<&Path>, most: u64) -> Result<(String, Vec<u8>), Failure> {
    let name = name_of(path);
    match bytes_of(path.filter(|&path| path != "-"), most) {
        Ok(bytes) => Ok((name, bytes)),
        Err(error) => Err(unreadable(&name, &error)),
    }
}

pub(crate) fn unreadable(name: &str, error: &io::Error) -> Failure {
    Failure::Fault(format!("cannot read `{name}`: {error}"))
}

pub(crate) fn undecodable(name: &str, fault: &str) -> Failure {
    Failure::Fault(format!("`{name}` {fault}; name its encoding with --encoding, or use --bytes"))
}

/// The failure for `error` in an input that begins with `opening`. Without a mark, UTF-16 of ASCII text
/// is also UTF-8, with a zero between the characters.
pub(crate) fn rejected(name: &str, opening: &[u8], error: earleme::Error) -> Failure {
    let is_at_start = error.syntax().is_some_and(|error| error.position().offset() < 2);
    let failure = Failure::About(name.to_owned(), error);
    match unmarked_utf16(opening).filter(|_| is_at_start).map(Encoding::name) {
        Some(name) => {
            let advice = format!("the input looks like {name}; if it is, give `--encoding {name}`");
            Failure::Advised(Box::new(failure), advice)
        }
        None => failure,
    }
}

pub(crate) fn name_of(path: Option<&Path>) -> String {
    path.filter(|&path| path != "-").map_or("<stdin>".into(), |path| path.display().to_string())
}

pub(crate) fn bytes_of(path: Option<&Path>, most: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let most = most.saturating_add(8);
    match path {
        Some(path) => {
            let file = File::open(path)?;
            bytes.try_reserve_exact(file.metadata()?.len().min(most) as usize + 1)?;
            file.take(most).read_to_end(&mut bytes)?
        }
        None => io::stdin().take(most).read_to_end(&mut bytes)?,
    };
    Ok(bytes)
}

/// The text of `bytes`, without a byte-order mark. An error says where the bytes are not in their encoding.
pub(crate) fn decode(
    mut bytes: Vec<u8>,
    declared: Option<&'static Encoding>,
) -> Result<String, String> {
    let (mut decoder, mark) = Decoder::new(&bytes, declared)?;
    bytes.drain(..mark);
    if decoder.inner.encoding() == UTF_8 {
        match String::from_utf8(bytes) {
            Ok(text) => return Ok(text),
            Err(error) => bytes = error.into_bytes(),
        }
    }
    let mut text = String::new();
    decoder.decode(&bytes, &mut text, true).map(|()| text)
}

/// Decodes one file, in chunks that may be cut anywhere.
pub(crate) struct Decoder {
    inner: encoding_rs::Decoder,
    /// The bytes of the file so far, and the last few of them. A bad sequence may begin among those.
    length: usize,
    recent: Vec<u8>,
    /// Where the text so far ends.
    line: usize,
    column: usize,
}

impl Decoder {
    /// For a file that begins with `head`. Also returns the length of its byte-order mark, which says
    /// more than `declared` does, and is not to be decoded.
    pub(crate) fn new(
        head: &[u8],
        declared: Option<&'static Encoding>,
    ) -> Result<(Decoder, usize), String> {
        // The mark of UTF-32LE is also that of UTF-16LE and a NUL.
        let is_declared = declared == Some(UTF_16LE) && head.starts_with(b"\xff\xfe");
        if !is_declared && UTF_32_MARKS.iter().any(|mark| head.starts_with(mark)) {
            return Err("is in UTF-32, and must be converted to another encoding".into());
        }
        let (encoding, mark) = Encoding::for_bom(head).unwrap_or((declared.unwrap_or(UTF_8), 0));
        let inner = encoding.new_decoder_without_bom_handling();
        Ok((Decoder { inner, length: mark, recent: Vec::new(), line: 1, column: 1 }, mark))
    }

    /// Appends to `text` as much of `bytes` as is well formed.
    pub(crate) fn decode(
        &mut self,
        bytes: &[u8],
        text: &mut String,
        is_last: bool,
    ) -> Result<(), String> {
        let start = text.len();
        text.reserve(
            self.inner.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(0),
        );
        let (result, read) = self.inner.decode_to_string_without_replacement(bytes, text, is_last);
        self.pass_over(&text[start..]);
        self.length += read;
        self.recent.extend(&bytes[read.saturating_sub(LONGEST_FAULT)..read]);
        self.recent.drain(..self.recent.len().saturating_sub(LONGEST_FAULT));
        match result {
            DecoderResult::InputEmpty => Ok(()),
            DecoderResult::OutputFull => Err("is too long to decode".into()),
            DecoderResult::Malformed(length, after) => {
                let back = usize::from(length + after);
                let byte = self.recent[self.recent.len() - back];
                let name = self.inner.encoding().name();
                let place = format!(
                    "line {}, column {} (offset {})",
                    self.line,
                    self.column,
                    self.length - back
                );
                Err(format!("is not {name}: byte 0x{byte:02X} at {place}"))
            }
        }
    }

    fn pass_over(&mut self, text: &str) {
        let end = Locator::new(text).locate(text.len());
        if end.line() > 1 {
            self.line += end.line() - 1;
            self.column = 1;
        }
        self.column += end.column() - 1;
    }
}

/// The first bytes of `file`, until they tell whether it has a byte-order mark. No more is waited
/// for, since a first record may be shorter than a mark.
pub(crate) fn read_head(file: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    // The mark of UTF-16LE is the start of that of UTF-32LE.
    let marks = [UTF_32_MARKS[0], UTF_32_MARKS[1], b"\xfe\xff", "\u{feff}".as_bytes()];
    while marks.iter().any(|mark| mark.len() > head.len() && mark.starts_with(&head))
        && file.take(1).read_to_end(&mut head)? > 0
    {}
    Ok(head)
}

/// The kind of UTF-16 that `bytes` seem to be in, going by the zeros in mostly Latin text.
pub(crate) fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.chunks_exact(2).take(64);
    let is_mostly_zero = |side: usize| {
        let zeros = pairs().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count();
        2 * zeros > pairs().count()
    };
    if is_mostly_zero(0) {
        Some(UTF_16BE)
    } else if is_mostly_zero(1) {
        Some(UTF_16LE)
    } else {
        None
    }
}
