//! `earleme show`.

use std::{fmt::Display, io::Write};

use earleme::{Printable, Stop};

use crate::{
    arguments::{Internal, Show, ShowFormat},
    failure::Failure,
    session::Session,
};

pub(crate) fn run(
    session: &Session<'_>,
    arguments: &Show,
    out: &mut impl Write,
) -> Result<(), Failure> {
    let grammar = &session.grammar;
    let what = arguments.what;
    let needs_input = matches!(what, Internal::Sets | Internal::Bocage | Internal::Tree);
    if arguments.format == ShowFormat::Dot && what != Internal::Ahfa {
        return Err(Failure::Fault(
            "only `show ahfa` can be drawn; for a forest, use `parse --format dot`".into(),
        ));
    } else if arguments.input.path.is_some() && !needs_input {
        return Err(Failure::Fault(
            "only `show sets`, `show bocage` and `show tree` take an input".into(),
        ));
    }
    let mut print = |text: &dyn Display| {
        session.console.clear_progress();
        write!(out, "{}", Printable::lines(text)).map_err(Failure::from)
    };
    match (what, arguments.format) {
        (Internal::Symbols, _) => print(&grammar.show_symbols()),
        (Internal::Rules, _) => print(&grammar.show_rules()),
        (Internal::Ahfa, ShowFormat::Text) => {
            print(&grammar.show_ahfa().map_err(|error| session.failure(error))?)
        }
        (Internal::Ahfa, ShowFormat::Dot) => {
            print(&grammar.show_ahfa_dot().map_err(|error| session.failure(error))?)
        }
        (Internal::Sets | Internal::Bocage | Internal::Tree, _) => {
            let input = session.read(arguments.input.path.as_deref(), &arguments.input.decoding)?;
            let mut reader = session.reader(&input);
            let failure = |error| input.failure(error);
            // The sets are shown even for a rejected input, which is when they help most.
            if what == Internal::Sets {
                while reader.resume().map_err(failure)? == Stop::Events {}
                print(&reader.show_sets())?;
            }
            let mut forest = reader.finish().map_err(failure)?;
            match what {
                Internal::Bocage => print(&forest.show_bocage().map_err(failure)?),
                Internal::Tree => print(&forest.show_tree().map_err(failure)?),
                _ => Ok(()),
            }
        }
    }
}
