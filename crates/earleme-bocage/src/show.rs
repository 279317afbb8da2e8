//! Prints a bocage as a grammar, and a parse as its list of and-nodes.
//!
//! An or-node is named `symbol@origin-end`, or `Rproduction:dot@origin-end` for the first slots of a
//! production. An and-node is named after its or-node, with an index in brackets.

use std::fmt::{self, Display};

use earleme_recognizer::{
    grammar::{
        Grammar, LimitError,
        internal::{GrammarExt, SlotId},
    },
    internal::Earleme,
};

use crate::{
    Bocage, Parse,
    nodes::{Derivation, Goal, OrKey, StepId},
};

impl Bocage<'_> {
    /// Makes every node, and lists them as a grammar that derives just this input's parses. Each
    /// line has an and-node on its left, and its predecessor and cause on its right.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn show(&mut self) -> Result<impl Display, LimitError> {
        let nodes = self.bottom_up()?;
        let bocage = &*self;
        Ok(fmt::from_fn(move |f| {
            let grammar = bocage.grammar();
            for &node in nodes.iter().rev() {
                let key = bocage.key(node);
                for (index, and_node) in bocage.and_nodes(node).iter().enumerate() {
                    write!(f, "{}[{index}] ::=", name(grammar, key))?;
                    let [predecessor, cause] = and_node.children();
                    for child in [predecessor, cause].into_iter().flatten() {
                        write!(f, " {}", name(grammar, bocage.key(child)))?;
                    }
                    if cause.is_none() {
                        write!(f, " {}", leaf(grammar, key, and_node.slot, and_node.middle))?;
                    }
                    writeln!(f, "\n    {}", dotted_rule(grammar, key, and_node.slot))?;
                }
            }
            Ok(())
        }))
    }
}

/// A step of a parse that is still to be listed.
struct Pending {
    step: StepId,
    key: OrKey,
    /// The number of its parent in the list.
    parent: Option<usize>,
    depth: usize,
}

impl Parse<'_> {
    /// Lists the and-nodes of this parse in preorder, causes before predecessors.
    pub fn show(&self) -> impl Display {
        fmt::from_fn(|f| {
            let Derivation { grammar, root, steps, root_step } = self.derivation;
            let bnf = &grammar.inner().bnf;
            let mut pending =
                vec![Pending { step: root_step, key: root.key(), parent: None, depth: 0 }];
            let mut number = 0;
            while let Some(Pending { step, key, parent, depth }) = pending.pop() {
                let step = steps[step.index()];
                let child =
                    |step, key| Pending { step, key, parent: Some(number), depth: depth + 1 };
                write!(f, "Tree Node #{number}: {}", name(grammar, key))?;
                if let Some(parent) = parent {
                    write!(f, "; Parent = {parent}")?;
                }
                writeln!(f, "; Depth = {depth}\n    {}", dotted_rule(grammar, key, step.slot))?;
                if let Some(predecessor) = step.predecessor {
                    let key =
                        OrKey { goal: Goal::Prefix(step.slot.previous()), end: step.middle, ..key };
                    writeln!(f, "    Kernel: {}", name(grammar, key))?;
                    pending.push(child(predecessor, key));
                }
                if let Some(cause) = step.cause {
                    let symbol = key.child_symbol(bnf, step.slot);
                    let key = OrKey { goal: Goal::Symbol(symbol), origin: step.middle, ..key };
                    writeln!(f, "    Closure: {}", name(grammar, key))?;
                    pending.push(child(cause, key));
                } else {
                    writeln!(f, "    Leaf: {}", leaf(grammar, key, step.slot, step.middle))?;
                }
                number += 1;
            }
            Ok(())
        })
    }
}

fn name(grammar: &Grammar, key: OrKey) -> impl Display {
    fmt::from_fn(move |f| {
        let bnf = &grammar.inner().bnf;
        match key.goal {
            Goal::Root(symbol) => write!(f, "{}[']", grammar.show_inner_symbol(symbol)),
            Goal::Symbol(symbol) => write!(f, "{}", grammar.show_inner_symbol(symbol)),
            Goal::Prefix(slot) => {
                write!(f, "R{}:{}", bnf.slot(slot).production.index(), bnf.position(slot) + 1)
            }
        }?;
        write!(f, "@{}-{}", key.origin, key.end)?;
        if key.guard == 0 { Ok(()) } else { write!(f, "/{}", key.guard) }
    })
}

fn leaf(grammar: &Grammar, key: OrKey, slot: SlotId, middle: Earleme) -> impl Display {
    fmt::from_fn(move |f| {
        let symbol = grammar.show_inner_symbol(key.child_symbol(&grammar.inner().bnf, slot));
        if middle == key.end { write!(f, "{symbol}[]") } else { write!(f, "<{symbol}>") }
    })
}

fn dotted_rule(grammar: &Grammar, key: OrKey, slot: SlotId) -> impl Display {
    fmt::from_fn(move |f| {
        if let Goal::Root(symbol) = key.goal {
            return write!(f, "start rule: {0}['] ::= {0} .", grammar.show_inner_symbol(symbol));
        }
        let bnf = &grammar.inner().bnf;
        let production = bnf.slot(slot).production;
        write!(
            f,
            "rule {}: {}",
            production.index(),
            grammar.show_production(production, bnf.position(slot) + 1)
        )
    })
}
