//! Lays the track of one rule.

use earleme::{
    Printable,
    tooling::{Term, TermId, WrittenRule},
};
use railroad::{
    Choice, Comment, Diagram, Empty, LabeledBox, Link, Node, NonTerminal, Optional, Repeat,
    Sequence, SimpleEnd, SimpleStart, Stack, Terminal,
};

use super::names::{self, Names};

/// `railroad` recurses to measure, draw and drop, so what is deeper becomes a diagram of its own.
const MOST_DEPTH: usize = 16;

/// A longer run goes on in the next row. This is in pixels.
const MOST_WIDTH: i64 = 760;

/// What `railroad` puts between the pieces of a run.
const GAP: i64 = 10;

type Track = Box<dyn Node>;

pub(super) struct Drawing {
    pub(super) whole: Diagram<Track>,
    /// What was nested too deeply to be drawn in its place.
    pub(super) parts: Vec<Diagram<Track>>,
}

struct Piece {
    track: Track,
    depth: usize,
}

struct Layer<'a> {
    rule: &'a WrittenRule,
    names: &'a Names<'a>,
    parts: Vec<Diagram<Track>>,
}

pub(super) fn draw(rule: &WrittenRule, names: &Names<'_>) -> Drawing {
    let mut layer = Layer { rule, names, parts: Vec::new() };
    let whole = Term::Choice(rule.alternatives.clone());
    // A term is taken up twice. The second time, its parts are the last pieces to have been laid.
    let (mut pending, mut laid) = (vec![(&whole, false)], Vec::<Piece>::new());
    while let Some((term, has_parts_laid)) = pending.pop() {
        let parts = parts_of(term);
        if has_parts_laid {
            let parts = laid.split_off(laid.len() - parts.len());
            laid.push(layer.lay(term, parts));
        } else {
            pending.push((term, true));
            pending.extend(parts.iter().rev().map(|&part| (&rule.terms[part], false)));
        }
    }
    Drawing { whole: diagram(laid.remove(0).track), parts: layer.parts }
}

fn parts_of(term: &Term) -> Vec<TermId> {
    match *term {
        Term::Name(_) | Term::Literal(_) => Vec::new(),
        Term::Sequence(ref parts) | Term::Choice(ref parts) => parts.clone(),
        Term::Repetition { item, separator, .. } => [item].into_iter().chain(separator).collect(),
        Term::Noted(term, _) => vec![term],
    }
}

impl Layer<'_> {
    fn lay(&mut self, term: &Term, mut parts: Vec<Piece>) -> Piece {
        if matches!(term, Term::Sequence(_) | Term::Choice(_)) && parts.len() == 1 {
            return parts.remove(0);
        }
        let depth = 1 + parts.iter().map(|part| part.depth).max().unwrap_or(0);
        let mut tracks: Vec<Track> = parts.into_iter().map(|part| part.track).collect();
        let track: Track = match *term {
            Term::Name(ref name) => self.reference(name),
            // In SVG, a run of plain spaces shows as one.
            Term::Literal(ref written) => {
                Box::new(Terminal::new(printable(written).replace("  ", " \u{a0}")))
            }
            Term::Sequence(_) | Term::Choice(_) if tracks.is_empty() => Box::new(Empty),
            Term::Sequence(_) => run(tracks),
            Term::Choice(_) => Box::new(Choice::new(tracks)),
            Term::Repetition { minimum, maximum, .. } => {
                repetition(tracks.remove(0), tracks.pop(), minimum, maximum)
            }
            Term::Noted(_, ref note) => noted(tracks.remove(0), note),
        };
        if depth < MOST_DEPTH { Piece { track, depth } } else { self.set_apart(track) }
    }

    /// Makes a diagram of `track`, and returns a link to stand in its place.
    fn set_apart(&mut self, track: Track) -> Piece {
        self.parts.push(diagram(track));
        let number = self.parts.len();
        let target = format!("#{}", names::part_anchor(&self.rule.name, number));
        let link = Link::new(NonTerminal::new(format!("part {number}")), target);
        Piece { track: Box::new(link), depth: 1 }
    }

    fn reference(&self, name: &str) -> Track {
        let (label, target) = (printable(name), format!("#{}", names::anchor(name)));
        match self.names.rule(name) {
            Some(rule) if rule.is_lexical => Box::new(Link::new(Terminal::new(label), target)),
            Some(_) => Box::new(Link::new(NonTerminal::new(label), target)),
            None => Box::new(Terminal::new(label)),
        }
    }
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
    let (mut rows, mut width) = (vec![Sequence::default()], 0);
    for track in tracks {
        let own = track.compute_geometry().width + GAP;
        if width > 0 && width + own > MOST_WIDTH {
            rows.push(Sequence::default());
            width = 0;
        }
        width += own;
        rows.last_mut().expect("there is a first row").push(track);
    }
    if rows.len() == 1 { Box::new(rows.remove(0)) } else { Box::new(Stack::new(rows)) }
}

fn repetition(item: Track, separator: Option<Track>, minimum: u32, maximum: Option<u32>) -> Track {
    let way_back = separator.unwrap_or(Box::new(Empty));
    let mut track = if maximum == Some(1) { item } else { Box::new(Repeat::new(item, way_back)) };
    if minimum == 0 {
        track = Box::new(Optional::new(track));
    }
    match (minimum, maximum) {
        (0 | 1, None | Some(1)) => track,
        (_, None) => noted(track, &format!("{minimum} or more times")),
        (_, Some(maximum)) if maximum == minimum => noted(track, &format!("{minimum} times")),
        (_, Some(maximum)) => noted(track, &format!("{minimum} to {maximum} times")),
    }
}

fn noted(track: Track, note: &str) -> Track {
    Box::new(LabeledBox::new(track, Comment::new(printable(note))))
}

/// `railroad` escapes markup, but not what does not show.
fn printable(written: &str) -> String {
    Printable::new(written).to_string()
}
