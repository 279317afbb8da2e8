//! The GLR parser, as a source of tokens sees it.

use earleme_lexer::{
    grammar::internal::{Context, SymbolSet},
    internal::{Consumer, Wanted},
    semantics::internal::{GlrParser, Halt, Span},
};

/// A parser that writes a tree if `WRITES`. Each fast loop is compiled for both cases.
pub(super) struct GlrConsumer<'p, const WRITES: bool>(pub(super) &'p mut GlrParser);

impl<const WRITES: bool> Consumer for GlrConsumer<'_, WRITES> {
    type Error = Halt;

    #[inline(always)]
    fn state(&self) -> usize {
        self.0.top_state()
    }

    #[inline(always)]
    fn wanted(&mut self, cx: &mut Context<'_>) -> SymbolSet {
        self.0.wanted(cx)
    }

    fn expected(&mut self, cx: &mut Context<'_>) -> Result<Wanted, Halt> {
        let (terminals, may_end) = self.0.expected(cx)?;
        Ok(Wanted { terminals, may_end })
    }

    #[inline(always)]
    fn read(&mut self, cx: &mut Context<'_>, tokens: SymbolSet, span: Span) -> Result<bool, Halt> {
        self.0.read::<WRITES>(cx, tokens, span)
    }

    #[inline(always)]
    fn read_bytes(&mut self, terminals: &[SymbolSet; 256], bytes: &[u8], start: usize) -> usize {
        self.0.read_bytes::<WRITES>(terminals, bytes, start)
    }

    #[inline(always)]
    fn is_paused(&self) -> bool {
        self.0.is_paused()
    }

    fn note_waste(&mut self, bytes: usize) {
        self.0.note_waste(bytes);
    }
}
