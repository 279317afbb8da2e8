//! The examples of Kegler's texts on Marpa and of *A Pint-sized Earley Parser*, with their results.

use std::convert::Infallible;

use earleme::{Actions, Grammar, Notation, Options, Order};
use expect_test::expect;

use crate::slif;

const SUMS: &str = "e ::= e op e | number  op ~ [-+*]  number ~ [0-9]+";

#[test]
fn two_plus_two_has_seven_states() {
    let ahfa = slif(SUMS).show_ahfa().unwrap().to_string();
    assert_eq!(
        ahfa.lines().filter(|line| line.starts_with('S') && !line.starts_with("Start")).count(),
        7
    );
    expect![[r#"
        Start states: S0; S1
        S0: kernel
          e['] ::= . e
            <e> => S2
        S1: predict
          e ::= . e op e
          e ::= . number
            <e> => S3
            <number> => S4
        S2: kernel
          e['] ::= e .
        S3: kernel
          e ::= e . op e
            <op> => S5; S1
        S4: kernel
          e ::= number .
        S5: kernel
          e ::= e op . e
            <e> => S6
        S6: kernel
          e ::= e op e .
    "#]]
    .assert_eq(&ahfa);
}

#[test]
fn two_plus_two_has_twelve_items() {
    let grammar = slif(SUMS);
    let mut reader = grammar.reader("2+2");
    reader.resume().unwrap();
    let sets = reader.show_sets().to_string();
    assert_eq!(sets.lines().filter(|line| line.starts_with('S')).count(), 12);
    expect![[r#"
        Earley Set 0
        S0@0-0
        S1@0-0
        Earley Set 1
        S4@0-1 [p=S1@0-0; t=number]
        S2@0-1 [p=S0@0-0; c=S4@0-1]
        S3@0-1 [p=S1@0-0; c=S4@0-1]
        Earley Set 2
        S5@0-2 [p=S3@0-1; t=op]
        S1@2-2
        L0@2 [e; top=S6@0; skips=0]
        Earley Set 3
        S4@2-3 [p=S1@2-2; t=number]
        S3@2-3 [p=S1@2-2; c=S4@2-3]
        S2@0-3 [p=S0@0-0; c=S6@0-3]
        S3@0-3 [p=S1@0-0; c=S6@0-3]
        S6@0-3 [p=S5@0-2; c=S4@2-3]
    "#]]
    .assert_eq(&sets);
}

#[test]
fn two_plus_two_has_six_or_nodes() {
    let grammar = slif(SUMS);
    let mut forest = grammar.parse_all("2+2").unwrap();
    let (bocage, tree) = (forest.show_bocage().unwrap(), forest.show_tree().unwrap());
    assert_eq!((bocage.matches("[0] ::=").count(), tree.matches("Tree Node").count()), (6, 6));
    expect![[r#"
        e[']@0-3[0] ::= e@0-3
            start rule: e['] ::= e .
        e@0-3[0] ::= R0:2@0-2 e@2-3
            rule 0: e ::= e op e .
        e@2-3[0] ::= <number>
            rule 1: e ::= number .
        R0:2@0-2[0] ::= R0:1@0-1 <op>
            rule 0: e ::= e op . e
        R0:1@0-1[0] ::= e@0-1
            rule 0: e ::= e . op e
        e@0-1[0] ::= <number>
            rule 1: e ::= number .
    "#]]
    .assert_eq(&bocage);
    expect![[r#"
        Tree Node #0: e[']@0-3; Depth = 0
            start rule: e['] ::= e .
            Closure: e@0-3
        Tree Node #1: e@0-3; Parent = 0; Depth = 1
            rule 0: e ::= e op e .
            Kernel: R0:2@0-2
            Closure: e@2-3
        Tree Node #2: e@2-3; Parent = 1; Depth = 2
            rule 1: e ::= number .
            Leaf: <number>
        Tree Node #3: R0:2@0-2; Parent = 1; Depth = 2
            rule 0: e ::= e op . e
            Kernel: R0:1@0-1
            Leaf: <op>
        Tree Node #4: R0:1@0-1; Parent = 3; Depth = 3
            rule 0: e ::= e . op e
            Closure: e@0-1
        Tree Node #5: e@0-1; Parent = 4; Depth = 4
            rule 1: e ::= number .
            Leaf: <number>
    "#]]
    .assert_eq(&tree);
}

#[test]
fn four_proper_nullables_take_ten_rules() {
    let grammar = slif(
        "paragraph ::= others sentence others action others  others ::= 'o' |  action ::= 'a' |  sentence ::= 's'",
    );
    let rules = grammar.show_rules().to_string();
    assert_eq!(
        rules.lines().filter(|rule| rule.contains(": paragraph") && !rule.contains("[']")).count(),
        10
    );
}

#[test]
fn null_subtrees_are_pruned_to_their_top() {
    let text = "S ::= L R  L ::= A B X |  R ::= A B Y |  A ::=  B ::=  X ::=  Y ::=";
    let grammar =
        Grammar::new(text, Notation::Slif, &Options::new().with_terminals(["X", "Y"])).unwrap();
    let evaluator = Actions::<String, Infallible>::new()
        .default_node(|(), node, children| Ok(format!("{}({})", node.symbol(), children.join(";"))))
        .default_null(|symbol| format!("null {symbol}"))
        .bind(&grammar)
        .unwrap();
    let mut reader = grammar.token_reader();
    reader.read("X").unwrap();
    let tree = reader.finish().unwrap().only_tree().unwrap();
    assert_eq!(
        evaluator.evaluate_with(&tree, |_| Ok("x".into())).unwrap(),
        "S(L(null A;null B;x);null R)"
    );
}

#[test]
fn the_order_of_rules_makes_matches_longest_or_shortest() {
    let lengths_of_first_x = |rules: &str| -> Vec<usize> {
        let grammar = slif(&format!("S ::= ('a') X X ('c')  {rules}"));
        let mut forest = grammar.parse_all("abbc").unwrap();
        let trees = forest.trees_in(Order::OrderedChoice).map(Result::unwrap);
        trees.map(|tree| tree.root().children().next().unwrap().span().len()).collect()
    };
    assert_eq!(lengths_of_first_x("X ::= X 'b'  X ::="), [2, 1, 0]);
    assert_eq!(lengths_of_first_x("X ::=  X ::= X 'b'"), [0, 1, 2]);
}

#[test]
fn earlier_rules_go_nearer_the_root() {
    let grammar = slif(
        "E ::= E ('+') E action => add | E ('*') E action => multiply | [2357] action => ::first",
    );
    let actions = Actions::new().token("[2357]", str::parse::<u32>);
    let evaluator = actions
        .rule("add", |[a, b]| Ok(a + b))
        .rule("multiply", |[a, b]| Ok(a * b))
        .bind(&grammar)
        .unwrap();
    let mut forest = grammar.parse_all("2*3+5*7").unwrap();
    let first = forest.trees_in(Order::OrderedChoice).next().unwrap().unwrap();
    assert_eq!(evaluator.evaluate(&first).unwrap(), 41);
}
