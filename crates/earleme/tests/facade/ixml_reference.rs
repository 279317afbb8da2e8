//! Random grammars in Invisible XML, against a listing of all their serializations.

use earleme::{Grammar, Notation, Options, Order, XmlSerializer};
use fastrand::Rng;

use crate::xml::plainly;

const RULES: usize = 4;

/// A case with more derivations than this is given up.
const MOST_DERIVATIONS: usize = 2_000;

/// A rule uses only later rules, so that the listing ends.
struct Rule {
    naming: Naming,
    body: Term,
}

#[derive(Clone, Copy)]
struct Naming {
    mark: Option<char>,
    alias: Option<char>,
}

enum Term {
    Terminal { character: char, is_hidden: bool },
    Insertion(char),
    Nonterminal(usize, Naming),
    Sequence(Vec<Term>),
    Choice(Vec<Term>),
    Option(Box<Term>),
    Repetition { item: Box<Term>, separator: Option<Box<Term>>, is_optional: bool },
}

/// One way to derive the input up to `end`.
#[derive(Clone, Default)]
struct Derivation {
    end: usize,
    attributes: Vec<(String, String)>,
    content: String,
    /// What it would be within an attribute.
    text: String,
    /// Whether `content` has an element with one attribute twice.
    is_malformed: bool,
}

impl Naming {
    fn random(rng: &mut Rng) -> Naming {
        Naming {
            mark: rng.choice([None, None, Some('^'), Some('-'), Some('-'), Some('@')]).flatten(),
            alias: rng.choice([None, None, Some('p'), Some('q')]).flatten(),
        }
    }

    fn written(self, rule: usize) -> String {
        let alias = self.alias.map(|it| format!(">{it}")).unwrap_or_default();
        format!("{}r{rule}{alias}", String::from_iter(self.mark))
    }
}

impl Term {
    fn random(rng: &mut Rng, rule: usize, depth: usize) -> Term {
        let part = |rng: &mut Rng| Term::random(rng, rule, depth - 1);
        match rng.usize(if depth == 0 { 0..6 } else { 2..12 }) {
            0 => Term::Insertion(rng.char('0'..='9')),
            3..6 if rule + 1 < RULES => {
                Term::Nonterminal(rng.usize(rule + 1..RULES), Naming::random(rng))
            }
            1..6 => Term::Terminal { character: rng.char('a'..='b'), is_hidden: rng.bool() },
            6 | 7 => Term::Sequence((0..rng.usize(..4)).map(|_| part(rng)).collect()),
            8 | 9 => Term::Choice(vec![part(rng), part(rng)]),
            10 => Term::Option(part(rng).into()),
            _ => Term::Repetition {
                item: part(rng).into(),
                separator: rng.bool().then(|| part(rng).into()),
                is_optional: rng.bool(),
            },
        }
    }

    fn written(&self) -> String {
        let joined =
            |terms: &[Term], gap| terms.iter().map(Term::written).collect::<Vec<_>>().join(gap);
        match self {
            Term::Terminal { character, is_hidden } => {
                format!("{}'{character}'", if *is_hidden { "-" } else { "" })
            }
            Term::Insertion(character) => format!("+'{character}'"),
            Term::Nonterminal(rule, naming) => naming.written(*rule),
            Term::Sequence(terms) => format!("({})", joined(terms, ", ")),
            Term::Choice(terms) => format!("({})", joined(terms, "; ")),
            Term::Option(item) => format!("({}?)", item.written()),
            Term::Repetition { item, separator, is_optional } => {
                let sign = if *is_optional { "*" } else { "+" };
                let separator = separator.as_ref().map(|it| format!("{sign}{}", it.written()));
                format!("({}{sign}{})", item.written(), separator.unwrap_or_default())
            }
        }
    }

    /// Every way to extend one of `before` by this term.
    fn derive(
        &self,
        rules: &[Rule],
        input: &str,
        before: Vec<Derivation>,
    ) -> Option<Vec<Derivation>> {
        let mut after = Vec::new();
        match self {
            Term::Terminal { character, is_hidden } => {
                for mut derivation in
                    before.into_iter().filter(|it| input[it.end..].starts_with(*character))
                {
                    derivation.end += 1;
                    after.push(if *is_hidden {
                        derivation
                    } else {
                        derivation.with_text(*character)
                    });
                }
            }
            Term::Insertion(character) => {
                after.extend(before.into_iter().map(|it| it.with_text(*character)))
            }
            Term::Nonterminal(index, naming) => {
                let rule = &rules[*index];
                let name =
                    naming.alias.or(rule.naming.alias).map_or(format!("r{index}"), String::from);
                for outer in before {
                    let start = Derivation { end: outer.end, ..Derivation::default() };
                    for inner in rule.body.derive(rules, input, vec![start])? {
                        after.push(outer.clone().with_child(
                            inner,
                            naming.mark.or(rule.naming.mark),
                            &name,
                        ));
                    }
                    (after.len() <= MOST_DERIVATIONS).then_some(())?;
                }
            }
            Term::Sequence(terms) => {
                after =
                    terms.iter().try_fold(before, |so_far, it| it.derive(rules, input, so_far))?
            }
            Term::Choice(terms) => {
                for term in terms {
                    after.extend(term.derive(rules, input, before.clone())?);
                }
            }
            Term::Option(item) => {
                after = [item.derive(rules, input, before.clone())?, before].concat()
            }
            Term::Repetition { item, separator, is_optional } => {
                after.extend(before.iter().filter(|_| *is_optional).cloned());
                let mut latest = item.derive(rules, input, before)?;
                // Enough for every character to be an item, and for an empty one to show a cycle.
                for _ in 0..=input.len() + 1 {
                    after.extend(latest.iter().cloned());
                    latest = separator
                        .iter()
                        .chain([item])
                        .try_fold(latest, |so_far, it| it.derive(rules, input, so_far))?;
                }
            }
        }
        (after.len() <= MOST_DERIVATIONS).then_some(after)
    }
}

impl Derivation {
    fn with_text(mut self, character: char) -> Derivation {
        self.content.push(character);
        self.text.push(character);
        self
    }

    fn with_child(mut self, child: Derivation, mark: Option<char>, name: &str) -> Derivation {
        self.end = child.end;
        self.text += &child.text;
        self.is_malformed |= child.is_malformed && mark != Some('@');
        match mark {
            Some('@') => self.attributes.push((name.into(), child.text)),
            Some('-') => {
                self.attributes.extend(child.attributes);
                self.content += &child.content;
            }
            _ => {
                self.content += &format!("<{name}");
                for (index, (name, value)) in child.attributes.iter().enumerate() {
                    self.is_malformed |= child.attributes[..index].iter().any(|it| it.0 == *name);
                    self.content += &format!(r#" {name}="{value}""#);
                }
                self.content += &match &*child.content {
                    "" => "/>".into(),
                    content => format!(">{content}</{name}>"),
                };
            }
        }
        self
    }
}

#[test]
fn the_document_is_one_of_the_serializations_and_says_if_there_are_more() {
    let (mut rng, mut compared) = (Rng::with_seed(0), [0, 0]);
    // The rules of a repetition depend on the order.
    for order in [Order::Local, Order::OrderedChoice].repeat(1_000) {
        let rule = |index| Rule {
            naming: Naming::random(&mut rng),
            body: Term::random(&mut rng, index, 2),
        };
        let mut rules: Vec<Rule> = (0..RULES).map(rule).collect();
        rules[0].naming.mark = None;
        let written = |(index, rule): (usize, &Rule)| {
            format!("{}: {}.\n", rule.naming.written(index), rule.body.written())
        };
        let text: String = rules.iter().enumerate().map(written).collect();
        let grammar =
            Grammar::new(&text, Notation::Ixml, &Options::new().with_order(order)).unwrap();

        for input in ["", "a", "b", "aa", "ab", "ba", "bb", "aab", "aba", "bbb"] {
            let root = Term::Nonterminal(0, rules[0].naming);
            let Some(mut all) = root.derive(&rules, input, vec![Derivation::default()]) else {
                continue;
            };
            all.retain(|it| it.end == input.len());
            let Ok(tree) = grammar.parse_first(input) else {
                assert!(all.is_empty(), "{text}rejects {input:?}");
                continue;
            };
            let Ok(xml) = XmlSerializer::new(&grammar).tree(&tree).map(|it| plainly(&it)) else {
                assert!(all.iter().any(|it| it.is_malformed), "{text}fails on {input:?}");
                continue;
            };
            let bare = xml.replace(r#" state="ambiguous""#, "");
            assert!(all.iter().any(|it| it.content == bare), "{text}gives {xml} for {input:?}");
            assert_eq!(bare != xml, all.len() > 1, "{text}gives {xml} for {input:?}");
            compared[usize::from(all.len() > 1)] += 1;
        }
    }
    assert!(compared.iter().all(|&count| count > 500), "{compared:?}");
}
