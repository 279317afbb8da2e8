//! Warns of an ABNF rule that changes a core rule, as names do not heed case.

use earleme_scanless::{Diagnostic, Locator, Reader, Scratch, Severity, Stop};

use crate::{
    Definition, Notation, Options,
    abnf::CORE_RULES,
    draft::{Finding, Shadowed, Subject},
};

impl Definition {
    pub(super) fn changed_core_rules(&self, locator: &mut Locator<'_>) -> Vec<Finding> {
        let findings = self.source.shadowed.iter().filter_map(|Shadowed { core_rule, culprit }| {
            let standard =
                Definition::read(CORE_RULES, Notation::Abnf, &Options::new().with_start(core_rule))
                    .ok()?;
            let [ours, theirs] =
                [&self.with_start(core_rule).ok()?, &standard].map(accepted_samples);
            let lost = theirs
                .iter()
                .find(|it| !ours.contains(it))
                .map(|it| format!("no longer matches {it:?}"));
            let change = lost.or_else(|| {
                Some(format!("now matches {:?}", ours.iter().find(|it| !theirs.contains(it))?))
            })?;
            let name = self.scanless.grammar().name(*culprit);
            let diagnostic = Diagnostic::new(
                Severity::Warning,
                format!("`{name}` changes the core rule `{core_rule}`"),
            )
            .with_label(locator, self.source.symbol_span(*culprit)?, "")
            .with_note(format!("names do not heed case, so `{core_rule}` {change}"))
            .with_help(format!("give `{name}` a name that no core rule has"));
            Some(Finding { diagnostic, subject: Subject::Named(core_rule.clone()) })
        });
        findings.collect()
    }
}

/// Those that `definition` accepts of some texts that tell all the core rules apart.
fn accepted_samples(definition: &Definition) -> Vec<String> {
    let characters = (' '..='\u{100}').chain('\0'..' ').map(String::from);
    let samples = characters.chain(["\r\n", "\r\n ", "\n "].map(String::from));
    let mut scratch = Some(Scratch::new(definition.scanless()));
    let accepted = samples.filter(|text| {
        scratch.take().is_some_and(|spare| {
            let mut reader = Reader::new(spare, text.as_str().into());
            let is_accepted = reader.read_to_end() == Ok(Stop::End);
            scratch = Some(reader.into_scratch());
            is_accepted
        })
    });
    accepted.collect()
}
