//! `--each`.

use std::io::{BufRead, BufReader, Write};

use crate::{command, run, run_with};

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

#[test]
fn a_file_that_cannot_be_decoded_draws_the_message_of_a_whole_parse() {
    // The bad sequence begins with the last byte of a chunk, if those come in full.
    let long = [b"[", "{},\n".repeat(16_383).as_bytes(), b"  \"\xe2\x82!\"]"].concat();
    for (flags, input, part) in [
        ("", &b"[{},\n\"caf\xe9\"]"[..], "byte 0xE9 at line 2, column 5 (offset 9)"),
        ("", b"\xef\xbb\xbf[\"\xc3", "byte 0xC3 at line 1, column 3 (offset 5)"),
        ("", &long, "byte 0xE2 at line 16384, column 4 (offset 65536)"),
        ("", b"\xff\xfe[\0\0\xd8]\0", "not UTF-16LE: byte 0x00 at line 1, column 2 (offset 4)"),
        (" --encoding shift_jis", b"[\"\x82\xa0\x82 \"]", "byte 0x82 at line 1, column 4"),
        ("", b"\xff\xfe\0\0[\0\0\0", "UTF-32"),
        ("", b"\0\0\xfe\xff\0\0\0[", "UTF-32"),
        ("", b"[\0]\0", "--encoding UTF-16LE"),
    ] {
        let [whole, each] = ["", " --each object"]
            .map(|it| run(&format!("parse examples/json.bnf{flags}{it}"), input));
        assert!(each.messages.contains(part), "{}", each.messages);
        assert_eq!((each.status, each.messages), (whole.status, whole.messages));
    }
}

#[test]
fn the_nodes_before_bad_bytes_are_printed() {
    let outcome =
        run("parse examples/json.bnf --each object --format json", b"\xff\xfe[\0{\0}\0\0\xdc");
    assert_eq!((outcome.status, outcome.json()["end"].as_u64()), (2, Some(3)));
}

#[test]
fn invisible_xml_sees_marks_and_line_ends_as_in_a_whole_parse() {
    let grammar = ("lines.ixml", "lines: line**-#a. line: [L; #feff]+.");
    let input = "\u{feff}\u{feff}a\r\nb\rc";
    let lines = run_with("parse --each line --format xml", grammar, input).out;
    assert_eq!(lines, "<line>&#xFEFF;a</line>\n<line>b</line>\n<line>c</line>\n");
    let outcome = run_with("parse --each line", grammar, format!("{input}\r!"));
    assert!(outcome.messages.contains(":4:1"), "{outcome:?}");
}

#[test]
fn a_rejection_is_the_last_object() {
    let outcome = run("parse examples/json.bnf --each object --format json", "[{}, {} x");
    let lines = Vec::from_iter(outcome.out.lines());
    let whole = run("parse examples/json.bnf --format json", "[{}, {} x");
    let rejection: serde_json::Value = serde_json::from_str(lines[2]).unwrap();
    assert_eq!((outcome.status, lines.len()), (1, 3));
    assert_eq!(rejection["accepted"], false);
    assert_eq!(rejection["error"]["offset"], whole.json()["error"]["offset"]);
}

#[test]
fn invisible_xml_marks_an_ambiguous_node() {
    let grammar = ("either.ixml", "lines: line*. line: (a; b; 'y'), -#a. a: 'x'. b: 'x'.");
    let nodes = run_with("parse --each line", grammar, "y\nx\ny\n").out;
    let marks = Vec::from_iter(nodes.lines().map(|node| node.contains("ambiguous")));
    assert_eq!(marks, [false, true, false], "{nodes}");
}
