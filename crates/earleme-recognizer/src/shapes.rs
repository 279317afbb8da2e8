//! Memoizes whole steps, for the sets that a deterministic parser could build.
//!
//! The *shape* of a set is its groups without their origins. It decides which entry a token
//! advances, and which entry a completion from that set advances. In a real language that is nearly
//! always just one, so the new set is a *chain*: each entry is caused by the one before it. Building
//! it then takes one look-up for the token and one for each completion, as in an LR parser, but in
//! an automaton that is made as it is needed. Any other step takes the general path.

use earleme_ahfa::grammar::internal::{InnerSymbol, Interner, Memo, SymbolSet};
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
    /// The entry that advances, counted from the end of its set from 1; or else 0 for the
    /// predictions, or [`Transition::JUMP`].
    pub(crate) source: u8,
    /// The completed entry's group, closed. A scan has none.
    pub(crate) closed: Group,
    /// The group of the next entry.
    pub(crate) advanced: Group,
    /// The index of a [`Link`] if the chain continues, and otherwise the new set's shape.
    sequel: u32,
}

impl Transition {
    /// The next entry is the top of the set's one Leo item.
    pub(crate) const JUMP: u8 = u8::MAX;

    #[inline(always)]
    pub(crate) fn link(&self) -> u32 {
        self.sequel
    }

    #[inline(always)]
    pub(crate) fn shape(&self) -> Shape {
        Shape::new(self.sequel as usize)
    }
}

/// How a set got its one Leo item, by adding a link to the one item of an earlier set.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LeoTransition {
    pub(crate) symbol: InnerSymbol,
    pub(crate) effect: Group,
    /// The set's shape with that item.
    pub(crate) shape: Shape,
}

/// The symbol of a set's one Leo item, and the group that it jumps to.
type Jump = (InnerSymbol, Group);

#[derive(Clone, Copy, Debug, Default)]
struct ShapeData {
    predicted: Group,
    /// The entries, in [`Shapes::lists`]; `None` if the shape is opaque.
    list: Option<u32>,
    jump: Option<Jump>,
    /// Filled on demand.
    expected: Option<SymbolSet>,
    /// The entry that has the Leo item, counted as in a transition; 0 until a [`LeoTransition`] is known.
    leo_source: u8,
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

/// A chain that is being built: its shape so far, and the group that is to be completed next.
type Link = (Shape, Group);

#[derive(Debug)]
pub(crate) struct Shapes {
    shapes: Vec<ShapeData>,
    lists: Interner<Group>,
    ids: HashMap<(Group, Option<u32>, Option<Jump>), Shape>,
    extended: Memo<Shape>,
    /// By the shape of a set, and that of the set that its Leo item is chained to.
    leo_transitions: Memo<Option<LeoTransition>>,
    links: Vec<Link>,
    link_ids: Memo<u32>,
    /// By shape and tokens.
    pub(crate) scans: Memo<Transition>,
    /// By link, and by the shape of the set at the link's origin.
    pub(crate) completions: Memo<Transition>,
}

impl Shapes {
    pub(crate) fn new(initial: Group) -> Shapes {
        let mut shapes = Shapes {
            shapes: Vec::new(),
            lists: Interner::default(),
            ids: HashMap::new(),
            extended: Memo::default(),
            leo_transitions: Memo::default(),
            links: Vec::new(),
            link_ids: Memo::default(),
            scans: Memo::default(),
            completions: Memo::default(),
        };
        shapes.shape(Group::EMPTY, Some(0), None);
        shapes.shape(initial, Some(0), None);
        shapes
    }

    fn shape(&mut self, predicted: Group, list: Option<u32>, jump: Option<Jump>) -> Shape {
        *self.ids.entry((predicted, list, jump)).or_insert_with(|| {
            self.shapes.push(ShapeData { predicted, list, jump, ..ShapeData::default() });
            Shape::new(self.shapes.len() - 1)
        })
    }

    fn entries(&self, shape: Shape) -> Option<&[Group]> {
        Some(self.lists.get(self.shapes[shape.index()].list? as usize))
    }

    #[inline(always)]
    pub(crate) fn predicted(&self, set: Set) -> Group {
        self.shapes[set.shape.index()].predicted
    }

    pub(crate) fn opaque(&mut self, predicted: Group) -> Shape {
        self.shape(predicted, None, None)
    }

    #[inline(always)]
    pub(crate) fn is_opaque(&self, shape: Shape) -> bool {
        self.shapes[shape.index()].list.is_none()
    }

    /// `shape`, for a set whose one Leo item is worth a jump.
    pub(crate) fn with_jump(&mut self, shape: Shape, jump: Jump) -> Shape {
        let ShapeData { predicted, list, .. } = self.shapes[shape.index()];
        self.shape(predicted, list, Some(jump))
    }

    pub(crate) fn has_jump(&self, shape: Shape) -> bool {
        self.shapes[shape.index()].jump.is_some()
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
        found: LeoTransition,
    ) {
        if self.leo_transition(shape, origin).is_none() {
            self.shapes[shape.index()].leo_source = source as u8;
            self.leo_transitions.insert(shape.index(), origin.index(), Some(found));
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
        let predicted =
            tables.union(self.shapes[shape.index()].predicted, tables.summary(group).predicted);
        let entries = self.entries(shape).filter(|entries| entries.len() < LONGEST);
        let entries = entries.map(|entries| [entries, &[tables.live_part(group)]].concat());
        let list = entries.map(|entries| self.lists.intern(&entries).0 as u32);
        let extended = self.shape(predicted, list, None);
        self.extended.insert(shape.index(), group.index(), extended)
    }

    /// The terminals that a set of this shape awaits. It must not be opaque.
    #[inline(always)]
    pub(crate) fn expected(&mut self, tables: &mut Tables, shape: Shape) -> SymbolSet {
        self.shapes[shape.index()].expected.unwrap_or_else(|| {
            let entries = self.entries(shape).unwrap_or_default().iter().copied();
            let expected =
                tables.expected_by(entries.chain([self.shapes[shape.index()].predicted]));
            *self.shapes[shape.index()].expected.insert(expected)
        })
    }

    #[cold]
    pub(crate) fn learn_scan(&mut self, tables: &mut Tables, shape: Shape, tokens: SymbolSet) {
        let found = self.next_transition(tables, Shape::EMPTY, shape, tokens, false);
        let found = if found.outcome == Outcome::Ended { Transition::default() } else { found };
        self.scans.insert(shape.index(), tokens.index(), found);
    }

    #[cold]
    pub(crate) fn learn_completion(&mut self, tables: &mut Tables, link: u32, origin: Shape) {
        let (shape, group) = self.links[link as usize];
        let closed = tables.close(self.shapes[origin.index()].predicted, group);
        let (shape, completed) =
            (self.extend(tables, shape, closed), tables.summary(closed).completed);
        let found =
            Transition { closed, ..self.next_transition(tables, shape, origin, completed, true) };
        self.completions.insert(link as usize, origin.index(), found);
    }

    /// The transition of a chain of shape `chain` when `symbols` advance a set of shape `from`. If they are
    /// completions, the set's predictions have been dealt with.
    fn next_transition(
        &mut self,
        tables: &mut Tables,
        chain: Shape,
        from: Shape,
        mut symbols: SymbolSet,
        are_completions: bool,
    ) -> Transition {
        let Some(entries) = self.entries(from) else { return Transition::default() };
        let ShapeData { predicted, jump, .. } = self.shapes[from.index()];
        let jump = jump.filter(|&(symbol, _)| tables.sets.contains(symbols, symbol));
        if let Some((symbol, _)) = jump {
            symbols = tables.sets.without(symbols, symbol);
        }
        let sources = (1..)
            .zip(entries.iter().rev().copied())
            .chain((!are_completions).then_some((0, predicted)));
        let effects = sources
            .filter(|it| it.1 != Group::EMPTY)
            .map(|(at, group)| (at, tables.advance(group, symbols)));
        let mut effects = effects
            .filter(|it| it.1 != Group::EMPTY)
            .chain(jump.map(|(_, top)| (Transition::JUMP, top)));
        let ((source, advanced), None) = (effects.next().unwrap_or_default(), effects.next())
        else {
            return Transition::default();
        };
        let (outcome, shape) = match tables.summary(advanced).completed {
            _ if advanced == Group::EMPTY => (Outcome::Ended, chain),
            SymbolSet::EMPTY => (Outcome::Ends, self.extend(tables, chain, advanced)),
            _ => (Outcome::Continues, chain),
        };
        if self.is_opaque(shape) {
            return Transition::default();
        }
        let sequel = if outcome == Outcome::Continues {
            self.link(shape, advanced)
        } else {
            shape.index() as u32
        };
        Transition { outcome, source, closed: Group::EMPTY, advanced, sequel }
    }

    fn link(&mut self, shape: Shape, group: Group) -> u32 {
        self.link_ids.get(shape.index(), group.index()).unwrap_or_else(|| {
            self.links.push((shape, group));
            self.link_ids.insert(shape.index(), group.index(), self.links.len() as u32 - 1)
        })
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
