//! What the fuzz targets share.

use earleme::{
    ErrorKind, Grammar, Limit, Limits, Notation, Options, Order, Stop, Xml, XmlSerializer,
};

/// Limits that keep each run short.
pub fn limits() -> Limits {
    let limits = Limits::new().with(Limit::Work, 2_000_000).with(Limit::Memory, 32 << 20);
    limits.with(Limit::GrammarSize, 20_000).with(Limit::LexerSize, 5_000).with(Limit::States, 300)
}

/// Reads what comes before the first NUL of `text` as a grammar, and tries it on the rest and on
/// sentences of its own.
pub fn exercise(text: &str, notation: Notation) {
    exercise_with(text, notation, Options::new());
}

/// As [`exercise`], for a grammar that needs options.
pub fn exercise_with(text: &str, notation: Notation, options: Options) {
    let (grammar, input) = text.split_once('\0').unwrap_or((text, ""));
    let grammar = match Grammar::new(grammar, notation, &options.with_limits(limits())) {
        Ok(grammar) => grammar,
        Err(error) => return assert_printable(&error.render("grammar", false)),
    };
    grammar.warnings().iter().for_each(|it| assert_printable(&it.render("grammar", false)));
    _ = (grammar.show_rules().to_string(), grammar.show_ahfa().map(|it| it.to_string()));
    _ = grammar.find_ambiguity(3);
    read_in_every_way(&grammar, input);
    for sentence in grammar.sentences(0).with_size(4).take(1).flatten().filter(|it| it.len() < 500)
    {
        assert!(grammar.recognize(&sentence).err().is_none_or(|it| it.kind() == ErrorKind::Limit));
        read_in_every_way(&grammar, &sentence);
    }
}

fn read_in_every_way(grammar: &Grammar, input: &str) {
    let (completions, recovery) = (grammar.complete(input), grammar.recover(input));
    if let Ok(recovery) = &recovery {
        let serializer = XmlSerializer::new(grammar);
        recovery.errors().iter().for_each(|it| assert_well_formed(Ok(serializer.failure(it))));
        assert_well_formed(serializer.recovery(recovery));
        assert_well_formed(serializer.with_concrete(true).recovery(recovery));
    }
    if let Ok(tokens) = grammar.tokens(input).collect::<Result<Vec<_>, _>>()
        && let Err(error) = grammar.parse_tokens(input, tokens)
    {
        assert_printable(&error.render("input", false));
    }
    let mut reader = grammar.reader(input);
    while reader.resume().is_ok_and(|stop| stop == Stop::Events) {}
    let mut forest = match reader.finish() {
        Ok(forest) => forest,
        Err(error) => return assert_printable(&error.render("input", false)),
    };
    assert!(completions.err().is_none_or(|error| error.kind() == ErrorKind::Limit));
    assert!(recovery.ok().is_none_or(|recovery| recovery.errors().is_empty()));
    let (Ok(first), Ok(count)) = (forest.first_tree(), forest.count()) else { return };
    assert_eq!(first.is_ambiguous(), count != 1);
    assert!(forest.trees().next().expect("a tree").ok().is_none_or(|tree| tree == first));
    if let (Some(count @ ..10), Ok(trees)) = (
        count.to_u64(),
        forest.trees_in(Order::OrderedChoice).take(10).collect::<Result<Vec<_>, _>>(),
    ) {
        assert_eq!(trees.len() as u64, count);
    }
    for ambiguity in forest.ambiguities().into_iter().flatten() {
        assert_printable(&ambiguity.diagnostic().render("input", false));
    }
    _ = forest
        .shared()
        .map(|shared| (shared.show_dot().to_string(), shared.show_html().to_string()));
}

fn assert_well_formed(xml: Result<Xml, earleme::Error>) {
    match xml {
        // The parser recurses on the depth of a document.
        Ok(xml) if xml.as_str().len() > 10_000 => {}
        Ok(xml) => assert_eq!(roxmltree::Document::parse(xml.as_str()).err(), None, "{xml}"),
        Err(error) => {
            assert!(matches!(error.kind(), ErrorKind::Xml | ErrorKind::Limit), "{error:?}");
            assert_printable(&error.render("input", false));
        }
    }
}

fn assert_printable(report: &str) {
    assert!(!report.contains(|it: char| it.is_control() && it != '\n'), "{report:?}");
}
