//! Builds a typed syntax tree from a text with mistakes in it, and reports those along with an error
//! of its own.

use std::collections::HashSet;

use earleme::{Diagnostic, Grammar, Locator, Node, Severity};

const GRAMMAR: &str = r"
    program   ::= statement*
    statement ::= ('let') name ('=') value (';')   name => let
                | ('print') value (';')            name => print
    value     ::= number                           name => number
                | name                             name => variable
                > value ('+') value                name => sum
    name   ~ [a-z]+
    number ~ [0-9]+
    :lexeme ~ name  keywords => reserved
    :discard ~ [\s]+
";

const SOURCE: &str = "let a = 1 @ + 2;\nprint a + b\nprint 3;";

#[derive(Debug, PartialEq)]
enum Statement<'i> {
    Let(&'i str, Value<'i>),
    Print(Value<'i>),
}

#[derive(Debug, PartialEq)]
enum Value<'i> {
    Number(&'i str),
    Variable(&'i str),
    Sum(Box<[Value<'i>; 2]>),
}

fn statement<'i>(node: Node<'_, 'i>) -> Option<Statement<'i>> {
    Some(match node.rule()?.name()? {
        "let" => Statement::Let(node.child(0)?.text(), value(node.child(1)?)?),
        _ => Statement::Print(value(node.child(0)?)?),
    })
}

/// This recurses on the depth of the input, as `Node::fold` and actions do not.
fn value<'i>(node: Node<'_, 'i>) -> Option<Value<'i>> {
    Some(match node.rule()?.name()? {
        "number" => Value::Number(node.text()),
        "variable" => Value::Variable(node.text()),
        _ => Value::Sum(Box::new([value(node.child(0)?)?, value(node.child(1)?)?])),
    })
}

fn undefined_variables(program: Node<'_, '_>, source: &str) -> Vec<Diagnostic> {
    let (mut defined, mut errors) = (HashSet::new(), Vec::new());
    let mut locator = Locator::new(source);
    let is = |node: &Node<'_, '_>, name| node.rule().and_then(|rule| rule.name()) == Some(name);
    for statement in program.children() {
        for variable in statement.descendants().filter(|node| is(node, "variable")) {
            if !defined.contains(variable.text()) {
                let error = Diagnostic::new(
                    Severity::Error,
                    format!("`{}` is not defined", variable.text()),
                );
                errors.push(error.with_label(&mut locator, variable.span(), "used here"));
            }
        }
        if is(&statement, "let") {
            defined.extend(statement.child(0).map(|name| name.text()));
        }
    }
    errors
}

fn compile(source: &str) -> Result<(Vec<Statement<'_>>, Vec<Diagnostic>), earleme::Error> {
    let (tree, errors) = Grammar::from_slif(GRAMMAR)?.recover(source)?.into_parts();
    let mut errors: Vec<_> = errors.iter().map(|error| error.diagnostic().clone()).collect();
    errors.extend(undefined_variables(tree.root(), source));
    errors.sort_by_key(Diagnostic::position);
    Ok((tree.root().children().filter_map(statement).collect(), errors))
}

fn main() -> Result<(), earleme::Error> {
    let (program, errors) = compile(SOURCE)?;
    errors.iter().for_each(|error| println!("{}\n", error.render("example", false)));
    println!("{program:#?}");
    Ok(())
}

#[test]
fn mistakes_are_reported_and_the_rest_is_kept() -> Result<(), earleme::Error> {
    use {Statement::*, Value::*};

    let (program, errors) = compile(SOURCE)?;
    let sum = |left, right| Sum(Box::new([left, right]));
    assert_eq!(
        program,
        [
            Let("a", sum(Number("1"), Number("2"))),
            Print(sum(Variable("a"), Variable("b"))),
            Print(Number("3"))
        ]
    );
    let pointed_at: Vec<_> = errors.iter().filter_map(|it| Some(&SOURCE[it.span()?])).collect();
    assert_eq!(pointed_at, ["@", "b", "print"]);
    Ok(())
}
