//! Generates and compiles ANTLR's Java parser for a grammar.

use std::{
    ffi::OsString,
    fs,
    hash::{DefaultHasher, Hash, Hasher},
    io,
    path::{Path, PathBuf},
    process::Command,
    sync::LazyLock,
};

use regex::{Captures, Regex};

use crate::{
    entry::{Absence, Built, Driver},
    toolbox::{PEERS, failed, require, run},
};

const DRIVER: &str = include_str!("../../../peers/java/Driver.java");

pub(crate) fn build(grammar: &Path, jar: Option<&Path>, scratch: &Path) -> Built {
    let jar = jar.ok_or(Absence::Missing("cargo xtask bench --antlr-jar antlr-complete.jar …"))?;
    let jar = jar.canonicalize().map_err(|error| failed(format!("{}: {error}", jar.display())))?;
    require(&["javac", "-version"], "apt-get install default-jdk-headless")?;
    let grammar = grammar.canonicalize().map_err(failed)?;
    let name = grammar.file_stem().unwrap_or_default().to_string_lossy();
    let main = without_code(&fs::read_to_string(&grammar).map_err(failed)?);
    let vocabulary = Regex::new(r"tokenVocab\s*=\s*(\w+)").map_err(failed)?;
    let vocabulary = vocabulary.captures(&main).map(|found| found[1].to_owned());

    // Generating takes many seconds, so its result is kept under a hash of all that goes into it.
    let (files, mut hasher) = (files_beside(&grammar).map_err(failed)?, DefaultHasher::new());
    (&files, &jar, DRIVER).hash(&mut hasher);
    let directory = scratch.join(format!("antlr/{name}-{:x}", hasher.finish()));
    let done = directory.join("done");
    if !done.exists() {
        eprintln!("Generating ANTLR's parser for {name}");
        fs::create_dir_all(&directory).map_err(failed)?;
        for (file, text) in &files {
            fs::write(directory.join(file), text).map_err(failed)?;
        }
        let mut tool = Command::new("java");
        tool.arg("-jar").arg(&jar).args(["-encoding", "UTF-8", "-no-listener"]);
        tool.args(vocabulary.iter().map(|it| format!("{it}.g4"))).arg(format!("{name}.g4"));
        run(tool.current_dir(&directory))?;
        let mut javac = Command::new("javac");
        javac.args(["-nowarn", "-encoding", "UTF-8", "-d", ".", "-cp"]).arg(&jar);
        javac.args(with_extension(&directory, "java").map_err(failed)?);
        run(javac.arg(Path::new(PEERS).join("java/Driver.java")).current_dir(&directory))?;
        fs::write(done, "").map_err(failed)?;
    }

    let classes = match vocabulary {
        Some(lexer) => [lexer, name.into_owned()],
        None => [format!("{name}Lexer"), format!("{name}Parser")],
    };
    let mut driver = Driver { is_jvm: true, ..Driver::new("java") };
    driver.command.extend(["-Xss256m", "-Xms2g", "-XX:+UseParallelGC", "-cp"].map(OsString::from));
    driver
        .command
        .extend([std::env::join_paths([jar, directory]).map_err(failed)?, "Driver".into()]);
    driver.command.extend(classes.map(OsString::from));
    Ok(driver)
}

/// The name and text of each grammar file in the folder of `grammar`.
fn files_beside(grammar: &Path) -> io::Result<Vec<(OsString, String)>> {
    let read = |path: PathBuf| {
        Ok((path.file_name().unwrap_or_default().into(), without_code(&fs::read_to_string(path)?)))
    };
    with_extension(&grammar.with_file_name(""), "g4")?.into_iter().map(read).collect()
}

fn with_extension(directory: &Path, extension: &str) -> io::Result<Vec<PathBuf>> {
    let paths = fs::read_dir(directory)?.map(|entry| Ok(entry?.path()));
    let mut paths = paths.collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|it| it == extension));
    paths.sort();
    Ok(paths)
}

/// `grammar` as Earleme reads it: with no base class, actions or predicates. Code whose braces nest
/// more than five deep stays, and so fails to compile unless it stands alone.
fn without_code(grammar: &str) -> String {
    static PIECE: LazyLock<Regex> = LazyLock::new(|| {
        let code =
            (0..4).fold(r"\{[^{}]*\}".to_owned(), |it, _| format!(r"\{{(?:[^{{}}]|{it})*\}}"));
        let kept = r"//[^\n]*|/\*.*?\*/|'(?:\\.|[^'\\])*'|\[(?:\\.|[^\]\\])*\]|\b(?:options|tokens|channels)\s*\{";
        Regex::new(&format!(r"(?s)({kept})|superClass\s*=[^;]*;|(?:@[\w:]+\s*)?{code}\??"))
            .expect("a valid pattern")
    });
    PIECE
        .replace_all(grammar, |it: &Captures<'_>| it.get(1).map_or("", |it| it.as_str()).to_owned())
        .into()
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_code_is_removed() {
        let grammar =
            "options {superClass=B; a=b;} @lexer::members {f() {}} r: {p()}? '{' [}] {g();}; // {}";
        assert_eq!(super::without_code(grammar), "options { a=b;}  r:  '{' [}] ; // {}");
    }
}
