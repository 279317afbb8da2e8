//! Views and actions on the trees of a stream.

use std::num::ParseIntError;

earleme::grammar!(mod ledger = r"
    ledger ::= entries:entry*
    entry  ::= key:word note:word? (':') amount (';')
    amount ::= number               name => Number
             > amount '*' amount    name => Multiply
             > amount '+' amount    name => Add
    word   ~ [a-zé]+
    number ~ [0-9]+
    :discard ~ [\s]
");

struct Sums;

earleme::actions! {
    impl<'i> ledger::Actions<'i> for Sums {
        type Error = ParseIntError;
        type Ledger = Vec<(&'i str, u32)>;
        type Entry = (&'i str, u32);
        type Amount = u32;

        ledger(_, entries) => entries;
        entry(_, key, _, amount) => (key.text(), amount);
        number(_, digits) => digits.text().parse()?;
        multiply(_, [a, b]) => a * b;
        add(_, [a, b]) => a + b;
    }
}

/// Enough for the first entries to have been forgotten when the last come.
fn long_ledger() -> String {
    let entry = |it: usize| format!("café{}: {it} + 2 * 3;\n", [" paid", ""][it % 2]);
    (0..60_000).map(entry).collect()
}

#[test]
fn views_and_values_are_those_of_the_whole_parse() {
    let text = long_ledger();
    let (whole, mut source) = (ledger::parse(&text).unwrap(), text.as_bytes());
    let mut stream = ledger::grammar().stream().each("entry").unwrap();
    let seen = |it: ledger::Entry<'_, '_>| {
        (it.key().span(), it.note().map(|it| it.text().to_owned()), it.amount().text().to_owned())
    };
    let mut count = 0;
    for expected in whole.root().entries() {
        let tree = stream.read_tree(&mut source).unwrap().unwrap();
        let entry = tree.root().cast::<ledger::Entry>().unwrap();
        assert!(tree.root().cast::<ledger::Amount>().is_none());
        assert_eq!(seen(entry), seen(expected));
        assert_eq!(entry.evaluate(&mut Sums).unwrap(), ("café", count + 6));
        count += 1;
    }
    assert_eq!((count, stream.read_tree(&mut source).unwrap().is_none()), (60_000, true));
}

#[test]
fn the_error_of_an_action_has_its_place_in_the_whole_input() {
    let text = long_ledger() + "é: 1 + 99999999999;";
    let (mut stream, mut source) =
        (ledger::grammar().stream().each("amount").unwrap(), text.as_bytes());
    let error = loop {
        let tree = stream.read_tree(&mut source).unwrap().unwrap();
        if let Err(error) = tree.root().cast::<ledger::Amount>().unwrap().evaluate(&mut Sums) {
            break error;
        }
    };
    assert_eq!(error.span(), Some(text.len() - 12..text.len() - 1));
    assert_eq!(error.to_string(), "line 60001, column 8: number too large to fit in target type");
}

#[test]
fn a_repaired_node_has_all_its_fields() {
    let mut stream = ledger::grammar().stream().recovering().each("entry").unwrap();
    let (mut source, mut keys) = (&b"a: 1; b: 2; : 3; c: ? 4;"[..], Vec::new());
    while let Some(tree) = stream.read_tree(&mut source).unwrap() {
        let (key, amount) =
            tree.root().cast::<ledger::Entry>().unwrap().evaluate(&mut Sums).unwrap();
        keys.push(format!("{key}={amount}"));
    }
    assert_eq!(keys, ["a=1", "b=2", "<missing>=3", "c=4"]);
}
