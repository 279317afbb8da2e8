//! Reads the meter. The facade does not show it, so this makes the facade's calls one layer down.

use earleme::{Limit, Limits, Notation, Options, Order};
use earleme_notation::{
    Definition,
    bocage::{Bocage, Criteria},
    scanless::{Reader, Scratch, Stop, Stream},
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

    /// The work of a cold parse of a sentence. One pass gives up after a bounded amount, which is not
    /// counted if the chart takes over.
    pub(super) fn work(self, definition: &Definition, text: &str) -> u64 {
        if let Route::Stream(order) = self {
            let mut stream = Stream::new(definition.scanless());
            stream.set_symbol(order.and(definition.find("item")));
            stream.push(text.as_bytes());
            stream.close();
            return loop {
                match stream.advance() {
                    Ok(true) => drop(stream.take_tree()),
                    Ok(false) => break stream.work(),
                    Err(error) => panic!("{error:?}"),
                }
            };
        }
        let mut reader = Reader::new(Scratch::new(definition.scanless()), text.into());
        let is_done = match self {
            Route::Recognize => reader.recognize_in_one_pass().unwrap(),
            Route::ParseFirst(_) => reader.parse_in_one_pass().unwrap().is_some(),
            _ => false,
        };
        let stop = match self {
            _ if is_done => None,
            Route::Resumed => Some(reader.resume().unwrap()),
            _ => Some(reader.read_for_parses().unwrap()),
        };
        assert_ne!(stop, Some(Stop::Rejected));
        let mut work = reader.recognizer().meter().work();
        if stop.is_some() && self != Route::Recognize {
            // The meter starts again for the tree.
            if let Route::Listed(order) = self {
                let bocage = Bocage::new(reader.recognizer(), &Criteria::new()).unwrap();
                bocage.parses(order).next_parse().unwrap();
            } else {
                reader.first_tree().unwrap();
            }
            work += reader.recognizer().meter().work();
        }
        work
    }
}
