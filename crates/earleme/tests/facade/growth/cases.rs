//! Generates grammars whose ambiguity is confined to short spans, with inputs of any length.
//!
//! An `item` is any small grammar over `a`, `b` and the space `_`, and is given only short texts. A
//! *carrier* strings items together with delimiters that no item has, so they bound its ambiguity.

use earleme::Grammar;
use fastrand::Rng;

/// The rules of a symbol `L` that carries the symbol `I`, and the shape of its sentences: an opener
/// many times, a middle, a closer as many times, and an end. A `~` is a place for optional spaces.
/// It is never at the outer edge of a recursion, where every level could take the same space.
type Carrier = (&'static str, [&'static str; 4]);

const LIST: [&str; 4] = ["I~,~", "I", "", ""];
const TERMINATED: [&str; 4] = ["~I~,", "", "", ""];

const CARRIERS: &[Carrier] = &[
    // Left recursion.
    ("L ::= I \n L ::= L ~ ',' ~ I", LIST),
    ("L ::= \n L ::= L ~ I ~ ','", TERMINATED),
    ("L ::= Lm I \n Lm ::= \n Lm ::= L ~ ',' ~", LIST),
    ("L ::= I \n L ::= Ln L ~ ',' ~ I \n Ln ::=", LIST),
    ("L ::= I \n L ::= L ~ ',' ~ I \n L ::= L ~ ';' ~ I", ["I~,~I~;~I~;~", "I", "", ""]),
    // Right recursion.
    ("L ::= I \n L ::= I ~ ',' ~ L", LIST),
    ("L ::= \n L ::= ~ I ~ ',' L", TERMINATED),
    ("L ::= I (~ ',' ~ L)?", LIST),
    ("L ::= I Lm \n Lm ::= \n Lm ::= ~ ',' ~ L", LIST),
    ("L ::= I Lm? \n Lm ::= ~ ',' ~ I Lm?", LIST),
    ("L ::= I \n L ::= I ~ ',' ~ Lm \n Lm ::= Ln \n Ln ::= L", LIST),
    ("L ::= I \n L ::= I ~ ',' ~ L Ln \n Ln ::=", LIST),
    // Sequences.
    ("L ::= I (~ ',' ~ I)*", LIST),
    ("L ::= (~ I ~ ',')*", TERMINATED),
    ("L ::= Lm+ separator => ',' proper => 1 \n Lm ::= ~ I ~", LIST),
    // Operator tables.
    ("L ::= I > L ',' L", ["I,", "I", "", ""]),
    ("L ::= I > L ';' L assoc => right > L ',' L assoc => right", ["I,I;I,", "I", "", ""]),
    // Nesting.
    ("L ::= I \n L ::= '(' ~ L ~ ')'", ["(~", "I", "~)", ""]),
    ("L ::= I \n L ::= I ~ '(' ~ L ~ ')' ~ I", ["I~(~", "I", "~)~I", ""]),
    ("L ::= (Lm ',')* \n Lm ::= I \n Lm ::= ~ '(' L ')' ~", ["I,~(", "I,", ")~,I,", ""]),
    // Only the last token tells which list it is.
    (
        "L ::= Lm ';' \n L ::= Ln ')' \n Lm ::= I \n Lm ::= Lm ~ ',' ~ I \n Ln ::= I \n Ln ::= I ~ ',' ~ Ln",
        ["I~,~", "I", "", ";"],
    ),
    (
        "L ::= Lm ';' \n L ::= Ln ')' \n Lm ::= I (~ ',' ~ I)* \n Ln ::= I \n Ln ::= I ~ ',' ~ Ln",
        ["I~,~", "I", "", ")"],
    ),
    // It takes two tokens to tell that the recursion has ended.
    ("L ::= Lm ',' ';' \n Lm ::= I \n Lm ::= I ~ ',' ~ Lm", ["I~,~", "I", "", ",;"]),
];

/// Each has a `u`, which no input has.
const UNUSED: &[&str] = &[
    "list ::= 'u' list",
    "list ::= 'u' list 'u'",
    "list ::= item 'u' list",
    "item ::= 'u' list 'u'",
    "item ::= 'u' item",
    "item ::= item 'u' item",
    "all ::= 'u' list ','",
    "all ::= 'u' list '_' 'a'",
    "all ::= list 'u'",
    "all ::= item 'u' u1 \n u1 ::= 'u' u2 \n u2 ::= 'u' u3 \n u3 ::= 'u' u1 | 'u'",
];

const SPACES: &[&str] = &["", "", "'_'?", "'_'*", "gap", "gap gap"];
const GAPS: &[&str] = &["gap ::= '_'*", "gap ::= | '_'", "gap ::= '_' gap |", "gap ::= | gap '_'"];

#[derive(Clone, Debug)]
pub(super) struct Case {
    /// In SLIF. The start is `all`.
    pub(super) rules: Vec<String>,
    /// As the shape of a [`Carrier`], with a text for each item.
    pub(super) parts: [String; 4],
}

impl Case {
    /// One whose grammar compiles, and accepts its inputs.
    pub(super) fn new(rng: &mut Rng) -> Case {
        std::iter::repeat_with(|| Case::attempt(rng)).flatten().find(Case::is_valid).unwrap()
    }

    pub(super) fn grammar(&self) -> String {
        format!(":start ::= all\n{}\n", self.rules.join("\n"))
    }

    pub(super) fn input(&self, count: usize) -> String {
        let [opener, middle, closer, end] = &self.parts;
        opener.repeat(count) + middle + &closer.repeat(count) + end
    }

    pub(super) fn is_valid(&self) -> bool {
        Grammar::from_slif(&self.grammar()).is_ok_and(|it| {
            it.stream().each("item").is_ok()
                && (1..4).all(|count| it.recognize(&self.input(count)).is_ok())
        })
    }

    fn attempt(rng: &mut Rng) -> Option<Case> {
        let mut rules = small_grammar(rng);
        let items = Grammar::from_slif(&rules.join("\n")).ok()?;
        let items = items.sentences(rng.u64(..)).with_size(4).take(8).flatten();
        let mut items: Vec<_> = items.filter(|it| it.len() <= 6).collect();
        let (mut item, mut delimiters) = ("item", ",;()");
        if rng.u8(..4) == 0 {
            let [opener, middle, closer, end] =
                carry(rng, &mut rules, ("inner", item, delimiters), &items)?;
            items = vec![[&*opener, &middle, &closer, &end].concat(), middle + &end];
            (item, delimiters) = ("inner", ".:<>");
        }
        let parts = carry(rng, &mut rules, ("list", item, delimiters), &items)?;
        rules.extend(["all ::= list", rng.choice(GAPS)?].map(String::from));
        rules.extend(UNUSED.iter().filter(|_| rng.u8(..8) == 0).map(|it| it.to_string()));
        rng.shuffle(&mut rules);
        Some(Case { rules, parts })
    }
}

/// Any rules at all for `item` and up to two other symbols.
fn small_grammar(rng: &mut Rng) -> Vec<String> {
    let symbols = &["item", "p", "q"][..rng.usize(1..=3)];
    let mut rules = Vec::new();
    for symbol in symbols {
        for _ in 0..rng.usize(1..=3) {
            let mut rule = format!("{symbol} ::=");
            for _ in 0..[0, 1, 1, 1, 2, 2, 2, 3, 3, 4][rng.usize(..10)] {
                let terms = if rng.u8(..3) == 0 { symbols } else { &["'a'", "'a'", "'b'", "'_'"] };
                let repetition = ["", "", "", "", "?", "*", "+"][rng.usize(..7)];
                rule += &format!(" {}{repetition}", terms[rng.usize(..terms.len())]);
            }
            rules.push(rule);
        }
    }
    rules
}

/// Adds the rules of some carrier, and returns the parts of its sentences.
fn carry(
    rng: &mut Rng,
    rules: &mut Vec<String>,
    (list, item, delimiters): (&str, &str, &str),
    items: &[String],
) -> Option<[String; 4]> {
    let (carrier, shape) = rng.choice(CARRIERS)?;
    let delimiter = |it: char| ",;()".find(it).map_or(it, |at| delimiters.as_bytes()[at].into());
    let mut text = String::new();
    for (before, character) in std::iter::once(' ').chain(carrier.chars()).zip(carrier.chars()) {
        match character {
            'L' => text += list,
            'I' => text += item,
            '~' => text += rng.choice(SPACES)?,
            _ if before == '\'' && !text.ends_with("_'") => text.push(delimiter(character)),
            _ => text.push(character),
        }
    }
    rules.extend(text.lines().map(|it| it.trim().to_owned()));
    let mut part = |shape: &str, count| {
        let expand = |character| match character {
            'I' => rng.choice(items).cloned(),
            '~' => Some("_".repeat(rng.usize(..5).saturating_sub(2))),
            _ => Some(delimiter(character).into()),
        };
        shape.repeat(count).chars().map(expand).collect::<Option<String>>()
    };
    Some([part(shape[0], 2)?, part(shape[1], 1)?, part(shape[2], 2)?, part(shape[3], 1)?])
}
