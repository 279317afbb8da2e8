//! The command line.

use std::{num::NonZero, path::PathBuf};

use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum};
use earleme::{Limit, Limits};
use encoding_rs::Encoding;

/// Parses a text with any context-free grammar, written in SLIF, ABNF, ANTLR's notation or Invisible XML.
#[derive(Debug, Parser)]
#[command(
    name = "earleme",
    version,
    after_help = "Exit status: 0 success, 1 the input is not in the language, \
                  2 a fault in the grammar, the arguments or a file, 3 a limit was reached."
)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
    #[command(flatten)]
    maxima: Maxima,
    /// When to colour messages; `auto` heeds NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value_t, display_order = 91)]
    pub(crate) color: ColorChoice,
}

// This is no global argument, since clap would drop the values before a subcommand if it has some too.
#[derive(Debug, Args)]
pub(crate) struct Maxima {
    /// Set a limit: grammar-size, nesting, lexer-size, cache, states, input-length, memory, work or
    /// time (in milliseconds). The value may end in K, M or G
    #[arg(long = "max", value_name = "LIMIT=VALUE", value_parser = limit, display_order = 90)]
    limits: Vec<(Limit, u64)>,
}

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Parse inputs, and print their trees
    Parse(Parse),
    /// Report the grammar's errors and warnings
    Check(Check),
    /// List the terminals that may follow an input or finish its last lexeme, one a line
    Complete {
        #[command(flatten)]
        grammar: GrammarFile,
        #[command(flatten)]
        input: InputFile,
        /// Complete at this byte of the input, as an editor would, and not at its end
        #[arg(long, value_name = "OFFSET")]
        at: Option<usize>,
        /// With `--at`, print each offer's start and parents too
        #[arg(long, requires = "at", value_parser = ["json"])]
        format: Option<String>,
    },
    /// Print random sentences, one JSON string a line
    Generate {
        #[command(flatten)]
        grammar: GrammarFile,
        /// How many sentences
        #[arg(long, value_name = "N", default_value_t = 10)]
        count: usize,
        /// The same seed gives the same sentences
        #[arg(long, value_name = "N", default_value_t = 0)]
        seed: u64,
        /// By how many tokens a sentence may be longer than the shortest one
        #[arg(long, value_name = "N", default_value_t = 40)]
        size: usize,
    },
    /// Print railroad diagrams of the grammar, as one web page
    Diagram(GrammarFile),
    /// Print the parser's internals
    Show(Show),
    /// Print a script with which a shell completes this command's arguments
    Completions {
        shell: clap_complete::Shell,
        #[command(flatten)]
        maxima: Maxima,
    },
}

#[derive(Debug, Args)]
pub(crate) struct GrammarFile {
    /// The grammar: ABNF if its name ends in `.abnf`, ANTLR if in `.g4`, Invisible XML if in `.ixml`,
    /// and otherwise SLIF
    #[arg(id = "GRAMMAR")]
    pub(crate) path: PathBuf,
    /// The grammar's notation, whatever its name
    #[arg(long, ignore_case = true)]
    pub(crate) notation: Option<Notation>,
    /// Start from this symbol instead of the start symbol
    #[arg(long, value_name = "SYMBOL")]
    pub(crate) start: Option<String>,
    /// Declare a terminal that has no lexical rule; may be given many times
    #[arg(long = "terminal", value_name = "NAME")]
    pub(crate) terminals: Vec<String>,
    /// Leave the grammar's code unbound, even if it is that of a known language
    #[arg(long, conflicts_with = "dialect", display_order = 88)]
    pub(crate) no_hooks: bool,
    /// Refuse a grammar that has code with no hook
    #[arg(long, display_order = 88)]
    pub(crate) require_hooks: bool,
    /// A version or a feature of a known language, such as `8.0.17` or `strict`; may be given many times
    #[arg(long, value_name = "WORD", display_order = 88)]
    pub(crate) dialect: Vec<String>,
    /// The engine that parses; both give the same answers
    #[arg(long, default_value = "auto", display_order = 89)]
    pub(crate) engine: Engine,
    #[command(flatten)]
    maxima: Maxima,
}

#[derive(Debug, Args)]
pub(crate) struct InputFile {
    /// The input; `-` or none reads standard input
    #[arg(id = "INPUT")]
    pub(crate) path: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) decoding: Decoding,
}

#[derive(Debug, Args)]
pub(crate) struct Decoding {
    /// The input's encoding, if it is neither UTF-8 nor marked by a byte-order mark
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    pub(crate) encoding: Option<&'static Encoding>,
    /// Take each byte of the input as the code point of that number
    #[arg(long, conflicts_with = "encoding")]
    pub(crate) bytes: bool,
}

#[derive(Debug, Args)]
pub(crate) struct Parse {
    #[command(flatten)]
    pub(crate) grammar: GrammarFile,
    /// The inputs; `-` or none reads standard input
    #[arg(id = "INPUT")]
    pub(crate) inputs: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) decoding: Decoding,
    /// What to print [default: xml for Invisible XML, and otherwise tree]
    #[arg(long)]
    pub(crate) format: Option<Format>,
    /// Keep hidden symbols and separators in the tree, and list discarded text
    #[arg(long)]
    pub(crate) concrete: bool,
    /// Print only the exact number of parses, `0` if there are none, or `infinite`
    #[arg(long, conflicts_with_all = ["all", "limit", "recover"])]
    pub(crate) count: bool,
    /// Print every parse, in order
    #[arg(long, conflicts_with = "recover")]
    pub(crate) all: bool,
    /// Print the first N parses
    #[arg(long, value_name = "N", conflicts_with = "recover")]
    pub(crate) limit: Option<usize>,
    /// The order of parses; by default ordered choice for ANTLR, and otherwise local
    #[arg(long)]
    pub(crate) order: Option<Order>,
    /// Where several rules match the same text, keep only those of the highest rank
    #[arg(long, conflicts_with = "recover")]
    pub(crate) top_rank: bool,
    /// Stream: print each outermost node of this symbol as soon as it is certain
    #[arg(long, value_name = "SYMBOL", conflicts_with_all = ["count", "all", "limit", "top_rank"])]
    pub(crate) each: Option<String>,
    /// Repair errors and go on; the status is still 1 if there were any
    #[arg(long)]
    pub(crate) recover: bool,
    /// Report the alternatives of the grammar that no accepted input used in its first parse
    #[arg(long, conflicts_with = "each")]
    pub(crate) unused: bool,
    /// How many inputs to parse at a time [default: one for each core]
    #[arg(long, value_name = "N")]
    pub(crate) jobs: Option<NonZero<u16>>,
}

#[derive(Debug, Args)]
pub(crate) struct Check {
    #[command(flatten)]
    pub(crate) grammar: GrammarFile,
    /// Also search short sentences for examples of ambiguity
    #[arg(long)]
    pub(crate) ambiguity: bool,
    /// How many sentences that search may try
    #[arg(long, value_name = "N", default_value_t = 300_000, requires = "ambiguity")]
    pub(crate) budget: usize,
    /// How many examples to show
    #[arg(long, value_name = "N", default_value_t = 25, requires = "ambiguity")]
    pub(crate) examples: usize,
}

#[derive(Debug, Args)]
pub(crate) struct Show {
    /// What to print
    pub(crate) what: Internal,
    #[command(flatten)]
    pub(crate) grammar: GrammarFile,
    #[command(flatten)]
    pub(crate) input: InputFile,
    /// How to print it; only `ahfa` can be drawn
    #[arg(long, default_value = "text")]
    pub(crate) format: ShowFormat,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum Notation {
    Slif,
    Abnf,
    Antlr,
    Ixml,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    /// An indented tree, with a warning if the input is ambiguous
    Tree,
    /// One JSON object for each parse
    Json,
    /// Counts of the tree's nodes, as one JSON object
    Stats,
    /// An XML document: what the marks of Invisible XML specify, or an element for each node
    Xml,
    /// The forest of all parses, for Graphviz
    Dot,
    /// The forest of all parses, as a web page
    Html,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Engine {
    /// A GLR parser, and the chart where that gives way
    Auto,
    /// Marpa's chart alone, which is slower, and holds the whole of a stream
    Chart,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Order {
    /// At each node: higher rank, then the earlier rule, then the shortest last child
    Local,
    /// Whole subtrees from left to right, by the order of the rules
    OrderedChoice,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Internal {
    /// The symbols and their properties
    Symbols,
    /// The rules after all rewrites
    Rules,
    /// The states of the automaton
    Ahfa,
    /// The Earley sets of an input
    Sets,
    /// The forest of an input, as a grammar
    Bocage,
    /// The forest nodes of an input's first parse
    Tree,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum ShowFormat {
    Text,
    Dot,
}

impl Arguments {
    /// The limits for `grammar`. Of two values for one limit, the later counts.
    pub(crate) fn limits(&self, grammar: &GrammarFile) -> Limits {
        let mut limits = Limits::new();
        for &(limit, value) in self.maxima.limits.iter().chain(&grammar.maxima.limits) {
            limits = limits.with(limit, value);
        }
        limits
    }
}

impl Parse {
    pub(crate) fn format_for(&self, notation: earleme::Notation) -> Format {
        let is_ixml = notation == earleme::Notation::Ixml;
        self.format.unwrap_or(if is_ixml { Format::Xml } else { Format::Tree })
    }
}

fn limit(argument: &str) -> Result<(Limit, u64), String> {
    let (name, value) =
        argument.split_once('=').ok_or("write it as LIMIT=VALUE, as in memory=8G")?;
    let names = || Limit::ALL.iter().map(|limit| limit.name()).collect::<Vec<_>>().join(", ");
    let limit = Limit::ALL
        .iter()
        .find(|limit| limit.name() == name)
        .ok_or_else(|| format!("the limits are {}", names()))?;
    let suffixed = [('K', 10), ('M', 20), ('G', 30)].into_iter().find_map(|(suffix, shift)| {
        Some((value.strip_suffix([suffix, suffix.to_ascii_lowercase()])?, shift))
    });
    let (digits, shift) = suffixed.unwrap_or((value, 0));
    let number: u64 = digits
        .parse()
        .map_err(|_| "the value must be a whole number, with K, M or G after it if you like")?;
    Ok((*limit, number.saturating_mul(1 << shift)))
}

fn encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    // Python and iconv spell `latin1` and `utf-16le` with more punctuation than the web does.
    let spellings =
        [name.into(), name.replace(['-', '_'], ""), name.replace('_', "-").replace("16-", "16")];
    let known =
        spellings.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()));
    known.ok_or("no such encoding; try utf-16le, utf-16be, windows-1252, iso-8859-15 or shift_jis")
}

impl From<Order> for earleme::Order {
    fn from(order: Order) -> earleme::Order {
        match order {
            Order::Local => earleme::Order::Local,
            Order::OrderedChoice => earleme::Order::OrderedChoice,
        }
    }
}
