//! Searches published ANTLR grammars for work that grows faster than the input.
//! `cargo xtask growth SUITE...` runs this.
//!
//! A suite is a folder with a grammar, its examples and `expected.json.gz`, which names the main file,
//! the start rule and the examples. Parts of each example are repeated: a line, an item of a list, or a
//! turn of a recursion. The metered work for each byte is then compared at two sizes.

use std::{
    collections::HashSet,
    env, fs,
    ops::Range,
    path::{Path, PathBuf},
    process::Command,
};

use earleme::{Grammar, Limit, Limits, Node, NodeKind, Notation, Options};
use earleme_benches::Result;
use earleme_notation::{
    Definition,
    recognizer::internal::RecognizerExt,
    scanless::{
        Reader, Scratch,
        internal::{Engines, Goal, ReaderExt},
    },
};

/// How often a part is repeated in the shorter input. In the longer, it is ten times as often.
const REPEATS: usize = 100;

/// The most parts that are tried for one grammar, and the most bytes of one.
const MOST_PARTS: usize = 60;
const LONGEST_PART: usize = 120;

/// Linear work for each byte stays the same, and quadratic work grows tenfold.
const SUSPECT_GROWTH: f64 = 4.0;

/// The steps a byte that count for nothing, since some work is charged only now and then.
const NOISE: f64 = 100.0;

const MOST_WORK: u64 = 100_000_000;

/// Two stretches of an example that can be repeated alike. The second may be empty.
struct Pump {
    /// Pumps with the same description are taken to fare alike.
    description: String,
    opener: Range<usize>,
    closer: Range<usize>,
}

impl Pump {
    fn apply(&self, text: &str, count: usize) -> String {
        let Pump { opener, closer, .. } = self;
        [
            &text[..opener.start],
            &text[opener.clone()].repeat(count),
            &text[opener.end..closer.start],
            &text[closer.clone()].repeat(count),
            &text[closer.end..],
        ]
        .concat()
    }
}

fn main() -> Result {
    let mut tried = 0;
    let mut found = 0;
    for suite in env::args().skip(1).map(PathBuf::from) {
        let (its_tried, its_found) = search(&suite)?;
        tried += its_tried;
        found += its_found;
    }
    println!("{found} of {tried} repeated parts take more than linear work");
    Ok(())
}

/// Prints what grows too fast. Returns how many parts were tried, and how many of those did.
fn search(suite: &Path) -> Result<(usize, usize)> {
    let listing = Command::new("gzip").arg("-dc").arg(suite.join("expected.json.gz")).output()?;
    let listing: serde_json::Value = serde_json::from_slice(&listing.stdout)?;
    let source = fs::read_to_string(suite.join(listing["grammar"].as_str().ok_or("no grammar")?))?;
    let folder = suite.to_owned();
    let options = Options::new()
        .with_start(listing["start"].as_str().ok_or("no start rule")?)
        .with_limits(Limits::new().with(Limit::Work, MOST_WORK))
        .with_loader(move |name| fs::read_to_string(folder.join(name)));
    let grammar = Grammar::new(&source, Notation::Antlr, &options)?;
    let definition = Definition::read(&source, Notation::Antlr, &options)?;
    let mut meter = WorkMeter(Some(Scratch::new(definition.scanless())));

    let mut seen = HashSet::new();
    let mut found = 0;
    for name in listing["answers"].as_object().ok_or("no examples")?.keys() {
        let Ok(text) = fs::read_to_string(suite.join(name)) else { continue };
        let Ok(tree) = grammar.parse_first(&text) else { continue };
        for pump in pumps(&text, tree.root()) {
            let length = pump.opener.len() + pump.closer.len();
            if length > LONGEST_PART || seen.len() >= MOST_PARTS || seen.contains(&pump.description)
            {
                continue;
            }
            let Some([short, long]) = meter.rates(&text, &pump) else { continue };
            if long > SUSPECT_GROWTH * short + NOISE || long.is_infinite() {
                found += 1;
                println!(
                    "{}: {short:.0} and then {long:.0} steps a byte, for {}: {:?} {:?}",
                    suite.join(name).display(),
                    pump.description,
                    &text[pump.opener.clone()],
                    &text[pump.closer.clone()],
                );
            }
            seen.insert(pump.description);
        }
    }
    Ok((seen.len(), found))
}

fn pumps(text: &str, root: Node<'_, '_>) -> Vec<Pump> {
    let mut pumps = Vec::new();
    let mut add = |description, opener: Range<usize>, closer: Option<Range<usize>>| {
        let closer = closer.unwrap_or(opener.end..opener.end);
        if opener.len() + closer.len() > 0 {
            pumps.push(Pump { description, opener, closer });
        }
    };
    let mut start = 0;
    for (number, line) in (1..=3).zip(text.split_inclusive('\n')) {
        add(format!("line {number}"), start..start + line.len(), None);
        start += line.len();
    }
    for node in root.descendants().filter(|node| node.kind() == NodeKind::Rule) {
        let symbol = node.symbol();
        let span = node.span();
        let children: Vec<_> = node.children().filter(|child| !child.span().is_empty()).collect();
        for (index, child) in children.iter().enumerate() {
            let mut next_few = children[index + 1..].iter().take(3);
            if let Some(next) = next_few.find(|next| next.symbol() == child.symbol()) {
                let description = format!("a `{}` in a `{symbol}`", child.symbol());
                add(description, child.span().start..next.span().start, None);
            }
        }
        let mut ancestors = std::iter::successors(node.parent(), Node::parent).take(30);
        if let Some(outer) = ancestors.find(|outer| outer.symbol() == symbol) {
            let rule = outer.rule().map(|rule| rule.to_string()).unwrap_or_default();
            let closer = span.end..outer.span().end;
            add(format!("a turn of `{rule}`"), outer.span().start..span.start, Some(closer));
        }
    }
    pumps
}

/// Holds what has been learnt of a grammar, so that the work for its tables counts just once.
struct WorkMeter(Option<Box<Scratch>>);

impl WorkMeter {
    /// The work for each repeated byte, at both sizes. `None` if the result is no sentence.
    fn rates(&mut self, text: &str, pump: &Pump) -> Option<[f64; 2]> {
        self.work(&pump.apply(text, REPEATS))?;
        let base = self.work(text)?;
        let mut rate = |count: usize| {
            let bytes = count * (pump.opener.len() + pump.closer.len());
            Some((self.work(&pump.apply(text, count))? - base).max(0.0) / bytes as f64)
        };
        Some([rate(REPEATS)?, rate(10 * REPEATS)?])
    }

    /// That of the first tree. It is infinite if a limit is reached.
    fn work(&mut self, text: &str) -> Option<f64> {
        let (work, is_by_chart) = self.run(text, Goal::FirstTree)?;
        if !is_by_chart || work.is_infinite() {
            return Some(work);
        }
        // The meter has started again for the tree, so reading is measured by itself.
        Some(work + self.run(text, Goal::Forest)?.0)
    }

    fn run(&mut self, text: &str, goal: Goal) -> Option<(f64, bool)> {
        let mut reader = Reader::new(self.0.take()?, text.into());
        let work = match reader.parse(goal, Engines::Both) {
            Ok(parsed) if parsed.rejection.is_some() => None,
            Ok(_) => Some(reader.recognizer().meter().work() as f64),
            Err(_) => Some(f64::INFINITY),
        };
        let is_by_chart = reader.earleme() > 0;
        self.0 = Some(reader.into_scratch());
        Some((work?, is_by_chart))
    }
}
