//! Spells a workload of tokens as text, a byte a token, so that whole commands can be compared.

use std::{fmt::Write, fs, path::Path};

use earleme_benches::{
    Result, build_grammar, cfg::Cfg, slif_rules, symbol_name, workload::Workload,
};
use earleme_semantics::recognizer::Recognizer;

use crate::entry::Input;

/// The byte of the first terminal, as in `peers/c/process.h`.
const FIRST_TOKEN: u32 = 1;

/// A shorter input is repeated up to this length, if that makes a sentence.
const TOKENS: usize = 1_000_000;

/// The files for the `earleme` command, unless there are more terminals than ASCII has room for.
pub(crate) fn input(workload: &Workload, directory: &Path) -> Result<Option<Input>> {
    let Workload { cfg, tokens, .. } = workload;
    if FIRST_TOKEN + cfg.terminals > 128 {
        return Ok(None);
    }
    let times = TOKENS / tokens.len().max(1);
    let times = if times > 1 && is_sentence(cfg, &tokens.repeat(times))? { times } else { 1 };
    let bytes: Vec<_> = tokens.iter().map(|token| (FIRST_TOKEN + token) as u8).collect();
    let (grammar, path) = (directory.join("bytes.bnf"), directory.join("bytes"));
    fs::write(&grammar, slif(cfg)?)?;
    fs::write(&path, bytes.repeat(times))?;
    Ok(Some(Input { grammar, path, start: None, length: times * bytes.len() }))
}

fn is_sentence(cfg: &Cfg, tokens: &[u32]) -> Result<bool> {
    let (grammar, ids) = build_grammar(cfg)?;
    let mut recognizer = Recognizer::new(&grammar);
    let is_read = tokens.iter().all(|&token| recognizer.read(ids[token as usize]).is_ok());
    Ok(is_read && recognizer.is_accepted())
}

fn slif(cfg: &Cfg) -> Result<String> {
    let mut slif = slif_rules(cfg);
    for terminal in 0..cfg.terminals {
        writeln!(slif, r"{} ~ [\x{{{:02x}}}]", symbol_name(terminal), FIRST_TOKEN + terminal)?;
    }
    Ok(slif)
}
