//! `earleme complete --at`.

use std::io::Write;

use earleme::Printable;

use crate::{
    failure::Failure,
    json,
    session::{Input, Session},
};

pub(crate) fn print(
    session: &Session<'_>,
    input: Input,
    cursor: usize,
    is_json: bool,
    out: &mut impl Write,
) -> Result<(), Failure> {
    let input = input.cut_at(cursor)?;
    for offer in session.reader(&input).offers().map_err(|error| input.failure(error))? {
        if !is_json {
            writeln!(out, "{}", Printable::new(offer.terminal()))?;
            continue;
        }
        write!(out, r#"{{"terminal":"#)?;
        json::write_string(out, offer.terminal())?;
        write!(out, r#","start":{},"parents":["#, offer.start())?;
        for (index, parent) in offer.parents().iter().enumerate() {
            if index > 0 {
                write!(out, ",")?;
            }
            json::write_string(out, parent)?;
        }
        writeln!(out, "]}}")?;
    }
    Ok(())
}
