//! A grammar's code, and the hooks that the command finds for it.

use crate::run_with;

/// It has the base class of Lua's published grammar, and a comment that only code can read.
const LUA: &str = "grammar Words; options { superClass = LuaLexerBase; }
     all : WORD* EOF ;
     WORD : [a-z]+ ; COMMENT : '--' { this.HandleComment(); } -> skip ; GAP : [ \\n]+ -> skip ;";

const TEXT: &str = "a --[=[ ]] \n ? ]=] b -- !\nc";

#[test]
fn a_known_base_class_brings_its_hooks() {
    let outcome = run_with("parse --format stats --require-hooks", ("Known.g4", LUA), TEXT);
    assert_eq!((outcome.status, outcome.json()["tokens"].as_u64()), (0, Some(3)), "{outcome:?}");
    assert_eq!(run_with("parse --no-hooks", ("Unhooked.g4", LUA), TEXT).status, 1);
}

#[test]
fn unbound_code_can_be_refused() {
    let outcome = run_with("parse --no-hooks --require-hooks", ("Refused.g4", LUA), TEXT);
    assert!(outcome.status == 2 && outcome.messages.contains("`HandleComment`"), "{outcome:?}");
}

#[test]
fn an_unknown_dialect_is_named() {
    let outcome = run_with("parse --dialect sloppy", ("Dialect.g4", LUA), TEXT);
    assert!(outcome.status == 2 && outcome.messages.contains("sloppy"), "{outcome:?}");
}
