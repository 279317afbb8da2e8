//! Streams, and the driver that they share with whole parses.

use std::io::Read;

use earleme::{
    Error, ErrorKind, Grammar, Limit, Limits, Node, NodeKind, Notation, Options, Order, Stream,
    Visit,
};

const JSON: &str = include_str!("../../../../examples/json.bnf");
const LANGUAGE: &str = include_str!("../../../../examples/language.bnf");

/// Each grammar, with the symbols to stream.
pub(crate) const GRAMMARS: &[(Notation, &str, &[&str])] = &[
    (Notation::Slif, JSON, &["value", "string"]),
    (Notation::Slif, LANGUAGE, &["statement", "expression"]),
    (
        Notation::Slif,
        r#"all ::= item*
           item ::= pad key:word pad ('=') value:(word | text | range)? (';' | :end) | 'if' word
           pad ::= | '_'
           range ::= number '..' number | number
           text ::= ('"') part* ('"') discard => 0
           part ::= /[^"{]+/ | '{' word '}'
           word ~ [a-zé€]+   :lexeme ~ word keywords => reserved
           number ~ /[0-9]+(\.[0-9]*)?/   :lexeme ~ number not-before => /\.[^.]/
           :discard ~ /\s+|(?s:#.*?#)/   :discard ~ note   note ~ '<' note* '>'"#,
        &["item", "word"],
    ),
    (
        Notation::Abnf,
        "list = open [value *(comma value)] close\nvalue = list / 1*word\nword = 1*(%x61-63 / %xe9)\n\
         open = *SP \"[\" *SP\nclose = *SP \"]\" *SP\ncomma = *SP \",\" *SP\n",
        &["value", "word"],
    ),
    (
        Notation::Antlr,
        "grammar G; file : part* EOF ; part : 'if' e part ('else' part)? | e ';' | OPEN (TEXT | part)* CLOSE ;
         e : e '*' e | '-' e | e '+' e | ID | STRING ;
         ID : [a-z]+ ; OPEN : '<' -> pushMode(DEFAULT_MODE) ; CLOSE : '>' -> popMode ; TEXT : '%' .*? '%' ;
         QUOTE : '\"' -> more, pushMode(IN) ; GAP : [ \\n]+ -> channel(HIDDEN) ;
         mode IN; STRING : '\"' -> popMode ; ANY : . -> more ;",
        &["part", "e"],
    ),
    (Notation::Slif, crate::context::BLOCKS, &["statement", "value"]),
    (
        Notation::Slif,
        r#"all ::= line*  line ::= call (';' | :next-line)
           call ::= word | raw | call :same-line '(' call? ')' | '>' rest
           word ~ [a-c]+  raw ~ /(?s)r(#*)"[ab"\n]*?"\1/  rest ~ /[0-9][0-9 ]*/  :lexeme ~ rest fallback => 1
           :discard ~ /\s+/"#,
        &["line", "call"],
    ),
    // Only a chart can parse a `loop`.
    (
        Notation::Slif,
        "all ::= part*  part ::= word ';' | '(' loop ')'  loop ::= loop | '_'? loop | sum
         sum ::= word || sum '*' sum || sum '+' sum  word ~ [a-c]+  :discard ~ ' '",
        &["part", "loop", "sum", "word"],
    ),
    (Notation::Ixml, "lines: line**#a. line: -'#', @key, (' ', word)*. key: ['a'-'c']+. word: [L]*.", &["line"]),
];

/// All that can be seen of a subtree.
pub(crate) fn described(node: Node<'_, '_>) -> String {
    let visit = |visit: Visit<Node<'_, '_>>| match visit {
        Visit::Enter(it) if it == node => format!("({} {:?}", it.symbol(), it.span()),
        Visit::Enter(it) => format!(
            "({} {:?} {:?} {} {:?}",
            it.symbol(),
            it.span(),
            it.label(),
            it.is_hidden(),
            it.text()
        ),
        Visit::Leave(_) => ")".into(),
    };
    node.walk_concrete().map(visit).collect()
}

pub(crate) fn outermost(root: Node<'_, '_>, symbol: &str) -> Vec<String> {
    let mut end = 0;
    let nodes = root.walk_concrete().filter_map(Visit::entered).filter(|it| {
        let is_new = it.symbol() == symbol && it.kind() != NodeKind::Null && it.span().end > end;
        end = if is_new { it.span().end } else { end };
        is_new
    });
    nodes.map(described).collect()
}

pub(crate) fn streamed(
    stream: &mut Stream<'_>,
    mut bytes: &[u8],
    mut length: impl FnMut() -> usize,
) -> (Vec<String>, Option<Error>) {
    let mut trees = Vec::new();
    loop {
        let chunk = bytes.split_off(..length().min(bytes.len())).unwrap();
        if chunk.is_empty() {
            stream.close()
        } else {
            stream.push(chunk).unwrap()
        }
        loop {
            match stream.next_tree() {
                Ok(Some(tree)) => trees.push(described(tree.root())),
                Ok(None) if !chunk.is_empty() => break,
                outcome => return (trees, outcome.err()),
            }
        }
    }
}

fn for_all_inputs(mut check: impl FnMut(&Grammar, &str, &str, &mut fastrand::Rng)) {
    let (rng, cases) = &mut crate::seeded(16);
    for &(notation, text, symbols) in GRAMMARS {
        for order in [Order::Local, Order::OrderedChoice] {
            let grammar = Grammar::new(text, notation, &Options::new().with_order(order))
                .unwrap()
                .keeping_discarded();
            for sentence in grammar.sentences(rng.u64(..)).with_size(200).take(*cases) {
                check(&grammar, &sentence.unwrap(), symbols[rng.usize(..symbols.len())], rng);
            }
        }
    }
}

fn damaged(text: &str, rng: &mut fastrand::Rng) -> String {
    let mut characters: Vec<char> = text.chars().chain(['=']).collect();
    let (at, other) = (rng.usize(..characters.len()), characters[rng.usize(..characters.len())]);
    characters[at] = other;
    characters.pop();
    characters.into_iter().collect()
}

#[test]
fn the_glr_parser_gives_the_tree_of_the_chart() {
    for_all_inputs(|grammar, text, _, rng| {
        for text in [text, &damaged(text, rng)] {
            let seen = |tree: earleme::Tree<'_>| {
                (described(tree.root()), tree.is_ambiguous(), tree.discarded().to_vec())
            };
            let expected =
                grammar.parse_all(text).and_then(|mut it| it.first_tree()).map(seen).ok();
            assert_eq!(grammar.recognize(text).is_ok(), expected.is_some(), "{text:?}");
            assert_eq!(grammar.parse_first(text).map(seen).ok(), expected, "{text:?}");
        }
    });
}

#[test]
fn input_that_is_cut_anywhere_gives_the_nodes_of_the_whole_parse() {
    for_all_inputs(|grammar, text, symbol, rng| {
        let (tree, most) =
            (grammar.parse_all(text).unwrap().first_tree().unwrap(), 1 << rng.usize(..7));
        let mut stream = grammar.stream().each(symbol).unwrap().counting().unwrap();
        let (trees, error) = streamed(&mut stream, text.as_bytes(), || rng.usize(1..=most));
        assert_eq!(
            (trees, error.map(|it| it.to_string())),
            (outermost(tree.root(), symbol), None),
            "{text:?}"
        );

        let nodes = || tree.root().walk_concrete().filter_map(Visit::entered);
        let count = |kind| nodes().filter(|it| it.kind() == kind).count() as u64;
        let depth =
            nodes().map(|it| std::iter::successors(Some(it), Node::parent).count() as u64).max();
        let counts = stream.statistics().unwrap();
        let wanted = (
            [NodeKind::Token, NodeKind::Rule, NodeKind::Null].map(count),
            depth,
            tree.is_ambiguous(),
        );
        assert!(
            counts.tokens() == 0
                || (
                    [counts.tokens(), counts.rule_nodes(), counts.null_nodes()],
                    Some(counts.depth()),
                    stream.is_ambiguous()
                ) == wanted,
            "{text:?}"
        );
    });
}

#[test]
fn an_error_in_a_stream_is_that_of_the_whole_parse() {
    for_all_inputs(|grammar, text, symbol, rng| {
        let (text, most) = (damaged(text, rng), 1 << rng.usize(..7));
        let seen = |error: Error| error.syntax().map(|it| (it.position(), it.expected().to_vec()));
        let expected = grammar.recognize(&text).err().map(seen);
        for mut stream in [grammar.stream(), grammar.stream().each(symbol).unwrap()] {
            assert_eq!(
                streamed(&mut stream, text.as_bytes(), || rng.usize(1..=most)).1.map(seen),
                expected,
                "{text:?}"
            );
        }
        let mut stream = grammar.stream().recovering().each(symbol).unwrap();
        let error = streamed(&mut stream, text.as_bytes(), || rng.usize(1..=most)).1;
        assert_eq!(error.map(|it| it.to_string()), None, "{text:?}");
        assert_eq!(
            stream.take_errors().first().map(|it| it.position()),
            expected.flatten().map(|it| it.0),
            "{text:?}"
        );
    });
}

fn limited(notation: Notation, text: &str) -> Grammar {
    let limits = Limits::new().with(Limit::Memory, 2 << 20).with(Limit::InputLength, 1 << 20);
    Grammar::new(text, notation, &Options::new().with_limits(limits)).unwrap()
}

#[test]
fn a_long_input_is_forgotten_and_its_errors_keep_their_places() {
    let grammar = limited(Notation::Slif, JSON);
    let text = format!(
        "[\n{} {{\"é\": 1 2}},\n{} {{\"z\": 0}}]",
        " {\"a\": [1]},\n".repeat(200_000),
        " {},\n".repeat(9_000)
    );
    let (mut stream, mut source, mut count) =
        (grammar.stream().each("object").unwrap(), text.as_bytes(), 0);
    let error = loop {
        match stream.read_tree(&mut source) {
            Ok(tree) => assert_eq!(tree.map(|it| it.root().span().start), Some(3 + 13 * count)),
            Err(error) => break error,
        }
        count += 1;
    };
    let whole = Grammar::from_slif(JSON).unwrap().parse(&text).unwrap_err();
    assert_eq!((count, error.render("in", false)), (200_000, whole.render("in", false)));

    let mut stream = grammar.stream().recovering().each("object").unwrap();
    let (trees, error) = streamed(&mut stream, text.as_bytes(), || 50_000);
    assert_eq!((trees.len(), error.is_none()), (209_002, true));
    let repairs: Vec<_> =
        stream.take_errors().iter().map(|it| &text[it.repair().unwrap().skipped()]).collect();
    assert_eq!(repairs, ["2"]);
}

#[test]
fn spaces_that_either_of_two_rules_may_take_are_settled_at_once() {
    let grammar = limited(Notation::Abnf, GRAMMARS[3].1);
    let text = format!("[ {}[ a ] ]", "[ a ] , ".repeat(150_000));
    assert_eq!(
        grammar.stream().read_tree(&mut text.as_bytes()).map(|it| it.is_none()).ok(),
        Some(true)
    );
}

#[test]
fn a_node_comes_as_soon_as_its_last_token_has() {
    let grammar = Grammar::from_slif("all ::= line*  line ::= word /\\n/  word ~ [a-z]+").unwrap();
    let mut stream = grammar.stream().each("line").unwrap();
    for line in ["one\n", "two\n"] {
        stream.push(line).unwrap();
        assert_eq!(stream.next_tree().unwrap().map(|it| it.root().text()), Some(line));
        assert!(stream.next_tree().unwrap().is_none());
    }
}

#[test]
fn only_the_ambiguous_record_says_so() {
    let grammar =
        Grammar::from_slif("all ::= line*  line ::= e ';'  e ::= [0-9] | e '+' e").unwrap();
    let (mut stream, mut source, mut flags) =
        (grammar.stream().each("line").unwrap(), &b"1;1+2+3;4;"[..], Vec::new());
    while let Some(tree) = stream.read_tree(&mut source).unwrap() {
        flags.push(tree.is_ambiguous());
    }
    assert_eq!(flags, [false, true, false]);
}

#[test]
fn what_never_settles_is_named() {
    let grammar = limited(
        Notation::Slif,
        "all ::= evens 'x' | odds 'y'  evens ::= even+  odds ::= odd+  even ::= 'a'  odd ::= 'a'",
    );
    let mut endless = std::io::repeat(b'a').take(1 << 30);
    let error =
        grammar.stream().each("even").unwrap().read_tree(&mut endless).map(drop).unwrap_err();
    assert_eq!(error.limit().and_then(|it| it.limit()), Some(Limit::Memory));
    assert!(["`evens`", "`odds`"].iter().any(|it| error.to_string().contains(it)), "{error}");
}

#[test]
fn bytes_that_are_not_text_are_refused_after_the_trees_before_them() {
    let grammar = Grammar::from_slif("all ::= word+  word ~ /\\w+/  :discard ~ /\\s/").unwrap();
    for bytes in [&b"a\nb \xff c"[..], b"a\nb \xc3"] {
        let (trees, error) = streamed(&mut grammar.stream().each("word").unwrap(), bytes, || 1);
        let error = error.unwrap();
        assert_eq!((trees.len(), error.kind()), (2, ErrorKind::Io));
        assert!(error.to_string().contains("line 2, column 3"), "{error}");
    }
}

#[test]
fn an_error_is_reported_after_more_work_than_the_limit() {
    let limits = Limits::new().with(Limit::Work, 1_000_000);
    let grammar = Grammar::from_slif("all ::= line*  line ::= e ';'  e ::= 'n' | e '+' e").unwrap();
    let grammar = grammar.with_limits(limits).unwrap();
    let text = "n+n+n;".repeat(200_000) + "n++n;";
    let error = grammar.stream().read_tree(&mut text.as_bytes()).map(drop).unwrap_err();
    assert_eq!(
        (error.kind(), error.span().map(|it| it.start)),
        (ErrorKind::Syntax, Some(1_200_002))
    );
}

#[test]
fn ordered_choice_need_not_look_inside_a_left_recursion_that_is_forgotten() {
    for (rules, run) in [("run ::= run [ab] | 'a'", "aaabb"), ("run ::= 'a' | run [ab]", "aaa")] {
        let source = format!("all ::= line*  line ::= run 'b'* ';'  {rules}");
        let options = Options::new().with_order(Order::OrderedChoice);
        let grammar = Grammar::new(&source, Notation::Slif, &options).unwrap();
        let mut stream = grammar.stream().each("line").unwrap();
        stream.push("aaabb;aa").unwrap();
        let tree = stream.next_tree().unwrap().unwrap();
        assert_eq!(tree.root().children().next().unwrap().text(), run);
    }
}

#[test]
fn a_cycle_has_the_input_held_unless_its_start_has_been_forgotten() {
    let grammar =
        limited(Notation::Slif, "all ::= item*  item ::= 'a' | loop  loop ::= loop | 'b'");
    let mut stream = grammar.stream().each("item").unwrap();
    stream.push("aa").unwrap();
    assert_eq!(stream.next_tree().unwrap().map(|it| it.root().span()), Some(0..1));
    let (trees, error) = streamed(&mut stream, b"baa", || 1);
    assert_eq!((trees.len(), error.is_none()), (4, true));

    let error =
        |mut source: &mut dyn Read| grammar.stream().read_tree(&mut source).map(drop).unwrap_err();
    assert_eq!(error(&mut std::io::repeat(b'b')).kind(), ErrorKind::Limit);
    assert_eq!(
        error(&mut std::io::repeat(b'a').take(1 << 20).chain(&b"b"[..])).kind(),
        ErrorKind::Usage
    );
}

#[test]
fn invisible_xml_passes_over_a_byte_order_mark() {
    let grammar = Grammar::from_ixml("words: word++-' '. word: [L]+.").unwrap();
    for text in ["\u{feff}a b", "\u{feff}", "\u{feff}!", "\u{feff}\u{feff}a"] {
        let (trees, error) =
            streamed(&mut grammar.stream().each("word").unwrap(), text.as_bytes(), || 1);
        let whole = grammar.parse(text).map(|it| outermost(it.root(), "word"));
        assert_eq!(error.map_or(Ok(trees), |it| Err(it.span())), whole.map_err(|it| it.span()));
    }
}
