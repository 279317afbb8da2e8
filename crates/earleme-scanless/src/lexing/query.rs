//! Says which root patterns take part where some terminals are expected, and what comes of their match.

use earleme_semantics::grammar::internal::{Context, InnerSymbol, SymbolSet};

use super::{CompiledLexicon, Role, RootPatternId};

/// The terminals that are wanted at some point, and what else competes for the text there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Query {
    pub(super) wanted: SymbolSet,
    pub(super) has_discards: bool,
    /// Whether reserved words and keywords count.
    pub(super) has_hiders: bool,
}

/// What to do with a match. If there are no tokens and no discard, the input is rejected.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Resolution {
    pub(crate) tokens: SymbolSet,
    pub(crate) discard: Option<RootPatternId>,
}

#[derive(Debug)]
pub(super) struct Analysis {
    pub(super) resolution: Resolution,
    /// Whether the same match comes to the same in any query.
    pub(super) is_universal: bool,
    /// Tokens that are keywords, and the lexemes that took no part but might match further.
    pub(super) keywords: Vec<InnerSymbol>,
    pub(super) absent_names: Vec<RootPatternId>,
}

impl Query {
    pub(super) fn usual(wanted: SymbolSet) -> Query {
        Query { wanted, has_discards: true, has_hiders: true }
    }

    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.wanted.index() * 4
            + usize::from(!self.has_discards) * 2
            + usize::from(!self.has_hiders)
    }

    pub(super) fn candidates(
        self,
        compiled: &CompiledLexicon,
        cx: &Context<'_>,
    ) -> Vec<RootPatternId> {
        let tokens = cx.sets.members(self.wanted);
        let mut roots = Vec::with_capacity(tokens.len() + compiled.discards.len());
        for &token in tokens {
            roots.extend(compiled.lexemes_of(cx.sets.inner().bnf.source(token)));
        }
        if self.has_hiders {
            let keywords: Vec<RootPatternId> =
                roots.iter().flat_map(|&name| compiled.reserved_from(name)).collect();
            roots.extend(keywords.iter().chain(&compiled.hiders));
        }
        roots.extend(compiled.discards.iter().filter(|_| self.has_discards));
        roots
    }

    /// `matching` are those of the sorted `candidates` that make the longest match.
    pub(super) fn analyse(
        self,
        compiled: &CompiledLexicon,
        cx: &mut Context<'_>,
        candidates: &[RootPatternId],
        matching: &[RootPatternId],
    ) -> Analysis {
        let (lexicon, inner) = (&compiled.lexicon, cx.sets.inner());
        let is_subject = |token| self.has_hiders && !inner.bnf.setting(token).is_verbatim;
        let mut acceptable = Vec::new();
        for (root, lexeme) in
            matching.iter().filter_map(|&root| Some((root, lexicon.lexeme(root)?)))
        {
            let is_reserved = is_kept_from(compiled, root, matching);
            let tokens = inner.token_symbols(lexeme.terminal).filter(|&token| {
                cx.sets.members(self.wanted).binary_search(&token).is_ok()
                    && !(is_reserved && is_subject(token))
            });
            acceptable.extend(tokens.map(|token| (lexeme.priority, root, token)));
        }
        let priority = acceptable.iter().map(|it| it.0).max();
        acceptable.retain(|it| Some(it.0) == priority);

        let (mut keywords, mut absent_names) = (Vec::new(), Vec::new());
        for &(_, root, token) in acceptable.iter().filter(|it| is_subject(it.2)) {
            for name in
                compiled.names_of(root).filter(|name| candidates.binary_search(name).is_err())
            {
                keywords.push(token);
                absent_names.push(name);
            }
        }
        let is_universal = matching.iter().all(|&root| match lexicon.role(root) {
            Role::Lexeme(lexeme) => {
                !lexeme.always_takes_part()
                    && compiled.names_of(root).next().is_none()
                    && inner.variants(lexeme.terminal).next().is_none()
            }
            role => matches!(role, Role::Discard { .. }),
        });
        let tokens = cx.sets.intern(acceptable.into_iter().map(|it| it.2).collect());
        let discard = matching.iter().copied().find(|&root| lexicon.discard_name(root).is_some());
        Analysis {
            resolution: Resolution { tokens, discard },
            is_universal,
            keywords,
            absent_names,
        }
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
        role => matches!(role, Role::Reserved),
    };
    let is_exempt = || reserves(&root) || lexicon.patterns.is_spelling(lexicon.pattern_of(root));
    (matching.iter().any(reserves) && !is_exempt())
        || compiled.reserved_from(root).any(|keyword| matching.contains(&keyword))
}
