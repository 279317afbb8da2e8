//! Any text as an ABNF grammar.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| earleme_fuzz::exercise(text, earleme::Notation::Abnf));
