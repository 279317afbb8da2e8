//! Layout against its definition. A plain grammar has a character for each of its terms, and a text gets
//! those characters from a pass over its lines. The two must have the same parses.

use earleme::{Engine, Grammar, Node, NodeKind};
use fastrand::Rng;

use crate::runner::{for_all_seeds, pick};

const TERMS: [(char, &str); 3] = [('N', ":newline"), ('I', ":indent"), ('D', ":dedent")];

/// `S` is a statement, `L` a part of a line, and `B` a part of what stands in brackets.
fn random_rules(rng: &mut Rng) -> Vec<(char, String)> {
    let mut rules = vec![('F', "S"), ('F', pick(rng, &["FS", "SF", "FF"]))];
    rules.extend([('S', "LN"), ('S', "LNIFD"), ('L', "a"), ('L', "(B)"), ('B', "a")]);
    for _ in 0..rng.usize(..3) {
        let statements = ["LbNIFD", "LNIFDbN", "LNIFDbNIFD", "bNS", "LNISD", "bS", "LNILNDLN"];
        rules.push(('S', pick(rng, &statements)));
        rules.push(('L', pick(rng, &["LL", "La", "bL", "LbL", "()", "b"])));
        rules.push(('B', pick(rng, &["BB", "", "(B)", "Bb", "L"])));
    }
    rules.sort_by_key(|&(lhs, rhs)| (lhs != 'F', lhs, rhs));
    rules.dedup();
    rules.into_iter().map(|(lhs, rhs)| (lhs, rhs.into())).collect()
}

fn grammar_text(rules: &[(char, String)], has_layout: bool) -> String {
    let mut text = String::from(":discard ~ /[ \\t]+|#.*/\n");
    for (index, (lhs, rhs)) in rules.iter().enumerate() {
        text += &format!("{lhs} ::=");
        for symbol in rhs.chars() {
            text += &match TERMS.iter().find(|term| term.0 == symbol) {
                Some((_, term)) if has_layout => format!(" {term}"),
                None if symbol.is_uppercase() => format!(" {symbol}"),
                _ => format!(" '{symbol}'"),
            };
        }
        let adverb = if has_layout && rhs.starts_with('(') { "layout => 0" } else { "" };
        text += &format!(" name => r{index} {adverb}\n");
    }
    text
}

/// Writes the characters of a plain sentence as lines, with a slip now and then.
fn laid_out(sentence: &str, rng: &mut Rng) -> String {
    let mut text = String::new();
    let mut indentation = vec![""];
    let (mut brackets, mut is_line_start) = (0, true);
    for symbol in sentence.chars() {
        match symbol {
            'N' => {
                text += pick(rng, &["\n", "\n", "\r\n", " # note\n", "\n\n", "\n   #\n"]);
                is_line_start = true;
            }
            'I' => indentation.push(pick(rng, &[" ", "  ", "\t"])),
            'D' => _ = indentation.pop(),
            'a' | 'b' | '(' | ')' => {
                if is_line_start {
                    text += &indentation.concat();
                } else if brackets > 0 {
                    text += pick(rng, &["", " ", "\n", "\n\t "]);
                }
                if rng.u8(..40) == 0 {
                    text += pick(rng, &[" ", "\t", "\n", "\n "]);
                }
                text.push(symbol);
                brackets += i32::from(symbol == '(') - i32::from(symbol == ')');
                is_line_start = false;
            }
            _ => {}
        }
    }
    if rng.bool() { text.trim_end().into() } else { text }
}

/// The plain sentence for `text`, unless its indentation is faulty.
fn with_explicit_terms(text: &str) -> Option<String> {
    let mut plain = String::new();
    let mut blocks = vec![""];
    let mut brackets = 0;
    for line in text.lines() {
        let code = line.split('#').next()?.trim_end();
        if code.is_empty() {
            continue;
        }
        let indentation = &code[..code.len() - code.trim_start().len()];
        if brackets == 0 && !blocks.contains(&indentation) {
            indentation.strip_prefix(blocks.last()?).filter(|_| !plain.is_empty())?;
            blocks.push(indentation);
            plain.push('I');
        }
        while brackets == 0 && blocks.pop_if(|block| *block != indentation).is_some() {
            plain.push('D');
        }
        plain += code.trim_start();
        brackets += code.matches('(').count() as i32 - code.matches(')').count() as i32;
        if brackets == 0 {
            plain.push('N');
        }
    }
    Some(plain + &"D".repeat(blocks.len() - 1))
}

fn outline(node: Node<'_, '_>) -> String {
    let term = TERMS.iter().find(|term| term.1 == node.symbol());
    match (node.kind(), term) {
        (NodeKind::Null, Some(term)) => term.0.into(),
        (NodeKind::Token, _) => node.text().into(),
        _ => {
            let name = node.rule().and_then(|rule| rule.name()).unwrap_or(node.symbol());
            format!("{name}[{}]", node.children().map(outline).collect::<String>())
        }
    }
}

/// Sorted, unless there are too many.
fn parses(grammar: &Grammar, text: &str) -> Option<Vec<String>> {
    let Ok(mut forest) = grammar.parse_all(text) else { return Some(Vec::new()) };
    forest.count().unwrap().to_u64().filter(|&count| count <= 100)?;
    let mut all: Vec<String> = forest.trees().map(|tree| outline(tree.unwrap().root())).collect();
    all.sort();
    Some(all)
}

#[test]
fn a_text_has_the_parses_of_its_lines_and_blocks() {
    for_all_seeds(100, |rng| {
        let rules = random_rules(rng);
        let source = grammar_text(&rules, true);
        let grammar = Grammar::from_slif(&source).unwrap();
        let plain = Grammar::from_slif(&grammar_text(&rules, false)).unwrap();
        for sentence in plain.sentences(rng.u64(..)).with_size(16).take(8) {
            let sentence = sentence.unwrap();
            let symbols = plain.tokens(&sentence).map(|token| &sentence[token.unwrap().span()]);
            let text = laid_out(&symbols.collect::<String>(), rng);
            let explicit = with_explicit_terms(&text).unwrap_or_default();
            let Some(expected) = parses(&plain, &explicit) else { continue };
            assert_eq!(parses(&grammar, &text).as_ref(), Some(&expected), "{text:?} by\n{source}");
            for engine in [Engine::Auto, Engine::Chart] {
                let grammar = grammar.with_engine(engine);
                let first = grammar.parse_first(&text).ok().map(|tree| outline(tree.root()));
                let is_right = first.map_or(expected.is_empty(), |first| expected.contains(&first));
                assert!(is_right, "{text:?} by\n{source}");
                let is_valid = grammar.recover(&text).unwrap().errors().is_empty();
                assert_eq!(is_valid, !expected.is_empty(), "{text:?} by\n{source}");
            }
        }
        for sentence in grammar.sentences(rng.u64(..)).with_size(16).take(4) {
            let text = sentence.unwrap();
            let explicit = with_explicit_terms(&text).unwrap_or_default();
            assert!(plain.recognize(&explicit).is_ok(), "{text:?} by\n{source}");
        }
    });
}
