//! Further questions about a text, for reports, repairs, completion and generation. Like a peek, none
//! of them moves the source.

use earleme_semantics::grammar::{
    LimitError, SymbolId,
    internal::{Context, SymbolSet},
};

use super::{Lexer, TextSource, TokenSource, lexer::Kind};
use crate::{
    automata::{RootSet, Unfinished},
    lexer::{Found, Lookahead, Obstacle, SourceState, Wanted, closed_roots},
    lexicon::RootPatternId,
};

impl TextSource<'_, '_> {
    /// The root patterns that match the text of `lookahead`.
    pub fn roots(&self, lookahead: &Lookahead) -> &[RootPatternId] {
        self.lexer.matcher.roots(lookahead.roots)
    }

    /// Those of `terminals` that can come at its state.
    pub fn possible(&mut self, cx: &mut Context<'_>, mut terminals: SymbolSet) -> SymbolSet {
        let Lexer { kind, state, context, .. } = self.lexer;
        if context.is_some() {
            terminals = TextSource::possible_on_line(cx, *state, terminals);
        }
        match kind {
            Kind::Predictive(predictive) => predictive.possible(cx.sets, *state, terminals),
            Kind::Modal(_) => terminals,
        }
    }

    /// The tokens of every terminal, in every setting.
    pub(super) fn all_terminals(&mut self, cx: &mut Context<'_>) -> SymbolSet {
        *self.lexer.all_terminals.get_or_insert_with(|| {
            let symbols = self.lexer.compiled.grammar.symbols().iter();
            let tokens =
                symbols.flat_map(|symbol| cx.sets.inner().token_symbols(symbol.id())).collect();
            cx.sets.intern(tokens)
        })
    }

    /// The token of `terminals` that would be read at `state` if nothing could be discarded, and the
    /// text ended at `bound`. Token rules take the same text whatever is wanted, so they find none.
    pub fn token_alone(
        &mut self,
        cx: &mut Context<'_>,
        state: SourceState,
        terminals: SymbolSet,
        bound: usize,
    ) -> Result<Lookahead, LimitError> {
        match self.scanner(cx, Some(bound)) {
            (Kind::Predictive(predictive), mut scanner) => {
                predictive.look_for_token(&mut scanner, state, terminals)
            }
            (Kind::Modal(_), _) => Ok(Lookahead::nothing(state, state.offset)),
        }
    }

    /// The discard at `state` if no token is wanted, and its end. An empty one does not count.
    pub fn discard_at(
        &mut self,
        cx: &mut Context<'_>,
        state: SourceState,
    ) -> Result<Option<(RootPatternId, usize)>, LimitError> {
        let nothing = Wanted { terminals: SymbolSet::EMPTY, may_end: true };
        let lookahead = self.peek_carefully(cx, state, nothing)?;
        Ok(match lookahead.found {
            Found::Discard(root) if !lookahead.span.is_empty() => {
                Some((root, lookahead.after.offset))
            }
            _ => None,
        })
    }

    /// The end of the longest lexeme or discard at `state`, wanted or not, if there is one by `bound`.
    /// One that has no closer, like the body of a string, would take the rest of the input, and is left
    /// out.
    pub fn end_of_any_match(
        &mut self,
        cx: &mut Context<'_>,
        state: SourceState,
        bound: Option<usize>,
    ) -> Result<Option<usize>, LimitError> {
        let end = if let (Kind::Modal(modal), mut scanner) = self.scanner(cx, bound) {
            modal.end_of_match(&mut scanner, state)?
        } else {
            let roots = self.closed_roots(cx)?;
            let (_, mut scanner) = self.scanner(cx, bound);
            scanner.longest(roots, state.offset)?.end()
        };
        Ok((end > state.offset).then_some(end))
    }

    fn closed_roots(&mut self, cx: &mut Context<'_>) -> Result<RootSet, LimitError> {
        if let Some(known) = self.lexer.closed_roots {
            return Ok(known);
        }
        let roots = self.lexer.matcher.list(closed_roots(&self.lexer.compiled, cx.meter)?);
        self.lexer.closed_roots = Some(roots);
        Ok(roots)
    }

    /// How far the text from `state` to `bound` is the beginning of a wanted lexeme or a discard.
    pub fn unfinished(
        &mut self,
        cx: &mut Context<'_>,
        state: SourceState,
        wanted: Wanted,
        bound: Option<usize>,
    ) -> Result<Unfinished, LimitError> {
        match self.scanner(cx, bound) {
            (Kind::Predictive(predictive), mut scanner) => {
                predictive.unfinished(&mut scanner, state, wanted)
            }
            (Kind::Modal(modal), mut scanner) => {
                modal.unfinished(&mut scanner, state, wanted.terminals)
            }
        }
    }

    /// What matches at its state, by `bound`, though none of `terminals` can be read; and why that is not.
    pub fn obstacle(
        &mut self,
        cx: &mut Context<'_>,
        terminals: SymbolSet,
        bound: usize,
    ) -> Result<Option<(RootPatternId, Obstacle)>, LimitError> {
        let state = self.state();
        match self.scanner(cx, Some(bound)) {
            (Kind::Predictive(predictive), mut scanner) => {
                predictive.obstacle(&mut scanner, state, terminals)
            }
            (Kind::Modal(modal), mut scanner) => modal.obstacle(&mut scanner, state, terminals),
        }
    }
}

impl Lexer {
    /// The name of its mode, unless that is the first.
    pub fn name_of_mode(&self) -> Option<&str> {
        match &self.kind {
            Kind::Modal(modal) => modal.name_of_mode(self.state.memory),
            Kind::Predictive(_) => None,
        }
    }

    /// Lists of root patterns whose matches, one after the other, may be read as a token of `terminal`.
    pub fn ways_to(&mut self, terminal: SymbolId) -> Vec<Vec<RootPatternId>> {
        match &mut self.kind {
            Kind::Modal(modal) => modal.ways_to(&self.compiled, self.state.memory, terminal),
            Kind::Predictive(_) => {
                self.compiled.lexemes_of(terminal).iter().map(|&root| vec![root]).collect()
            }
        }
    }

    /// The discards that can stand between any two tokens here, and change nothing.
    pub fn plain_discards(&self) -> Vec<RootPatternId> {
        let mut discards = self.compiled.discards.clone();
        if let Kind::Modal(modal) = &self.kind {
            discards.retain(|&root| modal.is_plain_discard(root, self.state.memory));
        }
        discards
    }
}
