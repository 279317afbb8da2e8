//! Any text as an ANTLR grammar. A U+0001 begins each further file, whose name is its first line.

#![no_main]

use earleme::{Notation, Options};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut files = text.split('\u{1}');
    let main = files.next().unwrap_or_default();
    let options = files
        .filter_map(|file| file.split_once('\n'))
        .fold(Options::new(), |options, (name, text)| options.with_file(name, text));
    earleme_fuzz::exercise_with(main, Notation::Antlr, options);
});
