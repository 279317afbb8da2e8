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
#[doc(hidden)]
mod bnf;
mod builder;
#[doc(hidden)]
mod components;
#[doc(hidden)]
mod dotted;
mod error;
#[doc(hidden)]
mod follow;
mod grammar;
mod ids;
#[doc(hidden)]
mod interner;
mod limits;
#[doc(hidden)]
mod lists;
#[doc(hidden)]
mod memo;
#[doc(hidden)]
mod meter;
mod recursion;
mod rewrite;
mod rule;
#[doc(hidden)]
mod shortest;
mod show;
mod symbol;
#[doc(hidden)]
mod symbol_sets;
#[doc(hidden)]
mod unique_id;
mod warning;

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

/// The rewritten grammar, for the layers above. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::{
        bnf::{
            Bnf, InnerSymbol, Operands, Presence, Production, ProductionId, Role, Setting, Slot,
            SlotId,
        },
        components::Components,
        dotted::{Dotted, DottedRule, Inner, Piece, Place},
        follow::Follow,
        ids::FieldId,
        interner::Interner,
        lists::Lists,
        memo::Memo,
        meter::Meter,
        rule::Child,
        shortest::Shortest,
        symbol_sets::{Context, SymbolSet, SymbolSets},
        unique_id::UniqueId,
    };
}
