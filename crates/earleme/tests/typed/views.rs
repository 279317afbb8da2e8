//! The types of symbols, alternatives and fields.

use earleme::{ErrorKind, Grammar};

use crate::texts;

earleme::grammar!(pub mod calls = r"
    expr ::= digits:number                          name => Number
           > callee:expr '(' args:expr* % ',' ')'   name => Call
           > left:expr op:('*' | '/') right:expr    name => Binary
           > left:expr op:'+' right:expr            name => Binary
    number ~ [0-9]+
    :discard ~ [\s]+
    :discard ~ /#.*/
", keep_discarded = true);

fn show(expr: calls::Expr) -> String {
    match expr {
        calls::Expr::Number(it) => it.digits().text().into(),
        calls::Expr::Call(it) => {
            format!("{}{:?}", show(it.callee()), it.args().map(show).collect::<Vec<_>>())
        }
        calls::Expr::Binary(it) => {
            format!("{:?}({} {})", it.op(), show(it.left()), show(it.right()))
        }
    }
}

#[test]
fn alternatives_are_variants_and_labels_are_methods() {
    let parsed = calls::parse(" 1 + 2(3, 4) * 5() # why").unwrap();
    assert_eq!(show(parsed.root()), r#"Plus(1 Star(2["3", "4"] 5[]))"#);
    assert_eq!((parsed.root().span(), parsed.root().text()), (1..18, "1 + 2(3, 4) * 5()"));
    assert_eq!(parsed.root().node(), parsed.tree().root());
    assert_eq!(parsed.tree().discarded().last().map(|it| it.span()), Some(19..24));
    assert_eq!(size_of::<calls::ExprCall>(), size_of::<earleme::Node>());
}

#[test]
fn a_node_is_cast_only_to_its_own_views() {
    let tree = calls::grammar().parse("1+2").unwrap();
    let root = tree.root();
    assert!(root.cast::<calls::Expr>().is_some() && root.cast::<calls::ExprBinary>().is_some());
    assert_eq!(root.cast::<calls::ExprCall>(), None);
    assert_eq!(root.field("op").unwrap().cast::<calls::Expr>(), None);

    let other = Grammar::from_slif("expr ::= 'x'").unwrap().parse("x").unwrap();
    assert_eq!(other.root().cast::<calls::Expr>(), None);
    assert_eq!(calls::parse_as::<shapes::Sign>("+").unwrap_err().kind(), ErrorKind::Usage);
}

macro_rules! same_fields {
    ($($module:ident: $text:literal,)*) => {$(
        earleme::grammar!(mod $module = $text);
        let parsed = $module::parse("f(a,b)->c").unwrap();
        let function = parsed.root();
        assert_eq!(function.name().text(), "f");
        assert_eq!(texts!(function.params()), ["a", "b"]);
        assert_eq!(function.result().map(|it| it.text()), Some("c"));
        assert_eq!($module::parse("f()").unwrap().root().result(), None);
    )*};
}

#[test]
fn hiding_regrouping_and_punctuation_change_nothing() {
    same_fields! {
        plain: "f ::= name '(' params:name* % ',' ')' ('->' result:name)?  name ~ [a-z]",
        hidden: "f ::= (name '(' params:name* % ',' ')') (('->' result:name))?  name ~ [a-z]",
        outside: "f ::= name '(' (params:name (',' params:name)*)? ')' result:(('->') name)? ';'?  name ~ [a-z]",
    }
}

earleme::grammar!(pub mod shapes = r"
    all    ::= sign pair entries:(key:word '=' value:digit?)* % ',' test:('not' 'in' | 'in')? last:(word | list)
    sign   ::= '+' | '-' | name => Unsigned
    pair   ::= list list
    list   ::= '[' digit+ ']'  name => Full
             |                 name => Nothing
    spare  ::= '<' digit '>'
    word   ~ [a-e]
    digit  ~ [0-9]
    :discard ~ ' '
");

#[test]
fn each_shape_of_field_has_its_type() {
    let parsed = shapes::parse("-[1][23] a=, b=4 not in c").unwrap();
    let all = parsed.root();
    assert_eq!((all.sign(), all.test()), (shapes::Sign::Minus, Some(shapes::AllTest::NotIn)));
    let [first, second] = all.pair().list();
    assert_eq!((first.text(), second.text()), ("[1]", "[23]"));
    let entries = all.entries().map(|it| (it.key().text(), it.value().map(|it| it.text())));
    assert!(entries.eq([("a", None), ("b", Some("4"))]));
    assert!(matches!(all.last(), shapes::AllLast::Word(it) if it.word().text() == "c"));
}

#[test]
fn empty_alternatives_keep_their_names() {
    let parsed = shapes::parse("").unwrap();
    let all = parsed.root();
    assert_eq!((all.sign(), all.test(), all.entries().count()), (shapes::Sign::Unsigned, None, 0));
    assert!(all.pair().list().iter().all(|it| matches!(it, shapes::List::Nothing(_))));
    assert_eq!((all.pair().node().symbol(), all.pair().text()), ("pair", ""));
    assert!(!all.pair().is_invented());
}

#[test]
fn a_null_node_is_taken_for_an_alternative_that_can_be_empty() {
    earleme::grammar!(mod cells = "
        row  ::= cell{2} % ','  name => Two | one  name => One | row  name => Again
        one  ::= cell
        cell ::= 'x'?
    ");
    let tree = cells::grammar().parse_first("").unwrap();
    assert!(matches!(tree.root().cast::<cells::Row>(), Some(cells::Row::One(_))));
}

#[test]
fn any_symbol_can_be_the_start() {
    assert_eq!(shapes::parse_as::<shapes::Spare>("<7>").unwrap().root().digit().text(), "7");
    assert_eq!(shapes::parse_as::<shapes::Sign>("+").unwrap().root(), shapes::Sign::Plus);

    let recovered = shapes::recover_as::<shapes::Spare>("<>").unwrap();
    let digit = recovered.root().digit();
    assert_eq!(
        (digit.is_invented(), digit.text(), recovered.errors().len()),
        (true, "<missing>", 1)
    );
}

#[test]
fn each_tree_of_an_ambiguous_text_has_the_views() {
    earleme::grammar!(mod minus = "e ::= left:e '-' right:e  name => Minus | [0-9]");
    assert_eq!(minus::parse("1-2-3").unwrap_err().kind(), ErrorKind::Ambiguous);
    let mut forest = minus::grammar().parse_all("1-2-3").unwrap();
    let left =
        |tree: earleme::Tree<'static>| tree.root().cast::<minus::EMinus>().unwrap().left().text();
    assert!(forest.trees().map(|tree| left(tree.unwrap())).eq(["1-2", "1"]));
}

#[test]
fn the_tokens_of_another_lexer_have_the_views() {
    earleme::grammar!(mod blocks = "block ::= INDENT block* DEDENT", terminals = ["INDENT", "DEDENT"]);
    let mut reader = blocks::grammar().token_reader();
    for terminal in ["INDENT", "INDENT", "DEDENT", "DEDENT"] {
        reader.read(terminal).unwrap();
    }
    let tree = reader.finish().unwrap().only_tree().unwrap();
    let block = tree.root().cast::<blocks::Block>().unwrap();
    assert_eq!((block.dedent().span(), block.block().count()), (3..4, 1));
}
