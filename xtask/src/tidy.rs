//! Tests of the project's conventions.

use std::{fs, path::PathBuf};

use crate::{MACROS, TOWER, published, root};

/// The crates that must stay free of anything to do with text or terminals, and what they may use.
const CORE: usize = 5;
const CORE_DEPENDENCIES: [&str; 5] =
    ["fixedbitset", "hashbrown", "num-bigint", "thiserror", "tracing"];

fn dependencies(name: &str) -> Vec<String> {
    let manifest = fs::read_to_string(root().join("crates").join(name).join("Cargo.toml")).unwrap();
    let lines = manifest.lines().skip_while(|&line| line != "[dependencies]").skip(1);
    let entries = lines
        .take_while(|line| !line.starts_with('['))
        .filter_map(|line| line.split(['.', ' ']).next());
    entries.filter(|name| !name.is_empty() && *name != "#").map(String::from).collect()
}

fn rust_files(folder: PathBuf) -> Vec<PathBuf> {
    let (mut pending, mut files) = (vec![folder], Vec::new());
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            files.push(path);
        }
    }
    files
}

#[test]
fn each_crate_names_only_the_one_below_it() {
    assert_eq!(fs::read_dir(root().join("crates")).unwrap().count(), published().count());
    let below_macros = dependencies(MACROS).into_iter().filter(|it| it.starts_with("earleme"));
    assert!(below_macros.eq(["earleme-notation"]));
    for (level, name) in TOWER.iter().enumerate() {
        let (mut ours, others): (Vec<_>, Vec<_>) =
            dependencies(name).into_iter().partition(|it| it.starts_with("earleme"));
        let beside = [("earleme", MACROS), ("earleme-cli", "earleme")];
        ours.retain(|it| !beside.contains(&(name, it)));
        assert_eq!(ours, TOWER[level.saturating_sub(1)..level], "in {name}");
        assert!(
            level >= CORE || others.iter().all(|it| CORE_DEPENDENCIES.contains(&&**it)),
            "{name} uses {others:?}"
        );
    }
}

#[test]
fn each_library_opens_with_an_example() {
    for name in &TOWER[..TOWER.len() - 1] {
        let front =
            fs::read_to_string(root().join("crates").join(name).join("src/lib.rs")).unwrap();
        assert!(front.contains("//! ```\n"), "{name} has none");
    }
}

#[test]
fn each_module_says_what_its_job_is() {
    for path in
        published().flat_map(|name| rust_files(root().join("crates").join(name).join("src")))
    {
        assert!(
            fs::read_to_string(&path).unwrap().starts_with("//! "),
            "{} does not",
            path.display()
        );
    }
}

/// The floors of some crates, lowest first.
const FLOORS: [(&str, &[&str]); 3] = [
    ("earleme-semantics", &["tree", "glr", "sources", "build"]),
    ("earleme-lexer", &["text", "hooks", "lexicon", "automata", "lexer", "source"]),
    ("earleme-scanless", &["chart", "report", "repair", "driver", "reader", "stream"]),
];

#[test]
fn each_floor_uses_only_those_below_it() {
    for (name, floors) in FLOORS {
        for (level, floor) in floors.iter().enumerate() {
            for path in rust_files(root().join("crates").join(name).join("src").join(floor)) {
                let source = fs::read_to_string(&path).unwrap();
                let imports = source.split("use crate::").skip(1);
                let imports: String = imports.map(|it| it.split(';').next().unwrap()).collect();
                let words: Vec<_> = imports.split(|it: char| !it.is_alphanumeric()).collect();
                let higher = floors[level + 1..].iter().find(|it| words.contains(it));
                assert_eq!(higher, None, "in {}", path.display());
            }
        }
    }
}

#[test]
fn each_crate_hides_at_most_one_module() {
    for name in published() {
        let files = rust_files(root().join("crates").join(name).join("src"));
        let sources: String = files.iter().map(|it| fs::read_to_string(it).unwrap()).collect();
        // An indented one is in the output of a macro.
        let hidden: Vec<_> = sources.split("\n#[doc(hidden)]\n").skip(1).collect();
        let modules = hidden.iter().filter(|it| it.starts_with("pub mod ")).count();
        // A macro can be exported only from the root of its crate.
        let macros = hidden.iter().filter(|it| it.starts_with("#[macro_export]")).count();
        assert!(modules <= 1 && modules + macros == hidden.len(), "in {name}");
    }
}

#[test]
fn each_page_of_the_manual_is_listed_and_compiled() {
    let [readme, compiled] =
        ["README.md", "tests/src/manual.rs"].map(|it| fs::read_to_string(root().join(it)).unwrap());
    for entry in fs::read_dir(root().join("docs")).unwrap() {
        let page = format!("docs/{}", entry.unwrap().file_name().display());
        assert!(
            !page.ends_with(".md") || (readme.contains(&page) && compiled.contains(&page)),
            "{page} is not"
        );
    }
}
