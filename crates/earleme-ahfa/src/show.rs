//! Prints the states built so far.

use std::fmt::{self, Display};

use earleme_grammar::internal::GrammarExt;

use crate::{Ahfa, StateId, dot::DotText, internal::AhfaExt};

impl Ahfa {
    /// Lists the states built so far, each with its dotted rules and transitions. A transition
    /// names the kernel state that it leads to, then that state's prediction.
    pub fn show(&self) -> impl Display {
        fmt::from_fn(|f| {
            let grammar = self.grammar();
            writeln!(f, "Start states: {}", self.show_with_prediction(self.start()))?;
            for state in (0..self.state_count()).map(StateId::new) {
                let kind = if self.is_predicted(state) { "predict" } else { "kernel" };
                writeln!(f, "S{}: {kind}", state.index())?;
                for &rule in self.rules(state) {
                    writeln!(f, "  {}", grammar.show_dotted(rule))?;
                }
                for (symbol, target) in self.built_transitions(state) {
                    let symbol = grammar.show_inner_symbol(symbol);
                    writeln!(f, "    <{symbol}> => {}", self.show_with_prediction(target))?;
                }
            }
            Ok(())
        })
    }

    /// Draws the states built so far for Graphviz. Predictions are dashed.
    pub fn show_dot(&self) -> impl Display {
        fmt::from_fn(|f| {
            let grammar = self.grammar();
            writeln!(f, "digraph ahfa {{\n  rankdir=LR;\n  node [shape=box, fontname=monospace];")?;
            for state in (0..self.state_count()).map(StateId::new) {
                let from = state.index();
                let style = if self.is_predicted(state) { "dashed" } else { "solid" };
                write!(f, "  S{from} [style={style}, label=\"S{from}\\n")?;
                for &rule in self.rules(state) {
                    write!(f, "{}\\l", DotText(grammar.show_dotted(rule)))?;
                }
                writeln!(f, "\"];")?;
                for (symbol, target) in self.built_transitions(state) {
                    let symbol = DotText(grammar.show_inner_symbol(symbol));
                    writeln!(f, "  S{from} -> S{} [label=\"{symbol}\"];", target.index())?;
                }
                if let Some(predicted) = self.prediction(state) {
                    writeln!(f, "  S{from} -> S{} [style=dashed];", predicted.index())?;
                }
            }
            writeln!(f, "}}")
        })
    }

    fn show_with_prediction(&self, state: StateId) -> impl Display {
        fmt::from_fn(move |f| {
            write!(f, "S{}", state.index())?;
            if let Some(predicted) = self.prediction(state) {
                write!(f, "; S{}", predicted.index())?;
            }
            Ok(())
        })
    }
}
