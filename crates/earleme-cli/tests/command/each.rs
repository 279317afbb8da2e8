//! `--each`.

use std::io::{BufRead, BufReader, Write};

use crate::{command, run};

#[test]
fn a_node_is_printed_while_the_input_is_still_open() {
    let mut child = command("parse examples/json.bnf --each object --format json").spawn().unwrap();
    let (mut input, mut output) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (chunk, start) in [("\u{feff}[{}", 1), (", {\"é\": {}}", 5)] {
        input.write_all(chunk.as_bytes()).unwrap();
        let node: serde_json::Value =
            serde_json::from_str(&output.next().unwrap().unwrap()).unwrap();
        assert_eq!(
            (node["symbol"].as_str(), node["start"].as_u64()),
            (Some("object"), Some(start))
        );
    }
    drop(input);
    assert_eq!(child.wait().unwrap().code(), Some(1), "the array is not closed");
}

#[test]
fn the_counts_are_those_of_the_whole_tree() {
    let text = format!("[{}[]]", r#"{"a": [1, {}]}, "#.repeat(10_000));
    let mut streamed = run("parse examples/json.bnf --each object --format stats", &text).json();
    assert_eq!(streamed.as_object_mut().unwrap().remove("streamed"), Some(10_000.into()));
    assert_eq!(streamed, run("parse examples/json.bnf --format stats", &text).json());
}
