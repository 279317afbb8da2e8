//! Puts what is expected into a few words.

use std::cmp::Reverse;

use earleme_lexer::{
    grammar::{
        Grammar, LimitError, SymbolId, Visibility,
        internal::{GrammarExt, Inner, InnerSymbol, LayoutToken, SymbolExt},
    },
    recognizer::{Recognizer, internal::RecognizerExt},
};
use hashbrown::{HashMap, HashSet};

use crate::Scanless;

/// The most things that a message names.
const MOST_NAMED: usize = 8;

/// A symbol is named instead of the terminals that begin it if they are at least this many.
const WORTH_A_NAME: usize = 3;

/// The most symbols that are considered for that.
const MOST_CONSIDERED: usize = 32;

/// How many open rules are looked at to find what closes the innermost.
const CLOSING_EFFORT: usize = 50;

/// A named symbol that may come next.
struct Construct {
    symbol: SymbolId,
    first_terminals: HashSet<SymbolId>,
}

pub(super) fn in_words(
    scanless: &Scanless,
    recognizer: &mut Recognizer,
    expected: &[SymbolId],
) -> Result<String, LimitError> {
    let grammar = scanless.grammar();
    let mut words = Vec::new();
    let mut terminals = expected.to_vec();
    if grammar.distinct_names(terminals.clone()).len() > MOST_NAMED {
        for Construct { symbol, first_terminals } in constructs(grammar, recognizer, |_| true) {
            let covered = terminals.iter().filter(|&terminal| first_terminals.contains(terminal));
            if covered.count() >= WORTH_A_NAME && words.len() < MOST_NAMED / 2 {
                terminals.retain(|terminal| !first_terminals.contains(terminal));
                words.push(with_article(grammar.name(symbol)));
            }
        }
        // What closes the innermost rule is most likely to be what is missing.
        let ending = recognizer.shortest_ending(scanless.shortest(), CLOSING_EFFORT)?;
        if let Some(&closer) = ending.unwrap_or_default().first() {
            terminals.sort_by_key(|&terminal| terminal != closer);
        }
    }

    name_numbers(grammar, recognizer, &mut terminals, &mut words);
    words.dedup();

    let names = grammar.distinct_names(terminals);
    let room = MOST_NAMED - words.len();
    let shown = if names.len() > room { room - 1 } else { names.len() };
    let spellings = plain_spellings(scanless);
    for &name in &names[..shown] {
        let layout =
            grammar.find(name).and_then(|symbol| grammar.symbols()[symbol.index()].layout_token());
        words.push(match layout {
            Some(LayoutToken::Newline) => "the end of the line".into(),
            Some(LayoutToken::Indent) => "an indented line".into(),
            Some(LayoutToken::Dedent) => "a line that is indented less".into(),
            None => spellings.get(name).map_or(name.to_owned(), |text| format!("'{text}'")),
        });
    }
    if recognizer.is_accepted() {
        words.push("the end of the input".into());
    }
    if shown < names.len() {
        words.push(format!("one of {} others", names.len() - shown));
    }
    Ok(match words.split_last() {
        None => "nothing, since the grammar has no sentences".into(),
        Some((only, [])) => only.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
    })
}

/// A terminal that is written as a number, like `%x41-5A` in ABNF, says little. So where a symbol
/// begins with nothing else, it is added to `words` in the place of its `terminals`.
fn name_numbers(
    grammar: &Grammar,
    recognizer: &mut Recognizer,
    terminals: &mut Vec<SymbolId>,
    words: &mut Vec<String>,
) {
    let is_number = |&terminal: &SymbolId| {
        let name = grammar.name(terminal);
        name.starts_with('%') && !name.ends_with('"')
    };
    if !terminals.iter().any(is_number) {
        return;
    }
    // To expect the start symbol says nothing at all.
    let is_of_numbers = |construct: &Construct| {
        construct.symbol != grammar.start() && construct.first_terminals.iter().all(is_number)
    };
    for Construct { symbol, first_terminals } in constructs(grammar, recognizer, is_of_numbers) {
        let is_needed = terminals.iter().any(|terminal| first_terminals.contains(terminal));
        if is_needed && words.len() < MOST_NAMED - 1 {
            terminals.retain(|terminal| !first_terminals.contains(terminal));
            words.push(with_article(grammar.name(symbol)));
        }
    }
}

/// By name, the text of each token rule that has just one. There, `;` is mostly called something like
/// `SEMI`.
fn plain_spellings(scanless: &Scanless) -> HashMap<&str, String> {
    let mut spellings = HashMap::new();
    if !scanless.compiled.has_token_rules() {
        return spellings;
    }
    for (terminal, text) in scanless.compiled.spellings() {
        if text.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'\'') {
            spellings.insert(scanless.grammar().name(terminal), text);
        }
    }
    spellings
}

/// The named symbols that are awaited, or that begin an awaited group, sequence or unwanted symbol. Those
/// that the most terminals begin come first.
fn constructs(
    grammar: &Grammar,
    recognizer: &mut Recognizer,
    is_wanted: impl Fn(&Construct) -> bool,
) -> Vec<Construct> {
    let inner = grammar.inner();
    let mut awaited = recognizer.awaited_symbols();
    let mut found = Vec::new();
    let mut seen = HashSet::new();
    let mut next = 0;
    let mut considered = 0;
    while next < awaited.len() && considered < MOST_CONSIDERED {
        let symbol = awaited[next];
        next += 1;
        if inner.bnf.is_terminal(symbol) || !seen.insert(symbol) {
            continue;
        }
        let is_sequence = first_symbols(inner, symbol).all(|first| inner.bnf.is_items(first));
        if let Some(named) = inner.bnf.instance_of(symbol)
            && grammar.symbols()[named.index()].visibility() == Visibility::Named
            && !is_sequence
        {
            let sources = first_terminals(inner, symbol).map(|token| inner.bnf.source(token));
            let construct = Construct { symbol: named, first_terminals: sources.collect() };
            considered += 1;
            if is_wanted(&construct) {
                found.push(construct);
                continue;
            }
        }
        awaited.extend(first_symbols(inner, symbol));
    }
    found.sort_by_key(|construct| Reverse(construct.first_terminals.len()));
    found
}

fn first_symbols(inner: &Inner, symbol: InnerSymbol) -> impl Iterator<Item = InnerSymbol> {
    inner.initial_rules(symbol).iter().filter_map(|&rule| inner.remaining_symbols(rule).next())
}

/// The terminals that `symbol` can begin with, each once.
pub(crate) fn first_terminals(
    inner: &Inner,
    symbol: InnerSymbol,
) -> impl Iterator<Item = InnerSymbol> {
    let mut pending = vec![symbol];
    let mut seen = HashSet::new();
    std::iter::from_fn(move || {
        while let Some(symbol) = pending.pop() {
            if inner.bnf.is_terminal(symbol) {
                return Some(symbol);
            }
            pending.extend(first_symbols(inner, symbol).filter(|&first| seen.insert(first)));
        }
        None
    })
}

fn with_article(name: &str) -> String {
    let is_vowel = name.starts_with(|first: char| "aeiou".contains(first.to_ascii_lowercase()));
    format!("{} `{name}`", if is_vowel { "an" } else { "a" })
}
