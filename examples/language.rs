//! Builds the syntax tree of [a small language](language.bnf) with typed actions, and reports every
//! syntax error: `cargo run --example language -- 'let x = 1 +;'`.

use std::{error::Error, ops::Range};

use earleme::{Node, typed::Token};

earleme::grammar!(pub mod lang = "language.bnf");

#[derive(Debug, PartialEq)]
struct Spanned<T>(T, Range<usize>);

type Name = Spanned<String>;
type Block = Vec<Spanned<Statement>>;
type Operand = Box<Spanned<Expression>>;

#[derive(Debug, PartialEq)]
enum Statement {
    Let(Name, Operand),
    Function(Name, Vec<Name>, Block),
    If(Operand, Block, Option<Block>),
    For(Name, Operand, Block),
    Return(Option<Operand>),
    Expression(Operand),
}

#[derive(Debug, PartialEq)]
enum Expression {
    /// What error recovery made up.
    Missing,
    Integer(i64),
    Float(f64),
    Boolean(bool),
    Variable(Name),
    String(Vec<Part>),
    List(Vec<Operand>),
    Call(Operand, Vec<Operand>),
    Index([Operand; 2]),
    Field(Operand, Name),
    Unary(lang::ExpressionUnaryOp, Operand),
    Binary(lang::ExpressionBinaryOp, [Operand; 2]),
    Choice([Operand; 3]),
    Lambda(Vec<Name>, Operand),
}

#[derive(Debug, PartialEq)]
enum Part {
    Text(String),
    Escape(String),
    Code(Operand),
}

struct Lower;

earleme::actions! {
    impl lang::Actions for Lower {
        type Error = Box<dyn Error>;
        type Program = Block;
        type Block = Block;
        type Statement = Spanned<Statement>;
        type Expression = Operand;
        type String = Vec<Part>;
        type Part = Part;

        program(_, statements) => statements;
        block(_, statements) => statements;
        let_(at, left, right) => Spanned(Statement::Let(name(left), right), at.span());
        function(at, it, names, body) => Spanned(Statement::Function(name(it), all(names), body), at.span());
        if_(at, test, then, otherwise) => Spanned(Statement::If(test, then, otherwise), at.span());
        for_(at, item, items, body) => Spanned(Statement::For(name(item), items, body), at.span());
        return_(at, value) => Spanned(Statement::Return(value), at.span());
        expression(at, value) => Spanned(Statement::Expression(value), at.span());

        expression_integer(at, it) => operand(at, number(it, Expression::Integer)?);
        expression_float(at, it) => operand(at, number(it, Expression::Float)?);
        expression_name(at, it) => operand(at, Expression::Variable(name(it)));
        expression_string(at, parts) => operand(at, Expression::String(parts));
        expression_true(at) => operand(at, Expression::Boolean(true));
        expression_false(at) => operand(at, Expression::Boolean(false));
        list(at, items) => operand(at, Expression::List(items));
        call(at, callee, arguments) => operand(at, Expression::Call(callee, arguments));
        index(at, operands) => operand(at, Expression::Index(operands));
        field(at, owner, field) => operand(at, Expression::Field(owner, name(field)));
        unary(at, op, inner) => operand(at, Expression::Unary(op, inner));
        binary(at, operands, op) => operand(at, Expression::Binary(op, operands));
        choice(at, operands) => operand(at, Expression::Choice(operands));
        lambda(at, names, body) => operand(at, Expression::Lambda(all(names), body));

        string(_, parts) => parts;
        part_text(_, it) => Part::Text(it.text().into());
        part_escape(_, it) => Part::Escape(it.text().into());
        part_expression(_, code) => Part::Code(code);
    }
}

fn operand(node: Node, expression: Expression) -> Operand {
    Box::new(Spanned(expression, node.span()))
}

fn name(token: Token) -> Name {
    Spanned(token.text().into(), token.span())
}

fn all(tokens: Vec<Token>) -> Vec<Name> {
    tokens.into_iter().map(name).collect()
}

fn number<N: std::str::FromStr>(
    it: Token,
    wrap: fn(N) -> Expression,
) -> Result<Expression, N::Err> {
    if it.is_invented() { Ok(Expression::Missing) } else { it.text().parse().map(wrap) }
}

fn compile(source: &str) -> Result<(Block, Vec<earleme::SyntaxError>), Box<dyn Error>> {
    let parsed = lang::recover(source)?;
    Ok((parsed.root().evaluate(&mut Lower)?, parsed.errors().to_vec()))
}

fn main() -> Result<(), Box<dyn Error>> {
    let source = std::env::args().nth(1).unwrap_or(include_str!("language.txt").into());
    let (program, errors) = compile(&source)?;
    errors.iter().for_each(|error| eprintln!("{}\n", error.diagnostic().render("source", false)));
    println!("{program:#?}");
    Ok(())
}

#[test]
fn the_sample_has_no_errors() -> Result<(), Box<dyn Error>> {
    let (program, errors) = compile(include_str!("language.txt"))?;
    assert_eq!((program.len(), errors.len()), (4, 0));
    Ok(())
}

#[test]
fn mistakes_are_reported_and_the_rest_is_kept() -> Result<(), Box<dyn Error>> {
    let (program, errors) = compile("let x = 1 @ + 2;\nreturn -x")?;
    let at = |expression, span| Box::new(Spanned(expression, span));
    let operands = [at(Expression::Integer(1), 8..9), at(Expression::Integer(2), 14..15)];
    let sum = at(Expression::Binary(lang::ExpressionBinaryOp::Plus, operands), 8..15);
    let x = at(Expression::Variable(Spanned("x".into(), 25..26)), 25..26);
    let negated = at(Expression::Unary(lang::ExpressionUnaryOp::Minus, x), 24..26);
    assert_eq!(
        program,
        [
            Spanned(Statement::Let(Spanned("x".into(), 4..5), sum), 0..16),
            Spanned(Statement::Return(Some(negated)), 17..26),
        ]
    );
    assert!(errors.iter().map(|it| it.position().offset()).eq([10, 26]));
    Ok(())
}
