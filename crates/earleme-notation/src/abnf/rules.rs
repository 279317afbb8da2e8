//! Reads the rules of a grammar, and adds the core rules that it does not define itself.

use earleme_scanless::{
    grammar::LimitError,
    semantics::{Node, Tree},
};

use super::{
    core_rules::{self, is_core_rule},
    terms::TermReader,
};
use crate::{
    form::{Form, Origin, Rule},
    report::Report,
    span::Span,
};

/// A text and its tree.
#[derive(Clone, Copy)]
pub(super) struct Parsed<'n, 't> {
    pub(super) tree: &'n Tree,
    pub(super) text: &'t str,
}

struct Statement<'n, 't> {
    name: &'t str,
    name_span: Span,
    /// Whether its operator is `=/`.
    is_extension: bool,
    body: Node<'n>,
}

impl<'n, 't> Parsed<'n, 't> {
    fn statements(self) -> Vec<Statement<'n, 't>> {
        let statements = self.tree.root().children().filter_map(|rule| {
            let mut parts = rule.children();
            let name_span = parts.next()?.span();
            // The tree has `=/`, but not `=`.
            let second = parts.next()?;
            let third = parts.next();
            let name = &self.text[name_span.clone()];
            let is_extension = third.is_some();
            let body = third.unwrap_or(second);
            Some(Statement { name, name_span, is_extension, body })
        });
        statements.collect()
    }

    /// The tokens of `node`.
    fn words(self, node: Node<'n>) -> impl Iterator<Item = &'t str> {
        let nodes = node.walk_concrete().filter_map(|visit| visit.entered());
        nodes.filter(|node| node.rule().is_none()).map(move |token| &self.text[token.span()])
    }
}

pub(super) fn read<'t>(
    own: Parsed<'_, 't>,
    core: Parsed<'_, 't>,
    report: &mut Report<'t>,
) -> Result<Form<'t>, LimitError> {
    let own_statements = own.statements();
    let core_statements = core.statements();
    let mut reader = TermReader::new(report);
    // A name is spelt as in its first definition, so those come before any use.
    for statement in own_statements.iter().chain(&core_statements) {
        reader.names.entry(statement.name);
    }
    for name in reader.report.supplied() {
        reader.form.supplied.push(reader.names.entry(name).spelling);
    }

    for (index, statement) in own_statements.iter().enumerate() {
        let origin = note_definition(&mut reader, own, &own_statements, index);
        add_rule(&mut reader, own.text, statement, origin)?;
    }
    reader.form.shadowed = core_rules::shadowed(&reader.names);
    for statement in &core_statements {
        if reader.names.entry(statement.name).definition.is_none() {
            add_rule(&mut reader, core.text, statement, Origin::Supplied)?;
        }
    }
    Ok(reader.form)
}

/// Notes what the statement at `index` does to its name, and says whether it adds to the grammar.
fn note_definition<'t>(
    reader: &mut TermReader<'_, 't>,
    parsed: Parsed<'_, 't>,
    statements: &[Statement<'_, 't>],
    index: usize,
) -> Origin {
    let &Statement { name, ref name_span, is_extension, body } = &statements[index];
    // RFCs restate core rules as prose that points to their definitions.
    let is_prose = parsed.text[body.span()].starts_with('<') && parsed.words(body).count() == 1;
    if is_prose && is_core_rule(name) {
        return Origin::Restated;
    }
    let entry = reader.names.entry(name);
    entry.is_changed = true;
    if is_extension {
        return Origin::Written;
    }
    let first = *entry.definition.get_or_insert(index);
    if first == index {
        Origin::Written
    } else if parsed.words(statements[first].body).eq(parsed.words(body)) {
        reader.report.warn(name_span.clone(), format!("`{name}` is defined again in the same way"));
        Origin::Restated
    } else {
        let message = format!("`{name}` is defined again; this is read as `=/`");
        reader.report.warn(name_span.clone(), message);
        Origin::Written
    }
}

fn add_rule<'t>(
    reader: &mut TermReader<'_, 't>,
    text: &'t str,
    statement: &Statement<'_, 't>,
    origin: Origin,
) -> Result<(), LimitError> {
    let alternatives = reader.read(statement.body, text)?;
    let name = reader.names.entry(statement.name).spelling;
    let rule = Rule::new(name, statement.name_span.clone(), alternatives);
    reader.form.rules.push(Rule { origin, ..rule });
    Ok(())
}
