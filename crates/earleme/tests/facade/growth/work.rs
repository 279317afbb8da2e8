//! Reads the meter. The facade does not show it, so this makes the facade's calls one layer down.

use earleme::{Limit, Limits, Notation, Options, Order};
use earleme_notation::{
    Definition,
    bocage::{Bocage, Criteria},
    recognizer::internal::RecognizerExt,
    scanless::{
        Reader, Scratch, Stop,
        internal::{Engines, Goal, ReaderExt, Stream},
    },
};

/// A way to parse a text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Route {
    Recognize,
    ParseFirst(Order),
    /// A reader, and then the first tree of its forest.
    Chart(Order),
    /// The first parse that a forest lists. Cycles need that, and so does a stream that falls back.
    Listed(Order),
    /// A reader that is resumed, and so makes every set in full, as for events, tokens and recovery.
    Resumed,
    /// Only recognizes, without an order.
    Stream(Option<Order>),
}

impl Route {
    pub(super) const ALL: [Route; 11] = [
        Route::Recognize,
        Route::ParseFirst(Order::Local),
        Route::ParseFirst(Order::OrderedChoice),
        Route::Chart(Order::Local),
        Route::Chart(Order::OrderedChoice),
        Route::Listed(Order::Local),
        Route::Listed(Order::OrderedChoice),
        Route::Resumed,
        Route::Stream(None),
        Route::Stream(Some(Order::Local)),
        Route::Stream(Some(Order::OrderedChoice)),
    ];

    /// Compiles a grammar in SLIF for this route.
    pub(super) fn compile(self, grammar: &str) -> Definition {
        let order = match self {
            Route::Recognize | Route::Resumed | Route::Stream(None) => Order::Local,
            Route::ParseFirst(order)
            | Route::Chart(order)
            | Route::Listed(order)
            | Route::Stream(Some(order)) => order,
        };
        let limits = Limits::new().with(Limit::Work, 1_000_000_000);
        let options = Options::new().with_order(order).with_limits(limits);
        Definition::read(grammar, Notation::Slif, &options).unwrap()
    }

    /// The work of a cold parse of a sentence. It is `None` if the GLR parser gives way, which it does
    /// after a bounded amount, and the call goes on by [`Route::Chart`].
    pub(super) fn work(self, definition: &Definition, text: &str) -> Option<u64> {
        let mut reader = Reader::new(Scratch::new(definition.scanless()), text.into());
        let goal = match self {
            Route::Stream(order) => return Some(work_of_stream(definition, order.is_some(), text)),
            Route::Recognize => Some(Goal::Recognition),
            Route::ParseFirst(_) => Some(Goal::FirstTree),
            Route::Chart(_) | Route::Listed(_) => Some(Goal::Forest),
            Route::Resumed => None,
        };
        match goal {
            Some(goal) => assert_eq!(reader.parse(goal, Engines::Both).unwrap().rejection, None),
            None => assert_eq!(reader.resume(), Ok(Stop::End)),
        }
        if let Route::Recognize | Route::ParseFirst(_) = self {
            let has_given_way = reader.earleme() > 0;
            return (!has_given_way).then(|| metered(&mut reader));
        }
        // The meter starts again for the tree.
        let reading = metered(&mut reader);
        if let Route::Listed(order) = self {
            let bocage = Bocage::new(reader.recognizer(), &Criteria::new()).unwrap();
            bocage.parses(order).next_parse().unwrap();
        } else {
            reader.first_tree().unwrap();
        }
        Some(reading + metered(&mut reader))
    }
}

fn metered(reader: &mut Reader<'_>) -> u64 {
    reader.recognizer().meter().work()
}

/// If it falls back on the chart, this is only the work of its last step there.
fn work_of_stream(definition: &Definition, yields_items: bool, text: &str) -> u64 {
    let mut stream = Stream::new(definition.scanless(), Engines::Both);
    stream.symbol = definition.find("item").filter(|_| yields_items);
    stream.push(text.as_bytes());
    stream.close();
    while stream.advance().unwrap() {
        stream.take_tree();
    }
    stream.work()
}
