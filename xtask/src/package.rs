//! Packages the crates, and uses them from outside the checkout: once from the packages, and once
//! from a git URL. The second sees only what has been committed.

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::{self, Command},
};

use crate::{MACROS, Result, cargo, published, root};

/// What a user of the library must not have to compile.
const UNWANTED: [&str; 5] = ["clap", "encoding_rs", "criterion", "serde_json", "proptest"];

/// Where a new project gets the crates.
enum Source {
    /// Unpacked packages, which stand in for the registry.
    Packages(PathBuf),
    Git(String),
}

pub(crate) fn run() -> Result {
    let (root, outside) =
        (root(), env::temp_dir().join(format!("earleme-package-{}", process::id())));
    let packages = published().map(|name| format!("--package={name}"));
    crate::run(
        cargo("package --allow-dirty --target-dir target").args(packages).current_dir(&root),
    )?;

    let unpacked = outside.join("packages");
    for name in published() {
        let archive =
            root.join(format!("target/package/{name}-{}.crate", env!("CARGO_PKG_VERSION")));
        fs::create_dir_all(unpacked.join(name))?;
        crate::run(
            Command::new("tar")
                .arg("xzf")
                .arg(archive)
                .arg("--strip-components=1")
                .current_dir(unpacked.join(name)),
        )?;
        for file in ["README.md", "LICENSE-MIT", "LICENSE-APACHE"] {
            fs::metadata(unpacked.join(name).join(file))
                .map_err(|_| format!("{name} lacks {file}"))?;
        }
    }
    for source in [Source::Packages(unpacked), Source::Git(format!("file://{}", root.display()))] {
        try_as_a_user(&source, &outside)?;
    }
    fs::remove_dir_all(outside)?;
    println!(
        "the library, the macros, the layers and the command work from the packages and from git"
    );
    Ok(())
}

fn try_as_a_user(source: &Source, outside: &Path) -> Result {
    let (typed, untyped) = (first_example("README.md")?, first_example("docs/actions.md")?);
    let tool = fs::read_to_string(root().join("examples/tool_builder.rs"))?;

    for (dependency, features, main) in [
        ("earleme", &["macros"][..], typed),
        ("earleme", &[], untyped),
        ("earleme-semantics", &[], tool),
    ] {
        let project = outside.join(format!("user-of-{dependency}"));
        _ = fs::remove_dir_all(&project);
        fs::create_dir_all(project.join("src"))?;
        fs::write(project.join("src/main.rs"), main)?;
        let requirement = match source {
            Source::Packages(_) => format!("version = {:?}", env!("CARGO_PKG_VERSION")),
            Source::Git(url) => format!("git = {url:?}"),
        };
        let manifest = format!(
            "[package]\nname = \"user\"\nedition = \"2024\"\n[dependencies]\n\
             {dependency} = {{ {requirement}, features = {features:?} }}\n"
        );
        fs::write(project.join("Cargo.toml"), manifest)?;
        crate::run(cargo_with(source, "run --quiet", outside).current_dir(&project))?;
        let tree = crate::run(
            cargo_with(source, "tree --quiet --prefix none", outside).current_dir(&project),
        )?;
        let mut unwanted = UNWANTED.iter().chain(features.is_empty().then_some(&MACROS));
        if let Some(name) = unwanted.find(|name| tree.lines().any(|line| line.starts_with(*name))) {
            return Err(format!("a user of {dependency} has to compile {name}").into());
        }
    }

    let mut install =
        cargo_with(source, "install --quiet --debug --force --root installed", outside);
    match source {
        Source::Packages(unpacked) => install.arg("--path").arg(unpacked.join("earleme-cli")),
        Source::Git(url) => install.args(["--git", url, "earleme-cli"]),
    };
    crate::run(&mut install)?;
    let mut command = Command::new(outside.join("installed/bin/earleme"));
    let count = crate::run(
        command
            .args(["parse", "examples/json.bnf", "examples/sample.json", "--count"])
            .current_dir(root()),
    )?;
    if count == "1\n" {
        Ok(())
    } else {
        Err(format!("the installed command counted {count:?}").into())
    }
}

fn first_example(page: &str) -> Result<String> {
    let text = fs::read_to_string(root().join(page))?;
    let example = text.split("```rust\n").nth(1).and_then(|rest| rest.split("```").next());
    Ok(example.ok_or(format!("{page} has no example"))?.into())
}

fn cargo_with(source: &Source, words: &str, outside: &Path) -> Command {
    let mut command = cargo(words);
    command.current_dir(outside).env("CARGO_TARGET_DIR", outside.join("target"));
    if let Source::Packages(unpacked) = source {
        for name in published().filter(|&name| name != "earleme-cli") {
            command
                .arg("--config")
                .arg(format!("patch.crates-io.{name}.path={:?}", unpacked.join(name)));
        }
    }
    command
}
