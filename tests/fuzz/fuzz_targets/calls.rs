//! Any sequence of calls on the two readers. After rollbacks, a token reader must be as one that
//! only ever saw the calls that stand.

#![no_main]

use std::sync::LazyLock;

use arbitrary::Arbitrary;
use earleme::{ErrorKind, Forest, Grammar, TokenReader};

const TERMINALS: [&str; 5] = ["'a'", "'b'", "'é'", "t", "nope"];
const SYMBOLS: [&str; 4] = ["s", "t", "'a'", "nope"];

static GRAMMARS: LazyLock<[Grammar; 4]> = LazyLock::new(|| {
    let grammars = [
        "s ::= 'a' s | 'b' t | 'é'  t ::= s | 'a' t |  event t = completed t  event n = nulled t",
        "s ::= s s | t 'a' t t 'b' | 'é' s  t ::= 'b' |  event p = predicted t",
        "s ::= t* separator => 'é'  t ::= 'a' t | s 'b' | 'a'  t ~ [b]+  :lexeme ~ t pause => before",
        "s ::= t 'a' | s  t ::= 'a' t | 'b'? 'é'? 'b'? t 'b' | 'a'  :discard ~ [ ] event => space",
    ];
    grammars.map(|text| Grammar::from_slif(text).unwrap())
});

#[derive(Arbitrary, Clone, Copy, Debug)]
enum Call {
    Read { terminal: u8, times: u8 },
    Offer { terminal: u8, length: u8 },
    Advance,
    Checkpoint,
    Rollback(u8),
    Look { symbol: u8, start: u8, end: u8 },
}

libfuzzer_sys::fuzz_target!(|case: (u8, Vec<u8>, Vec<Call>)| {
    let (grammar, calls) =
        (&GRAMMARS[usize::from(case.0) % GRAMMARS.len()], &case.2[..case.2.len().min(30)]);
    call_token_reader(grammar, calls);
    call_text_reader(
        grammar,
        &case.1.iter().take(40).map(|&it| pick(&["a", "b", "é", " "], it)).collect::<String>(),
        calls,
    );
});

fn pick<'a>(names: &[&'a str], index: u8) -> &'a str {
    names[usize::from(index) % names.len()]
}

fn feed(reader: &mut TokenReader<'_>, call: Call) {
    match call {
        Call::Read { terminal, times } => {
            (0..=times % 16).for_each(|_| _ = reader.read(pick(&TERMINALS, terminal)))
        }
        Call::Offer { terminal, length } => {
            _ = reader.offer(pick(&TERMINALS, terminal), usize::from(length % 4))
        }
        _ => _ = reader.advance(),
    }
}

fn summary(forest: Result<Forest<'_, '_>, earleme::Error>) -> Result<String, ErrorKind> {
    forest
        .and_then(|mut forest| forest.first_tree())
        .map(|it| format!("{it} {}", it.is_ambiguous()))
        .map_err(|it| it.kind())
}

fn call_token_reader(grammar: &Grammar, calls: &[Call]) {
    let (mut reader, mut standing, mut checkpoints) =
        (grammar.token_reader(), Vec::new(), Vec::new());
    for &call in calls {
        match call {
            Call::Checkpoint => checkpoints.push((reader.checkpoint(), standing.clone())),
            Call::Rollback(index) => {
                if let Some((checkpoint, calls)) = checkpoints.get(usize::from(index % 4))
                    && reader.rollback(checkpoint).is_ok()
                {
                    standing.clone_from(calls);
                }
            }
            Call::Look { symbol, start, end } => {
                _ = summary(reader.forest_of(pick(&SYMBOLS, symbol), start.into()..end.into()));
                _ = (reader.progress(end.into()), reader.completed());
            }
            _ => {
                feed(&mut reader, call);
                standing.push(call);
            }
        }
    }
    let mut fresh = grammar.token_reader();
    standing.into_iter().for_each(|call| feed(&mut fresh, call));
    let state = |mut reader: TokenReader<'_>| {
        let progress = reader.progress(reader.earleme());
        format!("{:?}", (progress, reader.expected(), reader.completed(), summary(reader.finish())))
    };
    assert_eq!(state(reader), state(fresh));
}

fn call_text_reader(grammar: &Grammar, text: &str, calls: &[Call]) {
    let (mut reader, mut checkpoints) = (grammar.reader(text), Vec::new());
    reader.keep_discarded();
    for &call in calls {
        match call {
            Call::Read { times, .. } => (0..=times % 4).for_each(|_| _ = reader.resume()),
            Call::Offer { terminal, length } => {
                _ = reader.supply(pick(&TERMINALS, terminal), usize::from(length % 4))
            }
            Call::Advance => _ = reader.skip(1),
            Call::Checkpoint => checkpoints.push(reader.checkpoint()),
            Call::Rollback(index) => {
                _ = checkpoints.get(usize::from(index % 4)).map(|it| reader.rollback(it))
            }
            Call::Look { symbol, start, end } => {
                _ = summary(reader.forest_of(pick(&SYMBOLS, symbol), start.into()..end.into()))
            }
        }
        assert!(text.is_char_boundary(reader.offset()));
    }
    let recovery = reader.recover().expect("every grammar here has sentences");
    assert!(recovery.tree().root().descendants().all(|node| text.get(node.span()).is_some()));
}
