//! Says whether some tokens can follow a symbol in any sentence, whatever came before it.
//!
//! This is an Earley recognizer whose first origin stands for every context, much as in the SLL
//! prediction of ANTLR (Parr, Harwell and Fisher, 2014). So it needs no stack, and its sets depend only
//! on what it has been given. They are kept as a trie.

use earleme_bocage::grammar::internal::{
    Context, DottedRule, Inner, InnerSymbol, Lists, Memo, SymbolSet,
};
use hashbrown::HashSet;

/// The index of a set. The first is empty: nothing is being followed.
pub(super) type SetId = u32;
pub(super) const DEAD: SetId = 0;

/// The origin of the rules that began before the symbol.
const ANYWHERE: SetId = SetId::MAX;

/// Beyond so many items, the trie is dropped when it is next idle.
const MOST_ITEMS: usize = 1 << 19;

/// The work of making one item.
const ITEM_WORK: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Item {
    rule: DottedRule,
    origin: SetId,
}

impl Item {
    fn awaited(&self, inner: &Inner) -> Option<InnerSymbol> {
        inner.dotted(self.rule).awaited.map(|(symbol, _)| symbol)
    }
}

#[derive(Debug, Default)]
struct Set {
    /// Those that await a symbol, in the order of that.
    items: Vec<Item>,
    wanted: SymbolSet,
    /// Whether the input may end.
    may_end: bool,
}

#[derive(Debug)]
pub(super) struct Suffixes {
    /// By symbol, the dotted rules that await it.
    awaiting: Lists<DottedRule>,
    sets: Vec<Set>,
    item_count: usize,
    /// By set and tokens.
    after_tokens: Memo<SetId>,
    /// By set and symbol.
    with_symbols: Memo<SetId>,
}

impl Suffixes {
    pub(super) fn new(inner: &Inner) -> Suffixes {
        let mut awaiting = Vec::new();
        for symbol in (0..inner.bnf.symbol_count()).map(InnerSymbol::new) {
            for &(mut rule) in inner.initial_rules(symbol) {
                while let Some((awaited, _)) = inner.dotted(rule).awaited {
                    awaiting.push((awaited.index(), rule));
                    rule = rule.advanced();
                }
            }
        }
        Suffixes {
            awaiting: Lists::new(inner.bnf.symbol_count(), awaiting.into_iter()),
            sets: vec![Set::default()],
            item_count: 0,
            after_tokens: Memo::default(),
            with_symbols: Memo::default(),
        }
    }

    /// To be called only while no set but [`DEAD`] is held.
    pub(super) fn shrink(&mut self) {
        if self.item_count > MOST_ITEMS {
            self.sets.truncate(1);
            self.item_count = 0;
            self.after_tokens = Memo::default();
            self.with_symbols = Memo::default();
        }
    }

    /// The terminals that can come next.
    pub(super) fn wanted(&self, set: SetId) -> SymbolSet {
        self.sets[set as usize].wanted
    }

    pub(super) fn may_end(&self, set: SetId) -> bool {
        self.sets[set as usize].may_end
    }

    /// `set`, with all that can follow `symbol` too.
    pub(super) fn with_symbol(
        &mut self,
        cx: &mut Context<'_>,
        set: SetId,
        symbol: InnerSymbol,
    ) -> SetId {
        if let Some(known) = self.with_symbols.get(set as usize, symbol.index()) {
            return known;
        }
        let mut items = self.sets[set as usize].items.clone();
        self.advance(cx.sets.inner(), ANYWHERE, symbol, &mut items);
        let made = self.close(cx, items);
        self.with_symbols.insert(set as usize, symbol.index(), made)
    }

    pub(super) fn after(&mut self, cx: &mut Context<'_>, set: SetId, tokens: SymbolSet) -> SetId {
        if let Some(known) = self.after_tokens.get(set as usize, tokens.index()) {
            return known;
        }
        let mut items = Vec::new();
        for &token in cx.sets.members(tokens) {
            self.advance(cx.sets.inner(), set, token, &mut items);
        }
        let made = self.close(cx, items);
        self.after_tokens.insert(set as usize, tokens.index(), made)
    }

    /// Appends to `items` those of `origin` that await `symbol`, with their dots moved over it.
    fn advance(&self, inner: &Inner, origin: SetId, symbol: InnerSymbol, items: &mut Vec<Item>) {
        if origin == ANYWHERE {
            let rules = self.awaiting.get(symbol.index()).iter();
            items.extend(rules.map(|rule| Item { rule: rule.advanced(), origin }));
            return;
        }
        let all = &self.sets[origin as usize].items;
        let first = all.partition_point(|item| item.awaited(inner) < Some(symbol));
        let awaiting = all[first..].iter().take_while(|item| item.awaited(inner) == Some(symbol));
        items.extend(awaiting.map(|item| Item { rule: item.rule.advanced(), ..*item }));
    }

    /// The set of `pending`, with their completions and predictions. No rule is empty.
    fn close(&mut self, cx: &mut Context<'_>, mut pending: Vec<Item>) -> SetId {
        if pending.is_empty() {
            return DEAD;
        }
        let inner = cx.sets.inner();
        let id = self.sets.len() as SetId;
        let mut set = Set::default();
        let mut terminals = Vec::new();
        let mut seen = HashSet::new();
        let mut predicted = HashSet::new();
        let mut completed = HashSet::new();
        while let Some(item) = pending.pop() {
            cx.meter.charge(ITEM_WORK);
            if !seen.insert(item) {
                continue;
            }
            let dotted = inner.dotted(item.rule);
            let Some((symbol, _)) = dotted.awaited else {
                set.may_end |= dotted.lhs == inner.start;
                if completed.insert((item.origin, dotted.lhs)) {
                    self.advance(inner, item.origin, dotted.lhs, &mut pending);
                }
                continue;
            };
            set.items.push(item);
            if inner.bnf.is_terminal(symbol) {
                terminals.push(symbol);
            } else if predicted.insert(symbol) {
                let rules = inner.initial_rules(symbol).iter();
                pending.extend(rules.map(|&rule| Item { rule, origin: id }));
            }
        }
        set.items.sort_unstable_by_key(|item| item.awaited(inner));
        set.wanted = cx.sets.intern(terminals);
        self.item_count += 1 + set.items.len();
        self.sets.push(set);
        id
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.item_count * size_of::<Item>()
            + size_of_val(&self.sets[..])
            + self.after_tokens.memory_usage()
            + self.with_symbols.memory_usage()
    }
}
