//! Any text as a grammar in Invisible XML.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| earleme_fuzz::exercise(text, earleme::Notation::Ixml));
