//! Sets up the cases whose input is text.

use std::{fs, path::Path};

use earleme_benches::{
    Result, parses_a_thread,
    workload::{self, JSON_SLIF, SMALL_JSON},
};

use crate::{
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
    let input = Input { grammar, path, length: text.len() };

    let peers = [Peer::Earleme, Peer::Pest, Peer::SerdeJson, Peer::MarpaR2];
    let mut entries = tree_entries(&peers, &input, options, toolbox);
    for entry in entries.iter_mut().filter(|entry| entry.peer == Peer::MarpaR2) {
        entry.input.grammar = Path::new(PEERS).join("perl/json.bnf");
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
    let size = |path: &Path| match fs::metadata(path) {
        Ok(metadata) => Ok(metadata.len() as usize),
        Err(error) => Err(format!("{}: {error}", path.display())),
    };
    let input = Input { grammar: grammar.to_owned(), path: path.to_owned(), length: size(path)? };
    let description = format!("{} bytes of grammar, {} of input", size(grammar)?, input.length);
    let mut entries = tree_entries(&[Peer::Earleme, Peer::MarpaR2], &input, options, toolbox);
    entries.iter_mut().for_each(|entry| entry.phases = &["cold"]);
    let name = grammar.file_name().unwrap_or_default().display().to_string();
    Ok(Case { name, description, unit: "byte", entries })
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
