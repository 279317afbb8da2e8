//! Measures Earleme beside its peers. `cargo xtask bench` runs this.
//!
//! A *case* is a grammar and an input. An *entry* is one parser doing one task on a case, through a
//! driver in a child process. Each round runs every entry in turn, so that a slow spell of the
//! machine falls on all alike, and each figure is the best of its rounds.

mod antlr;
mod bison;
mod case;
mod command;
mod entry;
mod instructions;
mod json;
mod options;
mod peer;
mod summary;
mod table;
mod text;
mod tokens;
mod toolbox;

use std::process::ExitCode;

use clap::Parser;
use earleme_benches::{Result, workload};

use crate::{case::Case, options::Options, toolbox::Toolbox};

fn main() -> ExitCode {
    let outcome = compare(&Options::parse());
    outcome
        .inspect_err(|error| eprintln!("error: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn compare(options: &Options) -> Result {
    let mut toolbox = Toolbox::new()?;
    let mut cases = prepare(options, &mut toolbox)?;
    if options.instructions {
        return instructions::print(&cases, &toolbox.scratch);
    }
    for case in &mut cases {
        for round in 1..=options.rounds {
            eprintln!("Measuring {}, round {round} of {}", case.name, options.rounds);
            for entry in &mut case.entries {
                entry.run_round(options)?;
            }
        }
        if !options.json {
            println!("{}", table::show(case));
        }
    }
    if options.json {
        println!("{:#}", json::report(&cases));
    } else {
        print!("{}", summary::show(&cases));
    }
    let faults: Vec<_> = cases.iter().flat_map(Case::faults).collect();
    if faults.is_empty() { Ok(()) } else { Err(faults.join("\n       ").into()) }
}

/// Builds every driver first, so that no compiler runs between measurements.
fn prepare(options: &Options, toolbox: &mut Toolbox) -> Result<Vec<Case>> {
    if let [grammar, input] = &options.slif[..] {
        return Ok(vec![text::slif_case(grammar, input, options, toolbox)?]);
    }
    let mut workloads = options.workloads.as_deref().map_or(Ok(Vec::new()), workload::read_all)?;
    for standard in workload::standard() {
        if workloads.iter().all(|it| it.name != standard.name) {
            workloads.push(standard);
        }
    }
    let (antlr_jobs, _) = options.antlr.as_chunks();
    let mut names: Vec<_> = workloads.iter().map(|it| &*it.name).chain(text::NAMES).collect();
    names.extend(antlr_jobs.iter().map(text::antlr_name));
    if let Some(unknown) = options.only.iter().find(|name| !names.contains(&name.as_str())) {
        return Err(format!("no workload is called `{unknown}`; try {}", names.join(", ")).into());
    }
    let mut cases = Vec::new();
    if antlr_jobs.is_empty() || options.workloads.is_some() || !options.only.is_empty() {
        for workload in workloads.iter().filter(|workload| options.selects(&workload.name)) {
            cases.push(tokens::case(workload, options, toolbox)?);
        }
        for name in text::NAMES.into_iter().filter(|name| options.selects(name)) {
            cases.push(text::json_case(name, options, toolbox)?);
        }
    }
    for job in antlr_jobs.iter().filter(|job| options.selects(text::antlr_name(job))) {
        cases.push(text::antlr_case(job, options, toolbox)?);
    }
    Ok(cases)
}
