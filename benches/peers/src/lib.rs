//! The drivers' protocol, included by path so that the peers do not depend on Earleme.

#[path = "../../src/cfg.rs"]
pub mod cfg;
#[path = "../../src/driver.rs"]
pub mod driver;
