//! Builds the text of a document, in which an attribute may turn up after its element's content.

use std::{fmt::Write, ops::Range};

use earleme_notation::internal::{DefinitionExt, Markup};

use super::characters::{Illegal, Place, escape};
use crate::Grammar;

const NAMESPACE: &str = "http://invisiblexml.org/NS";

/// What the root says about the parse.
#[derive(Clone, Copy, Debug)]
pub(super) struct State {
    is_ambiguous: bool,
    has_failed: bool,
    is_of_other_version: bool,
}

#[derive(Debug, Default)]
pub(super) struct Document<'n> {
    text: String,
    /// The elements that are open: each one's name, and where in `text` its start tag has its `>`.
    open: Vec<(&'n str, usize)>,
    /// Where the root's last attribute ends, once the root is closed.
    root_tag_end: Option<usize>,
    /// The attributes that came after some content: where each belongs, and its part of `late_text`.
    late: Vec<(usize, Range<usize>)>,
    late_text: String,
}

impl State {
    pub(super) fn of(grammar: &Grammar) -> State {
        let is_of_other_version =
            grammar.definition().markup().is_some_and(Markup::is_of_other_version);
        State { is_ambiguous: false, has_failed: false, is_of_other_version }
    }

    pub(super) fn ambiguous_if(self, is_ambiguous: bool) -> State {
        State { is_ambiguous: self.is_ambiguous || is_ambiguous, ..self }
    }

    pub(super) fn failed_if(self, has_failed: bool) -> State {
        State { has_failed: self.has_failed || has_failed, ..self }
    }

    fn attributes(self) -> Option<String> {
        let words = [
            self.has_failed.then_some("failed"),
            self.is_ambiguous.then_some("ambiguous"),
            self.is_of_other_version.then_some("version-mismatch"),
        ];
        let words = words.into_iter().flatten().collect::<Vec<_>>().join(" ");
        let mut attributes = format!(r#" xmlns:ixml="{NAMESPACE}" ixml:state="{words}""#);
        if self.is_of_other_version {
            _ = write!(attributes, r#" ixml:version="{}""#, Markup::VERSION);
        }
        (!words.is_empty()).then_some(attributes)
    }
}

impl<'n> Document<'n> {
    /// How many elements are open.
    #[inline]
    pub(super) fn depth(&self) -> usize {
        self.open.len()
    }

    /// Whether the root has been closed.
    #[inline]
    pub(super) fn is_complete(&self) -> bool {
        self.root_tag_end.is_some()
    }

    /// The bytes so far.
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.text.len() + self.late_text.len()
    }

    #[inline(always)]
    pub(super) fn open(&mut self, name: &'n str) {
        self.text.push('<');
        self.text.push_str(name);
        self.open.push((name, self.text.len()));
        self.text.push('>');
    }

    #[inline(always)]
    pub(super) fn close(&mut self) {
        let Some((name, tag_end)) = self.open.pop() else { return };
        if self.text.len() == tag_end + 1 {
            self.text.pop();
            self.text.push_str("/>");
        } else {
            self.text.push_str("</");
            self.text.push_str(name);
            self.text.push('>');
        }
        if self.open.is_empty() {
            self.root_tag_end = Some(tag_end);
        }
    }

    /// Gives the innermost open element an attribute, whose value is already escaped.
    pub(super) fn escaped_attribute(&mut self, name: &str, value: &str) {
        let Some((_, tag_end)) = self.open.last_mut() else { return };
        let parts = [" ", name, "=\"", value, "\""];
        if self.text.len() == *tag_end + 1 {
            self.text.pop();
            self.text.extend(parts);
            *tag_end = self.text.len();
            self.text.push('>');
        } else {
            let start = self.late_text.len();
            self.late_text.extend(parts);
            self.late.push((*tag_end, start..self.late_text.len()));
        }
    }

    /// Gives the innermost open element an attribute. A character that XML cannot hold is written as
    /// Rust would escape it.
    pub(super) fn attribute(&mut self, name: &str, mut value: &str) {
        let mut escaped = String::new();
        while let Err(Illegal { character, rest }) = escape(&mut escaped, value, Place::Attribute) {
            escaped.extend(character.escape_unicode());
            value = rest;
        }
        self.escaped_attribute(name, &escaped);
    }

    /// Adds `text` as content, up to the first character that XML cannot hold.
    #[inline]
    pub(super) fn try_text<'a>(&mut self, text: &'a str) -> Result<(), Illegal<'a>> {
        escape(&mut self.text, text, Place::Content)
    }

    /// Adds `text` as content, with an element in place of each character that XML cannot hold.
    pub(super) fn text(&mut self, mut text: &str) {
        while let Err(Illegal { character, rest }) = self.try_text(text) {
            _ = write!(self.text, r#"<character code="{:04X}"/>"#, u32::from(character));
            text = rest;
        }
    }

    /// Adds an element that holds just `text`.
    pub(super) fn leaf(&mut self, name: &'n str, text: &str) {
        self.open(name);
        self.text(text);
        self.close();
    }

    pub(super) fn finish(mut self, state: State) -> String {
        if let (Some(at), Some(attributes)) = (self.root_tag_end, state.attributes()) {
            self.late.push((at, self.late_text.len()..self.late_text.len() + attributes.len()));
            self.late_text += &attributes;
        }
        if self.late.is_empty() {
            return self.text;
        }
        // Stable, so that the attributes of one element stay in order.
        self.late.sort_by_key(|&(at, _)| at);
        let mut whole = String::with_capacity(self.len());
        let mut copied = 0;
        for (at, attribute) in self.late {
            whole.extend([&self.text[copied..at], &self.late_text[attribute]]);
            copied = at;
        }
        whole + &self.text[copied..]
    }
}
