//! Parents, the node at an offset, and comments.

use crate::{LANGUAGE, slif};

const PROGRAM: &str = include_str!("../../../../examples/language.txt");

#[test]
fn each_node_is_the_parent_of_its_children() {
    let (grammar, broken) = (slif(LANGUAGE), PROGRAM.replace("in", "@"));
    for tree in [grammar.parse(PROGRAM).unwrap(), grammar.recover(&broken).unwrap().into_parts().0]
    {
        assert_eq!(tree.root().parent(), None);
        for node in tree.root().walk_concrete().filter_map(|it| it.entered()) {
            node.concrete_children().for_each(|child| assert_eq!(child.parent(), Some(node)));
        }
    }
}

#[test]
fn the_node_at_an_offset_is_the_deepest_that_holds_it() {
    let tree = slif(LANGUAGE).parse(PROGRAM).unwrap();
    let nodes: Vec<_> = tree.root().walk_concrete().filter_map(|it| it.entered()).collect();
    for offset in 0..=PROGRAM.len() {
        let deepest = nodes.iter().rfind(|it| it.span().contains(&offset));
        assert_eq!(tree.node_at(offset).as_ref(), deepest, "at {offset}");
    }
}

#[test]
fn a_grammar_can_keep_comments_for_all_its_parses() {
    let (plain, text) = (slif(LANGUAGE), "1/*a*/+/*b*/2;");
    let keeping = plain.keeping_discarded();
    for tree in [
        keeping.parse(text).unwrap(),
        keeping.parse_first(text).unwrap(),
        keeping.with_start("statement").unwrap().parse(text).unwrap(),
        keeping.recover(&text[..13]).unwrap().into_parts().0,
    ] {
        let comments: Vec<_> = tree.discarded().iter().map(|it| &text[it.span()]).collect();
        assert_eq!(comments, ["/*a*/", "/*b*/"]);
    }
    assert!(plain.parse(text).unwrap().discarded().is_empty());
}
