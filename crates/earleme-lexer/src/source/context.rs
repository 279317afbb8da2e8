//! Peeks at a text whose tokens depend on their context: on layout, guards or hooks.
//!
//! The lexer proper finds a match, and hooks may make other tokens of it. Layout may put a token of its
//! own first. Then the variants of the token that a guard forbids are dropped.

use earleme_semantics::{
    grammar::{
        Limit, LimitError, SymbolId,
        internal::{Context, GrammarExt, SymbolSet},
    },
    internal::Span,
};

use super::TextSource;
use crate::{
    automata::RootSet,
    lexer::{
        CompiledLexicon, Found, HookRunner, IndentationFault, Layout, LayoutStep, Line, Lookahead,
        Memory, Queue, Queues, SourceState, VariantTable, Wanted,
    },
};

/// Why a peek has found nothing, if the context is the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Fault {
    Indentation(IndentationFault),
    /// A hook has failed with this message.
    Hook(String),
}

/// What a lexer needs beyond its automata, if its grammar has any context.
#[derive(Debug)]
pub(super) struct Contextual {
    pub(super) layout: Option<Layout>,
    pub(super) hooks: Option<HookRunner>,
    pub(super) queues: Queues,
    pub(super) variants: VariantTable,
    /// Whether a token's variants have to be sorted.
    pub(super) has_conditions: bool,
    /// That of the last peek that had one.
    pub(super) fault: Option<Fault>,
}

impl Contextual {
    pub(super) fn new(compiled: &CompiledLexicon) -> Option<Box<Contextual>> {
        if !compiled.has_context() {
            return None;
        }
        let layout = Layout::new(&compiled.grammar);
        Some(Box::new(Contextual {
            has_conditions: layout.is_some() || compiled.grammar.inner().bnf.has_conditions(),
            layout,
            hooks: compiled.hooks.as_ref().map(HookRunner::new),
            queues: Queues::default(),
            variants: VariantTable::default(),
            fault: None,
        }))
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.layout.as_ref().map_or(0, Layout::memory_usage)
            + self.hooks.as_ref().map_or(0, |hooks| hooks.states.memory_usage())
            + self.queues.memory_usage()
            + self.variants.memory_usage()
    }
}

impl TextSource<'_, '_> {
    #[inline(always)]
    pub(super) fn context(&mut self) -> &mut Contextual {
        self.lexer.context.as_deref_mut().expect("only a grammar with context asks for it")
    }

    /// Whether any token is still due where the text has ended.
    #[inline(never)]
    pub(super) fn has_due_tokens(&self, context: &Contextual, memory: Memory) -> bool {
        let is_laid_out = |layout: &Layout| matches!(layout.at_end(memory), LayoutStep::Clear(_));
        memory.queue != Queue::default()
            || self.lexer.compiled.calls_at_end() && !memory.has_ended
            || !context.layout.as_ref().is_none_or(is_laid_out)
    }

    #[inline(never)]
    pub(super) fn peek_in_context(
        &mut self,
        cx: &mut Context<'_>,
        state: SourceState,
        mut wanted: Wanted,
    ) -> Result<Lookahead, LimitError> {
        let mut reach = 0;
        loop {
            let mut lookahead = self.peek_unguarded(cx, state, wanted)?;
            lookahead.reach = lookahead.reach.max(reach);
            let tokens = lookahead.tokens();
            if tokens == SymbolSet::EMPTY || !self.context().has_conditions {
                return Ok(lookahead);
            }
            let is_wanted = self.drop_forbidden(cx, state, wanted.terminals, &mut lookahead)?;
            // Token rules find the same token again.
            if is_wanted || self.lexer.compiled.has_token_rules() {
                return Ok(lookahead);
            }
            let others = cx.sets.difference(wanted.terminals, tokens);
            if others == wanted.terminals {
                return Ok(Lookahead::nothing(state, lookahead.reach));
            }
            wanted.terminals = others;
            reach = lookahead.reach;
        }
    }

    /// As a peek, but as if every guard held. The grammar must have context.
    #[inline(always)]
    pub fn peek_unguarded(
        &mut self,
        cx: &mut Context<'_>,
        state: SourceState,
        wanted: Wanted,
    ) -> Result<Lookahead, LimitError> {
        if self.context().layout.is_some() {
            self.look_with_layout(cx, state, wanted)
        } else {
            self.look_with_hooks(cx, state, wanted)
        }
    }

    fn look_with_layout(
        &mut self,
        cx: &mut Context<'_>,
        state: SourceState,
        mut wanted: Wanted,
    ) -> Result<Lookahead, LimitError> {
        let newline = self.layout().newline.map_or(SymbolSet::EMPTY, |it| cx.sets.of_terminal(it));
        let may_end_line =
            Layout::is_within_line(state.memory) && cx.sets.intersect(newline, wanted.terminals);
        // The line break is a gap, even before a token that allows none.
        wanted.may_end |= may_end_line || state.memory.line == Line::Ended;
        let mut lookahead = self.look_with_hooks(cx, state, wanted)?;

        let input = self.input;
        let is_at_end =
            !self.is_partial && state.offset >= input.len() && lookahead.found == Found::Nothing;
        let is_break = match lookahead.found {
            Found::Discard(root) => {
                self.lexer.compiled.lexicon.breaks_lines(root)
                    && input.as_bytes()[lookahead.span.range()].contains(&b'\n')
            }
            _ => false,
        };
        let step = if is_at_end {
            self.layout().at_end(state.memory)
        } else if may_end_line && (is_break || state.memory.line == Line::Broken) {
            self.layout().end_line(state.memory)
        } else if let Found::Discard(_) = lookahead.found {
            if is_break {
                lookahead.after.memory = Layout::after_break(lookahead.after.memory);
            }
            return Ok(lookahead);
        } else {
            self.layout().before_token(input, state)
        };

        Ok(match step {
            LayoutStep::Clear(memory) => {
                lookahead.after.memory.blocks = memory.blocks;
                lookahead
            }
            LayoutStep::Token(Some(terminal), memory) => {
                cx.meter.limits().check(Limit::Memory, self.layout().memory_usage())?;
                empty_token(cx, terminal, SourceState { memory, ..state }, lookahead.reach)
            }
            LayoutStep::Token(None, _) => Lookahead::nothing(state, lookahead.reach),
            LayoutStep::Fault(fault) => {
                self.context().fault = Some(Fault::Indentation(fault));
                Lookahead::nothing(state, lookahead.reach)
            }
        })
    }

    pub(super) fn layout(&mut self) -> &mut Layout {
        self.context().layout.as_mut().expect("only a grammar with layout asks for it")
    }

    /// Has the memory after `lookahead` take in its token or its discarded text.
    #[inline(always)]
    pub(super) fn remember(&self, cx: &Context<'_>, lookahead: &mut Lookahead) {
        let memory = &mut lookahead.after.memory;
        match lookahead.found {
            Found::Token(tokens) => {
                let terminal = cx.sets.inner().bnf.source(cx.sets.members(tokens)[0]);
                *memory = memory.after_token(terminal);
            }
            Found::Discard(_) => {
                let text = &self.input.as_bytes()[lookahead.span.range()];
                memory.gap = memory.gap.saturating_add(text.len() as u32);
                memory.has_line_feed = memory.has_line_feed || text.contains(&b'\n');
            }
            Found::Nothing => {}
        }
    }
}

fn empty_token(
    cx: &Context<'_>,
    terminal: SymbolId,
    after: SourceState,
    reach: usize,
) -> Lookahead {
    let found = Found::Token(cx.sets.of_terminal(terminal));
    Lookahead {
        found,
        span: Span::new(after.offset, after.offset),
        roots: RootSet::EMPTY,
        after,
        reach,
    }
}
