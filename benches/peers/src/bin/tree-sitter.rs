//! Drives tree-sitter, with its own grammar of the language that the job names as its grammar.
//!
//! Its trees have other nodes than ours, and it repairs what its grammar lacks, so nothing is checked.

use std::{fs, io, iter};

use earleme_peers::driver::{Job, walk};
use tree_sitter::{Parser, Tree};

fn main() -> io::Result<()> {
    let job = Job::from_arguments()?;
    let language = match job.grammar.as_str() {
        "css" => tree_sitter_css::LANGUAGE,
        "go" => tree_sitter_go::LANGUAGE,
        "java" => tree_sitter_java::LANGUAGE,
        "javascript" => tree_sitter_javascript::LANGUAGE,
        "json" => tree_sitter_json::LANGUAGE,
        "python" => tree_sitter_python::LANGUAGE,
        "rust" => tree_sitter_rust::LANGUAGE,
        other => return Err(io::Error::other(format!("there is no grammar of {other}"))),
    };
    let (text, mut parser) = (fs::read_to_string(&job.input)?, Parser::new());
    job.load(|| parser.set_language(&language.into())).map_err(io::Error::other)?;
    job.parse(|| parser.parse(&text, None).inspect(|tree| walk(kinds(tree))).ok_or("no tree"));
    Ok(())
}

fn kinds(tree: &Tree) -> impl Iterator<Item = usize> {
    let mut cursor = tree.walk();
    iter::from_fn(move || {
        if !cursor.goto_first_child() {
            while !cursor.goto_next_sibling() {
                cursor.goto_parent().then_some(())?;
            }
        }
        Some(cursor.node().kind_id().into())
    })
}
