//! Typed actions.

use std::{collections::HashMap, num::ParseIntError};

use earleme::{Node, typed::Token};

earleme::grammar!(mod sums = r"
    sum ::= number             name => Number
          | '(' sum ')'        action => ::first
          > sum '^' sum        name => Add  assoc => right
          > sum '+' sum        action => Add
    number ~ [0-9]+
");

struct Total;

impl<'i> sums::Actions<'i> for Total {
    type Error = ParseIntError;
    type Sum = u32;

    fn number(&mut self, _: Node, number: Token) -> Result<u32, ParseIntError> {
        number.text().parse()
    }

    fn add(&mut self, _: Node, [left, right]: [u32; 2]) -> Result<u32, ParseIntError> {
        Ok(left + right)
    }
}

#[test]
fn a_million_terms_need_no_deep_stack() {
    let count = 1_000_000;
    let nested = "(".repeat(count) + "1000000" + &")".repeat(count);
    for text in [vec!["1"; count].join("+"), vec!["1"; count].join("^"), nested] {
        assert_eq!(sums::parse(&text).unwrap().root().evaluate(&mut Total).unwrap(), 1_000_000);
    }
}

#[test]
fn an_error_comes_back_with_its_span() {
    let error = sums::parse("1+(99999999999)").unwrap().root().evaluate(&mut Total).unwrap_err();
    assert_eq!(error.span(), Some(3..14));
    assert_eq!(error.to_string(), "line 1, column 4: number too large to fit in target type");
}

#[test]
fn any_view_can_be_evaluated() {
    let tree = sums::grammar().parse("(1+2)+(4+8)").unwrap();
    let additions = tree.root().descendants().filter_map(|it| it.cast::<sums::SumAdd>());
    assert!(additions.map(|it| it.evaluate(&mut Total).unwrap()).eq([15, 3, 12]));
}

earleme::grammar!(mod tables = r"
    table ::= note (gap) (key '=' value (gap))* last:value?
    key   ::= word
    value ::= '<' word '>'
    note  ::= first:mark second:mark
    mark  ::= '!'  name => Loud |  name => Quiet
    gap   ::= blank*
    blank ::= ' '  name => Space
    word  ~ [a-z]+
");

/// It has no `Default` and no `Clone`, and it borrows.
#[derive(Debug, PartialEq)]
struct Word<'i>(&'i str);

/// Notes the order of the calls.
struct Log(String);

earleme::actions! {
    impl<'i> tables::Actions<'i> for Log {
        type Error = String;
        type Table = (usize, HashMap<&'i str, Word<'i>>, Option<Word<'i>>);
        type Key = &'i str;
        type Value = Word<'i>;
        type Note = usize;

        table(_, note, keys, values, last) => (note, keys.into_iter().zip(values).collect(), last),
        key(_, word) => {
            self.0 += word.text();
            word.text()
        }
        value(_, word) => match word.text() {
            "bad" => return Err("a bad word".into()),
            text => {
                self.0 += text;
                Word(text)
            }
        };
        fn note(&mut self, _: Node, first: tables::Mark, second: tables::Mark) -> Result<usize, String> {
            Ok([first, second].iter().filter(|&&it| it == tables::Mark::Quiet).count())
        }
    }
}

#[test]
fn values_borrow_and_come_from_left_to_right() {
    let (text, mut log) = (String::from("!! a=<b> c=<d> <e>"), Log(String::new()));
    let table = tables::parse(&text).unwrap().root().evaluate(&mut log).unwrap();
    assert_eq!(table, (0, [("a", Word("b")), ("c", Word("d"))].into(), Some(Word("e"))));
    assert_eq!(log.0, "abcde");

    let error = tables::parse("<bad>").unwrap().root().evaluate(&mut log).unwrap_err();
    assert_eq!(error.into_action_error().as_deref(), Some("a bad word"));
}

#[test]
fn an_empty_text_runs_the_actions_of_the_empty_rules() {
    let table = tables::parse("").unwrap().root().evaluate(&mut Log(String::new())).unwrap();
    assert_eq!(table, (2, HashMap::new(), None));
}
