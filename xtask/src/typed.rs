//! Compiles the module that `grammar!` makes of each of some grammar files, and says how much longer
//! that takes than an empty crate.

use std::{fs, path::Path, time::Instant};

use crate::{Result, cargo, root};

pub(crate) fn run(files: impl Iterator<Item = String>) -> Result {
    let project = root().join("target/typed");
    fs::create_dir_all(project.join("src"))?;
    fs::copy(root().join("Cargo.lock"), project.join("Cargo.lock"))?;
    let manifest = format!(
        "[package]\nname = 'typed'\nedition = '2024'\n[workspace]\n[dependencies]\n\
         earleme = {{ path = {:?}, features = ['macros'] }}\n",
        root().join("crates/earleme"),
    );
    fs::write(project.join("Cargo.toml"), manifest)?;

    // The first build is that of the dependencies.
    let empty = build(&project, "").and_then(|_| build(&project, ""))?;
    let mut failures = Vec::new();
    for file in files {
        let module = format!("earleme::grammar!(pub mod lang = {:?});", fs::canonicalize(&file)?);
        match build(&project, &module) {
            Ok(seconds) => println!("{:5.1} s  {file}", seconds - empty),
            Err(_) => failures.push(file),
        }
    }
    if failures.is_empty() { Ok(()) } else { Err(format!("failed: {}", failures.join(" ")).into()) }
}

/// The seconds that a debug build of a library with `items` takes, with no earlier one to help it.
fn build(project: &Path, items: &str) -> Result<f64> {
    let library = format!("//! A user.\n#![deny(warnings, missing_docs)]\n{items}\n");
    fs::write(project.join("src/lib.rs"), library)?;
    _ = fs::remove_dir_all(project.join("target/debug/incremental"));
    let start = Instant::now();
    crate::run(cargo("build --quiet --target-dir target").current_dir(project))?;
    Ok(start.elapsed().as_secs_f64())
}
