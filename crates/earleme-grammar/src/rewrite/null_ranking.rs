//! Writes a rule that has a null ranking once for each way to null its symbols, the best first.

use crate::{
    Limit, LimitError, Limits, NullRanking, Rule, analysis,
    bnf::{Bnf, Draft, Presence, Role},
};

/// The most slots of one rule that are ranked, since each doubles its productions.
const MOST_RANKED: usize = 10;

pub(super) fn apply(bnf: &mut Bnf, rules: &[Rule], limits: &Limits) -> Result<(), LimitError> {
    if rules.iter().all(|rule| ranking_of(rule).is_none()) {
        return Ok(());
    }
    for draft in super::variants::take_live_productions(bnf, &mut Vec::new()) {
        if let Role::Rule(rule) = draft.role
            && let Some(ranking) = ranking_of(&rules[rule.index()])
        {
            add_ranked(bnf, &draft, ranking, limits)?;
        } else {
            bnf.add_draft(&draft);
            limits.check(Limit::GrammarSize, bnf.slots.len() / 2)?;
        }
    }
    analysis::analyse(bnf);
    Ok(())
}

/// A sequence has its productions in the order of its null ranking already.
fn ranking_of(rule: &Rule) -> Option<NullRanking> {
    if rule.minimum.is_some() { None } else { rule.null_ranking }
}

fn add_ranked(
    bnf: &mut Bnf,
    draft: &Draft<'_>,
    ranking: NullRanking,
    limits: &Limits,
) -> Result<(), LimitError> {
    let (better, worse) = match ranking {
        NullRanking::Low => (Presence::Solid, Presence::Empty),
        NullRanking::High => (Presence::Empty, Presence::Solid),
    };
    let optional =
        (0..draft.slots.len()).filter(|&at| draft.slots[at].presence == Presence::Optional);
    let ranked: Vec<usize> = optional.take(MOST_RANKED).collect();
    // A null rank has a bit for each ranked slot, the highest for the first, set for the worse presence.
    for null_rank in 0..1 << ranked.len() {
        let mut variant = draft.clone();
        variant.ranking.null_rank = null_rank;
        for (bit, &position) in ranked.iter().rev().enumerate() {
            let is_worse = (null_rank >> bit) & 1 == 1;
            variant.slots.to_mut()[position].presence = if is_worse { worse } else { better };
        }
        bnf.add_draft(&variant);
        limits.check(Limit::GrammarSize, bnf.slots.len() / 2)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::{NullRanking, Rule, rewrite::check};

    #[test]
    fn the_leftmost_symbol_counts_most() {
        check(
            |builder| {
                let s = builder.symbol("s");
                let [a, b, x] = ["a", "b", "x"].map(|name| builder.terminal(name));
                builder.rule(Rule::new(s, [a, b, x]).with_null_ranking(NullRanking::High));
                builder.rule(Rule::new(a, []));
                builder.rule(Rule::new(b, []));
                s
            },
            expect![[r#"
                0: a ::= a[token]
                1: b ::= b[token]
                2: s ::= a[] b[] x
                3: s ::= a[] b x
                4: s ::= a b[] x
                5: s ::= a b x
                6: s['] ::= s
            "#]],
        );
    }
}
