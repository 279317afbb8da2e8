//! Context-free grammars: symbols, rules, their analysis, and the rewrites that prepare them for
//! an Earley recognizer. This is the bottom layer of Earleme, and knows nothing of automata.
//!
//! ```
//! use earleme_grammar::{GrammarBuilder, Rule};
//!
//! let mut builder = GrammarBuilder::new();
//! let list = builder.symbol("list");
//! let (item, comma) = (builder.terminal("item"), builder.terminal("comma"));
//! builder.rule(Rule::zero_or_more(list, item).with_separator(comma));
//! let grammar = builder.build(list)?;
//!
//! assert!(grammar.symbol(list).is_some_and(|list| list.is_nullable()));
//! # Ok::<(), earleme_grammar::GrammarError>(())
//! ```
//!
//! # Vocabulary
//!
//! Every Earleme crate uses these words in this sense.
//!
//! | Word | Meaning |
//! |---|---|
//! | symbol | A name in the grammar. A *terminal* is one that the input may supply |
//! | rule | One alternative for a symbol, as the author wrote it |
//! | nullable | Able to derive the empty string. A *nulling* symbol derives nothing else |
//! | production | A rule of the plain BNF into which precedence and sequences are rewritten |
//! | slot | One place on the right side of a production |
//! | setting | What a node's place demands of it: that nothing follows it, or nothing is discarded |
//! | dotted rule | A rewritten rule with a dot that shows how much of it has been read |
//! | token | One occurrence of a terminal in the input |
//! | earleme | A position in the input. A token is one or more earlemes long |
//! | Earley set | The dotted rules that are under way at one earleme |
//! | origin | The earleme at which a dotted rule began |

mod analysis;
mod builder;
mod error;
mod grammar;
#[allow(missing_docs)]
mod guard;
mod ids;
mod limits;
mod recursion;
mod rewrite;
mod rule;
mod show;
mod symbol;
mod unique_id;
mod warning;

#[doc(hidden)]
pub mod internal;

// Only `internal` exports from these, so what is plain from its name needs no comment.
#[allow(missing_docs)]
mod bnf;
#[allow(missing_docs)]
mod components;
#[allow(missing_docs)]
mod dotted;
#[allow(missing_docs)]
mod follow;
#[allow(missing_docs)]
mod interner;
#[allow(missing_docs)]
mod lists;
#[allow(missing_docs)]
mod memo;
#[allow(missing_docs)]
mod meter;
#[allow(missing_docs)]
mod shortest;
#[allow(missing_docs)]
mod symbol_sets;

pub use crate::{
    builder::GrammarBuilder,
    error::GrammarError,
    grammar::Grammar,
    ids::{RuleId, SymbolId},
    limits::{Limit, LimitError, Limits},
    rule::{Associativity, NullRanking, Rule},
    symbol::{Symbol, Visibility},
    warning::{Warning, WarningKind},
};
