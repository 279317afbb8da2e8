//! Explains where and why an input is ambiguous.

use std::{fmt::Write, ops::Range};

use earleme_notation::{
    internal::DefinitionExt,
    recognizer::internal::RecognizerExt,
    scanless::{Input, Locator, internal::Abridgement},
    semantics::{self, AmbiguousSpan},
};

use crate::{
    Diagnostic, Error, Forest, Grammar, Limit, NodeKind, Position, Severity, SharedForest, Tree,
};

/// The work that an explanation may take. A forest can be cubic where one tree is linear, and an
/// explanation must not cost far more than the parse.
const EFFORT: u64 = 200_000_000;

/// The most children of one reading, and characters of one child, that are shown.
const MOST_CHILDREN: usize = 16;
const MOST_CHARACTERS: usize = 40;

/// A smallest span of an input that can be read in more than one way.
#[derive(Clone, Debug)]
pub struct Ambiguity {
    symbol: String,
    span: Range<usize>,
    readings: Vec<Reading>,
    diagnostic: Diagnostic,
}

/// One reading of an [`Ambiguity`].
#[derive(Clone, Debug)]
pub struct Reading {
    outline: String,
    rule: Option<String>,
    rule_position: Option<Position>,
}

impl Ambiguity {
    /// The symbol that the span is, or is a part of.
    pub fn symbol(&self) -> &str {
        &self.symbol
    }

    /// The input that the readings disagree about.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The first few readings. There are none if the cause is a cycle in the grammar, or if the
    /// forest is too large to explain.
    pub fn readings(&self) -> &[Reading] {
        &self.readings
    }

    /// The ambiguity as a warning for people.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.diagnostic
    }
}

impl Reading {
    /// How the reading divides the span, such as `sum(1 + 2) * 3`.
    pub fn outline(&self) -> &str {
        &self.outline
    }

    /// The rule that it uses, written out.
    pub fn rule(&self) -> Option<&str> {
        self.rule.as_deref()
    }

    /// Where that rule is in the grammar's text.
    pub fn rule_position(&self) -> Option<Position> {
        self.rule_position
    }
}

impl Forest<'_, '_> {
    /// The smallest ambiguous spans, in the order of the input; none if there is one parse.
    ///
    /// ```
    /// let grammar = earleme::Grammar::from_slif("e ::= e '-' e | [0-9]")?;
    /// let ambiguities = grammar.parse_all("1-2-3")?.ambiguities()?;
    /// let outlines: Vec<&str> = ambiguities[0].readings().iter().map(|it| it.outline()).collect();
    /// assert_eq!(outlines, ["e(1-2) - e(3)", "e(1) - e(2-3)"]);
    /// # Ok::<(), earleme::Error>(())
    /// ```
    pub fn ambiguities(&mut self) -> Result<Vec<Ambiguity>, Error> {
        let tree = self.first_tree()?;
        if !tree.is_ambiguous() {
            return Ok(Vec::new());
        }
        let shared = self.shared_with_effort()?;
        let mut explainer = Explainer::new(self.grammar, &tree);
        let spans = shared.as_ref().map_or(Vec::new(), |shared| shared.nodes.ambiguous_spans());
        if spans.is_empty() {
            return Ok(vec![explainer.without_readings(
                &tree,
                tree.root().span(),
                shared.is_some(),
            )]);
        }
        Ok(spans.iter().map(|span| explainer.ambiguity(span, span.span())).collect())
    }

    /// The first ambiguity of the input whose first tree is `tree`. If `abridgement` is given, this
    /// forest is of that.
    pub(crate) fn explain_first(
        &mut self,
        tree: &Tree<'_>,
        abridgement: Option<Abridgement>,
    ) -> Result<Ambiguity, Error> {
        let shared = self.shared_with_effort()?;
        let mut explainer = Explainer::new(self.grammar, tree);
        let mut spans = shared.as_ref().map_or(Vec::new(), |shared| shared.nodes.ambiguous_spans());
        let mut place = tree.root().span();
        let mut cut_at = None;
        let mut is_complete = shared.is_some();
        if let Some(abridgement) = abridgement
            && (abridgement.has_stand_ins || abridgement.cut_at.is_some())
        {
            // Tokens that are not real may have ambiguities of their own.
            place = abridgement.ambiguous.range();
            spans.retain(|span| span.span().start <= place.end && place.start <= span.span().end);
            cut_at = abridgement.cut_at;
            is_complete = false;
        }
        let Some(first) = spans.first() else {
            return Ok(explainer.without_readings(tree, place, is_complete));
        };
        let mut span = first.span();
        if cut_at == Some(span.end) {
            span.end = true_end(tree, span.clone());
        }
        Ok(explainer.ambiguity(first, span))
    }
}

impl<'i> Forest<'_, 'i> {
    /// `None` if it is too large to explain anything.
    fn shared_with_effort(&mut self) -> Result<Option<SharedForest<'i>>, Error> {
        let meter = self.recognizer().meter().clone();
        let effort = meter.limits().get(Limit::Work).min(EFFORT);
        *self.recognizer().meter() = meter.with_work_limit(effort);
        let shared = self.shared();
        *self.recognizer().meter() = meter;
        match shared {
            Ok(shared) => Ok(Some(shared)),
            Err(error) => match error.limit().and_then(|reached| reached.limit()) {
                Some(Limit::Work | Limit::Memory) => Ok(None),
                _ => Err(error),
            },
        }
    }
}

/// Where the outermost node ends that begins within `span` and was cut off at its end.
fn true_end(tree: &Tree<'_>, span: Range<usize>) -> usize {
    let mut node = tree.root();
    while node.span().start < span.start {
        match node.concrete_children().find(|child| child.span().end >= span.end) {
            Some(child) if child.span().start < span.end => node = child,
            _ => return span.end,
        }
    }
    node.span().end
}

struct Explainer<'a> {
    grammar: &'a Grammar,
    input: Input<'a>,
    in_input: Locator<'a>,
    in_grammar: Locator<'a>,
}

impl<'a> Explainer<'a> {
    fn new(grammar: &'a Grammar, tree: &Tree<'a>) -> Explainer<'a> {
        let input = tree.origin.input;
        let in_grammar = grammar.definition().locator();
        Explainer { grammar, input, in_input: Locator::new(input), in_grammar }
    }

    /// Blames the smallest rule node of `tree` around `place`. If a forest that `is_complete` has shown no
    /// readings, the cause is a cycle.
    fn without_readings(
        &mut self,
        tree: &Tree<'_>,
        place: Range<usize>,
        is_complete: bool,
    ) -> Ambiguity {
        let mut node = tree.root();
        while node.span() != place
            && let Some(child) = node.concrete_children().find(|child| {
                let span = child.span();
                child.kind() == NodeKind::Rule && span.start <= place.start && place.end <= span.end
            })
        {
            node = child;
        }
        let reason = if is_complete {
            "a symbol within it derives itself, so it has infinitely many parses"
        } else {
            "its parses are too many to compare"
        };
        let symbol = node.symbol();
        let warning = self.warning(format!("this `{symbol}` is ambiguous"), node.span());
        let diagnostic = warning.with_note(reason);
        Ambiguity { symbol: symbol.into(), span: node.span(), readings: Vec::new(), diagnostic }
    }

    fn warning(&mut self, message: String, span: Range<usize>) -> Diagnostic {
        if self.input.as_bytes().is_empty() {
            return Diagnostic::new(
                Severity::Warning,
                format!("{message}, over earlemes {span:?}"),
            );
        }
        Diagnostic::new(Severity::Warning, message).with_label(&mut self.in_input, span, "")
    }

    fn ambiguity(&mut self, span: &AmbiguousSpan<'_>, place: Range<usize>) -> Ambiguity {
        let symbol = self.grammar.rules().name(span.symbol());
        let readings: Vec<Reading> =
            span.readings().iter().map(|reading| self.reading(reading)).collect();
        let message =
            format!("`{symbol}` is ambiguous here: it has {} readings", span.reading_count());
        let mut diagnostic = self.warning(message, place.clone());
        for (number, reading) in (1..).zip(&readings) {
            let mut note = format!("reading {number}: {}", crate::Printable::new(&reading.outline));
            if let Some(rule) = &reading.rule {
                _ = write!(note, "\nby `{rule}`");
            }
            if let Some(position) = reading.rule_position {
                _ = write!(note, ", at line {} of the grammar", position.line());
            }
            diagnostic = diagnostic.with_note(note);
        }
        Ambiguity { symbol: symbol.into(), span: place, readings, diagnostic }
    }

    fn reading(&mut self, reading: &semantics::Reading<'_>) -> Reading {
        let children = reading.children();
        let mut words: Vec<String> =
            children.iter().take(MOST_CHILDREN).map(|&child| self.child(child)).collect();
        if children.len() > MOST_CHILDREN {
            words.push("…".into());
        }
        let span = reading.rule().and_then(|rule| self.grammar.definition().rule_span(rule));
        Reading {
            outline: words.join(" "),
            rule: reading.rule().map(|rule| self.grammar.rules().show_rule(rule, None).to_string()),
            rule_position: span.map(|span| self.in_grammar.locate(span.start)),
        }
    }

    fn child(&self, child: semantics::ForestNode<'_>) -> String {
        let name = child.grammar().name(child.symbol());
        let text = self.input.excerpt(child.span(), MOST_CHARACTERS);
        match child.kind() {
            NodeKind::Token if text.is_empty() => name.into(),
            NodeKind::Token if name.contains(&*text) => text,
            NodeKind::Part => format!("({text})"),
            _ => format!("{name}({text})"),
        }
    }
}
