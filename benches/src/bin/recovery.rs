//! Puts one random fault into each of 1,000 generated programs, and counts how often recovery
//! reports exactly one error. The arguments are SLIF grammars; without any, it takes our own.

use std::{env, fs, ops::Range, time::Instant};

use earleme::{Grammar, NodeKind, Tree, Visit};
use earleme_benches::{Result, workload::JSON_SLIF};
use fastrand::Rng;

const PROGRAMS: usize = 1_000;

/// The fewest tokens in a program, and the most by which it is longer than the shortest.
const SHORTEST: usize = 30;
const SIZE: usize = 400;

struct Program {
    text: String,
    tokens: Vec<Range<usize>>,
}

fn main() -> Result {
    let files = env::args().skip(1).map(|path| Ok((fs::read_to_string(&path)?, path)));
    let mut grammars = files.collect::<Result<Vec<_>>>()?;
    if grammars.is_empty() {
        let own = [
            (JSON_SLIF, "json.bnf"),
            (include_str!("../../../examples/statements.bnf"), "statements.bnf"),
        ];
        grammars.extend(own.map(|(text, name)| (text.into(), name.into())));
    }
    println!(
        "| Grammar | Tokens a program | Exactly one error | One error and a small repair | Milliseconds a program |\n|---|--:|--:|--:|--:|"
    );
    grammars.iter().try_for_each(|(text, name)| measure(name, &Grammar::from_slif(text)?))
}

fn measure(name: &str, grammar: &Grammar) -> Result {
    let programs = programs(grammar)?;
    let (mut rng, mut faulty) = (Rng::with_seed(1), Vec::new());
    for program in &programs {
        // A fault that leaves a sentence is none.
        let mut attempts = (0..1_000).map(|_| with_fault(program, &programs, &mut rng));
        faulty.push(
            attempts
                .find(|text| grammar.recognize(text).is_err())
                .ok_or("a program survives every fault")?,
        );
    }
    let start = Instant::now();
    let recoveries = faulty
        .iter()
        .map(|text| grammar.recover(text))
        .collect::<std::result::Result<Vec<_>, _>>()?;
    let milliseconds = start.elapsed().as_secs_f64() * 1e3 / PROGRAMS as f64;

    // Skipping all the rest is one error too, so the size of the repair is judged as well.
    let (mut single, mut small) = (0, 0);
    for (recovery, program) in
        recoveries.iter().zip(&programs).filter(|(it, _)| it.errors().len() == 1)
    {
        let inserted = recovery.errors()[0].repair().map_or(0, |repair| repair.inserted().len());
        single += 1;
        small += usize::from(
            inserted <= 1 && tokens(recovery.tree()).len().abs_diff(program.tokens.len()) <= 2,
        );
    }
    let [single, small] = [single, small].map(|count| count as f64 * 100.0 / PROGRAMS as f64);
    let tokens = programs.iter().map(|program| program.tokens.len()).sum::<usize>() / PROGRAMS;
    println!("| {name} | {tokens} | {single:.1}% | {small:.1}% | {milliseconds:.2} |");
    Ok(())
}

fn tokens(tree: &Tree<'_>) -> Vec<Range<usize>> {
    let nodes = tree.root().walk_concrete().filter_map(Visit::entered);
    nodes.filter(|node| node.kind() == NodeKind::Token).map(|node| node.span()).collect()
}

fn programs(grammar: &Grammar) -> Result<Vec<Program>> {
    let mut programs = Vec::new();
    for text in grammar.sentences(1).with_size(SIZE).take(100 * PROGRAMS) {
        let text = text?;
        let tokens = tokens(&grammar.parse_first(&text)?);
        if tokens.len() >= SHORTEST {
            programs.push(Program { text, tokens });
        }
        if programs.len() == PROGRAMS {
            return Ok(programs);
        }
    }
    Err("the grammar has too few long sentences".into())
}

/// `program` with one token deleted, or with a token of any program put before one or in its place.
fn with_fault(program: &Program, programs: &[Program], rng: &mut Rng) -> String {
    let donor = &programs[rng.usize(..programs.len())];
    let foreign = &donor.text[donor.tokens[rng.usize(..donor.tokens.len())].clone()];
    let Range { start, end } = program.tokens[rng.usize(..program.tokens.len())];
    let (inserted, resumption) = [("", end), (foreign, start), (foreign, end)][rng.usize(..3)];
    format!("{} {inserted} {}", &program.text[..start], &program.text[resumption..])
}
