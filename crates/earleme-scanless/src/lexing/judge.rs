//! Says which tops take part where some terminals are expected, and what comes of their match.

use earleme_semantics::{
    grammar::internal::InnerSymbol,
    recognizer::internal::{SymbolSet, TerminalSets},
};

use super::{Role, Roster, TopId};

/// The terminals that are wanted at some point, and what else competes for the text there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Contest {
    pub(super) wanted: SymbolSet,
    pub(super) has_discards: bool,
    /// Whether reserved words and keywords count.
    pub(super) has_hiders: bool,
}

/// What to do with a match. If there are no tokens and no discard, the input is rejected.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Verdict {
    pub(crate) tokens: SymbolSet,
    pub(crate) discard: Option<TopId>,
}

#[derive(Debug)]
pub(super) struct Judgement {
    pub(super) verdict: Verdict,
    /// Whether the same match comes to the same in any contest.
    pub(super) is_universal: bool,
    /// Tokens that are keywords, and the lexemes that took no part but might match further.
    pub(super) keywords: Vec<InnerSymbol>,
    pub(super) absent_names: Vec<TopId>,
}

impl Contest {
    pub(super) fn usual(wanted: SymbolSet) -> Contest {
        Contest { wanted, has_discards: true, has_hiders: true }
    }

    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.wanted.index() * 4
            + usize::from(!self.has_discards) * 2
            + usize::from(!self.has_hiders)
    }

    pub(super) fn contenders(self, roster: &Roster, sets: &TerminalSets<'_>) -> Vec<TopId> {
        let tokens = sets.tokens(self.wanted);
        let mut tops = Vec::with_capacity(tokens.len() + roster.discards.len());
        for &token in tokens {
            tops.extend(roster.lexemes_of(sets.inner().bnf.source(token)));
        }
        if self.has_hiders {
            let keywords: Vec<TopId> =
                tops.iter().flat_map(|&name| roster.reserved_from(name)).collect();
            tops.extend(keywords.iter().chain(&roster.hiders));
        }
        tops.extend(roster.discards.iter().filter(|_| self.has_discards));
        tops
    }

    /// `matching` are those of the sorted `contenders` that make the longest match.
    pub(super) fn judge(
        self,
        roster: &Roster,
        sets: &mut TerminalSets<'_>,
        contenders: &[TopId],
        matching: &[TopId],
    ) -> Judgement {
        let (lexicon, inner) = (&roster.lexicon, sets.inner());
        let is_subject = |token| self.has_hiders && !inner.bnf.setting(token).is_verbatim;
        let mut acceptable = Vec::new();
        for (top, lexeme) in matching.iter().filter_map(|&top| Some((top, lexicon.lexeme(top)?))) {
            let is_reserved = is_kept_from(roster, top, matching);
            let tokens = inner.token_symbols(lexeme.terminal).filter(|&token| {
                sets.tokens(self.wanted).binary_search(&token).is_ok()
                    && !(is_reserved && is_subject(token))
            });
            acceptable.extend(tokens.map(|token| (lexeme.priority, top, token)));
        }
        let priority = acceptable.iter().map(|it| it.0).max();
        acceptable.retain(|it| Some(it.0) == priority);

        let (mut keywords, mut absent_names) = (Vec::new(), Vec::new());
        for &(_, top, token) in acceptable.iter().filter(|it| is_subject(it.2)) {
            for name in roster.names_of(top).filter(|name| contenders.binary_search(name).is_err())
            {
                keywords.push(token);
                absent_names.push(name);
            }
        }
        let is_universal = matching.iter().all(|&top| match lexicon.role(top) {
            Role::Lexeme(lexeme) => {
                !lexeme.always_takes_part()
                    && roster.names_of(top).next().is_none()
                    && inner.variants(lexeme.terminal).next().is_none()
            }
            role => matches!(role, Role::Discard { .. }),
        });
        let tokens = sets.of_tokens(acceptable.into_iter().map(|it| it.2).collect());
        let discard = matching.iter().copied().find(|&top| lexicon.discard_name(top).is_some());
        Judgement { verdict: Verdict { tokens, discard }, is_universal, keywords, absent_names }
    }
}

/// Whether a text that all of `matching` match is reserved, and so cannot be the lexeme `top`.
pub(super) fn is_kept_from(roster: &Roster, top: TopId, matching: &[TopId]) -> bool {
    let lexicon = &roster.lexicon;
    let reserves = |&top: &TopId| match lexicon.role(top) {
        Role::Lexeme(lexeme) => lexeme.is_reserved,
        role => matches!(role, Role::Reserved),
    };
    let is_exempt = || reserves(&top) || lexicon.patterns.is_spelling(lexicon.pattern_of(top));
    (matching.iter().any(reserves) && !is_exempt())
        || roster.reserved_from(top).any(|keyword| matching.contains(&keyword))
}
