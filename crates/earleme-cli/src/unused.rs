//! `earleme parse --unused`.

use earleme::Coverage;

use crate::{session::Session, wording::counted};

pub(crate) fn report(session: &Session<'_>, coverage: &Coverage) {
    let usage = coverage.usage();
    session.console.report(&session.grammar_name, usage.warnings());
    session.console.say(format_args!(
        "{}the inputs used {} of {}",
        if usage.warnings().is_empty() { "" } else { "\n" },
        usage.used_count(),
        counted(usage.alternative_count(), "alternative")
    ));
}
