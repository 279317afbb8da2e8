//! Hooks for the published ANTLR grammars of popular languages, which say in code what their rules cannot.
//!
//! The grammars are those of <https://github.com/antlr/grammars-v4>. This crate has none of them.
//!
//! ```no_run
//! use earleme::{Grammar, Notation, Options};
//! use earleme_languages::{Dialect, python3};
//!
//! let options = Options::new()
//!     .with_hooks(python3::hooks(&Dialect::new()))
//!     .with_file("Python3Lexer.g4", &std::fs::read_to_string("Python3Lexer.g4")?);
//! let grammar = Grammar::new(&std::fs::read_to_string("Python3Parser.g4")?, Notation::Antlr, &options)?;
//! grammar.parse("if ready:\n    go()\n")?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod cpp;
pub mod csharp;
mod dialect;
mod ecmascript;
pub mod go;
mod indentation;
pub mod java;
pub mod javascript;
pub mod lua;
pub mod mysql;
pub mod php;
pub mod postgresql;
pub mod python3;
pub mod python3_14;
pub mod rust;
pub mod swift;
mod text;
pub mod typescript;

use earleme::Hooks;

pub use crate::dialect::{Dialect, UnknownDialect};

/// The hooks for a grammar that is known by its `superClass`, given the text of all its files.
///
/// ```
/// use earleme_languages::{Dialect, find};
///
/// let options = earleme::Options::new().with_hook_finder(|text| find(text, &Dialect::new()));
/// ```
pub fn find(grammar: &str, dialect: &Dialect) -> Option<Hooks> {
    super_classes(grammar).find_map(|name| {
        Some(match name {
            "CPP14ParserBase" => cpp::hooks(dialect),
            "CSharpLexerBase" => csharp::hooks(dialect),
            "GoParserBase" => go::hooks(dialect),
            "JavaParserBase" => java::hooks(dialect),
            "JavaScriptLexerBase" => javascript::hooks(dialect),
            "LuaLexerBase" => lua::hooks(dialect),
            "MySQLLexerBase" => mysql::hooks(dialect),
            "PhpLexerBase" => php::hooks(dialect),
            "PostgreSQLLexerBase" => postgresql::hooks(dialect),
            "Python3LexerBase" => python3::hooks(dialect),
            // Other grammars of Python have a base class of this name too.
            "PythonLexerBase" if grammar.contains("SQ1__FSTRING_MODE") => {
                python3_14::hooks(dialect)
            }
            "RustLexerBase" => rust::hooks(dialect),
            "SwiftSupportLexer" => swift::hooks(dialect),
            "TypeScriptLexerBase" => typescript::hooks(dialect),
            _ => return None,
        })
    })
}

fn super_classes(grammar: &str) -> impl Iterator<Item = &str> {
    grammar.split("superClass").skip(1).filter_map(|rest| {
        let (name, _) = rest.trim_start().strip_prefix('=')?.split_once(';')?;
        Some(name.trim())
    })
}
