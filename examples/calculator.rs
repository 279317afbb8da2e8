//! Evaluates arithmetic: `cargo run --example calculator -- '2 * (3 + 4) ^ 2'`.

use std::{error::Error, num::ParseFloatError};

use earleme::{Actions, Evaluator, Grammar};

fn calculator() -> Result<Evaluator<'static, f64, ParseFloatError>, earleme::Error> {
    Actions::new()
        .token("number", str::parse::<f64>)
        .rule("power", |[a, b]| Ok(a.powf(b)))
        .rule("negate", |[a]| Ok(-a))
        .rule("multiply", |[a, b]| Ok(a * b))
        .rule("divide", |[a, b]| Ok(a / b))
        .rule("add", |[a, b]| Ok(a + b))
        .rule("subtract", |[a, b]| Ok(a - b))
        .bind(&Grammar::from_slif(include_str!("calculator.bnf"))?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let expression = std::env::args().nth(1).unwrap_or(include_str!("calculator.txt").into());
    println!("{}", calculator()?.parse(&expression)?);
    Ok(())
}

#[test]
fn operators_bind_and_associate() {
    let calculator = calculator().unwrap();
    for (expression, value) in
        [("2 * (3 + 4) ^ 2", 98.0), ("8 - 3 - 2", 3.0), ("2^3^2", 512.0), ("-2^2 / 0.5", -8.0)]
    {
        assert_eq!(calculator.parse(&String::from(expression)).unwrap(), value, "{expression}");
    }
}
