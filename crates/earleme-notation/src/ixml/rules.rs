//! Reads the rules of a grammar from the tree of its text.

use earleme_scanless::{
    CharClass,
    bocage::Order,
    grammar::{Limit, LimitError},
    semantics::{Node, Visit},
};
use hashbrown::HashMap;

use super::{
    characters,
    mistake::Mistake,
    names::Names,
    nodes::{first_child, last_two},
};
use crate::{
    excerpt,
    form::{
        Absence, Alternative, Characters, CharactersId, Enclosure, Form, OpenGroups, Repetition,
        Rule, Separator, Term, TermKind, Unrolling,
    },
    markup::Marks,
    report::Report,
    syntax::kind_of,
};

struct RuleReader<'r, 't> {
    report: &'r mut Report<'t>,
    form: Form<'t>,
    names: Names<'t>,
    groups: OpenGroups,
    /// Strings, code points and sets, by what was written.
    literals: HashMap<&'t str, CharactersId>,
    /// The ranges of all sets. A few letters can name hundreds.
    range_count: usize,
    /// Whether some terminal so far matches nothing.
    has_impossible: bool,
}

pub(super) fn read<'t>(
    rules: Node<'_>,
    is_of_other_version: bool,
    report: &mut Report<'t>,
) -> Result<Form<'t>, LimitError> {
    let mut names = Names::default();
    let left_sides =
        Vec::from_iter(rules.children().map(|rule| names.define(report, first_child(rule))));
    let supplied = Vec::from_iter(report.supplied());
    for name in &supplied {
        names.supply(name);
    }
    let mut reader = RuleReader {
        report,
        form: Form { supplied, ..Form::default() },
        names,
        groups: OpenGroups::default(),
        literals: HashMap::new(),
        range_count: 0,
        has_impossible: false,
    };
    for (rule, left_side) in rules.children().zip(left_sides) {
        let (_, body) = last_two(rule);
        let alternatives = reader.body(body)?;
        // A rule such as `cr: #d.` has had its warning, and needs none about never finishing.
        let is_excused = alternatives.iter().all(|alternative| reader.is_impossible(alternative));
        let rule = Rule::new(left_side.name, left_side.span, alternatives);
        reader.form.rules.push(Rule { is_excused, ..rule });
    }

    let RuleReader { mut form, names, .. } = reader;
    for rule in &mut form.rules {
        rule.appearance = names.appearance(&rule.name);
    }
    // Nothing checks the spelling of a declared terminal that no rule mentions.
    let has_plain_names = !names.has_any_beyond_ascii && form.supplied.is_empty();
    form.marks = Some(Marks { roles: names.roles(), is_of_other_version, has_plain_names });
    Ok(form)
}

impl<'t> RuleReader<'_, 't> {
    fn body(&mut self, body: Node<'_>) -> Result<Vec<Alternative>, LimitError> {
        self.groups.open();
        for visit in body.walk() {
            match visit {
                Visit::Enter(node) => match kind_of(&node) {
                    "group" => self.groups.open(),
                    "alternative" => self.groups.begin_branch(Alternative::at(node.span())),
                    _ => {}
                },
                Visit::Leave(node) => {
                    if let Some(term) = self.term(node)? {
                        self.groups.push(self.form.terms.add(term, self.report.limits())?);
                    }
                }
            }
        }
        Ok(self.groups.close(body.span()))
    }

    /// The term that `node` is, if it is one. Its parts have been read.
    fn term(&mut self, node: Node<'_>) -> Result<Option<Term<'t>>, LimitError> {
        let kind = match kind_of(&node) {
            "nonterminal" => return Ok(Some(self.names.term(self.report, node))),
            "terminal" => return self.terminal(node).map(Some),
            "insertion" => {
                TermKind::Insertion(characters::of_literal(self.report, first_child(node)).into())
            }
            "group" => TermKind::Choice(self.groups.close(node.span())),
            "option" => TermKind::Optional(self.groups.pop(), Absence::Last),
            "repetition" => TermKind::Repetition(self.repetition(node)),
            _ => return Ok(None),
        };
        Ok(Some(Term::new(kind, self.text(node), node.span()).enclosed(Enclosure::Helper)))
    }

    fn repetition(&mut self, node: Node<'_>) -> Repetition {
        let operator = node.children().nth(1).map_or("", |operator| self.text(operator));
        let separator = matches!(operator, "**" | "++").then(|| Separator {
            term: self.groups.pop(),
            is_proper: true,
            is_kept: true,
        });
        let minimum = u32::from(operator.starts_with('+'));
        let item = self.groups.pop();
        // No one set of rules suits both orders, since the local one divides a rule from its end.
        let unrolling = match self.report.options.order {
            Some(Order::OrderedChoice) => Unrolling::Greedy,
            _ => Unrolling::Recursion,
        };
        Repetition { separator, ..Repetition::unbounded(item, minimum, unrolling) }
    }

    fn terminal(&mut self, node: Node<'_>) -> Result<Term<'t>, LimitError> {
        let (mark, characters) = last_two(node);
        if let Some(mark) = mark.filter(|&mark| self.text(mark) == "@") {
            let message = "a terminal cannot be an attribute";
            let help = "give it a rule, whose name the attribute takes";
            Mistake::Syntax.report_with_help(self.report, mark.span(), message, help);
        }
        let is_hidden = mark.is_some_and(|mark| self.text(mark) == "-");
        let kind = TermKind::Characters(self.characters(first_child(characters))?);
        Ok(Term { is_hidden, ..Term::new(kind, self.text(node), node.span()) })
    }

    fn characters(&mut self, node: Node<'_>) -> Result<CharactersId, LimitError> {
        let written = self.text(node);
        if let Some(&known) = self.literals.get(written) {
            return Ok(known);
        }
        let error_count = self.report.errors.len();
        let mut classes = if matches!(kind_of(&node), "inclusion" | "exclusion") {
            let class = characters::of_set(self.report, node);
            self.range_count += class.ranges().len();
            self.report.limits().check(Limit::GrammarSize, self.range_count)?;
            vec![class]
        } else {
            characters::of_literal(self.report, node).chars().map(CharClass::of).collect()
        };
        // A string cannot hold a carriage return, so only what is one character can be impossible.
        if let [class] = &mut classes[..]
            && let Some(message) = why_impossible(class)
        {
            self.report.warn(node.span(), message);
            self.has_impossible = true;
            *class = CharClass::default();
        }
        let name = excerpt::of_literal(written);
        let id = self.form.literals.add_characters(Characters { name, classes });
        // A mistake is reported wherever it is made.
        if self.report.errors.len() == error_count {
            self.literals.insert(written, id);
        }
        Ok(id)
    }

    /// Whether `alternative` needs a terminal that no input can hold.
    fn is_impossible(&self, alternative: &Alternative) -> bool {
        if !self.has_impossible {
            return false;
        }
        let Form { terms, literals, .. } = &self.form;
        let needed = terms.postorder_within(alternative.terms.iter().copied(), Term::is_run);
        needed.into_iter().any(|id| match terms[id].kind {
            TermKind::Characters(text) => literals[text].classes.contains(&CharClass::default()),
            _ => false,
        })
    }

    fn text(&self, node: Node<'_>) -> &'t str {
        &self.report.text[node.span()]
    }
}

fn why_impossible(class: &CharClass) -> Option<&'static str> {
    match class.ranges() {
        [] => Some("this set has no characters, so it matches nothing"),
        [only] if *only == ('\r'..='\r') => {
            Some("this matches nothing, since every line end is read as `#a`")
        }
        _ => None,
    }
}
