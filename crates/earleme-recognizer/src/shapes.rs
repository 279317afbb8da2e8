//! Memoizes whole steps, for the sets that a deterministic parser could build.
//!
//! The *shape* of a set is its groups without their origins. It decides which entry a token
//! advances, and which entry a completion from that set advances. In a real language that is nearly
//! always just one, so the new set is a *chain*: each entry is caused by the one before it. Building
//! it then takes one look-up for the token and one for each completion, as in an LR parser, but in
//! an automaton that is made as it is needed. Any other step takes the general path.

use earleme_ahfa::grammar::{
    define_id,
    internal::{InnerSymbol, Interner, Memo, SymbolSet},
};
use hashbrown::HashMap;

use crate::{
    chart::{Set, Shape},
    tables::{Group, Tables},
};

/// The most entries in a set that has a shape. A longer set may need Leo items.
pub(crate) const LONGEST: usize = 12;

/// What comes of scanning a token, or of completing an entry.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Transition {
    pub(crate) outcome: Outcome,
    /// The entry that advances, counted from the end of its set from 1; or else
    /// [`Transition::PREDICTIONS`] or [`Transition::JUMP`].
    pub(crate) source: u8,
    /// The completed entry's group, closed. A scan has none.
    pub(crate) closed: Group,
    /// The group of the next entry.
    pub(crate) advanced: Group,
    /// A [`LinkId`] if the chain continues, and otherwise the new set's shape.
    sequel: u32,
}

impl Transition {
    /// The next entry comes from the set's predictions.
    pub(crate) const PREDICTIONS: u8 = 0;
    /// The next entry is the topmost of the set's one Leo item.
    pub(crate) const JUMP: u8 = u8::MAX;

    /// That of a step which the general path has to take.
    const GENERAL: Transition = Transition {
        outcome: Outcome::General,
        source: Transition::PREDICTIONS,
        closed: Group::EMPTY,
        advanced: Group::EMPTY,
        sequel: 0,
    };

    #[inline(always)]
    pub(crate) fn link(&self) -> LinkId {
        debug_assert_eq!(self.outcome, Outcome::Continues);
        LinkId(self.sequel)
    }

    #[inline(always)]
    pub(crate) fn shape(&self) -> Shape {
        debug_assert!(matches!(self.outcome, Outcome::Ends | Outcome::Ended));
        Shape::new(self.sequel as usize)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Outcome {
    /// The next entry completes something in turn.
    Continues,
    /// The next entry is the last.
    Ends,
    /// There is no next entry.
    Ended,
    /// The set is not a short chain.
    #[default]
    General,
}

/// A chain that is being built.
#[derive(Clone, Copy, Debug)]
struct Link {
    /// That of its entries so far.
    shape: Shape,
    /// What is to be completed next.
    group: Group,
}

define_id! {
    #[derive(Default)]
    pub(crate) struct LinkId
}

/// What advances a set.
#[derive(Clone, Copy, Debug)]
enum Cause {
    Tokens(SymbolSet),
    /// They have advanced the set's predictions already.
    Completions(SymbolSet),
}

/// How a set got its one Leo item, by adding a link to the one item of an earlier set.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LeoTransition {
    pub(crate) symbol: InnerSymbol,
    pub(crate) effect: Group,
    /// The set's shape with that item.
    pub(crate) shape: Shape,
}

/// A set's one Leo item, without its origins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Jump {
    pub(crate) symbol: InnerSymbol,
    pub(crate) topmost: Group,
}

/// What tells one shape from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct ShapeKey {
    predicted: Group,
    /// The entries, in [`Shapes::lists`]; `None` if the shape is opaque.
    list: Option<u32>,
    jump: Option<Jump>,
}

#[derive(Clone, Copy, Debug)]
struct ShapeData {
    key: ShapeKey,
    /// Filled on demand.
    expected: Option<SymbolSet>,
    /// The entry that has the Leo item, counted as in a transition; 0 until a [`LeoTransition`] is known.
    leo_source: u8,
}

#[derive(Debug, Default)]
pub(crate) struct Shapes {
    shapes: Vec<ShapeData>,
    lists: Interner<Group>,
    ids: HashMap<ShapeKey, Shape>,
    extended: Memo<Shape>,
    /// By the shape of a set, and that of the set that its Leo item is chained to.
    leo_transitions: Memo<Option<LeoTransition>>,
    links: Vec<Link>,
    link_ids: Memo<LinkId>,
    scans: Memo<Transition>,
    completions: Memo<Transition>,
}

impl Shapes {
    /// `initial` is what the first set predicts.
    pub(crate) fn new(initial: Group) -> Shapes {
        let mut shapes = Shapes::default();
        let empty = ShapeKey { predicted: Group::EMPTY, list: Some(0), jump: None };
        let ids = [empty, ShapeKey { predicted: initial, ..empty }].map(|key| shapes.intern(key));
        debug_assert_eq!(ids, [Shape::EMPTY, Shape::INITIAL]);
        shapes
    }

    fn intern(&mut self, key: ShapeKey) -> Shape {
        *self.ids.entry(key).or_insert_with(|| {
            self.shapes.push(ShapeData { key, expected: None, leo_source: 0 });
            Shape::new(self.shapes.len() - 1)
        })
    }

    #[inline(always)]
    fn key(&self, shape: Shape) -> &ShapeKey {
        &self.shapes[shape.index()].key
    }

    fn entries(&self, shape: Shape) -> Option<&[Group]> {
        let list = self.key(shape).list?;
        Some(self.lists.get(list as usize))
    }

    #[inline(always)]
    pub(crate) fn predicted(&self, set: Set) -> Group {
        self.key(set.shape).predicted
    }

    pub(crate) fn opaque(&mut self, predicted: Group) -> Shape {
        self.intern(ShapeKey { predicted, list: None, jump: None })
    }

    #[inline(always)]
    pub(crate) fn is_opaque(&self, shape: Shape) -> bool {
        self.key(shape).list.is_none()
    }

    /// `shape`, for a set whose one Leo item is worth a jump.
    pub(crate) fn with_jump(&mut self, shape: Shape, jump: Jump) -> Shape {
        self.intern(ShapeKey { jump: Some(jump), ..*self.key(shape) })
    }

    pub(crate) fn has_jump(&self, shape: Shape) -> bool {
        self.key(shape).jump.is_some()
    }

    #[inline(always)]
    pub(crate) fn leo_source(&self, shape: Shape) -> usize {
        self.shapes[shape.index()].leo_source.into()
    }

    #[inline(always)]
    pub(crate) fn leo_transition(&self, shape: Shape, origin: Shape) -> Option<LeoTransition> {
        self.leo_transitions.get(shape.index(), origin.index())?
    }

    pub(crate) fn learn_leo_transition(
        &mut self,
        shape: Shape,
        source: usize,
        origin: Shape,
        transition: LeoTransition,
    ) {
        if self.leo_transition(shape, origin).is_none() {
            self.shapes[shape.index()].leo_source = source as u8;
            self.leo_transitions.insert(shape.index(), origin.index(), Some(transition));
        }
    }

    /// `shape` with one more entry.
    #[inline(always)]
    pub(crate) fn extend(&mut self, tables: &mut Tables, shape: Shape, group: Group) -> Shape {
        match self.extended.get(shape.index(), group.index()) {
            Some(extended) => extended,
            None => self.compute_extension(tables, shape, group),
        }
    }

    #[cold]
    fn compute_extension(&mut self, tables: &mut Tables, shape: Shape, group: Group) -> Shape {
        let predicted = tables.union(self.key(shape).predicted, tables.summary(group).predicted);
        let list = match self.entries(shape) {
            Some(entries) if entries.len() < LONGEST => {
                let entries = [entries, &[tables.live_part(group)]].concat();
                let (list, _) = self.lists.intern(&entries);
                Some(list as u32)
            }
            _ => None,
        };
        let extended = self.intern(ShapeKey { predicted, list, jump: None });
        self.extended.insert(shape.index(), group.index(), extended)
    }

    /// The terminals that a set of this shape awaits.
    #[inline(always)]
    pub(crate) fn expected(&mut self, tables: &mut Tables, shape: Shape) -> SymbolSet {
        match self.shapes[shape.index()].expected {
            Some(expected) => expected,
            None => self.compute_expected(tables, shape),
        }
    }

    #[cold]
    fn compute_expected(&mut self, tables: &mut Tables, shape: Shape) -> SymbolSet {
        debug_assert!(!self.is_opaque(shape));
        let entries = self.entries(shape).unwrap_or_default().iter().copied();
        let expected = tables.expected_by(entries.chain([self.key(shape).predicted]));
        self.shapes[shape.index()].expected = Some(expected);
        expected
    }

    /// What comes of scanning `tokens` in a set of this shape, if that has been learnt.
    #[inline(always)]
    pub(crate) fn scan(&self, shape: Shape, tokens: SymbolSet) -> Option<&Transition> {
        self.scans.get_ref(shape.index(), tokens.index())
    }

    #[cold]
    pub(crate) fn learn_scan(&mut self, tables: &mut Tables, shape: Shape, tokens: SymbolSet) {
        let mut transition = self.transition(tables, Shape::EMPTY, shape, Cause::Tokens(tokens));
        // It is left to the general path to refuse tokens.
        if transition.outcome == Outcome::Ended {
            transition = Transition::GENERAL;
        }
        self.scans.insert(shape.index(), tokens.index(), transition);
    }

    /// What comes of completing `link` from a set of the shape `origin`, if that has been learnt.
    #[inline(always)]
    pub(crate) fn completion(&self, link: LinkId, origin: Shape) -> Option<&Transition> {
        self.completions.get_ref(link.index(), origin.index())
    }

    #[cold]
    pub(crate) fn learn_completion(&mut self, tables: &mut Tables, link: LinkId, origin: Shape) {
        let Link { shape, group } = self.links[link.index()];
        let closed = tables.close(self.key(origin).predicted, group);
        let chain = self.extend(tables, shape, closed);
        let cause = Cause::Completions(tables.summary(closed).completed);
        let transition = Transition { closed, ..self.transition(tables, chain, origin, cause) };
        self.completions.insert(link.index(), origin.index(), transition);
    }

    /// How a chain of the shape `chain` goes on when `cause` advances a set of the shape `from`.
    fn transition(
        &mut self,
        tables: &mut Tables,
        chain: Shape,
        from: Shape,
        cause: Cause,
    ) -> Transition {
        let Some((source, advanced)) = self.sole_effect(tables, from, cause) else {
            return Transition::GENERAL;
        };
        let (outcome, shape) = if advanced == Group::EMPTY {
            (Outcome::Ended, chain)
        } else if tables.summary(advanced).completed == SymbolSet::EMPTY {
            (Outcome::Ends, self.extend(tables, chain, advanced))
        } else {
            (Outcome::Continues, chain)
        };
        if self.is_opaque(shape) {
            return Transition::GENERAL;
        }
        let sequel = match outcome {
            Outcome::Continues => self.link(shape, advanced).index(),
            _ => shape.index(),
        };
        Transition { outcome, source, closed: Group::EMPTY, advanced, sequel: sequel as u32 }
    }

    /// The source and the group of the one entry that `cause` makes from a set of the shape `from`.
    /// The group is empty if it makes none. Returns `None` if it may make several.
    fn sole_effect(&self, tables: &mut Tables, from: Shape, cause: Cause) -> Option<(u8, Group)> {
        let entries = self.entries(from)?;
        let ShapeKey { predicted, jump, .. } = *self.key(from);
        let (mut symbols, predicted, jump) = match cause {
            // A nonterminal may be read as a token, and a jump would leave out the predictions.
            Cause::Tokens(tokens) => (tokens, predicted, None),
            Cause::Completions(completed) => (completed, Group::EMPTY, jump),
        };
        let mut effect = None;
        if let Some(Jump { symbol, topmost }) = jump
            && tables.sets.contains(symbols, symbol)
        {
            symbols = tables.sets.without(symbols, symbol);
            effect = Some((Transition::JUMP, topmost));
        }
        let sources = (1..).zip(entries.iter().rev().copied());
        for (source, group) in sources.chain([(Transition::PREDICTIONS, predicted)]) {
            if group == Group::EMPTY {
                continue;
            }
            let advanced = tables.advance(group, symbols);
            if advanced == Group::EMPTY {
                continue;
            }
            if effect.is_some() {
                return None;
            }
            effect = Some((source, advanced));
        }
        Some(effect.unwrap_or((Transition::PREDICTIONS, Group::EMPTY)))
    }

    fn link(&mut self, shape: Shape, group: Group) -> LinkId {
        if let Some(known) = self.link_ids.get(shape.index(), group.index()) {
            return known;
        }
        self.links.push(Link { shape, group });
        self.link_ids.insert(shape.index(), group.index(), LinkId::new(self.links.len() - 1))
    }

    pub(crate) fn memory_usage(&self) -> usize {
        self.lists.memory_usage()
            + self.ids.allocation_size()
            + self.leo_transitions.memory_usage()
            + size_of_val(&self.shapes[..])
            + size_of_val(&self.links[..])
            + self.extended.memory_usage()
            + self.link_ids.memory_usage()
            + self.scans.memory_usage()
            + self.completions.memory_usage()
    }
}
