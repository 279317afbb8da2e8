//! Reads symbols, literals, groups and repetitions from the tree of a grammar's text.

use earleme_scanless::{
    grammar::internal::{Guard, LayoutToken},
    grammar::{Limit, LimitError},
    internal::CodeKind,
    semantics::{Node, Visit},
};
use hashbrown::HashMap;

use super::{atoms, names::symbol_name};
use crate::{
    code::{self, Written},
    form::{
        Absence, Alternative, Form, LiteralId, Name, OpenGroups, Repetition, Separator, Term,
        TermId, TermKind, Unrolling,
    },
    report::Report,
    syntax::kind_of,
};

/// Adds terms to a form. Each is named as it was written, with its spaces made regular.
pub(super) struct TermReader<'r, 't> {
    pub(super) report: &'r mut Report<'t>,
    pub(super) form: Form<'t>,
    /// The left side of the lexical rule that is being read, if one is.
    pub(super) owner: Option<Name<'t>>,
    /// By what was written.
    literals: HashMap<&'t str, LiteralId>,
    groups: OpenGroups,
}

impl<'r, 't> TermReader<'r, 't> {
    pub(super) fn new(report: &'r mut Report<'t>) -> TermReader<'r, 't> {
        let mut groups = OpenGroups::default();
        // An outermost term waits in this branch until it is whole.
        groups.begin_branch(Alternative::default());
        TermReader { report, form: Form::default(), owner: None, literals: HashMap::new(), groups }
    }

    pub(super) fn text(&self, node: Node<'_>) -> &'t str {
        &self.report.text[node.span()]
    }

    /// Reads a term, or a token that is one.
    pub(super) fn read(&mut self, root: Node<'_>) -> Result<TermId, LimitError> {
        // Most terms are one token, and need no walk.
        let mut children = root.children();
        if let (Some(only), None) = (children.next(), children.next())
            && let Some(atom) = self.atom(only)
        {
            return Ok(atom);
        }
        for visit in root.walk() {
            match visit {
                Visit::Enter(node) => self.enter(node),
                Visit::Leave(node) => self.leave(node)?,
            }
        }
        Ok(self.groups.pop())
    }

    /// Reads a term that only matches text.
    pub(super) fn read_lexical(&mut self, node: Node<'_>) -> Result<TermId, LimitError> {
        let root = self.read(node)?;
        for id in self.form.terms.postorder([root]) {
            if let Term { label: Some(label), span, .. } = &self.form.terms[id] {
                let message =
                    format!("only a `::=` rule has children, so `{label}` labels nothing");
                self.report.error(span.clone(), message);
            }
        }
        Ok(root)
    }

    fn enter(&mut self, node: Node<'_>) {
        match kind_of(&node) {
            "group" => self.groups.open(),
            "terms" => self.groups.begin_branch(Alternative::at(node.span())),
            _ if let Some(atom) = self.atom(node) => self.groups.push(atom),
            _ => {}
        }
    }

    fn leave(&mut self, node: Node<'_>) -> Result<(), LimitError> {
        let term = match kind_of(&node) {
            "group" => self.group(node),
            "repetition" => self.repetition(node),
            "term" => {
                self.attach_label(node);
                return Ok(());
            }
            _ => return Ok(()),
        };
        let limits = self.report.limits();
        let id = self.form.terms.add(term, limits)?;
        // A group's name holds those of its parts, so deep groups are charged for that.
        let Term { name, depth, .. } = &self.form.terms[id];
        limits.check(Limit::GrammarSize, name.len() / 8 * *depth as usize)?;
        self.groups.push(id);
        Ok(())
    }

    /// The term that `node` is, if it is a token.
    fn atom(&mut self, node: Node<'_>) -> Option<TermId> {
        let (kind, name) = match kind_of(&node) {
            "a name" => (TermKind::Name, symbol_name(self.text(node))),
            "a string" | "a character class" | "a regular expression" => {
                (TermKind::Literal(self.literal(node)), self.text(node).into())
            }
            "':end'" => (TermKind::End, self.text(node).into()),
            "':newline'" => (TermKind::Layout(LayoutToken::Newline), self.text(node).into()),
            "':indent'" => (TermKind::Layout(LayoutToken::Indent), self.text(node).into()),
            "':dedent'" => (TermKind::Layout(LayoutToken::Dedent), self.text(node).into()),
            "':same-line'" => (TermKind::Guard(Guard::SameLine), self.text(node).into()),
            "':next-line'" => (TermKind::Guard(Guard::NextLine), self.text(node).into()),
            "a predicate" => (TermKind::Guard(self.predicate(node)), self.text(node).into()),
            _ => return None,
        };
        Some(self.form.terms.add_leaf(Term::new(kind, name, node.span())))
    }

    fn predicate(&mut self, node: Node<'_>) -> Guard {
        let text = self.text(node).trim_start_matches(":when(").trim_end_matches(')');
        let rule = self.owner.as_deref().unwrap_or_default();
        let written =
            Written { text, span: node.span(), rule, is_lexical: false, kind: CodeKind::Predicate };
        code::guard_of(code::bind(self.report, written))
    }

    fn literal(&mut self, node: Node<'_>) -> LiteralId {
        let written = self.text(node);
        *self.literals.entry(written).or_insert_with(|| {
            let owner = self.owner.as_deref().unwrap_or(written);
            self.form.literals.add(atoms::decode(self.report, node.span(), owner))
        })
    }

    fn attach_label(&mut self, term: Node<'_>) {
        let Some(label) = term.children().next().filter(|first| kind_of(first) == "a label") else {
            return;
        };
        let id = self.groups.pop();
        self.form.terms[id].label = Some(self.text(label).trim_end_matches(':').into());
        self.groups.push(id);
    }

    fn group(&mut self, node: Node<'_>) -> Term<'t> {
        let branches = self.groups.close(node.span());
        let mut name = String::from("(");
        for (index, branch) in branches.iter().enumerate() {
            if index > 0 {
                name += " | ";
            }
            for (position, &term) in branch.terms.iter().enumerate() {
                if position > 0 {
                    name.push(' ');
                }
                self.write_term(term, &mut name);
            }
        }
        Term::new(TermKind::Choice(branches), name + ")", node.span())
    }

    /// The children of `node` are an item and a quantifier, and perhaps a mark and a separator.
    fn repetition(&mut self, node: Node<'_>) -> Term<'t> {
        let mut words = node.children().skip(1).map(|child| self.text(child));
        let quantifier = words.next().unwrap_or_default().replace(' ', "");
        let mark = words.next();
        let separator = mark.map(|mark| Separator {
            term: self.groups.pop(),
            is_proper: mark == "%",
            is_kept: false,
        });
        let item = self.groups.pop();

        let mut name = String::new();
        self.write_term(item, &mut name);
        name += &quantifier;
        if let (Some(mark), Some(separator)) = (mark, separator) {
            name.extend([" ", mark, " "]);
            self.write_term(separator.term, &mut name);
        }
        if quantifier == "?" {
            return Term::new(TermKind::Optional(item, Absence::LastIfNew), name, node.span());
        }
        let (minimum, mut maximum) = counts(&quantifier);
        if maximum.is_some_and(|maximum| maximum < minimum) {
            let message = "the least count of this repetition is above its greatest";
            self.report.error(node.span(), message);
            maximum = None;
        }
        let repetition =
            Repetition { item, minimum, maximum, separator, unrolling: Unrolling::Sequence };
        Term::new(TermKind::Repetition(repetition), name, node.span())
    }

    /// Appends a term to the name of one that it is a part of.
    fn write_term(&self, id: TermId, out: &mut String) {
        let Term { kind, name, label, .. } = &self.form.terms[id];
        if let Some(label) = label {
            out.extend([label, ":"]);
        }
        if matches!(kind, TermKind::Name) && name.contains(' ') {
            out.extend(["<", name, ">"]);
        } else {
            out.push_str(name);
        }
    }
}

/// The least and the greatest count of `*`, `+`, `{3}`, `{2,}` or `{2,5}`.
fn counts(quantifier: &str) -> (u32, Option<u32>) {
    // The digits are valid, so only overflow fails, and then a limit will be reached.
    let number = |digits: &str| digits.parse().unwrap_or(u32::MAX);
    match quantifier.trim_matches(['{', '}']) {
        "*" => (0, None),
        "+" => (1, None),
        counts => match counts.split_once(',') {
            None => (number(counts), Some(number(counts))),
            Some((least, "")) => (number(least), None),
            Some((least, most)) => (number(least), Some(number(most))),
        },
    }
}
