//! The grammars in the manual load, and its commands print what it says they do.

use std::{env, fs, path::Path, process::Command};

use crate::{root, run_with};

/// The code blocks in `language`, from all pages.
fn blocks(language: &str) -> Vec<String> {
    let pages = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages
        .chain([root().join("README.md")])
        .filter(|path| path.extension().is_some_and(|it| it == "md"));
    let text: String = pages.map(|path| fs::read_to_string(path).unwrap()).collect();
    let blocks: Vec<String> = text
        .split("```")
        .filter_map(|it| it.strip_prefix(language)?.strip_prefix('\n'))
        .map(String::from)
        .collect();
    assert!(!blocks.is_empty());
    blocks
}

#[test]
fn grammars_load_without_warnings() {
    for grammar in blocks("slif") {
        assert_eq!(run_with("check", ("manual.bnf", &grammar), "").messages, "", "{grammar}");
    }
    for grammar in blocks("ixml") {
        assert_eq!(run_with("check", ("manual.ixml", &grammar), "").messages, "", "{grammar}");
    }
}

#[test]
fn commands_print_what_is_shown() {
    let directory = Path::new(env!("CARGO_BIN_EXE_earleme")).parent().unwrap();
    let path = format!("{}:{}", directory.display(), env::var("PATH").unwrap());
    for block in blocks("console") {
        for exchange in format!("\n{}", block.trim_end()).split("\n$ ").skip(1) {
            let (command, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
            let output = Command::new("sh")
                .args(["-c", &format!("({command}) 2>&1")])
                .env("PATH", &path)
                .current_dir(root())
                .output();
            assert_eq!(
                String::from_utf8(output.unwrap().stdout).unwrap().trim_end(),
                shown,
                "$ {command}"
            );
        }
    }
}
