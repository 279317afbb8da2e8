//! Puts what is expected into a few words.

use earleme_semantics::{
    grammar::{
        Grammar, LimitError, SymbolId, Visibility,
        internal::{GrammarExt, Inner, InnerSymbol},
    },
    recognizer::internal::RecognizerExt,
};
use hashbrown::{HashMap, HashSet};

use crate::reading::Scratch;

/// The most things that a message names.
const MOST_NAMED: usize = 8;

/// A symbol is named instead of the terminals that begin it if they are at least this many.
const WORTH_A_NAME: usize = 3;

/// The most symbols that are considered for that.
const MOST_CONSIDERED: usize = 32;

/// How many open rules are looked at to find what closes the innermost.
const CLOSING_EFFORT: usize = 50;

impl Scratch {
    pub(super) fn in_words(&mut self, expected: &[SymbolId]) -> Result<String, LimitError> {
        let scanless = self.scanless.clone();
        let grammar = scanless.grammar();
        let (mut words, mut terminals) = (Vec::new(), expected.to_vec());
        if grammar.distinct_names(terminals.clone()).len() > MOST_NAMED {
            for (symbol, first) in constructs(grammar, self.recognizer.awaited_symbols()) {
                let covered = terminals.iter().filter(|it| first.contains(*it)).count();
                if covered >= WORTH_A_NAME && words.len() < MOST_NAMED / 2 {
                    terminals.retain(|it| !first.contains(it));
                    words.push(with_article(grammar.name(symbol)));
                }
            }
            let ending = self.recognizer.shortest_ending(scanless.shortest(), CLOSING_EFFORT)?;
            let closer = ending.unwrap_or_default().first().copied();
            terminals.sort_by_key(|&it| Some(it) != closer);
            words.dedup();
        }
        let names = grammar.distinct_names(terminals);
        let room = MOST_NAMED - words.len();
        let shown = if names.len() > room { room - 1 } else { names.len() };
        // In ANTLR, `;` is mostly called something like `SEMI`.
        let spellings =
            scanless.compiled.modal().map(|_| scanless.spellings()).into_iter().flatten();
        let spellings: HashMap<&str, String> =
            spellings.map(|(terminal, text)| (grammar.name(terminal), text)).collect();
        let is_plain = |text: &&String| text.bytes().all(|it| it.is_ascii_graphic() && it != b'\'');
        words.extend(names[..shown].iter().map(|&name| {
            spellings.get(name).filter(is_plain).map_or(name.to_owned(), |it| format!("'{it}'"))
        }));
        words.extend(self.recognizer.is_accepted().then(|| "the end of the input".into()));
        words.extend(
            (shown < names.len()).then(|| format!("one of {} others", names.len() - shown)),
        );
        Ok(match words.split_last() {
            None => "nothing, since the grammar has no sentences".into(),
            Some((only, [])) => only.clone(),
            Some((last, others)) => format!("{} or {last}", others.join(", ")),
        })
    }
}

/// The named symbols that are awaited, or that begin an awaited group or sequence, each with the
/// terminals that begin it. Those with the most come first.
fn constructs(
    grammar: &Grammar,
    mut awaited: Vec<InnerSymbol>,
) -> Vec<(SymbolId, HashSet<SymbolId>)> {
    let inner = grammar.inner();
    let (mut found, mut seen, mut next) = (Vec::new(), HashSet::new(), 0);
    while let Some(&symbol) = awaited.get(next).filter(|_| found.len() < MOST_CONSIDERED) {
        next += 1;
        if inner.bnf.is_terminal(symbol) || !seen.insert(symbol) {
            continue;
        }
        let is_named =
            |it: &SymbolId| grammar.symbols()[it.index()].visibility() == Visibility::Named;
        let is_sequence = first_symbols(inner, symbol).all(|it| inner.bnf.is_items(it));
        match inner.bnf.instance_of(symbol).filter(|it| is_named(it) && !is_sequence) {
            Some(named) => found.push((named, first_terminals(inner, symbol))),
            None => awaited.extend(first_symbols(inner, symbol)),
        }
    }
    found.sort_by_key(|(_, first)| std::cmp::Reverse(first.len()));
    found
}

fn first_symbols(inner: &Inner, symbol: InnerSymbol) -> impl Iterator<Item = InnerSymbol> {
    inner.initial_rules(symbol).iter().filter_map(|&rule| inner.remaining_symbols(rule).next())
}

fn first_terminals(inner: &Inner, symbol: InnerSymbol) -> HashSet<SymbolId> {
    let (mut pending, mut seen) = (vec![symbol], HashSet::new());
    while let Some(symbol) = pending.pop() {
        pending.extend(first_symbols(inner, symbol).filter(|&it| seen.insert(it)));
    }
    seen.into_iter()
        .filter(|&it| inner.bnf.is_terminal(it))
        .map(|it| inner.bnf.source(it))
        .collect()
}

fn with_article(name: &str) -> String {
    let is_vowel = name.starts_with(|it: char| "aeiou".contains(it.to_ascii_lowercase()));
    format!("{} `{name}`", if is_vowel { "an" } else { "a" })
}
