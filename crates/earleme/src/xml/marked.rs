//! The serialization that Invisible XML specifies, and its dynamic errors.
//!
//! The tree has already dropped most of what is marked `-`. What is left to do is to tell elements
//! from attributes, to write insertions, and to unfold null nodes into the subtrees that they stand for.

use std::{fmt::Display, ops::Range};

use earleme_notation::{
    grammar::{self as rules, SymbolId},
    internal::{Mark, Markup, Naming, Role},
    scanless::internal::DiagnosticExt,
    semantics,
};

use super::{
    characters::{Place, escape, is_name},
    document::{Document, State},
};
use crate::{
    Diagnostic, Error, Grammar, Limit, Node, NodeKind, Severity, ixml::with_line_feeds,
    origin::Origin,
};

struct Serializer<'t> {
    rules: &'t rules::Grammar,
    markup: &'t Markup,
    input: Origin<'t>,
    document: Document<'t>,
    state: State,
    /// The input that is still to be written. Tokens that touch are escaped in one go.
    run: Range<usize>,
    /// The span of the latest node, for errors to point at.
    here: Range<usize>,
    /// The attribute that is being written, and its value so far.
    attribute: Option<&'t str>,
    value: String,
    /// The attributes of the open elements.
    attributes: Vec<Attribute<'t>>,
    /// The size of the null nodes that have been unfolded.
    unfolded: usize,
}

struct Attribute<'t> {
    /// That of its element.
    depth: usize,
    name: &'t str,
}

/// What entering a node has begun.
#[derive(Clone, Copy)]
enum Begun {
    Nothing,
    Element,
    Attribute,
}

pub(super) fn serialize(
    grammar: &Grammar,
    markup: &Markup,
    top: Node<'_, '_>,
    state: State,
) -> Result<String, Error> {
    let mut serializer = Serializer {
        rules: grammar.rules(),
        markup,
        input: *top.origin,
        document: Document::default(),
        state,
        run: 0..0,
        here: top.span(),
        attribute: None,
        value: String::new(),
        attributes: Vec::new(),
        unfolded: 0,
    };
    serializer.walk(top.cursor)?;
    if !serializer.document.is_complete() {
        return Err(serializer.error("D06", top.span(), "the document would have no element"));
    }
    Ok(serializer.document.finish(serializer.state))
}

impl<'t> Serializer<'t> {
    fn walk(&mut self, top: semantics::Node<'t>) -> Result<(), Error> {
        let markup = self.markup;
        let role_of = |node: semantics::Node<'_>| node.symbol().map(|symbol| markup.role(symbol));
        let mut begun = match role_of(top) {
            Some(Role::Spliced(mark, name)) => self.begin_named(Naming { mark: *mark, name })?,
            Some(role) => self.begin(role, top.label())?,
            None => Begun::Nothing,
        };
        self.fill(top)?;
        let mut children = top.concrete_children();
        let mut path = Vec::new();
        loop {
            let Some(node) = children.next() else {
                self.end(begun)?;
                let Some(parent) = path.pop() else { return self.flush() };
                (children, begun) = parent;
                continue;
            };
            match role_of(node) {
                Some(Role::Text) if node.is_hidden() => {}
                Some(Role::Text) => self.take(node.span())?,
                Some(role) => {
                    self.here = node.span();
                    path.push((children, begun));
                    (children, begun) = (node.concrete_children(), self.begin(role, node.label())?);
                    self.fill(node)?;
                }
                None => self.skipped(node.span())?,
            }
        }
    }

    /// Writes what `node` holds, if it is a leaf.
    #[inline(always)]
    fn fill(&mut self, node: semantics::Node<'_>) -> Result<(), Error> {
        match node.kind() {
            NodeKind::Token => self.take(node.span()),
            NodeKind::Null => node.symbol().map_or(Ok(()), |symbol| self.unfold(symbol)),
            _ => Ok(()),
        }
    }

    /// Writes the children that `symbol` has where it derives nothing.
    fn unfold(&mut self, symbol: SymbolId) -> Result<(), Error> {
        let markup = self.markup;
        let rules = self.rules;
        let parts_of = |symbol| {
            let rule = markup.empty(symbol).rule.and_then(|rule| rules.rule(rule));
            rule.into_iter().flat_map(|rule| {
                rule.rhs().iter().enumerate().map(|(position, &part)| (part, rule.label(position)))
            })
        };
        let empty = markup.empty(symbol);
        self.state = self.state.ambiguous_if(empty.is_ambiguous);
        if empty.size == 0 {
            return Ok(());
        }
        self.unfolded = self.unfolded.saturating_add(empty.size);
        rules.limits().check(Limit::Memory, self.unfolded)?;

        let mut path = vec![(parts_of(symbol), Begun::Nothing)];
        while let Some((parts, begun)) = path.last_mut() {
            if let Some((part, label)) = parts.next() {
                path.push((parts_of(part), self.begin(markup.role(part), label)?));
            } else {
                self.end(*begun)?;
                path.pop();
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn begin(&mut self, role: &'t Role, label: Option<&'t str>) -> Result<Begun, Error> {
        match role {
            Role::Rule(mark, name) => {
                self.begin_named(label.map_or(Naming { mark: *mark, name }, Naming::of_label))
            }
            Role::Insertion(text) => {
                self.flush()?;
                self.write(text, self.here.clone()).map(|()| Begun::Nothing)
            }
            Role::Content | Role::Spliced(..) | Role::Text => Ok(Begun::Nothing),
        }
    }

    #[inline(always)]
    fn begin_named(&mut self, Naming { mark, name }: Naming<'t>) -> Result<Begun, Error> {
        // Within an attribute only text counts, whatever its marks.
        if mark == Mark::Hidden || self.attribute.is_some() {
            return Ok(Begun::Nothing);
        }
        self.flush()?;
        self.rules.limits().check(Limit::Memory, self.document.len())?;
        if !self.markup.has_plain_names() && !is_name(name) {
            Err(self.misplaced("D03", name, "is not a name in XML"))
        } else if mark == Mark::Attribute {
            self.begin_attribute(name)
        } else if self.document.is_complete() {
            Err(self.misplaced("D06", name, "would be a second root element"))
        } else {
            self.document.open(name);
            Ok(Begun::Element)
        }
    }

    fn begin_attribute(&mut self, name: &'t str) -> Result<Begun, Error> {
        let depth = self.document.depth();
        let mut siblings =
            self.attributes.iter().rev().take_while(|attribute| attribute.depth == depth);
        if depth == 0 {
            Err(self.misplaced("D05", name, "would be an attribute outside any element"))
        } else if name == "xmlns" {
            Err(self.misplaced("D07", name, "cannot be the name of an attribute"))
        } else if siblings.any(|sibling| sibling.name == name) {
            Err(self.misplaced("D02", name, "would be an attribute twice on one element"))
        } else {
            self.attributes.push(Attribute { depth, name });
            self.attribute = Some(name);
            Ok(Begun::Attribute)
        }
    }

    #[inline(always)]
    fn end(&mut self, begun: Begun) -> Result<(), Error> {
        match begun {
            Begun::Nothing => {}
            Begun::Element => {
                self.flush()?;
                let depth = self.document.depth();
                while self.attributes.pop_if(|attribute| attribute.depth == depth).is_some() {}
                self.document.close();
            }
            Begun::Attribute => {
                self.flush()?;
                self.document
                    .escaped_attribute(self.attribute.take().unwrap_or_default(), &self.value);
                self.value.clear();
            }
        }
        Ok(())
    }

    /// Shows the input that recovery passed over, where an element can stand.
    fn skipped(&mut self, span: Range<usize>) -> Result<(), Error> {
        self.flush()?;
        self.state = self.state.failed_if(true);
        if self.attribute.is_none() && self.document.depth() > 0 {
            self.document.leaf("ixml:skipped", &self.input.code_points(span));
        }
        Ok(())
    }

    /// Adds `span` of the input to the output.
    #[inline]
    fn take(&mut self, span: Range<usize>) -> Result<(), Error> {
        if span.start != self.run.end {
            self.flush()?;
            self.run.start = span.start;
        }
        self.run.end = span.end;
        Ok(())
    }

    #[inline]
    fn flush(&mut self) -> Result<(), Error> {
        if self.run.is_empty() { Ok(()) } else { self.write_run() }
    }

    fn write_run(&mut self) -> Result<(), Error> {
        let run = self.run.clone();
        self.run.start = run.end;
        self.write(&with_line_feeds(self.input.code_points(run.clone())), run)
    }

    /// Writes `text`, which is from `span` of the input, or is inserted there.
    #[inline]
    fn write(&mut self, text: &str, span: Range<usize>) -> Result<(), Error> {
        let outcome = match self.attribute {
            Some(_) => escape(&mut self.value, text, Place::Attribute),
            None if self.document.depth() > 0 || text.is_empty() => self.document.try_text(text),
            None => return Err(self.error("D06", span, "text would be outside the root element")),
        };
        outcome.map_err(|illegal| self.illegal(illegal.character, span))
    }

    #[cold]
    fn misplaced(&self, code: &'static str, name: &str, fault: &str) -> Error {
        self.error(code, self.here.clone(), format_args!("`{name}` {fault}"))
    }

    #[cold]
    fn illegal(&self, character: char, span: Range<usize>) -> Error {
        let mut places = span.clone().map(|at| at..at + character.len_utf8());
        let place =
            places.find(|place| self.input.code_points(place.clone()).starts_with(character));
        let message = format!("XML cannot hold the character `#{:x}`", u32::from(character));
        self.error("D04", place.unwrap_or(span), message)
    }

    #[cold]
    fn error(&self, code: &'static str, span: Range<usize>, message: impl Display) -> Error {
        let help = match code {
            "D02" => "make an element of it with `^`, or rename one of its uses with `>`",
            "D03" | "D07" => "rename it in the grammar with `>`",
            "D04" => "hide it in the grammar with `-`",
            _ => "a document is one element, so leave the first rule unmarked",
        };
        let diagnostic = Diagnostic::new(Severity::Error, message).with_code(code);
        Error::xml(
            diagnostic
                .with_label(&mut self.input.locator(), self.input.local(span), "")
                .with_help(help),
        )
    }
}
