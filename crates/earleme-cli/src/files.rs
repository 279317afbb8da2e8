//! Reads files as people save them. All decoding happens here.

use std::{
    fs::File,
    io::{self, Read},
    path::Path,
};

use earleme::Locator;
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::failure::Failure;

/// A file's name for messages, and its bytes. `None` and `-` are standard input. It reads no more
/// than `most` bytes and a few, which is enough for the parser to refuse what is too long.
pub(crate) fn read(path: Option<&Path>, most: u64) -> Result<(String, Vec<u8>), Failure> {
    let name = name_of(path);
    match bytes_of(path.filter(|&path| path != "-"), most) {
        Ok(bytes) => Ok((name, bytes)),
        Err(error) => Err(Failure::Fault(format!("cannot read `{name}`: {error}"))),
    }
}

pub(crate) fn name_of(path: Option<&Path>) -> String {
    path.filter(|&path| path != "-").map_or("<stdin>".into(), |path| path.display().to_string())
}

pub(crate) fn bytes_of(path: Option<&Path>, most: u64) -> io::Result<Vec<u8>> {
    let (mut bytes, most) = (Vec::new(), most.saturating_add(8));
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

/// The text of `bytes`, without a byte-order mark. Such a mark says more than `declared` does.
/// An error says where the bytes are not in their encoding.
pub(crate) fn decode(
    mut bytes: Vec<u8>,
    declared: Option<&'static Encoding>,
) -> Result<String, String> {
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or((declared.unwrap_or(UTF_8), 0));
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err("is in UTF-32, and must be converted to another encoding".into());
    }
    if encoding == UTF_8 {
        bytes.drain(..mark);
        return String::from_utf8(bytes).map_err(|error| {
            let (bytes, offset) = (error.as_bytes(), error.utf8_error().valid_up_to());
            malformed(
                UTF_8,
                &String::from_utf8_lossy(&bytes[..offset]),
                mark + offset,
                bytes[offset],
            )
        });
    }
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut text = String::with_capacity(
        decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(0),
    );
    match decoder.decode_to_string_without_replacement(&bytes[mark..], &mut text, true) {
        (DecoderResult::InputEmpty, _) => Ok(text),
        (DecoderResult::OutputFull, _) => Err("is too long to decode".into()),
        (DecoderResult::Malformed(length, after), read) => {
            let offset = mark + read - usize::from(length + after);
            Err(malformed(encoding, &text, offset, bytes[offset]))
        }
    }
}

/// The kind of UTF-16 that `bytes` seem to be in, going by the zeros in mostly Latin text.
pub(crate) fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.chunks_exact(2).take(64);
    let zeros =
        [0, 1].map(|side| pairs().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count());
    [UTF_16BE, UTF_16LE]
        .into_iter()
        .zip(zeros)
        .find(|&(_, zeros)| 2 * zeros > pairs().count())
        .map(|(it, _)| it)
}

fn malformed(encoding: &'static Encoding, before: &str, offset: usize, byte: u8) -> String {
    let position = Locator::new(before).locate(before.len());
    format!("is not {}: byte 0x{byte:02X} at {position} (offset {offset})", encoding.name())
}
