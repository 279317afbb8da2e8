//! The open blocks of an indented text. They are interned, so a stack of them is a number.

use hashbrown::HashMap;

/// By default, the stack with no block.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct BlockStack(u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Block {
    pub(crate) below: BlockStack,
    pub(crate) indentation: Box<[u8]>,
    /// Whether only a repair has opened it, so that the parser knows nothing of it.
    pub(crate) is_silent: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Blocks {
    all: Vec<Block>,
    stacks: HashMap<Block, BlockStack>,
    bytes: usize,
}

impl Blocks {
    pub(crate) fn innermost(&self, stack: BlockStack) -> Option<&Block> {
        Some(&self.all[stack.0.checked_sub(1)? as usize])
    }

    /// The stack that has `block` on top.
    pub(crate) fn with(&mut self, block: Block) -> BlockStack {
        *self.stacks.entry(block).or_insert_with_key(|block| {
            self.bytes += 2 * (size_of::<Block>() + block.indentation.len());
            self.all.push(block.clone());
            BlockStack(self.all.len() as u32)
        })
    }

    /// `stack` without the silent blocks on top that a line of `indentation` is not in.
    pub(crate) fn without_silent(&self, mut stack: BlockStack, indentation: &[u8]) -> BlockStack {
        while let Some(block) = self.innermost(stack)
            && block.is_silent
            && !indentation.starts_with(&block.indentation)
        {
            stack = block.below;
        }
        stack
    }

    pub(crate) fn memory_usage(&self) -> usize {
        self.bytes
    }
}
