//! Sets up the cases whose input is tokens.

use std::fs;

use earleme_benches::{Result, build_grammar, workload::Workload};
use earleme_semantics::recognizer::Recognizer;

use crate::{
    bison,
    case::Case,
    command,
    entry::{Entry, Input},
    options::Options,
    peer::{Peer, Task},
    toolbox::Toolbox,
};

pub(crate) fn case(workload: &Workload, options: &Options, toolbox: &mut Toolbox) -> Result<Case> {
    let Workload { name, cfg, tokens } = workload;
    let directory = toolbox.scratch.join("workloads").join(name);
    let grammar = directory.join("grammar");
    fs::create_dir_all(&directory)?;
    fs::write(&grammar, cfg.to_string())?;
    let write_input = |name, tokens: &[u32]| -> Result<_> {
        let path = directory.join(name);
        fs::write(&path, tokens.iter().map(|token| format!("{token}\n")).collect::<String>())?;
        Ok(Input { grammar: grammar.clone(), path, start: None, length: tokens.len() })
    };

    let (input, mut entries) = (write_input("input", tokens)?, Vec::new());
    for task in [Task::Recognize, Task::Tree] {
        let peers = [Peer::Earleme, Peer::Bison, Peer::Omnitool, Peer::Libmarpa];
        for peer in peers.into_iter().filter(|&peer| options.wants(peer)) {
            let driver = match peer {
                Peer::Earleme => toolbox.earleme("earleme-tokens"),
                Peer::Bison => bison::build(cfg, task, &directory),
                Peer::Libmarpa => toolbox.libmarpa(),
                _ => toolbox.rust_peer(peer.name()),
            };
            entries.push(Entry::new(peer, task, &input, driver));
        }
        entries.push(Entry::new(
            Peer::EarlemeCore,
            task,
            &input,
            toolbox.earleme("earleme-layers"),
        ));
    }
    entries.push(Entry::new(Peer::Earleme, Task::Chart, &input, toolbox.earleme("earleme-layers")));
    if let Some(input) = command::input(workload, &directory)? {
        entries.push(Entry::new(
            Peer::Earleme,
            Task::Command,
            &input,
            toolbox.command(&input, false),
        ));
        if options.wants(Peer::Bison) {
            let driver = bison::build(cfg, Task::Command, &directory).and_then(|mut driver| {
                driver.command.push(input.path.clone().into());
                toolbox.whole_process(driver)
            });
            entries.push(Entry::new(Peer::Bison, Task::Command, &input, driver));
        }
    }
    if let Some(tenth) = sentence_near_a_tenth(workload) {
        let (input, driver) = (write_input("tenth", tenth)?, toolbox.earleme("earleme-tokens"));
        entries.push(Entry::new(Peer::Earleme, Task::Tenth, &input, driver));
    }
    let description = format!("{} rules, {} tokens", cfg.rules.len(), tokens.len());
    Ok(Case { name: name.clone(), description, unit: "token", entries })
}

/// The shortest prefix that is a sentence and between a tenth and an eighth of the input.
fn sentence_near_a_tenth(Workload { cfg, tokens, .. }: &Workload) -> Option<&[u32]> {
    let (grammar, ids) = build_grammar(cfg).ok()?;
    let mut recognizer = Recognizer::new(&grammar);
    for (length, &token) in (1..=tokens.len() / 8).zip(tokens) {
        recognizer.read(ids[token as usize]).ok()?;
        if length >= tokens.len() / 10 && recognizer.is_accepted() {
            return Some(&tokens[..length]);
        }
    }
    None
}
