//! Layout and hooks in typed trees.

use earleme::{Hooks, grammar};

use crate::texts;

fn hooks() -> Hooks {
    Hooks::builder(()).predicate("is_short", |cx| cx.text().len() < 3).build()
}

grammar! {
    mod outline = r"
        items ::= item+
        item  ::= :when(is_short) word :newline (:indent below:items :dedent)?
        word ~ [a-z]+
        :discard ~ ' '
    ", hooks = hooks
}

#[test]
fn a_typed_grammar_has_layout_and_asks_its_hooks() {
    let parsed = outline::parse("a\n  b\n  c\nd").unwrap();
    let first = parsed.root().item().next().unwrap();
    assert_eq!(texts!(first.below().unwrap().item()), ["b", "c"]);
    assert_eq!(outline::parse("a\n  long\n").unwrap_err().span(), Some(4..8));
}
