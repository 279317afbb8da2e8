//! Operator tables against precedence climbing.

use std::{iter::Peekable, str::Chars};

use earleme::{Grammar, Limit, Limits, NodeKind};
use fastrand::Rng;

use crate::runner::{for_all_seeds, pick};

#[derive(Clone, Copy, Debug)]
struct Operator {
    mark: char,
    /// A mixfix operator has a whole expression between its mark and this.
    second_mark: Option<char>,
    has_left: bool,
    has_right: bool,
    /// Higher binds tighter.
    level: u32,
    associativity: &'static str,
}

fn random_table(rng: &mut Rng) -> Vec<Operator> {
    let levels = rng.u32(1..=5);
    let table = ('a'..).take(rng.usize(1..=8)).map(|mark| {
        let (has_left, has_right) =
            pick(rng, &[(true, true), (true, true), (true, false), (false, true)]);
        let second_mark = (rng.u8(..4) == 0).then(|| mark.to_ascii_uppercase());
        let associativity = pick(rng, &["left", "left", "right", "right", "none"]);
        Operator { mark, second_mark, has_left, has_right, level: rng.u32(..levels), associativity }
    });
    let mut table: Vec<Operator> = table.collect();
    table.sort_by_key(|it| std::cmp::Reverse(it.level));
    table
}

fn grammar_text(table: &[Operator]) -> String {
    let (mut text, mut level) = ("e ::= '0' | '(' e ')'".to_owned(), None);
    for operator in table {
        let [left, right] =
            [operator.has_left, operator.has_right].map(|it| if it { "e" } else { "" });
        let middle = operator.second_mark.map(|it| format!("e '{it}'")).unwrap_or_default();
        let bar = if level.replace(operator.level) == Some(operator.level) { '|' } else { '>' };
        text += &format!(
            "\n {bar} {left} '{}' {middle} {right} assoc => {}",
            operator.mark, operator.associativity
        );
    }
    text
}

/// A sentence of the plain, ambiguous rules.
fn random_expression(table: &[Operator], size: u32, rng: &mut Rng) -> String {
    let operator = pick(rng, table);
    let (is_bracketed, mut operand) = (rng.u8(..10) == 0, |is_there: bool, size| {
        if is_there { random_expression(table, size, rng) } else { String::new() }
    });
    match size {
        0 => "0".into(),
        _ if is_bracketed => format!("({})", operand(true, size - 1)),
        _ => {
            let left = operand(operator.has_left, size * 2 / 3);
            let middle = operand(operator.second_mark.is_some(), size / 3)
                + &String::from_iter(operator.second_mark);
            format!("{left}{}{middle}{}", operator.mark, operand(operator.has_right, size / 2))
        }
    }
}

struct Climber<'a> {
    table: &'a [Operator],
    input: Peekable<Chars<'a>>,
}

impl Climber<'_> {
    /// An expression with brackets around each node, or `None` for a chain that is refused. `before`
    /// is the operator whose right operand it is.
    fn expression(&mut self, before: Option<Operator>) -> Option<String> {
        let mut left = match self.input.next()? {
            '0' => "[0]".into(),
            '(' => format!("[({}{}]", self.expression(None)?, self.input.next()?),
            mark => self.rest("", self.operator(mark)?)?,
        };
        while let Some(next) = self.input.peek().copied().and_then(|mark| self.operator(mark)) {
            match before.filter(|it| it.level >= next.level) {
                Some(it) if it.level > next.level || it.associativity == "left" => break,
                Some(it) if it.associativity == "none" => return None,
                _ => _ = self.input.next(),
            }
            left = self.rest(&left, next)?;
        }
        Some(left)
    }

    fn operator(&self, mark: char) -> Option<Operator> {
        self.table.iter().copied().find(|it| it.mark == mark)
    }

    fn rest(&mut self, left: &str, operator: Operator) -> Option<String> {
        let mut node = format!("[{left}{}", operator.mark);
        if operator.second_mark.is_some() {
            node += &format!("{}{}", self.expression(None)?, self.input.next()?);
        }
        if operator.has_right {
            node += &self.expression(Some(operator))?;
        }
        Some(node + "]")
    }
}

#[test]
fn a_table_gives_the_tree_of_precedence_climbing_and_no_other() {
    for_all_seeds(400, |rng| {
        let table = random_table(rng);
        let text = grammar_text(&table);
        let grammar = Grammar::from_slif(&text).unwrap();
        for size in 1..12 {
            let input = random_expression(&table, size, rng);
            let expected =
                Climber { table: &table, input: input.chars().peekable() }.expression(None);
            let found = grammar.parse_first(&input).ok().map(|tree| {
                assert!(!tree.is_ambiguous(), "{input} by {text}");
                tree.root().fold(|node, children: Vec<String>| match node.kind() {
                    NodeKind::Token => node.text().into(),
                    _ => format!("[{}]", children.concat()),
                })
            });
            assert_eq!(found, expected, "{input} by {text}");
        }
    });
}

/// Each token may take a fixed amount of work for free, so only a linear parse fits the limit.
#[test]
fn any_stretch_of_operators_repeated_takes_linear_work() {
    for_all_seeds(60, |rng| {
        let mut table = random_table(rng);
        table
            .iter_mut()
            .filter(|it| it.associativity == "none")
            .for_each(|it| it.associativity = "right");
        let text = grammar_text(&table);
        let limits = Limits::new().with(Limit::Work, 20_000_000);
        let grammar = Grammar::from_slif(&text).and_then(|it| it.with_limits(limits)).unwrap();
        let unit = random_expression(&table, rng.u32(1..4), rng);
        let (before, after) = unit.rsplit_once('0').unwrap();
        let input = format!("{}0{}", before.repeat(4000), after.repeat(4000));
        assert!(grammar.parse(&input).is_ok(), "{before} 0 {after} by {text}");
    });
}
