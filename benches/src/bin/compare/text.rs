//! Sets up the cases whose input is text.

use std::{fs, path::Path};

use earleme_benches::{
    Result, parses_a_thread,
    workload::{self, JSON_SLIF, SMALL_JSON},
};

use crate::{
    antlr,
    case::Case,
    entry::{Entry, Input},
    options::Options,
    peer::{Peer, Task},
    toolbox::{PEERS, Toolbox},
};

const LARGE: &str = "json-text";
const SMALL: &str = "json-small";
pub(crate) const NAMES: [&str; 2] = [LARGE, SMALL];

/// A real file that is dense in tokens.
const ISO_639_3: &str = "/usr/share/iso-codes/json/iso_639-3.json";

pub(crate) fn json_case(name: &str, options: &Options, toolbox: &mut Toolbox) -> Result<Case> {
    let (text, source) = match (name, fs::read_to_string(ISO_639_3)) {
        (SMALL, _) => (SMALL_JSON.to_owned(), "one object"),
        (_, Ok(text)) => (text, "iso_639-3.json"),
        (_, Err(_)) => (
            workload::json_text(150_000),
            "generated JSON (iso_639-3.json is missing: run `apt-get install iso-codes`)",
        ),
    };
    let (grammar, path) = (toolbox.scratch.join("json.bnf"), toolbox.scratch.join(name));
    fs::write(&grammar, JSON_SLIF)?;
    fs::write(&path, &text)?;
    let input = Input { grammar, path, start: None, length: text.len() };

    let peers = [Peer::Earleme, Peer::Pest, Peer::SerdeJson, Peer::MarpaR2];
    let mut entries = tree_entries(&peers, &input, options, toolbox);
    for entry in entries.iter_mut().filter(|entry| entry.peer == Peer::MarpaR2) {
        entry.input.grammar = Path::new(PEERS).join("perl/json.bnf");
    }
    if name == LARGE {
        entries.extend(fault_entries(&input, toolbox)?);
    }
    if let Some(grammar) = options.json_abnf.clone() {
        let (input, driver) = (Input { grammar, ..input.clone() }, toolbox.earleme("earleme-text"));
        entries.push(Entry::new(Peer::EarlemeAbnf, Task::Tree, &input, driver));
    }
    for (task, threads) in [(Task::OneThread, 1), (Task::TwoThreads, 2)] {
        let length = threads * parses_a_thread(text.len()) * text.len();
        let (input, driver) = (Input { length, ..input.clone() }, toolbox.earleme("earleme-text"));
        entries
            .push(Entry { phases: &["warm"], ..Entry::new(Peer::Earleme, task, &input, driver) });
    }
    let description = format!("{} bytes of {source}", text.len());
    Ok(Case { name: name.to_owned(), description, unit: "byte", entries })
}

/// What one run of a command costs: a load and a cold parse.
pub(crate) fn slif_case(
    grammar: &Path,
    path: &Path,
    options: &Options,
    toolbox: &mut Toolbox,
) -> Result<Case> {
    let (input, description) = input_of_files(grammar, path)?;
    let mut entries = tree_entries(&[Peer::Earleme, Peer::MarpaR2], &input, options, toolbox);
    entries.iter_mut().for_each(|entry| entry.phases = &["cold"]);
    let name = grammar.file_name().unwrap_or_default().display().to_string();
    Ok(Case { name, description, unit: "byte", entries })
}

pub(crate) fn antlr_name([_, _, path]: &[String; 3]) -> &str {
    path.rsplit('/').next().unwrap_or_default()
}

pub(crate) fn antlr_case(
    job @ [grammar, start, path]: &[String; 3],
    options: &Options,
    toolbox: &mut Toolbox,
) -> Result<Case> {
    let (grammar, start) = (Path::new(grammar), Some(start.clone()));
    let (input, description) = input_of_files(grammar, Path::new(path))?;
    let input = Input { start, ..input };
    let mut entries = tree_entries(&[Peer::Earleme], &input, options, toolbox);
    if options.wants(Peer::Antlr) {
        let driver = antlr::build(grammar, options.antlr_jar.as_deref(), &toolbox.scratch);
        entries.push(Entry::new(Peer::Antlr, Task::Tree, &input, driver));
    }
    if let Some(language) = tree_sitter_language(grammar) {
        let input = Input { grammar: language.into(), ..input.clone() };
        entries.extend(tree_entries(&[Peer::TreeSitter], &input, options, toolbox));
    }
    if matches!(tree_sitter_language(grammar), Some("java" | "json")) {
        entries.extend(fault_entries(&input, toolbox)?);
    }
    let command = toolbox.command(&input, options.hooks);
    entries.push(Entry::new(Peer::Earleme, Task::Command, &input, command));
    Ok(Case { name: antlr_name(job).to_owned(), description, unit: "byte", entries })
}

/// What it costs if `input`, which is JSON or Java, has a stray parenthesis before its last brace.
fn fault_entries(input: &Input, toolbox: &mut Toolbox) -> Result<[Entry; 2]> {
    let mut text = fs::read_to_string(&input.path)?;
    text.insert(text.rfind('}').unwrap_or(text.len()), ')');
    let name = input.path.file_name().unwrap_or_default();
    let path = toolbox.scratch.join(name).with_added_extension("faulty");
    fs::write(&path, text)?;
    let input = Input { path, ..input.clone() };
    Ok([Task::Error, Task::Recover]
        .map(|task| Entry::new(Peer::Earleme, task, &input, toolbox.earleme("earleme-text"))))
}

/// Goes by the names of the published grammars.
fn tree_sitter_language(grammar: &Path) -> Option<&'static str> {
    match grammar.file_stem()?.to_str()?.to_lowercase().trim_end_matches("parser") {
        "css" | "css3" => Some("css"),
        "java" | "java8" | "java9" | "java20" => Some("java"),
        "go" => Some("go"),
        "javascript" => Some("javascript"),
        "json" => Some("json"),
        "python" | "python3" => Some("python"),
        "rust" => Some("rust"),
        _ => None,
    }
}

/// The input, and a description of it.
fn input_of_files(grammar: &Path, path: &Path) -> Result<(Input, String)> {
    let size = |path: &Path| match fs::metadata(path) {
        Ok(metadata) => Ok(metadata.len() as usize),
        Err(error) => Err(format!("{}: {error}", path.display())),
    };
    let length = size(path)?;
    let description = format!("{} bytes of grammar, {length} of input", size(grammar)?);
    Ok((Input { grammar: grammar.into(), path: path.into(), start: None, length }, description))
}

fn tree_entries(
    peers: &[Peer],
    input: &Input,
    options: &Options,
    toolbox: &mut Toolbox,
) -> Vec<Entry> {
    let entry = |peer| {
        let driver = match peer {
            Peer::Earleme => toolbox.earleme("earleme-text"),
            Peer::MarpaR2 => toolbox.marpa_r2(),
            _ => toolbox.rust_peer(peer.name()),
        };
        Entry::new(peer, Task::Tree, input, driver)
    };
    peers.iter().copied().filter(|&peer| options.wants(peer)).map(entry).collect()
}
