//! `earleme check`.

use std::io::Write;

use earleme::Printable;

use crate::{arguments::Check, failure::Failure, session::Session, wording::counted};

pub(crate) fn run(
    session: &Session<'_>,
    arguments: &Check,
    out: &mut impl Write,
) -> Result<(), Failure> {
    let warnings = session.grammar.warnings();
    session.console.report(&session.grammar_name, &warnings);
    writeln!(
        out,
        "{}: no errors, {}",
        Printable::new(&session.grammar_name),
        counted(warnings.len(), "warning")
    )?;
    list_code(session.grammar.code(), out)?;
    if arguments.ambiguity { search(session, arguments, out) } else { Ok(()) }
}

/// Says which of `code` is bound to hooks, if any is.
fn list_code(code: &[earleme::Code], out: &mut impl Write) -> Result<(), Failure> {
    if !code.iter().any(earleme::Code::is_bound) {
        return Ok(());
    }
    for (heading, is_bound) in [("bound to hooks", true), ("not bound", false)] {
        let own = code.iter().filter(|code| code.is_bound() == is_bound);
        let names = own.map(|code| code.name().split_whitespace().collect::<Vec<_>>().join(" "));
        let names = Vec::from_iter(std::collections::BTreeSet::from_iter(names));
        if !names.is_empty() {
            writeln!(out, "{heading}: {}", Printable::new(names.join(", ")))?;
        }
    }
    Ok(())
}

fn search(session: &Session<'_>, arguments: &Check, out: &mut impl Write) -> Result<(), Failure> {
    out.flush()?;
    let search =
        session.grammar.find_ambiguity(arguments.budget).map_err(|error| session.failure(error))?;
    let examples = search.examples();
    let tried = counted(search.sentence_count(), "short sentence");
    if examples.is_empty() {
        return Ok(writeln!(
            out,
            "found no ambiguity in {tried}; that proves nothing, since one that was not tried may have several parses"
        )?);
    }
    writeln!(
        out,
        "the grammar is ambiguous: found {} among {tried}",
        counted(examples.len(), "example")
    )?;
    for (number, example) in (1..=arguments.examples).zip(examples) {
        let ambiguities =
            session.grammar.parse_all(example).and_then(|mut forest| forest.ambiguities());
        writeln!(out, "\nexample {number}: {}", Printable::quoted(example))?;
        for ambiguity in ambiguities.map_err(|error| session.failure(error))? {
            writeln!(
                out,
                "{}",
                ambiguity.diagnostic().render(&format!("example {number}"), false)
            )?;
        }
    }
    if examples.len() > arguments.examples {
        writeln!(out, "\n--examples {} shows them all", examples.len())?;
    }
    Ok(())
}
