//! Gives names their symbols, and finds those that are never defined.
//!
//! A symbol is spliced everywhere or nowhere. So a rule that is spliced in only some uses has two: a
//! spliced *body* with the alternatives, and a named one that derives just that.

use earleme_scanless::{
    grammar::internal::{Guard, LayoutToken},
    grammar::{SymbolId, Visibility, internal::GrammarBuilderExt},
};
use hashbrown::HashMap;

use super::draft::Draft;
use crate::{
    dialect::Numbering,
    form::{Appearance, Lexing, Origin, Rule, Term, TermKind},
    source_map::SymbolKind,
};

#[derive(Default)]
pub(super) struct Names<'f> {
    /// The types of token, by their indices in the vocabulary. Their ids ascend.
    pub(super) vocabulary: Vec<SymbolId>,
    /// By the named symbol.
    bodies: HashMap<SymbolId, SymbolId>,
    /// Each name and literal on a right side, with the term that first uses it.
    pub(super) uses: Vec<(SymbolId, &'f Term<'f>)>,
    /// By symbol.
    is_used: Vec<bool>,
    pub(super) end_of_input: Option<SymbolId>,
    /// Each token of layout that is used, with the term that first does.
    pub(super) layout: Vec<(LayoutToken, &'f Term<'f>)>,
}

impl<'f> Names<'f> {
    /// Makes the symbols that are numbered before any rule is lowered.
    pub(super) fn declare(draft: &mut Draft<'f>) -> Names<'f> {
        let form = draft.form;
        let mut names = Names::default();
        if let Lexing::TokenRules(rules) = &form.lexing {
            for token_type in &rules.vocabulary {
                let terminal = draft.symbol(token_type.name);
                draft.mark_terminal(terminal);
                if let Some(span) = &token_type.span {
                    draft.place(terminal, span);
                }
                names.vocabulary.push(terminal);
            }
            debug_assert!(names.vocabulary.is_sorted());
        }
        if draft.report.dialect.numbering == Numbering::PartsFirst {
            for rule in form.structural_rules() {
                draft.symbol(&rule.name);
            }
            names.declare_supplied(draft);
        }
        for rule in form.structural_rules() {
            names.settle_appearance(draft, rule);
        }
        names
    }

    /// Makes terminals of the names that the caller will supply. This may be repeated.
    pub(super) fn declare_supplied(&self, draft: &mut Draft<'f>) {
        for name in &draft.form.supplied {
            let terminal = draft.symbol(name);
            draft.mark_terminal(terminal);
        }
    }

    fn settle_appearance(&mut self, draft: &mut Draft<'f>, rule: &Rule<'_>) {
        match rule.appearance {
            Appearance::Node => {}
            Appearance::Spliced => {
                let symbol = draft.symbol(&rule.name);
                draft.builder.set_visibility(symbol, Visibility::Spliced);
            }
            Appearance::Either => {
                let symbol = draft.symbol(&rule.name);
                let body = || draft.fresh_symbol(&rule.name, Visibility::Spliced, SymbolKind::Rule);
                self.bodies.entry(symbol).or_insert_with(body);
            }
        }
    }

    /// The symbol that is found by the name of `rule`.
    pub(super) fn define(&mut self, draft: &mut Draft<'f>, rule: &Rule<'_>) -> SymbolId {
        let symbol = draft.symbol(&rule.name);
        draft.set_kind(symbol, SymbolKind::Rule);
        if rule.origin != Origin::Supplied && !rule.is_excused {
            draft.place(self.body(symbol), &rule.span);
        }
        symbol
    }

    /// The symbol that has the alternatives of `symbol`.
    pub(super) fn body(&self, symbol: SymbolId) -> SymbolId {
        self.bodies.get(&symbol).copied().unwrap_or(symbol)
    }

    /// The symbol that has the name of `term`, and whether this is its first use.
    pub(super) fn mention(&mut self, draft: &mut Draft<'f>, term: &Term<'_>) -> (SymbolId, bool) {
        let symbol = draft.symbol(&term.name);
        if self.is_used.len() <= symbol.index() {
            self.is_used.resize(draft.symbol_count(), false);
        }
        let was_used = std::mem::replace(&mut self.is_used[symbol.index()], true);
        (symbol, !was_used)
    }

    /// The symbol for a term that is one.
    pub(super) fn symbol_of(&mut self, draft: &mut Draft<'f>, term: &'f Term<'f>) -> SymbolId {
        let (symbol, is_first) = self.mention(draft, term);
        if !is_first {
            return symbol;
        }
        match term.kind {
            TermKind::End => self.end_of_input = Some(draft.builder.end_of_input_as(&term.name)),
            TermKind::Guard(guard) => {
                draft.builder.guard(&term.name, guard);
                // Code is no part of a tree.
                if !matches!(guard, Guard::SameLine | Guard::NextLine) {
                    draft.builder.set_visibility(symbol, Visibility::Spliced);
                }
            }
            TermKind::Layout(token) => {
                draft.builder.layout_token(&term.name, token);
                self.layout.push((token, term));
            }
            _ => {
                self.uses.push((symbol, term));
                return symbol;
            }
        }
        draft.set_kind(symbol, SymbolKind::Terminal);
        symbol
    }

    pub(super) fn report_undefined(&self, draft: &mut Draft<'f>) {
        let form = draft.form;
        for &(symbol, term) in &self.uses {
            if draft.kind(symbol) == SymbolKind::Undefined {
                // Where there is a vocabulary, a name on a right side is never that of a lexical rule.
                let usable =
                    form.rules.iter().filter(|rule| !rule.is_lexical || self.vocabulary.is_empty());
                let left_sides = usable.map(|rule| &*rule.name);
                let defined = left_sides.chain(form.supplied.iter().copied());
                draft.report.undefined(&term.name, term.span.clone(), defined);
            }
        }
    }
}
