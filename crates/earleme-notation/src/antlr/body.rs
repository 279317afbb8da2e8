//! Reads the body of a rule from its tree, with an explicit stack of the subrules that are open.

use earleme_scanless::{
    CharClass,
    grammar::{Associativity, LimitError, internal::Guard},
    internal::{Binding, CallId, CodeKind},
    semantics::{Children, Node},
};

use super::{
    characters,
    source::{Source, child, within},
};
use crate::{
    code::{self, Written},
    form::{
        Absence, Adverbs, Alternative, Form, Literal, OpenGroups, Repetition, Term, TermId,
        TermKind, Unrolling,
    },
    report::Report,
    span::Span,
    syntax::kind_of,
};

/// As in `skip` or `channel(HIDDEN)`.
pub(super) struct Command {
    pub(super) name: Span,
    pub(super) argument: Option<Span>,
}

/// What a body has that the form has no place for.
#[derive(Default)]
pub(super) struct Asides {
    /// Actions and predicates.
    pub(super) code: Vec<Span>,
    /// The actions that are bound to hooks.
    pub(super) actions: Vec<CallId>,
    pub(super) commands: Vec<Command>,
    /// The last term that is a quoted literal.
    pub(super) last_literal: Option<TermId>,
}

pub(super) struct BodyReader<'r, 't> {
    pub(super) form: &'r mut Form<'t>,
    pub(super) report: &'r mut Report<'t>,
    pub(super) groups: &'r mut OpenGroups,
    /// The literals and names of tokens in parser rules. They are plain names until the vocabulary
    /// is known.
    pub(super) token_uses: &'r mut Vec<TermId>,
    pub(super) asides: &'r mut Asides,
    pub(super) source: Source<'t>,
    pub(super) rule: &'t str,
    pub(super) is_lexical: bool,
    pub(super) is_fragment: bool,
    pub(super) ignores_case: bool,
}

/// A block that is being read.
struct Block<'n> {
    node: Node<'n>,
    unread: Children<'n>,
    /// What is left of the alternative in hand.
    elements: Option<Children<'n>>,
}

/// What an element has around its atom or its subrule.
struct Wrapping<'n> {
    label: Node<'n>,
    /// The outermost first.
    complements: Vec<Span>,
    /// What is within those.
    primary: Node<'n>,
    suffix: Node<'n>,
}

impl<'t> BodyReader<'_, 't> {
    pub(super) fn read(&mut self, body: Node<'_>) -> Result<Vec<Alternative>, LimitError> {
        let mut block = self.open(body);
        let mut outer = Vec::new();
        loop {
            if let Some(element) = self.next_element(&mut block, outer.is_empty()) {
                if let Some(code) =
                    element.children().next().filter(|first| kind_of(first) == "action")
                {
                    self.code(code, outer.is_empty() && block.node.children().nth(1).is_none());
                    continue;
                }
                let Some((wrapping, first)) = self.unwrap(element) else { continue };
                if kind_of(&first) == "'('" {
                    let inner = self.open(child(wrapping.primary, "block").unwrap_or(first));
                    outer.push((std::mem::replace(&mut block, inner), wrapping));
                } else {
                    let atom = self.atom(first);
                    self.wrap(atom, wrapping)?;
                }
                continue;
            }
            let alternatives = self.groups.close(self.source.span(block.node));
            let Some((parent, wrapping)) = outer.pop() else { return Ok(alternatives) };
            block = parent;
            let span = self.source.span(wrapping.primary);
            let subrule = self.add(TermKind::Choice(alternatives), span)?;
            self.wrap(subrule, wrapping)?;
        }
    }

    fn open<'n>(&mut self, node: Node<'n>) -> Block<'n> {
        self.groups.open();
        Block { node, unread: node.children(), elements: None }
    }

    fn next_element<'n>(&mut self, block: &mut Block<'n>, is_outermost: bool) -> Option<Node<'n>> {
        loop {
            if let Some(element) = block.elements.as_mut().and_then(Iterator::next) {
                return Some(element);
            }
            let alternative = block.unread.next()?;
            self.begin_alternative(alternative, block, is_outermost);
        }
    }

    /// Reads all of an alternative but its elements, which it leaves to `block`.
    fn begin_alternative<'n>(&mut self, node: Node<'n>, block: &mut Block<'n>, is_outermost: bool) {
        let mut alternative = Alternative::at(self.source.span(node));
        for part in node.children().filter(|part| !part.span().is_empty()) {
            match kind_of(&part) {
                "element*" => block.elements = Some(part.children()),
                "traits" if self.source.setting_text(part, "assoc") == Some("right") => {
                    alternative.associativity = Associativity::Right;
                    adverbs(&mut alternative).note = Some("right".into());
                }
                "commands" => {
                    let ends_rule = is_outermost && block.node.children().nth(1).is_none();
                    adverbs(&mut alternative).note = Some(self.commands(part, ends_rule));
                }
                "tag" => {
                    let name = child(part, "name").map(|name| self.source.text(name));
                    adverbs(&mut alternative).name = name.map(String::from);
                }
                _ => {}
            }
        }
        self.groups.begin_branch(alternative);
    }

    /// Reads the commands after a `->`, and returns what a diagram says of them.
    fn commands(&mut self, node: Node<'_>, ends_rule: bool) -> String {
        let first = self.asides.commands.len();
        let mut note = String::new();
        for command in within(node, "command") {
            let mut parts = command.children();
            let (Some(name), argument) = (parts.next(), parts.nth(1)) else { continue };
            note += if note.is_empty() { "-> " } else { ", " };
            note += self.source.text(name);
            if let Some(argument) = argument {
                note.extend(["(", self.source.text(argument), ")"]);
            }
            let argument = argument.map(|argument| self.source.span(argument));
            self.asides.commands.push(Command { name: self.source.span(name), argument });
        }
        let span = self.asides.commands[first].name.clone();
        if !self.is_lexical {
            self.report.error(span, "only a lexer rule can have commands");
        } else if !ends_rule {
            let message = "commands must end a rule of one alternative";
            let help = "put the alternatives in parentheses, and the commands after them";
            self.report.error_with_help(span, message, help);
        }
        note
    }

    /// Reads a predicate or an action. It `is_certain` if every match of the rule passes it.
    fn code(&mut self, node: Node<'_>, is_certain: bool) {
        let span = self.source.span(node);
        let whole = &self.report.text[span.clone()];
        let kind = match whole.rsplit_once('}') {
            Some((_, after)) if after.trim_start().starts_with('?') => CodeKind::Predicate,
            _ if self.is_lexical && !self.is_fragment && is_certain => CodeKind::LexerAction,
            _ => CodeKind::OtherAction,
        };
        self.asides.code.push(span.clone());
        let written = Written {
            text: without_braces(whole),
            span: span.clone(),
            rule: self.rule,
            is_lexical: self.is_lexical,
            kind,
        };
        let binding = code::bind(self.report, written);
        if kind != CodeKind::Predicate {
            if let Some(Binding::Call(action)) = binding {
                self.asides.actions.push(action);
            }
            return;
        }
        // Which symbols there are must not depend on what is bound, for the sake of typed trees.
        let guard = code::guard_of(binding);
        if self.report.binder.is_some() && !(self.is_lexical && guard == Guard::Constant(true)) {
            let term = Term { is_hidden: true, ..Term::new(TermKind::Guard(guard), whole, span) };
            self.groups.push(self.form.terms.add_leaf(term));
        }
    }

    /// The wrapping of `element` and the first node within it.
    fn unwrap<'n>(&mut self, element: Node<'n>) -> Option<(Wrapping<'n>, Node<'n>)> {
        let mut parts = element.children();
        let label = parts.next()?;

        let mut primary = parts.next()?;
        let suffix = parts.next()?;
        let mut complements = Vec::new();
        loop {
            let first = primary.children().next()?;
            if kind_of(&first) != "complement" {
                return Some((Wrapping { label, complements, primary, suffix }, first));
            }
            complements.push(self.source.span(first));
            primary = first.children().last()?;
        }
    }

    /// Puts `wrapping` around `term`, and adds the whole to the alternative in hand.
    fn wrap(&mut self, mut term: TermId, wrapping: Wrapping<'_>) -> Result<(), LimitError> {
        let Wrapping { label, complements, suffix, .. } = wrapping;
        for span in complements.into_iter().rev() {
            term = self.add(TermKind::Complement(term), span)?;
        }
        if !suffix.span().is_empty() {
            let marks = self.source.text(suffix).as_bytes();
            // A second mark can only be the `?` that makes the first reluctant.
            let quantifier = marks[0];
            let is_greedy = marks.len() == 1;
            let span = self.form.terms[term].span.start..self.source.span(suffix).end;
            term = self.add(quantified(term, quantifier, is_greedy), span)?;
        }
        if !label.span().is_empty()
            && let Some(name) = label.children().next()
        {
            self.form.terms[term].label = Some(self.source.text(name).into());
        }
        self.groups.push(term);
        Ok(())
    }

    fn add(&mut self, kind: TermKind, span: Span) -> Result<TermId, LimitError> {
        let term = Term::new(kind, &self.report.text[span.clone()], span);
        self.form.terms.add(term, self.report.limits())
    }

    fn atom(&mut self, node: Node<'_>) -> TermId {
        let kind = kind_of(&node);
        let mut span = self.source.span(node);
        // An argument is code for the target, and is no part of the name.
        if kind == "reference" && self.report.text[..span.end].ends_with(']') {
            span = self.source.span(node.children().next().unwrap_or(node));
        }
        let written = &self.report.text[span.clone()];
        let decoded = match kind {
            "reference" if written == "EOF" => Ok(TermKind::End),
            _ if self.is_lexical => self.lexer_atom(kind, node, written),
            "reference" | "literal" => Ok(TermKind::Name),
            "wildcard" => Ok(TermKind::AnyToken),
            _ => Err("only a lexer rule can have a range or a set of characters".into()),
        };
        let term_kind = decoded.unwrap_or_else(|message| {
            self.report.error(span.clone(), message);
            TermKind::Mistake
        });
        let is_token_use = !self.is_lexical
            && matches!(term_kind, TermKind::Name)
            && (kind == "literal" || written.starts_with(char::is_uppercase));
        let term = self.form.terms.add_leaf(Term::new(term_kind, written, span));
        if is_token_use {
            self.token_uses.push(term);
        }
        if kind == "literal" {
            self.asides.last_literal = Some(term);
        }
        term
    }

    fn lexer_atom(
        &mut self,
        kind: &str,
        node: Node<'_>,
        written: &str,
    ) -> Result<TermKind, String> {
        let literal = match kind {
            "reference" if written.starts_with(char::is_uppercase) => return Ok(TermKind::Name),
            "reference" => {
                return Err(format!("a lexer rule cannot use the parser rule `{written}`"));
            }
            "literal" => characters::literal(written, self.ignores_case)?,
            "set" => Literal::Class(characters::set(written, self.ignores_case)?),
            "range" => {
                let mut ends = node.children().map(|end| self.source.text(end));
                let ends = [ends.next(), ends.last()].map(Option::unwrap_or_default);
                Literal::Class(characters::range(ends, self.ignores_case)?)
            }
            _ => Literal::Class(CharClass::default().negated()),
        };
        Ok(TermKind::Literal(self.form.literals.add(literal)))
    }
}

pub(super) fn without_braces(code: &str) -> &str {
    let inner = code.split_once('{').and_then(|(_, rest)| rest.rsplit_once('}'));
    inner.map_or(code, |(inner, _)| inner)
}

fn adverbs(alternative: &mut Alternative) -> &mut Adverbs {
    alternative.adverbs.get_or_insert_default()
}

fn quantified(item: TermId, quantifier: u8, is_greedy: bool) -> TermKind {
    if quantifier == b'?' {
        return TermKind::Optional(item, if is_greedy { Absence::Last } else { Absence::First });
    }
    let unrolling = if is_greedy { Unrolling::Sequence } else { Unrolling::Reluctant };
    TermKind::Repetition(Repetition::unbounded(item, u32::from(quantifier == b'+'), unrolling))
}
