use expect_test::expect;

use crate::slif;

#[test]
fn the_graph_shows_shared_nodes_and_choices() {
    let grammar = slif("s ::= a a  a ::= [\"] |");
    expect![[r#"
        digraph forest {
          ordering=out;
          node [fontname=monospace];
          edge [arrowhead=none];
          n4 [label="s\n0..1", style=filled, fillcolor=moccasin];
          n4_1 [shape=circle, width=0.3, fixedsize=true, label="1"];
          n4 -> n4_1 [style=dashed];
          n4_1 -> n1;
          n4_1 -> n2;
          n4_2 [shape=circle, width=0.3, fixedsize=true, label="2"];
          n4 -> n4_2 [style=dashed];
          n4_2 -> n3;
          n4_2 -> n1;
          n3 [style=dotted, label="a\nempty"];
          n2 [style=dotted, label="a\nempty"];
          n1 [label="a\n0..1"];
          n1 -> n0;
          n0 [shape=box, label="[\"]\n\""];
        }
    "#]]
    .assert_eq(&grammar.parse_all("\"").unwrap().shared().unwrap().show_dot().to_string());
}

#[test]
fn text_cannot_become_markup() {
    let hostile = "</script><img src=x onerror=alert(1)><!--";
    let (grammar, twice) = (slif(&format!("s ::= '{hostile}'")), hostile.repeat(2));
    for page in [
        grammar.parse_all(hostile).unwrap().shared().unwrap().show_html().to_string(),
        grammar.recover(&twice).unwrap().show_html().to_string(),
    ] {
        assert_eq!(
            (page.matches("</script>").count(), page.contains("<img"), page.contains("<!--")),
            (2, false, false)
        );
    }
}

#[test]
fn the_size_follows_the_forest_and_not_the_trees() {
    let (grammar, input) = (slif("s ::= bit+  bit ::= 'x' | [x]"), "x".repeat(200));
    let forest = grammar.parse_all(&input).unwrap().shared().unwrap();
    let least = grammar.parse_all("x").unwrap().show_html().unwrap();
    assert!(forest.show_html().to_string().len() - least.len() < 30_000);
}
