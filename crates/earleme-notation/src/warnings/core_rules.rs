//! Warns of an ABNF rule that changes a core rule, as names do not heed case.

use earleme_scanless::{Reader, Scanless, Scratch, Stop};

use super::suspect::Suspect;
use crate::{
    abnf::CORE_RULES,
    compile::compile,
    notation::Notation,
    options::Options,
    report::{Finding, Subject},
    source_map::Shadowed,
};

pub(super) fn changed(suspect: &mut Suspect<'_>) -> Vec<Finding> {
    suspect.source.shadowed.iter().filter_map(|shadowed| finding(suspect, shadowed)).collect()
}

fn finding(suspect: &mut Suspect<'_>, shadowed: &Shadowed) -> Option<Finding> {
    let Shadowed { core_rule, culprit } = shadowed;
    let Suspect { scanless, grammar, source, .. } = *suspect;
    let ours = scanless.rebuilt(source.find(grammar, core_rule)?, grammar.limits().clone()).ok()?;
    let standard =
        compile(CORE_RULES, Notation::Abnf, &Options::new().with_start(core_rule)).ok()?;
    let change = difference(&accepted_samples(&standard.scanless), &accepted_samples(&ours))?;
    let span = source.symbol_span(grammar.find(culprit)?)?;
    let diagnostic = suspect
        .warning(span, format!("`{culprit}` changes the core rule `{core_rule}`"))
        .with_note(format!("names do not heed case, so `{core_rule}` {change}"))
        .with_help(format!("give `{culprit}` a name that no core rule has"));
    Some(Finding { diagnostic, subject: Subject::Named(core_rule.to_string()) })
}

fn difference(before: &[String], after: &[String]) -> Option<String> {
    if let Some(lost) = before.iter().find(|text| !after.contains(text)) {
        return Some(format!("no longer matches {lost:?}"));
    }
    let gained = after.iter().find(|text| !before.contains(text))?;
    Some(format!("now matches {gained:?}"))
}

/// Those that `scanless` accepts of some texts that tell all the core rules apart.
fn accepted_samples(scanless: &Scanless) -> Vec<String> {
    let characters = (' '..='\u{100}').chain('\0'..' ').map(String::from);
    let mut scratch = Scratch::new(scanless);
    let mut accepted = Vec::new();
    for text in characters.chain(["\r\n", "\r\n ", "\n "].map(String::from)) {
        let mut reader = Reader::new(scratch, text.as_str().into());
        let is_accepted = reader.read_to_end() == Ok(Stop::End);
        scratch = reader.into_scratch();
        if is_accepted {
            accepted.push(text);
        }
    }
    accepted
}
