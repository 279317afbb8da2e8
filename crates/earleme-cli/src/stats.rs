//! The object that `--format stats` prints.

use std::io::{Result, Write};

use earleme::Tally;

#[derive(Clone, Debug)]
pub(crate) struct Stats {
    pub(crate) is_ambiguous: bool,
    pub(crate) errors: usize,
    pub(crate) tally: Tally,
    /// How many nodes `--each` has found.
    pub(crate) streamed: Option<u64>,
}

impl Stats {
    pub(crate) fn write(self, out: &mut impl Write) -> Result<()> {
        let Stats { is_ambiguous, errors, tally, streamed } = self;
        let Tally { tokens, rule_nodes, null_nodes, depth, .. } = tally;
        let accepted = errors == 0;
        write!(
            out,
            r#"{{"accepted":{accepted},"ambiguous":{is_ambiguous},"error_count":{errors},"#
        )?;
        write!(
            out,
            r#""tokens":{tokens},"rule_nodes":{rule_nodes},"null_nodes":{null_nodes},"depth":{depth}"#
        )?;
        streamed.map_or(Ok(()), |nodes| write!(out, r#","streamed":{nodes}"#))?;
        writeln!(out, "}}")
    }
}
