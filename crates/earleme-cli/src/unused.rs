//! `earleme parse --unused`.

use earleme::tooling::Coverage;

use crate::{
    failure::Failure,
    session::{Input, Session},
    wording::counted,
};

/// Notes the rules that an accepted input uses.
pub(crate) fn note(
    session: &Session<'_>,
    coverage: &Coverage,
    input: &Input,
) -> Result<(), Failure> {
    let grammar = coverage.grammar().clone();
    let session = Session { grammar, grammar_name: session.grammar_name.clone(), ..*session };
    coverage.add(&session.reader(input).parse_first().map_err(|error| input.failure(error))?);
    Ok(())
}

pub(crate) fn report(session: &Session<'_>, coverage: Coverage) {
    let usage = coverage.usage();
    session.console.report(&session.grammar_name, &usage.warnings);
    session.console.say(format_args!(
        "{}the inputs used {} of {}",
        if usage.warnings.is_empty() { "" } else { "\n" },
        usage.alternative_count - usage.unused_count,
        counted(usage.alternative_count, "alternative")
    ));
}
