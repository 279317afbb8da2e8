//! The engine against the reference parser.

mod regressions;
