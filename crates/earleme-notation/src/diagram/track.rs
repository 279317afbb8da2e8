//! Lays the track of one section.

use earleme_scanless::grammar::Associativity;
use railroad::{
    Choice, Comment, Diagram, Empty, LabeledBox, Link, Node, NonTerminal, Optional, Repeat,
    Sequence, SimpleEnd, SimpleStart, Stack, Terminal,
};

use super::{
    html::{anchor, part_anchor, printable},
    sections::{Section, Sections},
};
use crate::form::{
    Absence, Alternative, Levels, Repetition, Rule, Term, TermId, TermKind, Terms, Unrolling,
};

/// `railroad` recurses to measure, draw and drop, so what is deeper becomes a diagram of its own.
const MOST_DEPTH: usize = 16;

/// A longer run goes on in the next row. This is in pixels.
const MOST_WIDTH: i64 = 760;

/// What `railroad` puts between the parts of a run.
const GAP: i64 = 10;

const RELUCTANT: &str = "as few as possible";

type Track = Box<dyn Node>;

pub(super) struct Drawing {
    pub(super) whole: Diagram<Track>,
    /// What was nested too deeply to be drawn in its place.
    pub(super) parts: Vec<Diagram<Track>>,
}

/// A track, and how deeply its nodes nest.
struct Stretch {
    track: Track,
    depth: usize,
}

/// What has a stretch of its own.
#[derive(Clone, Copy)]
enum Element<'f> {
    Term(TermId),
    Branch(&'f Alternative),
}

enum Step<'f> {
    Open(Element<'f>),
    /// The last so many stretches are those of its parts.
    Join(Element<'f>, usize),
}

struct TrackLayer<'s, 'f> {
    terms: &'f Terms<'f>,
    sections: &'s Sections<'f>,
    name: &'f str,
    parts: Vec<Diagram<Track>>,
}

pub(super) fn draw<'f>(
    terms: &'f Terms<'f>,
    section: &Section<'f>,
    sections: &Sections<'f>,
) -> Drawing {
    let mut layer = TrackLayer { terms, sections, name: section.name, parts: Vec::new() };
    let mut alternatives = Vec::new();
    for rule in &section.rules {
        alternatives.extend(layer.alternatives(rule));
    }
    alternatives.extend(section.terms.iter().map(|&term| layer.lay(Element::Term(term))));
    let whole = layer.choice(alternatives);
    Drawing { whole: diagram(whole.track), parts: layer.parts }
}

impl<'f> TrackLayer<'_, 'f> {
    /// A stretch for each alternative, or for each level if the author wrote levels.
    fn alternatives(&mut self, rule: &'f Rule<'f>) -> Vec<Stretch> {
        if matches!(rule.levels, Levels::None | Levels::Implied) {
            return self.branches(&rule.alternatives);
        }
        let is_alike = |left: &Alternative, right: &Alternative| {
            left.looseness == right.looseness && left.associativity == right.associativity
        };
        let mut levels = Vec::new();
        for level in rule.alternatives.chunk_by(is_alike) {
            let branches = self.branches(level);
            let choice = self.choice(branches);
            levels.push(self.noted(choice, &level_of(&level[0])));
        }
        levels
    }

    fn branches(&mut self, branches: &'f [Alternative]) -> Vec<Stretch> {
        branches.iter().map(|branch| self.lay(Element::Branch(branch))).collect()
    }

    fn lay(&mut self, root: Element<'f>) -> Stretch {
        let mut steps = vec![Step::Open(root)];
        let mut laid = Vec::new();
        while let Some(step) = steps.pop() {
            match step {
                Step::Open(element) => {
                    let parts = self.parts_of(element);
                    steps.push(Step::Join(element, parts.len()));
                    steps.extend(parts.into_iter().rev().map(Step::Open));
                }
                Step::Join(element, part_count) => {
                    let parts = laid.split_off(laid.len() - part_count);
                    laid.push(match element {
                        Element::Term(id) => self.term(&self.terms[id], parts),
                        Element::Branch(branch) => self.branch(branch, parts),
                    });
                }
            }
        }
        debug_assert_eq!(laid.len(), 1);
        laid.remove(0)
    }

    fn parts_of(&self, element: Element<'f>) -> Vec<Element<'f>> {
        match element {
            Element::Branch(branch) => branch.terms.iter().copied().map(Element::Term).collect(),
            Element::Term(id) => match &self.terms[id].kind {
                TermKind::Choice(branches) => branches.iter().map(Element::Branch).collect(),
                _ => self.terms[id].parts().map(Element::Term).collect(),
            },
        }
    }

    fn branch(&mut self, branch: &Alternative, mut parts: Vec<Stretch>) -> Stretch {
        let stretch = match parts.len() {
            0 => self.join(parts, |_| Box::new(Empty)),
            1 => parts.remove(0),
            _ => self.join(parts, run),
        };
        match branch.adverbs.as_ref().and_then(|adverbs| adverbs.note.as_ref()) {
            Some(note) => self.noted(stretch, note),
            None => stretch,
        }
    }

    fn term(&mut self, term: &Term<'_>, mut parts: Vec<Stretch>) -> Stretch {
        let (stretch, note) = match &term.kind {
            TermKind::Name | TermKind::SplicedName | TermKind::Token(_) => {
                (leaf(self.reference(&term.name)), None)
            }
            TermKind::Choice(_) => (self.choice(parts), None),
            TermKind::Complement(_) => (parts.remove(0), Some("any but")),
            TermKind::Optional(_, absence) => {
                let option = self.join(parts, |mut item| Box::new(Optional::new(item.remove(0))));
                (option, (*absence == Absence::First).then_some(RELUCTANT))
            }
            TermKind::Repetition(repetition) => {
                (self.join(parts, |parts| repeated(repetition, parts)), note_on(repetition))
            }
            _ => (leaf(literal(&term.name)), None),
        };
        match note {
            Some(note) => self.noted(stretch, note),
            None => stretch,
        }
    }

    fn choice(&mut self, mut branches: Vec<Stretch>) -> Stretch {
        debug_assert!(!branches.is_empty());
        if branches.len() == 1 {
            return branches.remove(0);
        }
        self.join(branches, |tracks| Box::new(Choice::new(tracks)))
    }

    fn noted(&mut self, stretch: Stretch, note: &str) -> Stretch {
        self.join(vec![stretch], |mut only| with_note(only.remove(0), note))
    }

    /// Makes one stretch of `parts`. If that is too deep, a link to it stands in its place.
    fn join(&mut self, parts: Vec<Stretch>, make: impl FnOnce(Vec<Track>) -> Track) -> Stretch {
        let depth = 1 + parts.iter().map(|part| part.depth).max().unwrap_or(0);
        let track = make(parts.into_iter().map(|part| part.track).collect());
        if depth < MOST_DEPTH {
            return Stretch { track, depth };
        }
        self.parts.push(diagram(track));
        let number = self.parts.len();
        let target = format!("#{}", part_anchor(self.name, number));
        leaf(Box::new(Link::new(NonTerminal::new(format!("part {number}")), target)))
    }

    fn reference(&self, name: &str) -> Track {
        let label = printable(name);
        let target = format!("#{}", anchor(name));
        match self.sections.get(name) {
            Some(section) if section.is_lexical => {
                Box::new(Link::new(Terminal::new(label), target))
            }
            Some(_) => Box::new(Link::new(NonTerminal::new(label), target)),
            None => literal(name),
        }
    }
}

fn leaf(track: Track) -> Stretch {
    Stretch { track, depth: 1 }
}

fn literal(written: &str) -> Track {
    // In SVG, a run of plain spaces shows as one.
    Box::new(Terminal::new(printable(written).replace("  ", " \u{a0}")))
}

fn diagram(track: Track) -> Diagram<Track> {
    let ends: Vec<Track> = vec![Box::new(SimpleStart), track, Box::new(SimpleEnd)];
    let mut diagram = Diagram::<Track>::new(Box::new(Sequence::new(ends)));
    // Without a width of its own, it would be stretched to that of the page.
    let width = diagram.compute_geometry().width;
    diagram.attr("width".into()).or_insert(width.to_string());
    diagram
}

fn run(tracks: Vec<Track>) -> Track {
    let mut full_rows = Vec::new();
    let mut row = Sequence::default();
    let mut width = 0;
    for track in tracks {
        let own = track.compute_geometry().width + GAP;
        if width > 0 && width + own > MOST_WIDTH {
            full_rows.push(std::mem::take(&mut row));
            width = 0;
        }
        width += own;
        row.push(track);
    }
    if full_rows.is_empty() {
        return Box::new(row);
    }
    full_rows.push(row);
    Box::new(Stack::new(full_rows))
}

/// `parts` are the item, and the separator if one is written.
fn repeated(repetition: &Repetition, mut parts: Vec<Track>) -> Track {
    let &Repetition { minimum, maximum, unrolling, .. } = repetition;
    let mut track = parts.remove(0);
    let way_back = match parts.pop() {
        Some(separator) => separator,
        None if unrolling == Unrolling::CommaList => literal("\",\""),
        None => Box::new(Empty),
    };
    if maximum != Some(1) {
        track = Box::new(Repeat::new(track, way_back));
    }
    if minimum == 0 {
        track = Box::new(Optional::new(track));
    }
    match (minimum, maximum) {
        (0 | 1, None | Some(1)) => track,
        (_, None) => with_note(track, &format!("{minimum} or more times")),
        (_, Some(maximum)) if maximum == minimum => with_note(track, &format!("{minimum} times")),
        (_, Some(maximum)) => with_note(track, &format!("{minimum} to {maximum} times")),
    }
}

fn note_on(repetition: &Repetition) -> Option<&'static str> {
    if repetition.unrolling == Unrolling::Reluctant {
        Some(RELUCTANT)
    } else if repetition.separator.is_some_and(|separator| !separator.is_proper) {
        Some("a separator may follow")
    } else {
        None
    }
}

fn level_of(alternative: &Alternative) -> String {
    let associativity = match alternative.associativity {
        Associativity::Right => ", right",
        Associativity::Group => ", group",
        Associativity::Neither => ", not chained",
        _ => "",
    };
    format!("level {}{associativity}", alternative.looseness + 1)
}

fn with_note(track: Track, note: &str) -> Track {
    Box::new(LabeledBox::new(track, Comment::new(printable(note))))
}
