//! Random derivations that always end.

use earleme_lexer::grammar::internal::Shortest;
use fastrand::Rng;

/// How many rules may be chosen at random for each token that may be added. Rules that add no
/// tokens can go round in circles, so the tokens alone do not bound a derivation.
const CHOICES_A_TOKEN: u64 = 60;

/// Appends a string of `symbols` that has at most `spare` terminals more than their shortest.
pub(super) fn derive(
    rules: &Shortest,
    symbols: &[usize],
    spare: u64,
    rng: &mut Rng,
    terminals: &mut Vec<usize>,
) {
    let mut choices_left = (spare + 4).saturating_mul(CHOICES_A_TOKEN);
    let (mut pending, mut unspent) = (Vec::new(), 0);
    share_out(rules, symbols, spare, rng, &mut pending);
    while let Some((symbol, share)) = pending.pop() {
        let spare = share + std::mem::take(&mut unspent);
        match choose(rules, symbol, spare, rng).filter(|_| choices_left > 0) {
            Some((rule, extra)) => {
                choices_left -= 1;
                unspent = share_out(rules, rules.rhs(rule), spare - extra, rng, &mut pending);
            }
            None => {
                rules.expand(symbol, terminals);
                unspent = spare;
            }
        }
    }
}

/// A rule of `symbol` whose shortest string is at most `spare` longer than the symbol's, and by how
/// much it is. While there is much to spend, rules that can spend it are favoured.
fn choose(rules: &Shortest, symbol: usize, spare: u64, rng: &mut Rng) -> Option<(usize, u64)> {
    let (shortest, mut chosen, mut total) = (rules.length(symbol)?, None, 0);
    for &rule in rules.rules_of(symbol) {
        let extra = rules.rule_length(rule).map(|length| length - shortest);
        let Some(extra) = extra.filter(|&extra| extra <= spare) else { continue };
        let can_grow = rules.rhs(rule).iter().any(|&part| !rules.rules_of(part).is_empty());
        let weight = if can_grow { 1 + spare.min(32) / 4 } else { 1 };
        total += weight;
        if rng.u64(0..total) < weight {
            chosen = Some((rule, extra));
        }
    }
    chosen
}

/// Queues `symbols`, with `spare` divided at random among the nonterminals. Returns what is left.
fn share_out(
    rules: &Shortest,
    symbols: &[usize],
    mut spare: u64,
    rng: &mut Rng,
    pending: &mut Vec<(usize, u64)>,
) -> u64 {
    let is_nonterminal = |symbol: usize| !rules.rules_of(symbol).is_empty();
    let mut takers = symbols.iter().filter(|&&symbol| is_nonterminal(symbol)).count() as u64;
    for &symbol in symbols.iter().rev() {
        let share = match takers {
            _ if !is_nonterminal(symbol) => 0,
            1 => spare,
            _ => rng.u64(0..=(2 * spare).div_ceil(takers).min(spare)),
        };
        takers -= u64::from(is_nonterminal(symbol));
        spare -= share;
        pending.push((symbol, share));
    }
    spare
}
