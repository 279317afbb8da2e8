//! Grammars with an input each: read from files, or generated, and then the same on every run.

use std::{collections::HashMap, fs, path::Path};

use crate::{
    Result,
    cfg::{Cfg, Rule},
    sample::Sampler,
};

/// JSON in SLIF.
pub const JSON_SLIF: &str = include_str!("../../examples/json.bnf");

/// A JSON text of 100 bytes, on which the fixed costs of a parse show.
pub const SMALL_JSON: &str = r#"{"id": 4711, "name": "Ada Lovelace", "tags": ["maths", "engines"], "score": -12.5e3, "active": true}"#;

/// A grammar and a sentence of it.
#[derive(Debug)]
pub struct Workload {
    /// What `--only` calls it.
    pub name: String,
    /// The grammar.
    pub cfg: Cfg,
    /// The sentence.
    pub tokens: Vec<u32>,
}

impl Workload {
    /// Numbers the symbols. Those that are never a left side are terminals.
    fn new(name: &str, rules: &[(&str, Vec<&str>)], tokens: &[&str]) -> Result<Workload> {
        let mut names: Vec<&str> = Vec::new();
        for (lhs, rhs) in rules {
            names.extend([lhs].into_iter().chain(rhs));
        }
        let is_terminal = |name: &str| rules.iter().all(|(lhs, _)| *lhs != name);
        names.sort_by_cached_key(|&name| (!is_terminal(name), name));
        names.dedup();
        let terminals = names.partition_point(|name| is_terminal(name)) as u32;

        let numbers: HashMap<_, _> = names.iter().copied().zip(0..).collect();
        let rules = rules.iter().map(|(lhs, rhs)| Rule {
            lhs: numbers[lhs],
            rhs: rhs.iter().map(|name| numbers[name]).collect(),
        });
        let tokens = tokens.iter().map(|token| match numbers.get(token) {
            Some(&number) if number < terminals => Ok(number),
            _ => Err(format!("`{token}` is not a terminal of `{name}`")),
        });
        Ok(Workload {
            name: name.to_owned(),
            cfg: Cfg { terminals, symbols: names.len() as u32, rules: rules.collect() },
            tokens: tokens.collect::<std::result::Result<_, _>>()?,
        })
    }

    /// Reads a grammar of one `lhs ::= rhs` a line.
    fn from_bnf(name: &str, bnf: &str, tokens: &[&str]) -> Result<Workload> {
        let mut rules = Vec::new();
        for line in bnf.lines().filter(|line| !line.trim().is_empty()) {
            let (lhs, rhs) = line.split_once("::=").ok_or(format!("`{line}` is not a rule"))?;
            rules.push((lhs.trim(), rhs.split_whitespace().collect()));
        }
        if rules.is_empty() {
            return Err(format!("`{name}` has no rules").into());
        }
        Workload::new(name, &rules, tokens)
    }
}

/// Each `NAME.cfg` in `directory`, with the terminals that `NAME.tok` names.
pub fn read_all(directory: &Path) -> Result<Vec<Workload>> {
    let blame = |path: &Path, error| format!("{}: {error}", path.display());
    let read = |path: &Path| fs::read_to_string(path).map_err(|error| blame(path, error));
    let mut workloads = Vec::new();
    for entry in fs::read_dir(directory).map_err(|error| blame(directory, error))? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "cfg") {
            let name = path.file_stem().unwrap_or_default().to_string_lossy();
            let tokens = read(&path.with_extension("tok"))?;
            let tokens: Vec<_> = tokens.split_whitespace().collect();
            workloads.push(Workload::from_bnf(&name, &read(&path)?, &tokens)?);
        }
    }
    workloads.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(workloads)
}

/// The workloads of a plain clone.
pub fn standard() -> Vec<Workload> {
    vec![language(80_000), json(1_000_000), right(1_000_000), leo(1_000_000), ambiguous(801)]
}

/// A program of about `length` tokens in an LALR(1) language with a grammar the size of C's.
pub fn language(length: usize) -> Workload {
    let mut sampler = Sampler::new(include_str!("../grammars/language.txt"));
    let mut tokens = Vec::new();
    while tokens.len() < length {
        sampler.derive(&["item"], &mut tokens);
    }
    Workload::new("language", &sampler.rules, &tokens).expect("a sound grammar")
}

/// About `length` tokens of JSON.
pub fn json(length: usize) -> Workload {
    let (sampler, tokens) = json_tokens(length);
    Workload::new("json", &sampler.rules, &tokens).expect("a sound grammar")
}

/// The text of about `length` tokens of JSON.
pub fn json_text(length: usize) -> String {
    let mut strings =
        [r#""id""#, r#""name""#, r#""a longer phrase""#, r#""\"caf\u00e9\"""#, r#""größe""#]
            .into_iter()
            .cycle();
    let mut numbers = ["0", "42", "-3.25", "6.02e23"].into_iter().cycle();
    let spell = |token| match token {
        "STRING" => strings.next(),
        "NUMBER" => numbers.next(),
        "," => Some(",\n  "),
        ":" => Some(": "),
        literal => Some(literal),
    };
    json_tokens(length).1.into_iter().filter_map(spell).collect()
}

fn json_tokens(length: usize) -> (Sampler, Vec<&'static str>) {
    let mut sampler = Sampler::new(include_str!("../grammars/json.txt"));
    let mut tokens = Vec::new();
    sampler.derive(&["[", "object"], &mut tokens);
    while tokens.len() < length {
        sampler.derive(&[",", "object"], &mut tokens);
    }
    tokens.push("]");
    (sampler, tokens)
}

/// Right recursion, which either lookahead or Leo items make linear.
pub fn right(length: usize) -> Workload {
    let bnf = "list ::= x list \n list ::= x";
    Workload::from_bnf("right", bnf, &vec!["x"; length]).expect("a sound grammar")
}

/// Right recursion whose end one token of lookahead cannot find.
pub fn leo(length: usize) -> Workload {
    let bnf = "top ::= list x \n list ::= x list \n list ::= x";
    Workload::from_bnf("leo", bnf, &vec!["x"; length]).expect("a sound grammar")
}

/// A sum that can be grouped in every way.
pub fn ambiguous(length: usize) -> Workload {
    let tokens: Vec<_> = ["x", "+"].into_iter().cycle().take(length | 1).collect();
    Workload::from_bnf("ambiguous", "sum ::= sum + sum \n sum ::= x", &tokens)
        .expect("a sound grammar")
}

#[cfg(test)]
mod tests {
    use earleme_semantics::recognizer::Recognizer;

    use super::*;

    #[test]
    fn generated_inputs_are_sentences() -> Result {
        for workload in [language(5_000), json(5_000), right(50), leo(50), ambiguous(50)] {
            let cfg = Cfg::parse(&workload.cfg.to_string()).expect("what was printed");
            let (grammar, ids) = crate::build_grammar(&cfg)?;
            let mut recognizer = Recognizer::new(&grammar);
            workload.tokens.iter().try_for_each(|&token| recognizer.read(ids[token as usize]))?;
            assert!(recognizer.is_accepted(), "{}", workload.name);
        }
        Ok(())
    }

    #[test]
    fn texts_are_json() -> Result {
        assert_eq!(SMALL_JSON.len(), 100);
        for text in [SMALL_JSON, &json_text(5_000)] {
            serde_json::from_str::<serde_json::Value>(text)?;
        }
        Ok(())
    }
}
