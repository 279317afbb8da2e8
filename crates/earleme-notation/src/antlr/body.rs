//! Reads the body of a rule from its tree, with an explicit stack of the subrules that are open.

use earleme_scanless::{
    grammar::{Limit, LimitError, Limits},
    semantics::{Children, Node},
};

use super::ast::{Alternative, Element, Form, Quantifier, Rule, Source, child};
use crate::{draft::Span, syntax::kind_of};

/// A block that is being read.
struct Block<'t> {
    span: Span,
    unread: Children<'t>,
    /// What is left of the last alternative.
    elements: Option<Children<'t>>,
    alternatives: Vec<Alternative>,
}

/// What an element has around its atom or its subrule.
struct Wrapping<'t> {
    label: Node<'t>,
    /// The outermost first.
    complements: Vec<Span>,
    /// What is within those.
    primary: Node<'t>,
    suffix: Node<'t>,
}

impl<'t> Block<'t> {
    fn new(node: Node<'t>, source: Source<'_>) -> Block<'t> {
        let (span, unread) = (source.span(node), node.children());
        Block { span, unread, elements: None, alternatives: Vec::with_capacity(1) }
    }

    fn next_element(&mut self, source: Source<'_>) -> Option<Node<'t>> {
        loop {
            if let Some(element) = self.elements.as_mut().and_then(Iterator::next) {
                return Some(element);
            }
            let (alternative, elements) = Alternative::new(self.unread.next()?, source);
            self.alternatives.push(alternative);
            self.elements = elements.map(|it| it.children());
        }
    }

    fn finish(mut self) -> Vec<Alternative> {
        // The parts of an empty node are not in the tree.
        if self.alternatives.is_empty() {
            self.alternatives.push(Alternative { span: self.span, ..Alternative::default() });
        }
        self.alternatives
    }
}

impl Rule {
    pub(super) fn read_body(
        &mut self,
        body: Node<'_>,
        source: Source<'_>,
        limits: &Limits,
    ) -> Result<(), LimitError> {
        let (mut block, mut outer) = (Block::new(body, source), Vec::new());
        loop {
            let wrapping = if let Some(element) = block.next_element(source) {
                let Some((wrapping, atom)) = self.unwrap(element, source) else { continue };
                if kind_of(&atom) == "'('" {
                    limits.check(Limit::Nesting, outer.len() + 1)?;
                    let inner =
                        Block::new(child(wrapping.primary, "block").unwrap_or(atom), source);
                    outer.push((std::mem::replace(&mut block, inner), wrapping));
                    continue;
                }
                self.add_atom(atom, source);
                wrapping
            } else if let Some((parent, wrapping)) = outer.pop() {
                let alternatives = std::mem::replace(&mut block, parent).finish();
                self.add(source.span(wrapping.primary), Form::Block(alternatives));
                wrapping
            } else {
                self.alternatives = block.finish();
                return Ok(());
            };
            let element = self.wrap(wrapping, source);
            block.alternatives.last_mut().into_iter().for_each(|it| it.elements.push(element));
        }
    }

    /// The wrapping of `element` and the first node within it, unless the element is only code.
    fn unwrap<'t>(
        &mut self,
        element: Node<'t>,
        source: Source<'_>,
    ) -> Option<(Wrapping<'t>, Node<'t>)> {
        let mut parts = element.children();
        let label = parts.next()?;
        if kind_of(&label) == "action" {
            self.code.push(source.span(label));
            return None;
        }
        let (mut primary, suffix, mut complements) = (parts.next()?, parts.next()?, Vec::new());
        loop {
            let first = primary.children().next()?;
            if kind_of(&first) != "complement" {
                return Some((Wrapping { label, complements, primary, suffix }, first));
            }
            complements.push(source.span(first));
            primary = first.children().last()?;
        }
    }

    fn add_atom(&mut self, atom: Node<'_>, source: Source<'_>) {
        let mut parts = atom.children().map(|it| source.span(it));
        match kind_of(&atom) {
            "reference" => self.add(parts.next().unwrap_or_default(), Form::Reference),
            "literal" => self.add(source.span(atom), Form::Literal),
            "set" => self.add(source.span(atom), Form::Set),
            "range" => {
                let [first, last] = [parts.next(), parts.last()].map(Option::unwrap_or_default);
                self.add(source.span(atom), Form::Range(first, last));
            }
            _ => self.add(source.span(atom), Form::Wildcard),
        }
    }

    /// Puts `wrapping` around the last element, and returns the index of the whole.
    fn wrap(&mut self, wrapping: Wrapping<'_>, source: Source<'_>) -> usize {
        let Wrapping { label, complements, suffix, .. } = wrapping;
        for span in complements.into_iter().rev() {
            self.add(span, Form::Complement(self.elements.len() - 1));
        }
        if let Some(mark) = source.text(suffix).bytes().next() {
            let quantifier = match mark {
                b'*' => Quantifier::Any,
                b'+' => Quantifier::Some,
                _ => Quantifier::Optional,
            };
            let (item, is_greedy) = (self.elements.len() - 1, suffix.children().count() == 1);
            let span = self.elements[item].span.start..source.span(suffix).end;
            self.add(span, Form::Repetition { item, quantifier, is_greedy });
        }
        let whole = self.elements.len() - 1;
        self.elements[whole].label = label.children().next().map(|it| source.span(it));
        whole
    }

    fn add(&mut self, span: Span, form: Form) {
        // Most rules of a large lexer are one literal.
        if self.elements.is_empty() {
            self.elements.reserve_exact(1);
        }
        self.elements.push(Element { span, label: None, form });
    }
}
