//! Builds a syntax tree from the typed views of a text with mistakes in it, and reports those along
//! with an error of its own.

use std::collections::HashSet;

use earleme::{Diagnostic, Locator, Severity};

earleme::grammar!(mod lang = r"
    program   ::= statement*
    statement ::= 'let' name '=' value ';'     name => Let
                | 'print' value ';'            name => Print
    value     ::= number                       name => Number
                | name                         name => Variable
                > left:value '+' right:value   name => Sum
    name   ~ [a-z]+
    number ~ [0-9]+
    :lexeme ~ name  keywords => reserved
    :discard ~ [\s]+
");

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

fn statement<'i>(view: lang::Statement<'_, 'i>) -> Statement<'i> {
    match view {
        lang::Statement::Let(it) => Statement::Let(it.name().text(), value(it.value())),
        lang::Statement::Print(it) => Statement::Print(value(it.value())),
    }
}

/// This recurses on the depth of the input, as actions do not.
fn value<'i>(view: lang::Value<'_, 'i>) -> Value<'i> {
    match view {
        lang::Value::Number(it) => Value::Number(it.text()),
        lang::Value::Variable(it) => Value::Variable(it.text()),
        lang::Value::Sum(it) => Value::Sum(Box::new([value(it.left()), value(it.right())])),
    }
}

fn undefined_variables(program: lang::Program, source: &str) -> Vec<Diagnostic> {
    let (mut defined, mut errors) = (HashSet::new(), Vec::new());
    let mut locator = Locator::new(source);
    for statement in program.statement() {
        let nodes = statement.node().descendants();
        for variable in nodes.filter_map(|node| node.cast::<lang::ValueVariable>()) {
            if !defined.contains(variable.text()) && !variable.is_invented() {
                let message = format!("`{}` is not defined", variable.text());
                let error = Diagnostic::new(Severity::Error, message);
                errors.push(error.with_label(&mut locator, variable.span(), "used here"));
            }
        }
        if let lang::Statement::Let(it) = statement {
            defined.insert(it.name().text());
        }
    }
    errors
}

fn compile(source: &str) -> Result<(Vec<Statement<'_>>, Vec<Diagnostic>), earleme::Error> {
    let parsed = lang::recover(source)?;
    let mut errors: Vec<_> = parsed.errors().iter().map(|it| it.diagnostic().clone()).collect();
    errors.extend(undefined_variables(parsed.root(), source));
    errors.sort_by_key(Diagnostic::position);
    Ok((parsed.root().statement().map(statement).collect(), errors))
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
