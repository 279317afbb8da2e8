//! What the memory of a source becomes when a token is supplied, or text is passed over.

use earleme_semantics::grammar::{
    LimitError, SymbolId,
    internal::{Context, SymbolExt},
};

use super::{TextSource, TokenSource, context::Fault, lexer::Kind};
use crate::lexer::{Line, Matched, Memory, Queue, SourceState, Wanted};

impl TextSource<'_, '_> {
    /// The state after a token of `terminal`, up to `end`, that the lexer did not find. Its hooks are
    /// called, but they can change only their state and the modes.
    pub fn after_supplied(&mut self, terminal: SymbolId, end: usize) -> SourceState {
        let (before, input) = (self.state(), self.input);
        let compiled = &*self.lexer.compiled;
        let mut memory = before.memory;
        let mut hooks = None;
        if let Some(context) = self.lexer.context.as_deref_mut() {
            if let Some(token) = compiled.grammar.symbols()[terminal.index()].layout_token()
                && let Some(layout) = &mut context.layout
            {
                let memory = layout.after_invented(token, input, before);
                return SourceState { offset: end, memory, ..before };
            }
            memory = memory.after_token(terminal);
            if end > before.offset {
                memory.queue = Queue::default();
            } else if matches!(before.memory.line, Line::Unbroken | Line::Broken) {
                // It is as if the token came before the gap.
                (memory.line, memory.has_line_feed) =
                    (before.memory.line, before.memory.has_line_feed);
            }
            hooks = context.hooks.as_mut();
        }

        let symbol = compiled.grammar.name(terminal);
        let matched = Matched { input, end, symbol, is_hidden: false, mode: memory.modes.mode };
        if let Some(hooks) = &mut hooks {
            hooks.begin(before);
        }
        if let Kind::Modal(modal) = &mut self.lexer.kind {
            memory.modes = modal.after_supplied(
                compiled,
                memory.modes,
                terminal,
                hooks.as_deref_mut(),
                matched,
            );
        }
        if let Some(hooks) = hooks {
            hooks.conclude(false, || Matched { mode: memory.modes.mode, ..matched });
            memory.hook_state = hooks.state;
            if let Kind::Modal(modal) = &mut self.lexer.kind {
                memory.modes =
                    modal.change_modes(memory.modes, &hooks.changes.modes).unwrap_or(memory.modes);
            }
        }
        SourceState { memory, ..before.resumed_at(end) }
    }

    /// Whether line breaks are tokens.
    pub fn has_layout(&self) -> bool {
        self.lexer.context.as_ref().is_some_and(|context| context.layout.is_some())
    }

    /// Passes over the text up to `end`. If that is the end of the input, no rule of the lexer is tried
    /// there.
    pub fn skip_to(&mut self, end: usize) {
        self.lexer.skip_to(end);
        self.lexer.state.memory.is_past_end = self.input.is_empty();
    }

    /// Says that no token at all comes any more, not even one of layout or of a hook.
    pub fn end_input(&mut self) {
        self.skip_to(self.input.len());
        let Memory { modes, is_past_end, .. } = self.lexer.state.memory;
        let has_ended = self.lexer.context.is_some();
        self.lexer.state.memory = Memory { modes, is_past_end, has_ended, ..Memory::default() };
    }

    /// Goes on as if the next line were indented like the last, or passes over an empty token that a hook
    /// has made. Says whether there is either.
    pub fn realign(&mut self, cx: &mut Context<'_>, wanted: Wanted) -> Result<bool, LimitError> {
        let (state, input) = (self.state(), self.input);
        let Some(context) = self.lexer.context.as_deref_mut() else { return Ok(false) };
        if let Some(layout) = &mut context.layout
            && layout.heeds_indentation(state.memory)
            && state.offset < input.len()
        {
            self.lexer.state.memory = layout.realigned(input, state);
            return Ok(true);
        }
        let has_hooks = context.hooks.is_some();
        let lookahead = self.peek(cx, state, wanted)?;
        let is_passed = has_hooks && lookahead.is_token() && lookahead.span.is_empty();
        if is_passed {
            self.commit(&lookahead);
        }
        Ok(is_passed)
    }

    /// Why nothing can be read at its state, if the context is the cause.
    pub fn fault(
        &mut self,
        cx: &mut Context<'_>,
        wanted: Wanted,
    ) -> Result<Option<Fault>, LimitError> {
        let Some(context) = self.lexer.context.as_deref_mut() else { return Ok(None) };
        context.fault = None;
        self.peek(cx, self.state(), wanted)?;
        Ok(self.context().fault.take())
    }

    /// The offset of the line break before its state, if that has been neither read nor allowed.
    pub fn stray_line_break(&self) -> Option<usize> {
        let SourceState { offset, memory, .. } = self.state();
        let gap_start = offset.saturating_sub(memory.gap as usize);
        let gap = &self.input.as_bytes()[gap_start..offset];
        let at =
            gap.iter().position(|&byte| byte == b'\n').filter(|_| memory.line == Line::Broken)?;
        Some(gap_start + at - usize::from(gap[..at].ends_with(b"\r")))
    }
}
