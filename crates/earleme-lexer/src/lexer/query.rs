//! Says which root patterns take part where some terminals are wanted, and what comes of their match.

use earleme_semantics::grammar::internal::{InnerSymbol, SymbolSet, SymbolSets};

use super::{CompiledLexicon, Found};
use crate::lexicon::{Role, RootPatternId};

/// The terminals that are wanted at some point, and what else competes for the text there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Query {
    pub(super) wanted: SymbolSet,
    pub(super) has_discards: bool,
    /// Whether reserved words and keywords count.
    pub(super) has_hiders: bool,
    /// Whether it is the fallback lexemes that take part, or all the others.
    pub(super) is_fallback: bool,
}

/// What comes of a match.
#[derive(Debug)]
pub(super) struct Analysis {
    pub(super) found: Found,
    /// Whether the same match comes to the same in any query.
    pub(super) is_universal: bool,
    /// Tokens that are keywords, and the lexemes that took no part but might match further.
    pub(super) keywords: Vec<InnerSymbol>,
    pub(super) absent_names: Vec<RootPatternId>,
}

/// A wanted token, and the lexeme that matches it.
struct Acceptable {
    token: InnerSymbol,
    root: RootPatternId,
    priority: i32,
}

impl Query {
    #[inline(always)]
    pub(super) fn usual(wanted: SymbolSet) -> Query {
        Query { wanted, has_discards: true, has_hiders: true, is_fallback: false }
    }

    pub(super) fn without_discards(wanted: SymbolSet) -> Query {
        Query { has_discards: false, ..Query::usual(wanted) }
    }

    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.wanted.index() * 8
            + usize::from(self.is_fallback) * 4
            + usize::from(!self.has_discards) * 2
            + usize::from(!self.has_hiders)
    }

    pub(super) fn candidates(
        self,
        compiled: &CompiledLexicon,
        sets: &SymbolSets,
    ) -> Vec<RootPatternId> {
        let tokens = sets.members(self.wanted);
        let mut roots = Vec::with_capacity(tokens.len() + compiled.discards.len());
        for &token in tokens {
            roots.extend(compiled.lexemes_of(sets.inner().bnf.source(token)));
        }
        if compiled.has_fallbacks {
            roots.retain(|&root| compiled.is_fallback(root) == self.is_fallback);
        }
        if self.has_hiders {
            let keywords: Vec<RootPatternId> =
                roots.iter().flat_map(|&name| compiled.reserved_from(name)).collect();
            roots.extend(keywords);
            roots.extend(&compiled.hiders);
        }
        if self.has_discards {
            roots.extend(&compiled.discards);
        }
        roots
    }

    /// `matching` are those of the sorted `candidates` that make the longest match.
    pub(super) fn analyse(
        self,
        compiled: &CompiledLexicon,
        sets: &mut SymbolSets,
        candidates: &[RootPatternId],
        matching: &[RootPatternId],
    ) -> Analysis {
        debug_assert!(candidates.is_sorted());
        let acceptable = self.acceptable(compiled, sets, matching);
        let mut keywords = Vec::new();
        let mut absent_names = Vec::new();
        for &Acceptable { token, root, .. } in &acceptable {
            if !self.can_hide(sets, token) {
                continue;
            }
            for name in compiled.names_of(root) {
                if candidates.binary_search(&name).is_err() {
                    keywords.push(token);
                    absent_names.push(name);
                }
            }
        }
        let found = if acceptable.is_empty() {
            let discard = matching.iter().find(|&&root| compiled.discard_name(root).is_some());
            discard.map_or(Found::Nothing, |&root| Found::Discard(root))
        } else {
            Found::Token(sets.intern(acceptable.iter().map(|lexeme| lexeme.token).collect()))
        };
        let is_universal = matching.iter().all(|&root| is_universal(compiled, sets, root));
        Analysis { found, is_universal, keywords, absent_names }
    }

    /// The wanted tokens of the highest priority that `matching` can be read as.
    fn acceptable(
        self,
        compiled: &CompiledLexicon,
        sets: &SymbolSets,
        matching: &[RootPatternId],
    ) -> Vec<Acceptable> {
        let mut acceptable = Vec::new();
        for &root in matching {
            let Some(lexeme) = compiled.lexicon.lexeme(root) else { continue };
            let is_reserved = is_kept_from(compiled, root, matching);
            for token in sets.inner().token_symbols(lexeme.terminal) {
                let is_hidden = is_reserved && self.can_hide(sets, token);
                if !is_hidden && sets.contains(self.wanted, token) {
                    acceptable.push(Acceptable { token, root, priority: lexeme.priority });
                }
            }
        }
        let highest = acceptable.iter().map(|lexeme| lexeme.priority).max();
        acceptable.retain(|lexeme| Some(lexeme.priority) == highest);
        acceptable
    }

    /// Whether `token` is subject to reserved words and keywords.
    fn can_hide(self, sets: &SymbolSets, token: InnerSymbol) -> bool {
        self.has_hiders && !sets.inner().bnf.setting(token).is_verbatim
    }
}

/// Whether `root` takes part only where it is acceptable, and then means the same in every query.
fn is_universal(compiled: &CompiledLexicon, sets: &SymbolSets, root: RootPatternId) -> bool {
    match compiled.lexicon.role(root) {
        Role::Lexeme(lexeme) => {
            !lexeme.always_takes_part()
                && compiled.names_of(root).next().is_none()
                && sets.inner().variants(lexeme.terminal).next().is_none()
        }
        Role::Discard { .. } => true,
        Role::Reserved | Role::Guard => false,
    }
}

/// Whether a text that all of `matching` match is reserved, and so cannot be the lexeme `root`.
pub(super) fn is_kept_from(
    compiled: &CompiledLexicon,
    root: RootPatternId,
    matching: &[RootPatternId],
) -> bool {
    let lexicon = &compiled.lexicon;
    let reserves = |&root: &RootPatternId| match lexicon.role(root) {
        Role::Lexeme(lexeme) => lexeme.is_reserved,
        Role::Reserved => true,
        Role::Discard { .. } | Role::Guard => false,
    };
    if matching.iter().any(reserves)
        && !reserves(&root)
        && !lexicon.patterns.is_spelling(lexicon.pattern_of(root))
    {
        return true;
    }
    compiled.reserved_from(root).any(|keyword| matching.contains(&keyword))
}
