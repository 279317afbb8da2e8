//! The object that `--format stats` prints.

use std::io::{Result, Write};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Stats {
    pub(crate) is_ambiguous: bool,
    pub(crate) errors: usize,
    pub(crate) tokens: u64,
    pub(crate) rule_nodes: u64,
    pub(crate) null_nodes: u64,
    pub(crate) depth: u64,
    /// How many nodes `--each` has found.
    pub(crate) streamed: Option<u64>,
}

impl Stats {
    pub(crate) fn write(self, out: &mut impl Write) -> Result<()> {
        let Stats { is_ambiguous, errors, tokens, rule_nodes, null_nodes, depth, streamed } = self;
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
