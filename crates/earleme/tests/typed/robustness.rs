//! Views and actions on random texts, repaired or ambiguous, against the untyped tree.

use earleme::{Node, typed::Token};

earleme::grammar!(mod knots = r"
    all   ::= one:item two:pair? (many:item (',' | ';'))* end:(:end | '.')
    item  ::= word                          name => Word
            | '(' pair ')'                  name => Nested
            | maybe maybe '!'               name => Loud
            | item                          name => Cycle
            > op:('-' | '+') item           name => Signed
            > left:item op:'-' right:item   name => Minus
    pair  ::= maybe ((':') second:maybe | second:maybe second:maybe)
    maybe ::= '?' item  name => Some |  name => None | pair  name => Again
    word  ~ [a-c]
");

/// The value of a node is the tokens below it that are fields, with their offsets.
struct Leaves;

type List = Vec<(usize, String)>;

fn leaf(token: Token) -> List {
    vec![(token.span().start, token.node().text().into())]
}

earleme::actions! {
    impl knots::Actions for Leaves {
        type All = List;
        type Item = List;
        type Pair = List;
        type Maybe = List;
        all(_, one, two, many, _) => [one, two.unwrap_or_default(), many.concat()].concat();
        word(_, word) => leaf(word);
        nested(_, pair) => pair;
        loud(_, maybes) => maybes.concat();
        cycle(_, item) => item;
        signed(_, _, item) => item;
        minus(_, left, _, right) => [left, right].concat();
        pair(_, first, seconds) => [first, seconds.concat()].concat();
        some(_, item) => item;
        none(_) => Vec::new();
        again(_, pair) => pair;
    }
}

fn check(root: Node) {
    let words =
        root.walk_concrete().filter_map(|it| it.entered()).filter(|it| it.symbol() == "word");
    let words: List = words.map(|it| (it.span().start, it.text().into())).collect();
    let all = root.cast::<knots::All>().unwrap();
    assert_eq!(all.evaluate(&mut Leaves).unwrap(), words, "{root}");
    assert_eq!(Some(all.one().node()), root.field("one"));
    assert!(all.many().map(|it| it.node()).eq(root.fields("many")));

    for node in root.descendants() {
        if let Some(pair) = node.cast::<knots::Pair>() {
            assert_eq!(pair.maybe().node().symbol(), "maybe");
            assert!(pair.second().map(|it| it.node()).eq(node.fields("second")));
        }
        if let Some(it) = node.cast::<knots::ItemMinus>() {
            let nodes = [it.left().node(), it.op().node(), it.right().node()];
            assert!(node.children().eq(nodes));
        }
        assert_eq!(node.cast::<knots::Item>().is_some(), node.symbol() == "item");
    }
}

#[test]
fn no_tree_surprises_its_views() {
    let (mut random, mut counts) = (fastrand::Rng::with_seed(12), [0; 2]);
    for _ in 0..1500 {
        let text: String = (0..random.usize(..8))
            .filter_map(|_| random.choice(*b"aabb(),;.!?:-+@").map(char::from))
            .collect();
        let recovered = knots::recover(&text).unwrap();
        check(recovered.root().node());
        counts[usize::from(recovered.errors().is_empty())] += 1;
        if let Ok(mut forest) = knots::grammar().parse_all(&text) {
            forest.trees().take(10).for_each(|tree| check(tree.unwrap().root()));
        }
    }
    assert!(counts.iter().all(|&count| count > 50), "{counts:?}");
}
