//! Reads the rules of all the files, but for those that an earlier file overrides.

use earleme_scanless::{
    grammar::LimitError, grammar::internal::Guard, internal::CodeKind, semantics::Node,
};
use hashbrown::HashMap;

use super::{
    body::without_braces,
    body::{Asides, BodyReader},
    file::{File, is_token_name},
    files::Files,
    source::{Source, child, within},
};
use crate::{
    code::{self, Written},
    form::{Alternative, Form, Levels, OpenGroups, Rule, TermId, TermKind, Terms},
    report::Report,
    span::Span,
    syntax::kind_of,
};

/// Few published grammars have more on average.
const TERMS_PER_RULE: usize = 8;

/// What the rules say beyond their form.
pub(super) struct Rules<'t> {
    pub(super) all: Vec<RuleNotes<'t>>,
    /// The literals and names of tokens in parser rules, in the order of the text.
    pub(super) token_uses: Vec<TermId>,
    /// The literals in the parser rules of a vocabulary. They make tokens, though those rules are not read.
    pub(super) vocabulary_literals: Vec<Span>,
}

pub(super) struct RuleNotes<'t> {
    pub(super) name: &'t str,
    /// Of the name.
    pub(super) span: Span,
    pub(super) is_lexical: bool,
    pub(super) is_fragment: bool,
    pub(super) mode: Option<Span>,
    /// The literal by which a parser rule may name its token.
    pub(super) alias: Option<&'t str>,
    pub(super) asides: Asides,
}

struct RuleReader<'r, 't> {
    form: &'r mut Form<'t>,
    report: &'r mut Report<'t>,
    groups: OpenGroups,
    rules: Rules<'t>,
    ignores_case: bool,
}

impl<'t> Rules<'t> {
    /// The lexer rules that are no fragments.
    pub(super) fn of_tokens(&self) -> impl Iterator<Item = &RuleNotes<'t>> {
        self.all.iter().filter(|rule| rule.is_lexical && !rule.is_fragment)
    }
}

pub(super) fn read<'t>(
    files: &Files,
    form: &mut Form<'t>,
    report: &mut Report<'t>,
) -> Result<Rules<'t>, LimitError> {
    let rule_count = files.all().map(|file| file.header.rule_count).sum();
    form.rules.reserve(rule_count);
    form.terms.reserve(TERMS_PER_RULE * rule_count);
    let mut reader = RuleReader {
        form,
        report,
        groups: OpenGroups::default(),
        rules: Rules {
            all: Vec::with_capacity(rule_count),
            token_uses: Vec::new(),
            vocabulary_literals: Vec::new(),
        },
        ignores_case: files.ignores_case(),
    };
    // By name, the index of the last file that had a rule for it.
    let mut definers = HashMap::with_capacity(rule_count);
    for (index, file) in files.all().enumerate() {
        let source = file.source(reader.report.text);
        let is_vocabulary = index >= files.own.len();
        for rule in file.rules() {
            let name = child(rule, "name").expect("a rule has a name");
            if is_vocabulary && !is_token_name(name) {
                let literals = within(rule, "literal").map(|literal| source.span(literal));
                reader.rules.vocabulary_literals.extend(literals);
                continue;
            }
            match definers.insert(source.text(name), index) {
                None => reader.rule(file, source, rule, name)?,
                Some(definer) if definer == index => {
                    let message = format!("`{}` is defined twice", source.text(name));
                    reader.report.error(source.span(name), message);
                }
                Some(_) => {}
            }
        }
    }
    Ok(reader.rules)
}

impl<'t> RuleReader<'_, 't> {
    fn rule(
        &mut self,
        file: &File,
        source: Source<'t>,
        node: Node<'_>,
        name: Node<'_>,
    ) -> Result<(), LimitError> {
        let span = source.span(name);
        let is_lexical = is_token_name(name);
        let name = source.text(name);
        let mut is_fragment = false;
        let mut own_case_option = None;
        let mut asides = Asides::default();
        let mut alternatives = Vec::new();
        for part in node.children().filter(|part| !part.span().is_empty()) {
            match kind_of(&part) {
                "modifier*" => {
                    is_fragment = part.children().any(|word| source.text(word) == "fragment");
                }
                "prequel*" => {
                    own_case_option = source.ignores_case(part);
                    for span in within(part, "code").map(|code| source.span(code)) {
                        asides.code.push(span.clone());
                        let text = without_braces(&self.report.text[span.clone()]);
                        let kind = CodeKind::OtherAction;
                        code::bind(
                            self.report,
                            Written { text, span, rule: name, is_lexical, kind },
                        );
                    }
                }
                "block" => {
                    let mut body = BodyReader {
                        form: self.form,
                        report: self.report,
                        groups: &mut self.groups,
                        token_uses: &mut self.rules.token_uses,
                        asides: &mut asides,
                        source,
                        rule: name,
                        is_lexical,
                        is_fragment,
                        ignores_case: own_case_option.unwrap_or(self.ignores_case),
                    };
                    alternatives = body.read(part)?;
                }
                _ => {}
            }
        }
        if alternatives.is_empty() {
            alternatives.push(Alternative::at(span.clone()));
        }

        let mut rule = Rule { is_lexical, ..Rule::new(name, span.clone(), alternatives) };
        let mut alias = None;
        if !is_lexical {
            drop_guards_beyond_operands(&mut rule, &self.form.terms, self.report);
            imply_levels(&mut rule, &self.form.terms);
        } else if own_case_option.is_none() {
            let literal = only_literal(&rule, &asides, &self.form.terms);
            alias = literal.map(|span| &self.report.text[span]);
        }
        self.form.rules.push(rule);
        let mode = file.mode_at(span.start);
        self.rules.all.push(RuleNotes { name, span, is_lexical, is_fragment, mode, alias, asides });
        Ok(())
    }
}

fn is_guard(terms: &Terms<'_>, term: TermId) -> bool {
    matches!(terms[term].kind, TermKind::Guard(_))
}

/// An operand has to be at an end of its alternative, so a predicate beyond it stays unbound.
fn drop_guards_beyond_operands(rule: &mut Rule<'_>, terms: &Terms<'_>, report: &mut Report<'_>) {
    let is_operand =
        |term: Option<&TermId>| term.is_some_and(|&term| terms[term].is_name(&rule.name));
    let begins_with_operand = |alternative: &Alternative| {
        is_operand(alternative.terms.iter().find(|&&term| !is_guard(terms, term)))
    };
    if report.binder.is_none() || !rule.alternatives.iter().any(begins_with_operand) {
        return;
    }
    for alternative in &mut rule.alternatives {
        let run = &mut alternative.terms;
        let leading = run.iter().take_while(|&&term| is_guard(terms, term)).count();
        let mut dropped = Vec::new();
        if is_operand(run.get(leading)) {
            dropped.extend(run.drain(..leading));
        }
        if let Some(last) = run.iter().rposition(|&term| !is_guard(terms, term))
            && last > 0
            && is_operand(run.get(last))
        {
            dropped.extend(run.drain(last + 1..));
        }
        for term in dropped {
            if !matches!(terms[term].kind, TermKind::Guard(Guard::Constant(true))) {
                code::unbind(report, &terms[term].span);
            }
        }
    }
}

/// A rule that is directly left-recursive is an operator table, with a level for each alternative.
fn imply_levels(rule: &mut Rule<'_>, terms: &Terms<'_>) {
    let mut first_terms =
        rule.alternatives.iter().filter_map(|alternative| alternative.terms.first());
    if first_terms.any(|&first| terms[first].is_name(&rule.name)) {
        rule.levels = Levels::Implied;
        for (alternative, looseness) in rule.alternatives.iter_mut().zip(0..) {
            alternative.looseness = looseness;
        }
    }
}

/// Where the literal is that `rule` consists of. ANTLR allows little after it: one action or
/// predicate, or two commands of which at most one has an argument.
fn only_literal(rule: &Rule<'_>, asides: &Asides, terms: &Terms<'_>) -> Option<Span> {
    let literal = asides.last_literal?;
    let [alternative] = &rule.alternatives[..] else { return None };
    let span = &terms[literal].span;
    let commands = &asides.commands;
    let argument_count = commands.iter().filter(|command| command.argument.is_some()).count();
    let has_little_after = match &asides.code[..] {
        [] => commands.len() <= 2 && argument_count <= 1,
        [code] => commands.is_empty() && code.start > span.start,
        _ => false,
    };
    let written = alternative.terms.iter().filter(|&&term| !is_guard(terms, term));
    (written.eq([&literal]) && has_little_after).then(|| span.clone())
}
