//! Generates and compiles a Bison parser for a grammar.

use std::{fmt, fs, path::Path, process::Command};

use earleme_benches::cfg::{Cfg, Rule};

use crate::{
    entry::{Absence, Built, Driver},
    peer::Task,
    toolbox::{cc, failed, require, run},
};

/// Raw tokens spare Bison a table look-up, and a pure parser keeps its state in registers.
const PROLOGUE: &str = r#"%define api.pure full
%define api.token.raw
%define api.value.type {int}
%code {
#include "bison.h"
}"#;

pub(crate) fn build(cfg: &Cfg, task: Task, directory: &Path) -> Built {
    require(&["bison", "--version"], "apt-get install bison")?;
    if cfg.rules.iter().any(recurses_at_both_ends) {
        return Err(Absence::Unsuited("resolving ambiguous operators is different work"));
    }
    let program = directory.join(format!("bison-{}", task.name()));
    let (grammar, source) = (program.with_extension("y"), program.with_extension("c"));
    fs::write(&grammar, show(cfg, task).to_string()).map_err(failed)?;

    let mut bison = Command::new("bison");
    let output =
        bison.env("LC_ALL", "C").arg("-o").arg(&source).arg(grammar).output().map_err(failed)?;
    let messages = String::from_utf8_lossy(&output.stderr);
    if !output.status.success() {
        return Err(failed(messages.trim()));
    }
    let whole_process = (task == Task::Command).then_some("-DWHOLE_PROCESS");
    run(cc()?.args(whole_process).arg("-o").arg(&program).arg(source))?;
    // Bison's way of settling a conflict is right for a dangling `else`, and may lose sentences.
    let excuse = messages.contains("[-Wconflicts-").then_some("the grammar is not LALR(1)");
    Ok(Driver { excuse, is_generated: true, ..Driver::new(program) })
}

fn recurses_at_both_ends(rule: &Rule) -> bool {
    matches!(rule.rhs[..], [first, .., last] if first == rule.lhs && last == rule.lhs)
}

fn show(cfg: &Cfg, task: Task) -> impl fmt::Display {
    fmt::from_fn(move |f| {
        writeln!(f, "{PROLOGUE}")?;
        (0..cfg.terminals).try_for_each(|terminal| writeln!(f, "%token s{terminal}"))?;
        writeln!(f, "%%")?;
        for (id, Rule { lhs, rhs }) in cfg.rules.iter().enumerate() {
            write!(f, "s{lhs}:")?;
            rhs.iter().try_for_each(|symbol| write!(f, " s{symbol}"))?;
            if task != Task::Recognize {
                let children: String = (1..=rhs.len()).map(|child| format!("${child}, ")).collect();
                write!(f, " {{ $$ = add_node({id}, {}, (int[]){{ {children}0 }}); }}", rhs.len())?;
            }
            writeln!(f, ";")?;
        }
        Ok(())
    })
}
