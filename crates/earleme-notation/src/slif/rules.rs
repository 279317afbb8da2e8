//! Reads the statements that define a name with `::=` or `~`.

use earleme_scanless::{
    grammar::{Associativity, LimitError},
    semantics::Node,
};

use super::{adverbs::AdverbList, enclosures, names::symbol_name, terms::TermReader};
use crate::{
    form::{
        Adverbs, Alternative, Enclosure, Levels, Repetition, Rule, Separator, TermId, TermKind,
        Terms,
    },
    span::Span,
    syntax::kind_of,
};

/// Where an alternative stands in its rule.
struct Slot<'n> {
    /// An empty alternative may make no node.
    node: Option<Node<'n>>,
    /// The operator or the bar before it.
    opener: Span,
    looseness: u32,
}

struct RuleReader<'a, 'r, 't> {
    reader: &'a mut TermReader<'r, 't>,
    /// Those of the `:default` in force.
    defaults: &'a AdverbList,
    is_lexical: bool,
    has_one_alternative: bool,
}

/// `parts` are a name, an operator, and alternatives with what separates them.
pub(super) fn read<'t>(
    reader: &mut TermReader<'_, 't>,
    parts: &[Node<'_>],
    defaults: &AdverbList,
) -> Result<Rule<'t>, LimitError> {
    let name = symbol_name(reader.text(parts[0]));
    let is_lexical = kind_of(&parts[1]) == "'~'";
    let slots = slots(&parts[1..]);

    reader.owner = is_lexical.then(|| name.clone());
    let has_one_alternative = slots.len() == 1;
    let mut rule_reader = RuleReader { reader, defaults, is_lexical, has_one_alternative };
    let mut alternatives = Vec::with_capacity(slots.len());
    for slot in slots {
        alternatives.push(rule_reader.alternative(slot)?);
    }
    let levels = rule_reader.levels(parts, &alternatives);
    reader.owner = None;
    Ok(Rule { is_lexical, levels, ..Rule::new(name, parts[0].span(), alternatives) })
}

/// `parts` begin with the operator.
fn slots<'n>(parts: &[Node<'n>]) -> Vec<Slot<'n>> {
    let mut slots: Vec<Slot<'n>> = Vec::new();
    let mut looseness = 0;
    for &part in parts {
        let kind = kind_of(&part);
        if kind == "alternative" {
            slots.last_mut().expect("the operator has opened a slot").node = Some(part);
            continue;
        }
        if matches!(kind, "'||'" | "'>'") {
            looseness += 1;
        }
        slots.push(Slot { node: None, opener: part.span(), looseness });
    }
    slots
}

/// The repetition that `run` is, if it is just one.
fn only_repetition<'a>(terms: &'a mut Terms<'_>, run: &[TermId]) -> Option<&'a mut Repetition> {
    let &[only] = run else { return None };
    match &mut terms[only].kind {
        TermKind::Repetition(repetition) => Some(repetition),
        _ => None,
    }
}

impl RuleReader<'_, '_, '_> {
    fn alternative(&mut self, slot: Slot<'_>) -> Result<Alternative, LimitError> {
        let mut parts = slot.node.iter().flat_map(Node::children);
        let mut terms = Vec::new();
        for term in parts.next().iter().flat_map(Node::children) {
            terms.push(if self.is_lexical {
                self.reader.read_lexical(term)?
            } else {
                self.reader.read(term)?
            });
        }
        let allowed = self.allowed_adverbs(&terms);
        let adverbs = AdverbList::read(parts, &allowed, self.reader)?;
        self.settle_repetition(&terms, &adverbs);
        if !self.is_lexical {
            enclosures::settle(&mut self.reader.form.terms, &terms);
        }
        let span = slot.node.map(|node| node.span()).filter(|span| !span.is_empty());
        Ok(Alternative {
            terms,
            span: span.unwrap_or(slot.opener),
            looseness: slot.looseness,
            associativity: adverbs.associativity,
            adverbs: self.with_defaults(adverbs),
        })
    }

    fn allowed_adverbs(&mut self, terms: &[TermId]) -> [&'static [&'static str]; 3] {
        [
            &["assoc", "name", "rank", "null-ranking"],
            if self.is_lexical { &[] } else { &["action", "bless", "discard", "layout"] },
            match only_repetition(&mut self.reader.form.terms, terms) {
                Some(Repetition { separator: None, .. }) => &["separator", "proper", "keep"],
                Some(_) => &["keep"],
                None => &[],
            },
        ]
    }

    /// Applies `adverbs` to the repetition that `run` is, if it is just one.
    fn settle_repetition(&mut self, run: &[TermId], adverbs: &AdverbList) {
        let terms = &mut self.reader.form.terms;
        let Some(repetition) = only_repetition(terms, run) else { return };
        if let Some(term) = adverbs.separator {
            repetition.separator =
                Some(Separator { term, is_proper: adverbs.is_proper, is_kept: false });
        }
        // With these adverbs it is unlike the other repetitions of its name, so it shares no node.
        let mut is_unlike_others = adverbs.separator.is_some();
        if let Some(separator) = &mut repetition.separator {
            separator.is_kept = adverbs.keeps_separators;
            is_unlike_others |= adverbs.keeps_separators;
        }
        if self.has_one_alternative || is_unlike_others {
            terms[run[0]].enclosure = Enclosure::Bare;
        }
    }

    fn with_defaults(&self, list: AdverbList) -> Option<Box<Adverbs>> {
        let adverbs = Adverbs {
            rank: list.rank,
            null_ranking: list.null_ranking,
            discards: list.discards,
            layout: list.layout,
            name: list.name,
            action: list.action,
            default_action: self.defaults.action.clone(),
            class: list.class.or_else(|| self.defaults.class.clone()),
            note: None,
        };
        (adverbs != Adverbs::default()).then(|| Box::new(adverbs))
    }

    fn levels(&mut self, parts: &[Node<'_>], alternatives: &[Alternative]) -> Levels {
        let report = &mut self.reader.report;
        let table_mark = parts.iter().find(|part| kind_of(part) == "'>'");
        if parts.iter().any(|part| kind_of(part) == "'||'") {
            if let Some(mark) = table_mark {
                let help = "`>` begins a level of an operator table, and `||` one of Marpa's strict levels";
                report.error_with_help(mark.span(), "one rule cannot use both `>` and `||`", help);
            }
            return Levels::Strict;
        }
        let is_unchained = alternatives
            .iter()
            .any(|alternative| alternative.associativity == Associativity::Neither);
        if is_unchained && self.is_lexical {
            report.error(parts[0].span(), "a lexical rule can have `assoc => none` only with `||`");
        }
        if table_mark.is_some() || is_unchained { Levels::Table } else { Levels::None }
    }
}
