//! Where the lexer changed its mode, so that going back restores it.

use crate::lexing::ModeStack;

/// The modes from each earleme and offset on.
#[derive(Debug, Default)]
pub(crate) struct ModeLog(Vec<(u32, u32, ModeStack)>);

impl ModeLog {
    #[inline(always)]
    pub(crate) fn current(&self) -> ModeStack {
        self.0.last().map_or(ModeStack::default(), |it| it.2)
    }

    #[inline(always)]
    pub(super) fn note(&mut self, earleme: u32, offset: usize, modes: ModeStack) {
        if modes != self.current() {
            self.0.push((earleme, offset as u32, modes));
        }
    }

    /// Removes and returns the changes after `earleme` and `offset`.
    pub(super) fn split_off(&mut self, earleme: u32, offset: usize) -> ModeLog {
        let later =
            self.0.iter().rev().take_while(|it| it.0 > earleme || it.1 as usize > offset).count();
        ModeLog(self.0.split_off(self.0.len() - later))
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// Goes back to when it had `length` changes, and then takes `later`.
    pub(super) fn restore(&mut self, length: usize, later: ModeLog) {
        self.0.truncate(length);
        self.0.extend(later.0);
    }
}
