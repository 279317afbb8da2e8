//! Ranks the readings of a sentence whose words are ambiguous:
//! `cargo run --example english -- 'fruit flies like a banana'`.

use earleme::{Error, Grammar, NodeKind, Notation, Options};

const GRAMMAR: &str = "
    sentence    ::= subject predicate | predicate name => command
    subject     ::= thing
    predicate   ::= verb thing | verb manner | verb thing manner
    manner      ::= preposition thing
    thing       ::= noun | article noun | noun noun name => compound
";

/// What each phrase can be, and how likely it is to be that.
const DICTIONARY: &[(&str, &str, f64)] = &[
    ("time", "noun", 0.9),
    ("time", "verb", 0.1),
    ("fruit", "noun", 1.0),
    ("flies", "noun", 0.4),
    ("flies", "verb", 0.6),
    ("fruit flies", "noun", 1.0),
    ("like", "verb", 0.5),
    ("like", "preposition", 0.5),
    ("a", "article", 1.0),
    ("an", "article", 1.0),
    ("arrow", "noun", 1.0),
    ("banana", "noun", 1.0),
];

/// The readings of `sentence`, likeliest first, each with its likelihood.
fn readings(sentence: &str) -> Result<Vec<(f64, String)>, Error> {
    let options = Options::new().with_terminals(["noun", "verb", "preposition", "article"]);
    let grammar = Grammar::new(GRAMMAR, Notation::Slif, &options)?;
    let words: Vec<&str> = sentence.split_whitespace().collect();

    // Each word is an earleme, so a phrase of two words is a token that overlaps two others.
    let mut reader = grammar.token_reader();
    for start in 0..words.len() {
        for &(phrase, category, _) in DICTIONARY {
            let phrase: Vec<&str> = phrase.split(' ').collect();
            if words[start..].starts_with(&phrase) && reader.expects(category) {
                reader.offer(category, phrase.len())?;
            }
        }
        reader.advance()?;
    }

    let mut forest = reader.finish()?;
    let trees = forest.weighted_trees(|it| {
        let is_entry = |entry: &&(&str, &str, f64)| {
            entry.0 == words[it.span()].join(" ") && entry.1 == it.symbol()
        };
        let likelihood = match it.rule().and_then(|rule| rule.name()) {
            Some("command" | "compound") => 0.2,
            _ => DICTIONARY.iter().find(is_entry).map_or(1.0, |entry| entry.2),
        };
        likelihood.ln()
    });
    let describe = |tree: earleme::Tree<'_>| {
        let tokens = tree.root().descendants().filter(|node| node.kind() == NodeKind::Token);
        let tagged: Vec<_> =
            tokens.map(|it| format!("{}/{}", words[it.span()].join("-"), it.symbol())).collect();
        (tree.weight().exp(), tagged.join(" "))
    };
    trees.map(|tree| tree.map(describe)).collect()
}

fn main() -> Result<(), Error> {
    let sentence = std::env::args().nth(1).unwrap_or("time flies like an arrow".into());
    for (likelihood, reading) in readings(&sentence)? {
        println!("{likelihood:.3}  {reading}");
    }
    Ok(())
}

#[test]
fn the_same_words_are_read_differently() {
    let best = |sentence| readings(sentence).unwrap().remove(0).1;
    assert_eq!(
        best("time flies like an arrow"),
        "time/noun flies/verb like/preposition an/article arrow/noun"
    );
    assert_eq!(
        best("fruit flies like a banana"),
        "fruit-flies/noun like/verb a/article banana/noun"
    );
}
