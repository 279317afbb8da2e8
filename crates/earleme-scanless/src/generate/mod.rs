//! Makes up sentences of a grammar.

mod ambiguity;
mod derive;
mod spell;

use earleme_lexer::grammar::{
    Limit, LimitError, SymbolId,
    internal::{GrammarExt, InnerSymbol, Meter, Presence, Shortest},
};
use fastrand::Rng;

pub use self::ambiguity::AmbiguitySearch;
use self::spell::Speller;
use crate::Scanless;

/// How many derivations are tried for one sentence.
const ATTEMPTS: u64 = 200;

/// Makes up random sentences. Each is parsed before it is given out, lexer and discards included.
#[derive(Debug)]
pub struct Generator {
    scanless: Scanless,
    /// The grammar's productions, over the terminals that can be spelt.
    rules: Shortest,
    speller: Speller,
    rng: Rng,
    /// Each attempt is a parse with a clock of its own. This one runs through them all.
    meter: Meter,
}

impl Generator {
    /// A generator whose sentences depend only on the grammar and `seed`.
    pub fn new(scanless: &Scanless, seed: u64) -> Generator {
        let (grammar, speller) = (scanless.grammar(), Speller::new(scanless));
        let inner = grammar.inner();
        let spelt = grammar.symbols().iter().filter(|symbol| speller.can_spell(symbol.id()));
        let terminals =
            spelt.flat_map(|symbol| inner.token_symbols(symbol.id())).map(InnerSymbol::index);
        let productions = inner.bnf.productions().filter(|(_, it)| it.solid || it.nullable).map(
            |(id, production)| {
                let slots =
                    inner.bnf.slots(id).iter().filter(|slot| slot.presence != Presence::Empty);
                (production.lhs.index(), slots.map(|slot| slot.symbol.index()).collect())
            },
        );
        let rules = Shortest::new(inner.bnf.symbol_count(), terminals, productions.collect());
        Generator {
            scanless: scanless.clone(),
            rules,
            speller,
            rng: Rng::with_seed(seed),
            meter: Meter::new(grammar.limits().clone()),
        }
    }

    /// A sentence of at most `size` tokens more than the shortest one. `None` if none was found:
    /// the grammar may have none, or the lexer may not be able to read them.
    ///
    /// # Errors
    ///
    /// If a limit is reached.
    pub fn sentence(&mut self, size: usize) -> Result<Option<String>, LimitError> {
        let start = self.scanless.grammar().inner().start.index();
        let Some(shortest) = self.rules.length(start) else { return Ok(None) };
        let size = self.room_beside(shortest)?.min(size as u64);
        self.meter.restart();
        for attempt in 0..ATTEMPTS {
            if attempt > 0 {
                self.meter.audit()?;
            }
            // Shorter sentences give the lexer fewer chances to go wrong.
            let spare = self.rng.u64(0..=size / (1 + attempt / 20));
            let mut tokens = Vec::new();
            derive::derive(&self.rules, &[start], spare, &mut self.rng, &mut tokens);
            if let Some(sentence) = self.spell(&tokens)? {
                return Ok(Some(sentence));
            }
        }
        Ok(None)
    }

    /// How many more tokens than `tokens` fit in memory.
    fn room_beside(&self, tokens: u64) -> Result<u64, LimitError> {
        const BYTES_A_TOKEN: u64 = 1 << 10;
        let bytes = usize::try_from(tokens.saturating_mul(BYTES_A_TOKEN)).unwrap_or(usize::MAX);
        let limits = self.scanless.grammar().limits();
        limits.check(Limit::Memory, bytes)?;
        Ok((limits.get(Limit::Memory) / BYTES_A_TOKEN).saturating_sub(tokens))
    }

    fn terminals(&self, tokens: &[usize]) -> Vec<SymbolId> {
        let bnf = &self.scanless.grammar().inner().bnf;
        tokens.iter().map(|&token| bnf.source(InnerSymbol::new(token))).collect()
    }

    fn spell(&mut self, tokens: &[usize]) -> Result<Option<String>, LimitError> {
        let tokens: Vec<InnerSymbol> = tokens.iter().copied().map(InnerSymbol::new).collect();
        self.speller.sentence(&tokens, &mut self.rng)
    }
}
