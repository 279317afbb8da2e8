//! A brute-force reference parser, and the tests that span several crates.
