//! The object that `--format stats` prints.

use std::io::{Result, Write};

use earleme::Statistics;

#[derive(Clone, Debug)]
pub(crate) struct Stats {
    pub(crate) is_ambiguous: bool,
    pub(crate) errors: usize,
    pub(crate) counts: Statistics,
    /// How many nodes `--each` has found.
    pub(crate) streamed: Option<u64>,
}

impl Stats {
    pub(crate) fn write(self, out: &mut impl Write) -> Result<()> {
        let Stats { is_ambiguous, errors, counts, streamed } = self;
        let accepted = errors == 0;
        write!(
            out,
            r#"{{"accepted":{accepted},"ambiguous":{is_ambiguous},"error_count":{errors},"#
        )?;
        write!(out, r#""tokens":{},"rule_nodes":{},"#, counts.tokens(), counts.rule_nodes())?;
        write!(out, r#""null_nodes":{},"depth":{}"#, counts.null_nodes(), counts.depth())?;
        if let Some(nodes) = streamed {
            write!(out, r#","streamed":{nodes}"#)?;
        }
        writeln!(out, "}}")
    }
}
