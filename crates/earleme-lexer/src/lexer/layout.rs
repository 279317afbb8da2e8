//! Makes the tokens `:newline`, `:indent` and `:dedent` of the gaps between the others.

use earleme_semantics::grammar::{
    Grammar, SymbolId,
    internal::{LayoutToken, SymbolExt},
};

use super::{
    Memory, SourceState,
    blocks::{Block, BlockStack, Blocks},
    state::Line,
};
use crate::text::Input;

/// Why a line's indentation makes no tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IndentationFault {
    /// The first line is indented.
    First,
    /// Neither it nor that of the innermost block begins with the other.
    Mixed,
    /// It is between those of two open blocks.
    Unaligned,
}

/// What a gap comes to, at some point of it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum LayoutStep {
    /// A token of this terminal, and the memory after it. It may be one that the grammar lacks.
    Token(Option<SymbolId>, Memory),
    /// Whatever is there can be read, with this memory.
    Clear(Memory),
    Fault(IndentationFault),
}

#[derive(Debug)]
pub(crate) struct Layout {
    pub(crate) newline: Option<SymbolId>,
    indent: Option<SymbolId>,
    dedent: Option<SymbolId>,
    blocks: Blocks,
}

impl Layout {
    /// `None` unless `grammar` has layout.
    pub(crate) fn new(grammar: &Grammar) -> Option<Layout> {
        let find = |token| {
            let mut symbols = grammar.symbols().iter();
            Some(symbols.find(|symbol| symbol.layout_token() == Some(token))?.id())
        };
        let all = [LayoutToken::Newline, LayoutToken::Indent, LayoutToken::Dedent].map(find);
        let [newline, indent, dedent] = all;
        (all != [None; 3]).then(|| Layout { newline, indent, dedent, blocks: Blocks::default() })
    }

    pub(crate) fn memory_usage(&self) -> usize {
        self.blocks.memory_usage()
    }

    /// Whether a line break from here would end a line.
    pub(crate) fn is_within_line(memory: Memory) -> bool {
        memory.previous().is_some() && matches!(memory.line, Line::Unbroken | Line::Broken)
    }

    /// The step that ends the line.
    pub(crate) fn end_line(&self, memory: Memory) -> LayoutStep {
        LayoutStep::Token(self.newline, Memory { line: Line::Ended, has_line_feed: true, ..memory })
    }

    /// The memory after a line break that has only been discarded.
    pub(crate) fn after_break(memory: Memory) -> Memory {
        let line = match memory.line {
            _ if memory.previous().is_none() => memory.line,
            Line::Unbroken | Line::Broken => Line::Broken,
            // A repair has skipped all of a line.
            Line::Ended | Line::Dedented | Line::Aligned => Line::Ended,
        };
        Memory { line, ..memory }
    }

    /// The step at the end of the input.
    pub(crate) fn at_end(&self, memory: Memory) -> LayoutStep {
        if Layout::is_within_line(memory) {
            return self.end_line(memory);
        }
        match self.blocks.innermost(self.blocks.without_silent(memory.blocks, b"")) {
            Some(block) => self.close(block, memory),
            None => LayoutStep::Clear(memory),
        }
    }

    /// The step where a token begins, or should.
    pub(crate) fn before_token(&mut self, input: Input<'_>, state: SourceState) -> LayoutStep {
        let mut memory = state.memory;
        if !self.heeds_indentation(memory) {
            return LayoutStep::Clear(memory);
        }
        let indentation = indentation_at(input, state.offset);
        memory.blocks = self.blocks.without_silent(memory.blocks, indentation);
        let innermost = self.blocks.innermost(memory.blocks);
        let open = innermost.map_or(&[][..], |block| &block.indentation);
        if indentation == open {
            return LayoutStep::Clear(memory);
        }
        if let Some(block) = innermost
            && open.starts_with(indentation)
        {
            return self.close(block, memory);
        }
        match memory.line {
            _ if !indentation.starts_with(open) => LayoutStep::Fault(IndentationFault::Mixed),
            Line::Unbroken => LayoutStep::Fault(IndentationFault::First),
            Line::Dedented => LayoutStep::Fault(IndentationFault::Unaligned),
            _ => LayoutStep::Token(self.indent, self.open(memory, indentation, false)),
        }
    }

    /// Whether the next token is the first of a line whose indentation has not been dealt with.
    pub(crate) fn heeds_indentation(&self, memory: Memory) -> bool {
        let is_first = memory.previous().is_none() && memory.line == Line::Unbroken;
        self.indent.is_some() && (is_first || matches!(memory.line, Line::Ended | Line::Dedented))
    }

    /// The memory with which the line at `state` goes on with the innermost block, however it is indented.
    pub(crate) fn realigned(&mut self, input: Input<'_>, state: SourceState) -> Memory {
        let indentation = indentation_at(input, state.offset);
        if indentation.is_empty() {
            return Memory { line: Line::Aligned, ..state.memory };
        }
        self.open(state.memory, indentation, true)
    }

    /// The memory after a token of layout that a repair has invented at `state`.
    pub(crate) fn after_invented(
        &mut self,
        token: LayoutToken,
        input: Input<'_>,
        state: SourceState,
    ) -> Memory {
        let memory = state.memory;
        match token {
            LayoutToken::Newline => Memory { line: Line::Aligned, has_line_feed: true, ..memory },
            LayoutToken::Indent => self.open(memory, indentation_at(input, state.offset), false),
            LayoutToken::Dedent => {
                let innermost =
                    self.blocks.innermost(self.blocks.without_silent(memory.blocks, b""));
                let blocks = innermost.map_or(BlockStack::default(), |block| block.below);
                self.realigned(input, SourceState { memory: Memory { blocks, ..memory }, ..state })
            }
        }
    }

    fn open(&mut self, memory: Memory, indentation: &[u8], is_silent: bool) -> Memory {
        let block = Block { below: memory.blocks, indentation: indentation.into(), is_silent };
        Memory { line: Line::Aligned, blocks: self.blocks.with(block), ..memory }
    }

    fn close(&self, block: &Block, memory: Memory) -> LayoutStep {
        LayoutStep::Token(
            self.dedent,
            Memory { line: Line::Dedented, blocks: block.below, ..memory },
        )
    }
}

/// The spaces and tabs that the line of `offset` begins with, up to there.
fn indentation_at(input: Input<'_>, offset: usize) -> &[u8] {
    let before = &input.as_bytes()[..offset];
    let line = &before[before.iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1)..];
    &line[..line.iter().take_while(|&&byte| byte == b' ' || byte == b'\t').count()]
}
